"""Runs coding/_proofs/check.c, on any number of threads.

Every thread reads the whole claim, and meets the same tasks in the same order. It draws a ticket,
skips the tasks before that one, does it, and draws again. So a thread may join at any time.
"""

from libc.stdint cimport int64_t

cdef extern from * nogil:
    """
    typedef struct { int64_t next_ticket, is_stopped; } Shared;
    static __thread Shared *shared;
    static __thread int64_t tasks_met, ticket;

    static int is_my_task(void) {
        if (ticket < tasks_met)
            ticket = __atomic_fetch_add(&shared->next_ticket, 1, __ATOMIC_RELAXED);
        return tasks_met++ == ticket;
    }
    #define must_stop() __atomic_load_n(&shared->is_stopped, __ATOMIC_RELAXED)
    #define PER_THREAD __thread
    /* That transformation keeps GCC from using vectors for the lanes. */
    #define UNJAMMED flatten, optimize("no-loop-unroll-and-jam")
    #if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
    #define BUSIEST __attribute__((target_clones("arch=x86-64-v4", "avx2", "default"), UNJAMMED))
    #elif defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
    #define BUSIEST __attribute__((target_clones("avx2", "default"), UNJAMMED))
    #elif !defined(__clang__)
    #define BUSIEST __attribute__((UNJAMMED))
    #else
    #define BUSIEST
    #endif
    #define EMBEDDED
    #include "../../coding/_proofs/check.c"

    static int check_with(Shared *state, const char *claim, const char **cause) {
        idx lower, upper;
        shared = state, tasks_met = 0, ticket = -1;
        int found = check_text(claim, &lower, &upper);
        return *cause = failure, found;
    }
    static void stop_all(Shared *state) {
        __atomic_store_n(&state->is_stopped, 1, __ATOMIC_RELAXED);
    }
    """
    ctypedef struct Shared:
        int64_t next_ticket
    int check_with(Shared* state, const char* claim, const char** cause)
    void stop_all(Shared* state)


cdef class Check:
    cdef Shared state
    cdef bytes claim

    def __init__(self, bytes claim not None):
        self.claim = claim

    def run(self):
        """This thread's status and its cause. The claim holds if every thread gives 0."""
        cdef const char* claim = self.claim
        cdef const char* cause
        cdef int found
        with nogil:
            found = check_with(&self.state, claim, &cause)
        return found, cause.decode()

    def stop(self):
        stop_all(&self.state)

    @property
    def tasks(self):
        return self.state.next_ticket
