from .table cimport idx
from .work cimport Work

# A task runs with a worker number below w.threads. Worker 0 is the calling thread.
ctypedef void (*Task)(void* context, idx task, int worker) noexcept nogil

cdef int run_tasks(Work* w, Task task, void* context, idx count, double effort) except -1 nogil
