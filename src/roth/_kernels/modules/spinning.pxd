from ..echelon.basis cimport Echelon
from ..runtime.table cimport View, idx
from ..runtime.work cimport Work


cdef struct Action:
    View matrix
    const idx* source  # NULL, or for a permutation the column that each column comes from
    idx done  # how many rows of the basis it has been applied to


cdef struct FlagSpin:
    Echelon echelon
    View found  # the rows of the basis as they arrived, since `echelon` mixes them later
    Action* actions
    idx count


cdef int spin_init(Work* w, FlagSpin* s, View found, Action* actions, idx count) except -1 nogil
cdef int spin_rows(Work* w, FlagSpin* s, View seeds) except -1 nogil
cdef idx first_outside(Work* w, FlagSpin* s, View seeds, idx first) except -1 nogil
