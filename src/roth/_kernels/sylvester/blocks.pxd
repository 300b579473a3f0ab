from ..runtime.table cimport View, idx
from ..runtime.work cimport Work


cdef struct Groups:
    # A Frobenius form as runs of equal blocks. The polynomial of run i, without its leading 1,
    # stands in `coefficients` at the position of the run's first block.
    idx count
    idx* degree
    idx* copies
    const char* coefficients


cdef int solve_blocks(
    Work* w, View X, View C, Groups left, Groups right, bint stein, const char* parameters
) except -1 nogil
