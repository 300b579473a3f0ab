/* Every size at which roth changes its method or cuts its work into blocks. Cython reads them
 * through runtime/cutoffs.pxd, and Python through runtime/cutoffs.pyx.
 *
 * The depths that keep sums exact are not here: each stands in its product, beside its proof. A
 * cutoff that also bounds a sum is asserted where that sum is taken.
 */
#ifndef ROTH_CUTOFFS_H
#define ROTH_CUTOFFS_H

#include "machine_words.h"

/* ---- These CHANGE THE OUTPUT: they decide which of several right answers is given. -------------
 * So they may depend on the size and the field, but never on the processor or the threads. */

enum {
    CUT_SEED = 1952,        /* of the random vectors that are spun */
    CUT_CYCLIC_ORDER = 16,  /* over smaller fields, spin_cyclic fails too often to pay */
    CUT_FIRST_PIECE = 64,   /* the first guess at the length of a chain */
    CUT_WORD_COLUMNS = 128, /* over GF(2), up to here rows are words (small/binary_words.h) */
    CUT_SHIFTS_TRIED = 4,   /* the c for which a pencil's G + c E is tested for an inverse */
    CUT_ROOT_BY_POWER = 8,  /* above this k, a k-th root is first sought among the powers */

    CUT_ENUMERATED_WORDS = 1 << 23, /* a batch gives a larger code to the search for one */
    CUT_SPARSE_FILL = 6,            /* of release 5fb0e38, whose pickles need it: do not tune */

    /* Searches for a light word. The costs that choose their method are in coding/plans.py. */
    CUT_SEARCH_TASKS = 2048,     /* about how many tasks a long search is cut into */
    CUT_TASK_EFFORT = 100000000, /* and a longer one, into tasks of about so many cycles */
    CUT_TAIL_WORDS = 4096,       /* of the listed sums that finish a prefix: a level-1 cache */
    CUT_BAND_ENTRIES = 8,        /* of a band of a bucket, on average */
};

/* How many vectors to spin side by side first, or 0 to spin in the dense matrix.
 *
 * A step of one chain reads the whole matrix, which pays only while that is in cache. Past that a
 * block has to be wide enough to hide the packing of the matrix at every step, and narrow enough
 * for one chain in the shifted form, which reads `block` rows a step, to be cheap. */
INLINE idx cut_spin_block(const Field *F, idx n) {
    if (F->objects) return n < 48 ? 0 : 16;
    if (F->kind != ROTH_RESIDUE && F->kind != ROTH_LOGARITHM) return n < 64 ? 0 : n < 400 ? 24 : 48;
    if (F->bits == 1) return n <= 1280 ? 0 : n <= 6000 ? 256 : 512;
    if (F->p >> 63) return n < 128 ? 0 : n < 448 ? 36 : 72;
    if (F->bits > 16) return n < 448 ? 0 : n < 2500 ? 72 : 96;
    if (n < 192) return 0;
    if (F->degree > 1 && F->p > 2) return n < 640 ? 48 : F->q == 9 ? 96 : 72;
    return n < 640 && (F->degree == 1 || F->nibbles) ? 24 : n < 2500 ? 48 : 72;
}

/* The most rows of one piece or group of chains, which bounds the working copies. */
INLINE idx cut_chain_rows(idx n) { return n / 12 > 384 ? n / 12 : 384; }

/* Whether `pairs` equal pairs of blocks of degrees d and e are solved together, one in each lane.
 * The two sides count the calls of axpy. */
INLINE int cut_pairs_in_lanes(idx pairs, idx d, idx e) { return pairs * (d + e) > 2 * d * e; }

/* ---- These change only the time and the memory. -----------------------------------------------
 */

enum {
    /* Products */
    CUT_GEMV_ROWS = 3,            /* packing B costs as much as a few passes over it */
    CUT_GEMV_TERMS = 64,          /* so does a tile, when A has no more entries than this */
    CUT_WHOLE_PRODUCT = 8,        /* from here on, Python objects are worth converting */
    CUT_DEEP_BITS = 2048,         /* the bits in a side from which the deep engine is faster */
    CUT_A_BLOCK_BYTES = 10 << 20, /* of A that are packed at a time */
    CUT_A_BLOCK_ROWS = 2048,      /* and their rows */
    CUT_KEPT_BYTES = 32 << 20, /* of B that stay packed: past a level-3 cache, packing is as fast */
    CUT_SHARED_ROW_BYTES = 1 << 18, /* a vector by a matrix this large outlasts waking a thread */

    CUT_LOOKUP_DEPTH = 16380,    /* of A that is packed for products/lookup.h at a time */
    CUT_PLANES_BYTES = 48 << 20, /* of word matrices that stand for a product at a time */
    CUT_PLANES_DEGREE = 600,     /* past this, building a scheme of products takes seconds */
    CUT_SPREAD_TERMS = 200,      /* from here on, summing digits beats Zech's logarithms */
    CUT_STRASSEN_BYTES = 10000,  /* as cut_strassen, with AVX-512 VNNI for bytes, */
    CUT_STRASSEN_VNNI = 3500,    /* for wider entries, */
    CUT_STRASSEN_GFNI = 24000,   /* and with GFNI for bits */

    /* Elimination */
    CUT_LOAD_ROWS = 2048,  /* bounds the working copy of the rows that are inserted */
    CUT_SOLVE_ROWS = 1024, /* and that of the right-hand sides */
    CUT_WINDOW_SLACK = 16, /* spare columns: over a small field a square window is often singular */
    CUT_WORD_ROWS = 256,   /* the most rows for small/binary_words.h */

    /* Polynomials of a matrix */
    CUT_HESSENBERG_SIZE = 400,       /* below this, over primes from 2^63, its n^3 beats spinning */
    CUT_HESSENBERG_ROWS = 32,        /* that it subtracts at a time */
    CUT_DECOMPOSITION_PRODUCTS = 16, /* what going through the cyclic decomposition costs */
    CUT_POWER_LEAST_DEGREE = 32,     /* poly/power.pyx beats python-flint from here on, */
    CUT_POWER_MOST_DEGREE = 2048,    /* while its table is in cache, */
    CUT_POWER_EXPONENT_BITS = 32,    /* for exponents longer than this */
    CUT_SPIN_TABLE_BYTES = 1
        << 20,                /* over GF(2), a map is tabulated if that fits a level-2 cache, */
    CUT_SPIN_TABLE_ROWS = 16, /* and up to so many vectors then go through it one by one */
    CUT_MOST_SHIFTS = 8,      /* a Companion of higher degree is one polynomial product */

    /* Equations */
    CUT_TRANSPOSED_LANES = 16, /* with so many rows and polynomials, moving single bits is slower */

    /* Sparse matrices. What decides between sparse and dense is in _linalg/peeling.py. */
    CUT_SPARSE_BAND = 1 << 20,    /* the bytes that one task of a product reads */
    CUT_SPARSE_STRIP_BYTES = 128, /* of each row, in one task of a substitution */

    /* Codes */
    CUT_WEIGHT_TABLE_WORDS = 1024, /* that share the level-1 cache with the counts */

    /* Small calls */
    CUT_SMALL_SIDE = 32, /* up to here, the usual way through Python costs as much as the work */
    CUT_SMALL_RANK_SIDE = 16, /* and up to here, a rank is faster with no inverses */

    /* Threads and batches */
    CUT_SHARED_EFFORT = 2000000, /* less work than this is not worth waking a thread for */
    CUT_BERKOWITZ_SIZE = 28,     /* with no slabs, up to here lanes of n^4 / 4 steps pay */
    CUT_LANE_BITS = 200,         /* the largest side for which slabs pay: over GF(2), */
    CUT_LANE_PAIRS = 96,         /* GF(3) and GF(4), */
    CUT_LANE_PLANES = 40,        /* other GF(2^k), */
    CUT_LANE_BYTES = 100,        /* other primes below 256, */
    CUT_LANE_REALS = 30,         /* and larger primes */
    CUT_LANE_MDS = 6,            /* up to this side, lanes beat dropping each member early */
    CUT_MINOR_SIDE = 8,       /* up to this side, the matrices of batch/minors.pyx wait in queues */
    CUT_MINOR_LANES = 128,    /* of this length */
    CUT_CYCLIC_TEST_BITS = 5, /* a cyclic member leaves the lanes about once in 2^this times */
    CUT_SUBDIAGONAL_ORDER = 8,    /* from this field on, a subdiagonal is test enough for that */
    CUT_RABIN_DEGREE = 128,       /* over GF(2), past this degree it pays to look first */
    CUT_SIEVED_DEGREES = 10,      /* for factors of up to this one */
    CUT_CHUNK_ENTRIES = 1 << 21,  /* a few milliseconds of a batch, and a bound on its memory */
    CUT_SHARED_MEMBER_SIZE = 256, /* from here on, the threads share each member of a batch */
};

/* The size from which a level of Strassen's product saves more than its memory-bound sums cost. */
INLINE idx cut_strassen(const Field *F) {
    if (F->bits == 1) return 7000;
    if (F->bits == 8) return F->p <= 7 ? 3000 : 900;
    return F->bits == 16 ? 900 : 450;
}

/* Up to this side Berkowitz's method beats slabs, whose inverses cost more for a longer prime. */
INLINE idx cut_berkowitz_side(const Field *F, int is_det) {
    return F->bits <= 8 ? 0 : is_det ? 8 : 10;
}

/* The largest side for products in slabs: the packed product is hard to beat. */
INLINE idx cut_lane_product_side(const Field *F) {
    if (F->bits == 1) return F->slabs.largest;
    return F->slabs.largest / (F->p > 3 && F->bits == 8 ? 4 : 3);
}

/* The largest side at which the lanes test for a cyclic matrix. Over the smallest fields that takes
 * eliminations. */
INLINE idx cut_lane_cyclic_side(const Field *F) {
    if (F->q >= CUT_SUBDIAGONAL_ORDER || F->q == 4) return F->slabs.largest;
    return F->slabs.largest / (F->q <= 3 ? 4 : 2);
}

/* A last group is worth its lanes if it fills one in so many: about what they gain. */
INLINE idx cut_lane_fill(const Field *F, idx side) {
    return F->p > 3 && F->bits == 8 && side > 24 ? 3 : 8;
}

/* A packed block of B fills about half of a level-2 cache. */
INLINE idx cut_b_block_bytes(int vector_bytes) { return (vector_bytes == 64 ? 600 : 192) * 1024; }

/* The rows of C in a strip of products/lookup.h: three quarters of the least level-2 cache. */
INLINE idx cut_lookup_rows(int vector_bytes) { return vector_bytes == 64 ? 4096 : 1536; }

/* Whether filling those tables pays, and the columns fill most of their strips. */
INLINE int cut_by_lookup(const Field *F, idx rows, idx depth, idx cols) {
    idx width = F->lookup.width, padded = (cols + width - 1) / width * width;
    if (F->p == 2) return rows >= 128 && depth >= 60 && 8 * cols > 5 * padded;
    return rows >= (F->p == 3 ? 32 : F->p == 5 ? 64 : 200) && depth >= 40 && 4 * cols > 3 * padded;
}

/* Whether a product goes through word matrices (product/split.pyx). Splitting and joining cost
 * some tens of steps for each entry. */
INLINE int cut_by_planes(const Field *F, idx rows, idx depth, idx cols) {
    idx smallest = roth_min(rows, roth_min(depth, cols));
    if (F->degree > CUT_PLANES_DEGREE) return 0;
    if (F->nibbles) { /* against the byte engine, which takes the same time for every k */
        if (F->features & ROTH_GFNI && F->degree > 4) return 0;
        idx least = (F->degree <= 2   ? 32
                     : F->degree <= 4 ? 64
                                      : 192)
                    << (F->features & ROTH_GFNI ? 2 : 0);
        return smallest >= least && cols >= 4 * least && rows >= 2 * least;
    }
    if (F->kind == ROTH_BITS) return smallest >= 24;
    if (F->nine[1][0][1]) return smallest >= 32; /* it has vector rows */
    return smallest >= (F->kind == ROTH_LOGARITHM ? 2 * F->degree + 4
                        : F->kind == ROTH_DIGITS  ? 3
                                                  : 6);
}

/* The same for a right factor that is split only once. Then even one row beats the logarithms. */
INLINE int cut_kept_planes(const Field *F, idx rows, idx depth, idx cols) {
    int has_scalar_rows = F->kind == ROTH_LOGARITHM && F->p > 2 && !F->nine[1][0][1];
    return cut_by_planes(F, rows, depth, cols) || (has_scalar_rows && depth >= 32 && cols >= 192);
}

/* Where reductions are dear, panels are small and are applied in groups, up to the depth of a tile.
 * A group that is a large part of n would lose the zeros of a triangular matrix. */
INLINE idx cut_group_rows(const Field *F, idx n) {
    if (F->bits != 64 || F->kind != ROTH_RESIDUE || F->objects || n < 500) return 0;
    return roth_min(F->deep_engine.tile ? F->deep_engine.kc : F->engine.kc, n / 3);
}

/* The rows of a panel: deep enough to hide a product's reductions, yet a small part of n. */
INLINE idx cut_panel_rows(const Field *F, idx n) {
    if (F->bits == 1) return n > 6000 ? 1024 : 256;
    if (F->bits == 64 && F->kind == ROTH_RESIDUE) return cut_group_rows(F, n) ? 64 : 96;
    return n > 1500 ? 256 : 128;
}

/* Up to this many rows, row operations beat packing for a product. */
INLINE idx cut_base_rows(const Field *F) { return F->bits == 1 ? 32 : F->bits == 8 ? 12 : 6; }

/* The most rows that spin_block inserts at a time. */
INLINE idx cut_block_rows(idx n) { return n / 8 > 512 ? n / 8 : 512; }

#endif
