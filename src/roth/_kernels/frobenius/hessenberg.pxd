from ..runtime.table cimport View
from ..runtime.work cimport Work

cdef int hessenberg_charpoly(Work* w, char* coefficients, View A) except -1 nogil
