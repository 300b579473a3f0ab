"""Threads for one large problem, on Python's portable locks.

There is one pool. A caller that finds it busy works alone, and a forked child starts a new one.
Tasks write disjoint outputs, so that the result does not depend on who ran which.
"""

import os

from cpython.pythread cimport (
    NOWAIT_LOCK, WAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock, PyThread_release_lock,
    PyThread_start_new_thread, PyThread_type_lock,
)
from libc.stdlib cimport calloc

from .cutoffs cimport CUT_SHARED_EFFORT
from .table cimport idx
from .work cimport Work, poll

cdef enum:
    MOST_WORKERS = 256
    SPINS = 2000  # about a millisecond: waking a sleeping thread costs more than a small task


cdef struct Worker:
    Pool* pool
    int number
    PyThread_type_lock start, done


cdef struct Pool:
    PyThread_type_lock busy, counter
    Worker[MOST_WORKERS] workers
    int size
    Task task
    void* context
    idx next, count
    Work* aside_for  # whose task the first worker has been given by start_aside, or NULL


cdef Pool* _pool = NULL


cdef void _wait(PyThread_type_lock lock) noexcept nogil:
    for _ in range(SPINS):
        if PyThread_acquire_lock(lock, NOWAIT_LOCK):
            return
        let_others_run()  # to other processes, when there are more threads than cores
    PyThread_acquire_lock(lock, WAIT_LOCK)


cdef idx _claim(Pool* pool, idx count) noexcept nogil:
    """Takes `count` tasks off the list, and returns the first."""
    _wait(pool.counter)
    cdef idx first = pool.next
    pool.next += count
    PyThread_release_lock(pool.counter)
    return first


cdef void _serve(void* argument) noexcept nogil:
    cdef Worker* worker = <Worker*>argument
    cdef Pool* pool = worker.pool
    cdef idx task
    while True:
        _wait(worker.start)
        task = _claim(pool, 1)
        while task < pool.count:
            pool.task(pool.context, task, worker.number)
            task = _claim(pool, 1)
        PyThread_release_lock(worker.done)


cdef PyThread_type_lock _new_lock(bint held) except NULL:
    cdef PyThread_type_lock lock = PyThread_allocate_lock()
    if not lock:
        raise MemoryError("could not allocate a lock")
    if held:
        PyThread_acquire_lock(lock, NOWAIT_LOCK)
    return lock


def _new_pool():
    global _pool
    cdef Pool* pool = <Pool*>calloc(1, sizeof(Pool))
    if not pool:
        raise MemoryError("could not allocate the thread pool")
    pool.busy, pool.counter = _new_lock(False), _new_lock(False)
    _pool = pool


_new_pool()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_new_pool)


cdef int _grow(Pool* pool, int size) except -1 with gil:
    """Starts workers up to `size`, or as many as the system allows."""
    cdef Worker* worker
    while pool.size < size:
        worker = &pool.workers[pool.size]
        worker.pool, worker.number = pool, pool.size + 1
        if not worker.done:
            worker.start, worker.done = _new_lock(True), _new_lock(True)
        if <long>PyThread_start_new_thread(_serve, worker) == -1:
            break
        pool.size += 1
    return 0


cdef int _lead(Work* w, Pool* pool, int wanted, int* started, double effort) except -1 nogil:
    """Wakes up to `wanted` workers, and takes tasks beside them on the calling thread."""
    cdef idx task
    if pool.size < wanted:
        _grow(pool, wanted)
    started[0] = min(wanted, pool.size)
    for i in range(started[0]):
        PyThread_release_lock(pool.workers[i].start)
    task = _claim(pool, 1)
    while task < pool.count:
        pool.task(pool.context, task, 0)
        poll(w, effort)
        task = _claim(pool, 1)
    return 0


cdef void _join(Pool* pool, int started) noexcept nogil:
    """Waits for the workers that were started, and frees the pool."""
    _claim(pool, pool.count)  # after an interrupt, nobody starts another task
    for i in range(started):
        # A worker that has not woken yet is not waited for.
        if not PyThread_acquire_lock(pool.workers[i].start, NOWAIT_LOCK):
            _wait(pool.workers[i].done)
    PyThread_release_lock(pool.busy)


cdef int start_aside(Work* w, Task task, void* context) except -1 nogil:
    """Gives one task to another thread while this one goes on. False if none is free.

    If it returns True, `finish_aside` must follow, even after an exception.
    """
    cdef Pool* pool = _pool
    if w.threads < 2 or not pool.size or not PyThread_acquire_lock(pool.busy, NOWAIT_LOCK):
        return False
    pool.task, pool.context, pool.next, pool.count, pool.aside_for = task, context, 0, 1, w
    PyThread_release_lock(pool.workers[0].start)
    return True


cdef void finish_aside(Work* w) noexcept nogil:
    cdef Pool* pool = _pool
    if pool.aside_for == w:
        _wait(pool.workers[0].done)
        pool.aside_for = NULL
        PyThread_release_lock(pool.busy)


cdef bint _take_pool(Work* w, Pool* pool) noexcept nogil:
    if pool.aside_for == w and PyThread_acquire_lock(pool.workers[0].done, NOWAIT_LOCK):
        pool.aside_for = NULL
        return True
    return PyThread_acquire_lock(pool.busy, NOWAIT_LOCK)


cdef int run_tasks(Work* w, Task task, void* context, idx count, double effort) except -1 nogil:
    """Runs tasks 0 to count - 1, each of about `effort` operations, on the pool if that pays."""
    cdef Pool* pool = _pool
    cdef int started = 0
    cdef idx first = 0, wanted = 0
    while first < count:  # alone, until the rest is worth sharing and the pool is free
        wanted = min(min(<idx>w.threads, count - first) - 1, <idx>MOST_WORKERS)
        if wanted > 0 and (count - first) * effort >= CUT_SHARED_EFFORT and _take_pool(w, pool):
            break
        task(context, first, 0)
        poll(w, effort)
        first += 1
    if first >= count:
        return 0
    pool.task, pool.context, pool.next, pool.count = task, context, first, count
    try:
        _lead(w, pool, <int>wanted, &started, effort)
    finally:
        _join(pool, started)
    return 0
