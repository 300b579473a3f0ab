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

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define ROTH_X86 1
#elif defined(__aarch64__) || defined(_M_ARM64)
#define ROTH_ARM 1
#endif

#define ROTH_SPARE 256

typedef uint64_t elem;
typedef ptrdiff_t idx; /* the same type as Py_ssize_t */

enum { ROTH_SET, ROTH_ADD, ROTH_SUB };
enum { ROTH_PORTABLE, ROTH_NEON, ROTH_AVX2, ROTH_AVX512VNNI, ROTH_AVX512 };

/* A rectangle of a matrix. Over GF(2) it starts at a multiple of 64 columns, and it either ends
 * at one or is followed by zero padding. The stride is in bytes. */
typedef struct {
    char *data;
    idx rows, cols, stride;
} View;

typedef struct Field Field;

/* A packed product: `tile` updates up to mr x nr entries of C from k <= kc terms. */
typedef struct {
    idx mr, nr, kc;
    idx a_bytes, b_bytes; /* a packed strip of mr rows, or of nr columns, at depth kc */
    idx strips;           /* strips of B that are packed together and stay in cache */
    void (*pack_a)(const Field *F, char *strip, View A);
    void (*pack_b)(const Field *F, char *strips, View B);
    void (*tile)(const Field *F, const char *a, const char *b, idx k, View C, int mode);
} Engine;

/* One of the moduli of products/residues.h. */
#define ROTH_MOST_MODULI 18
typedef struct {
    int8_t a_weights[8], b_weights[8];
    int32_t half, negated;
    float size, inverse, limbs[5];
} SmallModulus;

struct Field {
    int bits, degree;
    elem p, q;
    elem p_inverse, r, r_squared, r_168; /* Montgomery constants: R = 2^64 */
    elem point_weight[5], point_bias;    /* products/reals.h */
    int moduli;
    SmallModulus modulus[ROTH_MOST_MODULI + 1];
    float limb_over_p[5];
    const uint32_t *log;    /* GF(p^k): log[0] = 2(q - 1) */
    const uint16_t *exp;    /* two periods, then zeros */
    const uint32_t *zech;   /* log(1 + g^i), two periods */
    const uint8_t *nibbles; /* GF(2^k), k <= 8: 32 bytes for each multiplier */
    const uint64_t *affine; /* and its 8 x 8 bit matrix */
    const Field *prime_field;
    void *objects; /* the owner of the elements, when they are Python objects */

    elem (*add)(const Field *F, elem a, elem b);
    elem (*mul)(const Field *F, elem a, elem b);
    elem (*neg)(const Field *F, elem a);
    elem (*inv)(const Field *F, elem a);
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
    /* GF(2): G becomes the columns of A that the mask has */
    void (*extract)(View G, View A, const uint64_t *mask);
    /* GF(2) with at most 64 columns (small/binary_words.h), else NULL */
    idx (*eliminate_words)(View A, View inverse);
    idx (*spin_words)(idx *start, View relations, View K, View M, uint64_t *seed);
    /* `lanes` small matrices at once (small/berkowitz.h); 0 lanes where the field has no such
     * kernel */
    idx lanes;
    void (*lanes_charpoly)(const Field *F, View out, char *squarefree, View matrices,
                           double *scratch);
    idx strassen_size; /* from here on, a level saves more than its memory-bound sums cost */
    Engine engine;     /* tile is NULL when the field has none */
    Engine
        deep_engine; /* the same; one that packs and reduces more slowly, and multiplies faster */
};

int roth_best_isa(void);
void roth_install(Field *F, int isa);
void roth_install_portable(Field *F);
void roth_install_neon(Field *F);
void roth_install_avx2(Field *F);
void roth_install_avx512vnni(Field *F);
void roth_install_avx512(Field *F);

#endif
