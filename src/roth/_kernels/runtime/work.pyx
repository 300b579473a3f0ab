"""The context of one computation: its field, a stack of scratch memory, and Ctrl-C.

An algorithm takes memory, and releases it back to a mark when it returns normally. After an
exception the Workspace frees the rest, so that no algorithm needs a clean-up path.
"""

from _thread import get_ident

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memset
from libc.time cimport CLOCKS_PER_SEC, clock

from .field cimport Arithmetic
from .table cimport SPARE, View, aligned, idx, round_up, stride_for

cdef extern from *:
    """
    #ifdef ROTH_SANITIZE  /* every request becomes an allocation that the sanitizer can watch */
    #define ROTH_ARENA_BYTES 0
    #else
    #define ROTH_ARENA_BYTES (8 << 20)
    #endif
    """
    const idx ARENA_BYTES "ROTH_ARENA_BYTES"

cdef extern from * nogil:
    """
    #if defined(__linux__)
    #include <sys/mman.h>
    #endif
    static void roth_prefer_huge_pages(char *memory, size_t size) {
    #if defined(MADV_HUGEPAGE)
        size_t skipped = -(size_t)memory & 4095;
        if (size >= (size_t)3 << 20) madvise(memory + skipped, size - skipped, MADV_HUGEPAGE);
    #endif
    }
    """
    void roth_prefer_huge_pages(char* memory, size_t size)

# One arena is kept between calls: touching fresh pages costs more than a small problem does.
cdef void* _spare_arena = NULL
cdef int _threads = 1
cdef dict _alone = {}  # from a thread to None, or to the event that stops it
cdef dict _watchers = {}  # from a thread to a function that its kernels call now and then


def set_thread_count(int count):
    global _threads
    _threads = count


def thread_count():
    return 1 if get_ident() in _alone else _threads


def work_alone(bint alone, stop=None):
    """Keeps this thread off the pool, when the cores are already shared out, or lets it back.

    Only the main thread hears Ctrl-C, so the kernels of this one also end once `stop` is set.
    """
    if alone:
        _alone[get_ident()] = stop
    else:
        _alone.pop(get_ident(), None)


def watch(watcher):
    """Has this thread's kernels call it when they look for Ctrl-C, so that it may end them too.

    None is for no watcher. Returns the one before.
    """
    before = _watchers.pop(get_ident(), None)
    if watcher is not None:
        _watchers[get_ident()] = watcher
    return before


cdef class Workspace:
    """Owns a Work. A batch asks for an arena that holds all that one matrix needs."""

    def __cinit__(self, Arithmetic field not None, idx arena_size=0):
        global _spare_arena
        arena_size = max(arena_size, ARENA_BYTES) if ARENA_BYTES else 0
        if arena_size == ARENA_BYTES and _spare_arena:
            self._arena, _spare_arena = _spare_arena, NULL
        else:
            self._arena = malloc(arena_size + 64 + SPARE)
        if not self._arena:
            raise MemoryError(f"could not allocate {arena_size} bytes of scratch memory")
        self._field = field
        self.work.F = &field.table
        self.work.arena = aligned(self._arena)
        self.work.arena_size = arena_size
        self.work.threads = _threads
        self.work.dearness = max(1.0, field.table.bits / 16.0) ** 2 if field.table.kind else 1
        if field.table.objects != NULL or (len(_alone) and get_ident() in _alone):
            self.work.threads = 1

    def __dealloc__(self):
        global _spare_arena
        release(&self.work, Mark(0, NULL))
        if self.work.arena_size == ARENA_BYTES and not _spare_arena:
            _spare_arena = self._arena
        else:
            free(self._arena)


cdef void advise_large(void* memory, idx size) noexcept nogil:
    """Asks Linux for huge pages. Small ones would take a tenth of a large decomposition's time."""
    roth_prefer_huge_pages(<char*>memory, size)


cdef int _out_of_memory(double size) except -1 with gil:
    raise MemoryError(f"could not allocate {size / 2 ** 20:.0f} MiB of scratch memory")


cdef char* take(Work* w, idx size) except NULL nogil:
    """Uninitialised memory on a cache line, followed by SPARE readable bytes."""
    cdef Block* block
    size = round_up(size, 64)
    if size < w.arena_size - w.used:
        w.used += size
        return w.arena + w.used - size
    block = <Block*>malloc(sizeof(Block) + 64 + size + SPARE)
    if not block:
        _out_of_memory(size)
    advise_large(block, size)
    block.previous, block.size = w.blocks, size
    w.blocks = block
    return aligned(block + 1)


cdef void release(Work* w, Mark to) noexcept nogil:
    """Gives back all the scratch memory that was taken since this mark."""
    cdef Block* block
    while w.blocks != to.blocks:
        block, w.blocks = w.blocks, w.blocks.previous
        free(block)
    w.used = to.used


cdef int new_unset(Work* w, View* A, idx height, idx width) except -1 nogil:
    """An uninitialised matrix, whose pages cost nothing until they are written."""
    cdef idx stride = stride_for(w.F, width)
    if <double>height * stride > 1e18:
        _out_of_memory(<double>height * stride)
    A[0] = View(take(w, height * stride), height, width, stride)
    return 0


cdef int new_zeroed(Work* w, View* A, idx height, idx width) except -1 nogil:
    """Allocates a zero matrix in scratch memory."""
    new_unset(w, A, height, width)
    memset(A.data, 0, height * A.stride)
    return 0


cdef int run_handlers() except -1 with gil:
    stop = _alone.get(get_ident())
    if stop is not None and stop.is_set():
        raise KeyboardInterrupt
    if len(_watchers) and get_ident() in _watchers:
        _watchers[get_ident()]()
    return PyErr_CheckSignals()


cdef int check_signals(Work* w) except -1 nogil:
    """Raises a pending Ctrl-C, and frees the unused elements of a field of objects.

    It takes the GIL at most 20 times a second, since other threads may be holding it.
    """
    cdef int64_t now
    w.effort = 0
    if w.F.objects:
        w.F.collect(w.F, w)
        return run_handlers()
    now = clock()
    if not 0 <= now - w.polled < CLOCKS_PER_SEC // 20:
        if w.polled:
            run_handlers()
        w.polled = now | 1
    return 0


def answer_ctrl_c():
    """Raises a pending Ctrl-C in a long Python loop, even on a thread that gets no signals."""
    run_handlers()
