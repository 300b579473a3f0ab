/* The table of field operations: all that the Cython algorithms know about a field.
 *
 * A row stores `bits` bits for each element, in little-endian order, and is padded to a multiple
 * of 64 bytes. Every buffer ends in ROTH_SPARE bytes that may be read. Operations return 0, or -1
 * with a Python exception set; only the operations on Python objects can fail.
 */
#ifndef ROTH_TABLE_H
#define ROTH_TABLE_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "roth's packed rows need a little-endian processor"
#endif

#if !defined(__GNUC__)
#error "roth's kernels need GCC or Clang; on Windows, setup.py takes Clang from PyPI"
#endif

#if defined(__x86_64__)
#define ROTH_X86 1
#elif defined(__aarch64__)
#define ROTH_ARM 1
#endif

#if defined(ROTH_X86) && (__clang_major__ >= 13 || __GNUC__ >= 11)
#define ROTH_COMPILES_AVX_VNNI 1
#endif

#define ROTH_SPARE 256
#define ROTH_MOST_ROW_PRODUCTS 32

/* An element of up to 64 bits is its own value. A wider one is 0, 1, or the address of its words:
 * in the row that it was read from, or among a few temporaries of the thread, which later scalar
 * operations reuse. `hold` (runtime/work.pxd) keeps one for longer. */
typedef uint64_t elem;
typedef ptrdiff_t idx; /* the same type as Py_ssize_t */

enum { ROTH_SET, ROTH_ADD, ROTH_SUB };

/* What a processor may have. Kernels are chosen by these, one by one (isa/dispatch.c). */
enum {
    ROTH_NEON = 1,
    ROTH_AVX2 = 2, /* with FMA, BMI2 and PCLMULQDQ */
    ROTH_FAST_PEXT = 4,
    ROTH_AVX_VNNI = 8,
    ROTH_GFNI = 16,
    ROTH_AVX512 = 32, /* F, BW, DQ and VL */
    ROTH_AVX512_VNNI = 64,
    ROTH_AVX512_IFMA = 128, /* with VBMI */
};

/* How an element is stored. Zero is all zero bits, and one is the integer 1. */
enum {
    ROTH_RESIDUE,   /* modulo m < 2^64: a bit, or the narrowest word that holds m */
    ROTH_LIMBS,     /* modulo a larger m: whole words, the lowest first */
    ROTH_LOGARITHM, /* GF(p^k) up to 2^16: the integer of its digits, with tables of logarithms */
    ROTH_BITS,      /* larger GF(2^k): its coefficients, in 32 bits or in whole words */
    ROTH_DIGITS,    /* larger GF(p^k): its coefficients, each stored as GF(p) stores it */
};

#define ROTH_MOST_WORDS 128  /* of an order */
#define ROTH_MOST_BYTES 5184 /* of an element: GF(3^5168) has a byte for each digit */

/* A modulus, and the same shifted up until its top bit is set, for division (rows/limbs.h). */
typedef struct {
    int words, shift;
    uint64_t reciprocal, plain[ROTH_MOST_WORDS], shifted[ROTH_MOST_WORDS];
} Divisor;

/* A rectangle of a matrix. Over GF(2) it starts at a multiple of 64 columns, and it either ends
 * at one or is followed by zero padding. The stride is in bytes. */
typedef struct {
    char *data;
    idx rows, cols, stride;
} View;

typedef struct Field Field;
struct PlaneLayout;
struct PlaneTable;
struct Buckets;
struct Probes;
struct Relaxed;
struct Tableau;
struct Collisions;

/* A packed product: `tile` updates up to mr x nr entries of C from k <= kc terms. */
typedef struct {
    idx mr, nr, kc;
    idx a_bytes, b_bytes; /* a packed strip of mr rows, or of nr columns, at depth kc */
    idx strips;           /* strips of B that are packed together and stay in cache */
    void (*pack_a)(const Field *F, char *strip, View A);
    void (*pack_b)(const Field *F, char *strips, View B);
    void (*tile)(const Field *F, const char *a, const char *b, idx k, View C, int mode);
} Engine;

/* The product by tables of combinations of B's rows (products/lookup.h). */
typedef struct {
    idx width, height; /* the columns and the most rows of C that one call of `strip` updates */
    idx pass;          /* the terms that one word of packed A stands for */
    idx scratch_bytes;
    /* Word t of row i goes to packed[t * A.rows + i]. */
    void (*pack)(uint64_t *packed, View A);
    void (*strip)(View C, const uint64_t *packed, View B, char *scratch, int mode);
} Lookup;

/* A matrix as several word matrices, for a product made of `count` word products
 * (product/split.pyx). Each plane is a coefficient over GF(p), or a residue modulo a prime. */
typedef struct {
    idx count, planes;
    const Field **fields; /* of each product */
    View forms;           /* coefficients: count x planes, the factors of each product */
    View sums;            /* and planes x count, the products in each coefficient */
    const double *primes; /* residues: see products/large_residues.h */
    const double *weights[3];
} Splitting;

/* The operations on slabs, each one entry of `lanes` matrices (small/slabs.h). */
enum { ROTH_SOME_ZERO = 1, ROTH_SOME_NONZERO = 2 };
typedef struct {
    idx lanes, size; /* no lanes where the field has no slabs */
    idx largest;     /* side of a matrix for which they pay */
    unsigned wrap, reciprocal;
    double inverse;
    /* y = c x, y += c x or y -= c x on n slabs; x and c may lie in y */
    void (*axpy)(const Field *F, char *y, const char *x, idx n, const char *c, int mode);
    /* y += the sum of c[j] x[j] */
    void (*dot)(const Field *F, char *y, const char *x, idx n, const char *c);
    /* y -= the sum of c[i] (row i of X), whose entries are slabs; y lies in none of them */
    void (*subtract_rows)(const Field *F, char *y, View X, const char *c);
    /* y = 1 where x is 0, else 0. Returns which of the two there are. */
    int (*is_zero)(const Field *F, char *y, const char *x);
    /* Convert slabs from and to a row of entries for each lane. The second spoils the slabs. Both
     * may run on to a multiple of 64 entries, but rows of up to 64 are written in order, so those
     * may abut. */
    void (*gather)(const Field *F, char *slabs, View members);
    void (*scatter)(const Field *F, View members, char *slabs);
} Slabs;

/* What only GF(2) has (rows/binary_blocks.h). The rows of an elimination are whole cache lines. */
typedef struct {
    void (*transpose)(View T, View A);
    /* The tables of B take roth_strip_tables(B.rows) bytes for every 512 columns. */
    void (*tabulate)(const Field *F, char *tables, View B);
    void (*tables_gemv)(char *y, const char *x, View B, const char *tables, int mode);
    /* Clears x at the pivots of up to 64 reduced rows, which are zero outside [first, end). */
    void (*clear_by_basis)(char *x, View basis, const idx *pivots, idx first, idx end);
    /* Clears a column of up to 64 rows by x, which is zero outside [column, end). */
    void (*clear_column)(View rows, const char *x, idx column, idx end);
    /* y += a b, for polynomials of so many words (rows/convolutions.h) */
    void (*add_product)(uint64_t *y, const uint64_t *a, idx a_words, const uint64_t *b,
                        idx b_words);
} Binary;

static inline idx roth_strip_tables(idx rows) { return (rows + 15) / 16 * 4096 + 64; }

/* Vectors modulo `real_lanes` primes at once (products/many_primes.h). */
typedef struct {
    void (*product)(double *y, const double *A, idx n, const double *x, const double *primes);
    void (*sparse_product)(double *y, const idx *starts, const idx *columns, const double *values,
                           idx n, const double *x, const double *primes);
    void (*dot)(double *out, const double *x, const double *y, idx n, const double *primes);
    void (*combine)(double *y, const double *x, const double *z, const double *c, idx n,
                    const double *primes);
} ManyPrimes;

/* One of the moduli of products/byte_residues.h. */
#define ROTH_MOST_MODULI 18
typedef struct {
    int8_t a_weights[8], b_weights[8];
    int32_t half, negated;
    float size, inverse, limbs[5];
} SmallModulus;

/* One of the moduli of products/short_residues.h, and what two of them weigh in the result. */
#define ROTH_SHORT_MODULI 11
typedef struct {
    int16_t weights[2][4], size; /* The weights are for the left factor, and for the right one. */
    int32_t start[2];
    float inverse;
} ShortModulus;

typedef struct {
    int16_t sizes[2], shares[2], limbs[5][2];
} ShortPair;

struct Field {
    int kind, bits, degree, is_field, features;
    elem p;       /* the modulus or the characteristic, if that is below 2^64 */
    elem q;       /* the order, or 2^64 - 1 if that is less */
    elem largest; /* the order less one, likewise */
    Divisor divisor;
    int is_montgomery;     /* whether p is odd and below 2^63 */
    const char *reduction; /* ROTH_BITS, ROTH_DIGITS: the modulus, as their rows describe it */
    uint64_t minus_one[ROTH_MOST_BYTES / 8];
    elem p_inverse, r, r_squared, r_168; /* Montgomery constants: R = 2^64 */
    /* products/wide_reals.h: the powers of 2^21 modulo p; the first four over p; and the top one,
     * centred, and over p */
    elem point_weight[5], point_bias, top_weight;
    double over_p[4], top_share;
    int moduli;
    SmallModulus modulus[ROTH_MOST_MODULI + 1];
    ShortModulus short_modulus[ROTH_SHORT_MODULI];
    ShortPair short_pair[(ROTH_SHORT_MODULI + 1) / 2], excess; /* The excess has -M and -p. */
    float limb_over_p[5], product_over_p;
    const uint32_t *log;    /* GF(p^k): log[0] = 2(q - 1) */
    const uint16_t *exp;    /* two periods, then zeros */
    const uint32_t *zech;   /* log(1 + g^i), two periods */
    const uint8_t *nibbles; /* GF(2^k), k <= 8: 32 bytes for each multiplier */
    const uint64_t *affine; /* and its 8 x 8 bit matrix */
    const uint64_t *spread; /* odd p: `exp`, with each digit in 64 / k bits of its own */
    uint8_t nine[9][2][16]; /* GF(9): the two digits of each product */
    const Field *prime_field;
    void *owner;   /* the Arithmetic that this is the table of */
    void *objects; /* the owner of the elements, when they are Python objects */

    elem (*add)(const Field *F, elem a, elem b);
    elem (*mul)(const Field *F, elem a, elem b);
    elem (*neg)(const Field *F, elem a);
    elem (*inv)(const Field *F, elem a);
    /* modulo m: the quotient of the integers a and b != 0, rounded down */
    elem (*quotient)(const Field *F, elem a, elem b);
    /* y[i : i + n] += c x[j : j + n]; the two ranges do not overlap */
    int (*axpy)(const Field *F, char *y, idx i, const char *x, idx j, idx n, elem c);
    /* y[0 : n] *= c, for c != 0 */
    int (*scale)(const Field *F, char *y, idx n, elem c);
    /* z = x + y or x - y on whole rows; z may be x or y */
    int (*combine)(const Field *F, char *z, const char *x, const char *y, idx n, int mode);
    /* y = x B, y += x B or y -= x B */
    int (*gemv)(const Field *F, char *y, const char *x, View B, int mode);
    /* NULL, or a whole product that replaces the engine */
    int (*product)(const Field *F, View C, View A, View B, int mode);
    /* NULL, or the garbage collector of a field of Python objects */
    int (*collect)(const Field *F, void *work);
    /* Packs n unsigned integers of `size` bytes. Returns 0 if one of them is above `largest`. */
    int (*load)(const Field *F, char *row, const char *from, idx n, int size, elem largest);
    void (*store)(const Field *F, char *to, const char *row, idx n, int size);
    /* NULL, or a row to and from its planes, which are the rows of the view; side 0 is A's */
    void (*split)(const Field *F, View planes, const char *row, int side, double *scratch);
    void (*join)(const Field *F, char *row, View planes, int mode, double *scratch);
    Splitting splitting; /* empty until a product needs it */
    Lookup lookup;       /* strip is NULL when the field has none */

    /* NULL, or small/division_free.h: the rank of a tiny matrix; and n determinants of 2 x 2
     * matrices, each times a unit, in words of 32 bits or more. That returns whether one is zero.
     */
    idx (*small_rank)(const Field *F, View A);
    int (*determinants)(const Field *F, char *y, const char *const corners[4], idx n);

    /* NULL, or y = the sum of the products, entry by entry, of the rows of A and B */
    void (*row_products)(const Field *F, char *y, View A, View B);

    Binary binary;
    /* GF(2): G becomes the columns of A that the mask has */
    void (*extract)(View G, View A, const uint64_t *mask);
    /* GF(2) with at most 128 columns (small/binary_words.h), else NULL */
    idx (*eliminate_words)(View A, View inverse);
    idx (*spin_words)(idx *start, View relations, View K, View M, uint64_t *seed);
    /* `lanes` small matrices at once (small/berkowitz.h); 0 lanes where the field has no such
     * kernel */
    idx lanes;
    void (*lanes_charpoly)(const Field *F, View out, char *squarefree, View matrices,
                           double *scratch);
    Slabs slabs;
    /* GF(2): steps of a power modulo a polynomial (small/binary_powers.h) */
    void (*binary_power)(idx words, uint64_t *y, const uint64_t *base, uint64_t exponent,
                         int squarings, const uint64_t *modulus, uint64_t *scratch);
    idx real_lanes; /* doubles in a vector */
    ManyPrimes many_primes;
    /* Distances between vectors of bit planes (codes/bit_planes.h). The first says whether to stop.
     */
    int (*match_probes)(const struct PlaneLayout *L, const struct Buckets *B, struct Probes *P);
    void (*count_distances)(const struct PlaneLayout *L, const struct PlaneTable *table,
                            const uint64_t *probe, uint64_t *singles, uint32_t *pairs);
    /* GF(2): a pivot, and a round of Stern's method, on a systematic matrix (codes/walks.h) */
    idx (*pivot_bits)(struct Tableau *T, idx column, idx chosen, uint32_t random, const char *word);
    void (*collide)(const struct Tableau *T, struct Collisions *C);
    /* GF(2): colour refinement against all the words of a code (codes/walsh.h) */
    void (*walsh_round)(uint32_t *table, idx size, const uint32_t *columns, uint32_t *colours,
                        idx n);
    /* GF(2): bounds on the weight that closes some checks, for so many nodes (codes/relaxation.h)
     */
    void (*relax_nodes)(struct Relaxed *R);
    int relaxed_lanes;
    /* GF(2): a matrix whose rows lie side by side (codes/screening.h) */
    void (*add_where)(const struct PlaneTable *T, idx words, const uint64_t *source, idx column);
    uint32_t (*nearest_row)(const struct PlaneTable *T, idx words, const uint64_t *word,
                            uint32_t order);
    void (*sum_by_column)(const struct PlaneTable *T, idx columns, const uint64_t *values,
                          uint64_t *sums);
    idx strassen_size; /* from here on, a level saves more than its memory-bound sums cost */
    Engine engine;     /* tile is NULL when the field has none */
    Engine
        deep_engine; /* the same; one that packs and reduces more slowly, and multiplies faster */
};

int roth_features(void);
void roth_install(Field *F, int features);
void roth_install_scalar(Field *F);
void roth_install_portable(Field *F);
void roth_install_neon(Field *F);
void roth_install_avx2(Field *F);
void roth_install_avx_vnni(Field *F);
void roth_install_gfni(Field *F);
void roth_install_avx512bw(Field *F);
void roth_install_avx512vnni(Field *F);
void roth_install_avx512(Field *F);

/* Room for a wide scalar result. */
uint64_t *roth_temporary(const Field *F);

#endif
