# A row of polynomials woven into one vector: coefficient k of column j stands at k n + j. A product
# with a power of x is then a shift, and a row operation is one pass.

from ..runtime.table cimport get, idx, put
from .ragged cimport Ragged


cdef inline void _copy_strided(
    int bits, char* y, idx i, idx y_step, const char* x, idx j, idx x_step, idx n
) noexcept nogil:
    cdef idx t
    for t in range(n):
        put(bits, y, i + t * y_step, get(bits, x, j + t * x_step))


cdef inline void _strided(
    int bits, char* y, idx i, idx y_step, const char* x, idx j, idx x_step, idx n
) noexcept nogil:
    """Copies n elements between strided places, with a loop compiled for each usual width."""
    if bits == 1:
        _copy_strided(1, y, i, y_step, x, j, x_step, n)
    elif bits == 8:
        _copy_strided(8, y, i, y_step, x, j, x_step, n)
    elif bits == 16:
        _copy_strided(16, y, i, y_step, x, j, x_step, n)
    else:
        _copy_strided(bits, y, i, y_step, x, j, x_step, n)


cdef inline void weave(char* y, idx first, Ragged A, idx entry) noexcept nogil:
    """Writes an entry of A into a woven row y, with its constant term at y[first]."""
    _strided(A.F.bits, y, first, A.cols, A.data, A.start[entry], 1, A.length[entry])


cdef inline void unweave(Ragged A, idx entry, const char* y, idx first) noexcept nogil:
    """Reads an entry of A from a woven row y, which has its constant term at y[first]."""
    _strided(A.F.bits, A.data, A.start[entry], 1, y, first, A.cols, A.length[entry])
