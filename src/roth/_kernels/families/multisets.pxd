# Multisets of `size` numbers below a bound, as sorted lists. They are ordered by their greatest
# member first, so the one with members v[0] <= v[1] <= ... has the rank sum C(v[i] + i, i + 1).

from ..runtime.table cimport idx


cdef inline double multiset_count(idx bound, idx size) noexcept nogil:
    """It is exact up to 2^40."""
    cdef idx j
    cdef double found = bound > 0
    for j in range(min(size, bound - 1)):
        found = found * (max(size, bound - 1) + j + 1) / (j + 1)
    return found if size else 1


cdef inline void multiset_at(idx* members, idx bound, idx size, idx rank) noexcept nogil:
    cdef idx i, low, middle
    for i in range(size - 1, -1, -1):
        low = 0
        while low + 1 < bound:
            middle = (low + bound) // 2
            if multiset_count(middle, i + 1) <= rank:
                low = middle
            else:
                bound = middle
        members[i], rank = low, rank - <idx>multiset_count(low, i + 1)


cdef inline void next_multiset(idx* members, idx size) noexcept nogil:
    cdef idx i = 0
    while i + 1 < size and members[i] == members[i + 1]:
        members[i], i = 0, i + 1
    members[i] += 1
