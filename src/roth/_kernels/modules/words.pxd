from ..runtime.mat cimport Mat
from ..runtime.table cimport View, idx
from ..runtime.work cimport Work


cdef View* views_of(Work* w, Mat first, tuple matrices) except NULL
cdef int evaluate_word(Work* w, View T, const View* A, idx count, View weights) except -1 nogil
