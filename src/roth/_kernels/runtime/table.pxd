# The table of field operations (simd/table.h), and access to rows and views.

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

cdef extern from "machine_words.h" nogil:
    ctypedef uint64_t elem
    ctypedef Py_ssize_t idx

    enum:
        SET "ROTH_SET"
        ADD "ROTH_ADD"
        SUB "ROTH_SUB"
        SOME_ZERO "ROTH_SOME_ZERO"
        SOME_NONZERO "ROTH_SOME_NONZERO"
        SPARE "ROTH_SPARE"
        MOST_ROW_PRODUCTS "ROTH_MOST_ROW_PRODUCTS"
        RESIDUE "ROTH_RESIDUE"
        LIMBS "ROTH_LIMBS"
        LOGARITHM "ROTH_LOGARITHM"
        BITS "ROTH_BITS"
        DIGITS "ROTH_DIGITS"

    ctypedef struct View:
        char* data
        idx rows, cols, stride

    ctypedef struct Field

    ctypedef struct Engine:
        idx mr, nr, kc, a_bytes, b_bytes, strips
        void (*pack_a)(const Field*, char*, View) noexcept nogil
        void (*pack_b)(const Field*, char*, View) noexcept nogil
        void (*tile)(const Field*, const char*, const char*, idx, View, int) noexcept nogil

    ctypedef struct Lookup:
        idx width, height, pass_terms "pass", scratch_bytes
        void (*pack)(uint64_t*, View) noexcept nogil
        void (*strip)(View, const uint64_t*, View, char*, int) noexcept nogil

    ctypedef struct Splitting:
        idx count, planes
        const Field** fields
        View forms, sums
        const double* primes
        const double* weights[3]

    ctypedef struct Slabs:
        idx lanes, size, largest
        void (*axpy)(const Field*, char*, const char*, idx, const char*, int) noexcept nogil
        void (*dot)(const Field*, char*, const char*, idx, const char*) noexcept nogil
        void (*subtract_rows)(const Field*, char*, View, const char*) noexcept nogil
        int (*is_zero)(const Field*, char*, const char*) noexcept nogil
        void (*gather)(const Field*, char*, View) noexcept nogil
        void (*scatter)(const Field*, View, char*) noexcept nogil

    ctypedef struct Binary:
        void (*transpose)(View, View) noexcept nogil
        void (*tabulate)(const Field*, char*, View) noexcept nogil
        void (*tables_gemv)(char*, const char*, View, const char*, int) noexcept nogil
        void (*clear_by_basis)(char*, View, const idx*, idx, idx) noexcept nogil
        void (*clear_column)(View, const char*, idx, idx) noexcept nogil

        void (*add_product)(uint64_t*, const uint64_t*, idx, const uint64_t*, idx) noexcept nogil
    ctypedef struct ManyPrimes:
        void (*product)(double*, const double*, idx, const double*, const double*) noexcept nogil
        void (*sparse_product)(
            double*, const idx*, const idx*, const double*, idx, const double*, const double*
        ) noexcept nogil
        void (*dot)(double*, const double*, const double*, idx, const double*) noexcept nogil
        void (*combine)(
            double*, const double*, const double*, const double*, idx, const double*
        ) noexcept nogil
    ctypedef struct Divisor:
        uint64_t* plain

    ctypedef struct Field:
        int kind, bits, degree
        bint is_field
        elem p, q, largest
        Divisor divisor
        const char* reduction
        const uint64_t* spread
        void* owner
        const uint32_t* log
        const uint16_t* exp
        const uint32_t* zech
        const uint8_t* nibbles
        const uint64_t* affine
        const Field* prime_field
        void* objects
        elem (*add)(const Field*, elem, elem) except? 0xffffffffffffffff nogil
        elem (*mul)(const Field*, elem, elem) except? 0xffffffffffffffff nogil
        elem (*neg)(const Field*, elem) except? 0xffffffffffffffff nogil
        elem (*inv)(const Field*, elem) except? 0xffffffffffffffff nogil
        elem (*quotient)(const Field*, elem, elem) noexcept nogil
        int (*axpy)(const Field*, char*, idx, const char*, idx, idx, elem) except -1 nogil
        int (*scale)(const Field*, char*, idx, elem) except -1 nogil
        int (*combine)(const Field*, char*, const char*, const char*, idx, int) except -1 nogil
        int (*gemv)(const Field*, char*, const char*, View, int) except -1 nogil
        int (*product)(const Field*, View, View, View, int) except -1 nogil
        int (*collect)(const Field*, void*) except -1 nogil
        int (*load)(const Field*, char*, const char*, idx, int, elem) noexcept nogil
        void (*store)(const Field*, char*, const char*, idx, int) noexcept nogil
        void (*split)(const Field*, View, const char*, int, double*) noexcept nogil
        void (*join)(const Field*, char*, View, int, double*) noexcept nogil
        Splitting splitting
        Lookup lookup
        Slabs slabs
        Binary binary
        void (*row_products)(const Field*, char*, View, View) noexcept nogil
        idx (*small_rank)(const Field*, View) noexcept nogil
        int (*determinants)(const Field*, char*, const char**, idx) noexcept nogil
        void (*binary_power)(
            idx, uint64_t*, const uint64_t*, uint64_t, int, const uint64_t*, uint64_t*
        ) noexcept nogil
        void (*extract)(View, View, const uint64_t*) noexcept nogil
        idx (*eliminate_words)(View, View) noexcept nogil
        idx (*spin_words)(idx*, View, View, View, uint64_t*) noexcept nogil
        idx lanes, real_lanes, strassen_size
        void (*lanes_charpoly)(const Field*, View, char*, View, double*) noexcept nogil
        ManyPrimes many_primes
        int (*match_probes)(const void*, const void*, void*) noexcept nogil
        void (*count_distances)(
            const void*, const void*, const uint64_t*, uint64_t*, uint32_t*
        ) noexcept nogil
        idx (*pivot_bits)(void*, idx, idx, uint32_t, const char*) noexcept nogil
        void (*collide)(const void*, void*) noexcept nogil
        void (*walsh_round)(uint32_t*, idx, const uint32_t*, uint32_t*, idx) noexcept nogil
        void (*relax_nodes)(void*) noexcept nogil
        int relaxed_lanes
        void (*add_where)(const void*, idx, const uint64_t*, idx) noexcept nogil
        uint32_t (*nearest_row)(const void*, idx, const uint64_t*, uint32_t) noexcept nogil
        void (*sum_by_column)(const void*, idx, const uint64_t*, uint64_t*) noexcept nogil
        Engine engine, deep_engine

    idx strip_tables "roth_strip_tables" (idx rows)
    elem get "roth_get" (int bits, const char* row, idx j)
    void put "roth_put" (int bits, char* row, idx j, elem x)
    uint64_t read_bits "roth_read_bits" (const char* row, idx j, idx n)
    idx first_bit_count "roth_first_bit_count" (const char* row, idx n)
    int lowest_bit "roth_lowest_bit" (uint64_t x)
    uint64_t next_random "roth_next_random" (uint64_t* state)
    uint32_t barrett32 "roth_barrett32" (uint32_t x, uint32_t p, uint32_t reciprocal)
    uint64_t barrett64 "roth_barrett64" (uint64_t x, uint64_t p, uint64_t reciprocal)
    uint64_t wide_mul "roth_wide_mul" (uint64_t a, uint64_t b, uint64_t* high)


cdef inline char* row(View A, idx i) noexcept nogil:
    return A.data + i * A.stride


cdef inline View rows(View A, idx first, idx count) noexcept nogil:
    return View(row(A, first), count, A.cols, A.stride)


cdef inline View every(View A, idx first, idx step, idx count) noexcept nogil:
    """A view of `count` rows of A: first, first + step, and so on."""
    return View(row(A, first), count, A.cols, A.stride * step)


cdef inline View columns(const Field* F, View A, idx first, idx count) noexcept nogil:
    return View(A.data + first * F.bits // 8, A.rows, count, A.stride)


cdef inline idx parts(idx n, idx size) noexcept nogil:
    """How many parts of this size cover n."""
    return (n + size - 1) // size


cdef inline View band(View A, idx number, idx size) noexcept nogil:
    """One of the parts(A.rows, size) bands of rows."""
    return rows(A, number * size, min(size, A.rows - number * size))


cdef inline idx round_up(idx n, idx unit) noexcept nogil:
    return parts(n, unit) * unit


cdef inline idx line_entries(const Field* F) noexcept nogil:
    """How many elements fill a cache line; 1 for wide ones."""
    return 512 // F.bits if F.bits <= 64 else 1


cdef inline idx word_bytes(const Field* F, idx n) noexcept nogil:
    """The bytes in the whole words that hold n elements."""
    return (n * F.bits + 63) // 64 * 8


cdef inline idx stride_for(const Field* F, idx n) noexcept nogil:
    """Whole cache lines, but no multiple of 1 KiB, whose rows would share cache sets."""
    cdef idx size = round_up(word_bytes(F, n), 64)
    return size + 64 if size % 1024 == 0 and size else size


cdef inline char* aligned(void* memory) noexcept nogil:
    return <char*>memory + (-<size_t>memory & 63)
