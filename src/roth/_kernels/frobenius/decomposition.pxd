from ..runtime.table cimport View, idx
from ..runtime.work cimport Work

cdef int characteristic_polynomial(Work* w, char* coefficients, View A) except -1 nogil
cdef idx decompose(Work* w, idx* degrees, char* coefficients, View* Q, View A) except -1 nogil
