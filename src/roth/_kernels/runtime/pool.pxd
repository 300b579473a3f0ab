from .table cimport idx
from .work cimport Work


cdef extern from * nogil:
    """
    #if defined(_WIN32)
    __declspec(dllimport) int __stdcall SwitchToThread(void);
    #define roth_yield SwitchToThread
    #else
    #include <sched.h>
    #define roth_yield sched_yield
    #endif
    """
    int let_others_run "roth_yield" ()

# A task runs with a worker number below w.threads. Worker 0 is the calling thread.
ctypedef void (*Task)(void* context, idx task, int worker) noexcept nogil

cdef int run_tasks(Work* w, Task task, void* context, idx count, double effort) except -1 nogil
cdef int start_aside(Work* w, Task task, void* context) except -1 nogil
cdef void finish_aside(Work* w) noexcept nogil
