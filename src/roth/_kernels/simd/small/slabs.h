/* A slab is one entry of many matrices: one in each lane. batch/lanes.pyx eliminates with slabs.
 *
 * Over GF(2^k) and GF(3) it is k or 2 vectors of bits, the planes of codes/bit_planes.h, with a
 * lane for each bit. Other primes below 256 are in byte_slabs.h. Over larger ones it is SLAB_REALS
 * vectors of centred doubles, which hide each other's latency. A row of slabs is contiguous.
 */

enum { SLAB_REALS = 4, MOST_SLAB_PLANES = 8, TERNARY = 0 /* in place of a degree */ };

#define PLANE(slab, b) ((slab) + (b) * VBYTES)
#define PLANES_OF(k) ((k) == TERNARY ? 2 : (k))

/* sum += a b. Over GF(2^k) the sum has 2 k - 1 planes, until it is folded. */
INLINE void sliced_multiply_add(const int k, vbyte *sum, const vbyte *a, const char *slab) {
    if (k == TERNARY) {
        vbyte b1 = byte_load(slab), b2 = byte_load(PLANE(slab, 1));
        vbyte one = byte_or(byte_and(a[0], b1), byte_and(a[1], b2));
        vbyte two = byte_or(byte_and(a[0], b2), byte_and(a[1], b1));
        vbyte differ = byte_xor(byte_or(sum[0], two), byte_or(sum[1], one));
        one = byte_xor(byte_or(sum[0], one), differ);
        sum[0] = byte_xor(byte_or(sum[1], two), differ), sum[1] = one;
        return;
    }
    for (int j = 0; j < k; j++) {
        vbyte b = byte_load(PLANE(slab, j));
        for (int i = 0; i < k; i++) sum[i + j] = byte_xor(sum[i + j], byte_and(a[i], b));
    }
}

INLINE void sliced_load(const int k, vbyte *x, const char *slab) {
    for (int b = 0; b < PLANES_OF(k); b++) x[b] = slab ? byte_load(PLANE(slab, b)) : byte_zero();
    for (int b = PLANES_OF(k); b < 2 * k - 1; b++) x[b] = byte_zero();
}

/* Reduces the 2 k - 1 planes of a product and stores them. `wrap` is x^k, as an element. */
INLINE void sliced_store(const int k, char *slab, vbyte *sum, unsigned wrap) {
    for (int i = 2 * k - 2; i >= k && k > 1; i--)
        for (int b = 0; b < k; b++)
            if (wrap >> b & 1) sum[i - k + b] = byte_xor(sum[i - k + b], sum[i]);
    for (int b = 0; b < PLANES_OF(k); b++) byte_store(PLANE(slab, b), sum[b]);
}

INLINE void sliced_axpy_of(const int k, unsigned wrap, char *y, const char *x, idx n, const char *c,
                           int mode) {
    vbyte a[2 * MOST_SLAB_PLANES], sum[2 * MOST_SLAB_PLANES];
    sliced_load(k, a, c);
    if (k == TERNARY && mode == ROTH_SUB) sum[0] = a[0], a[0] = a[1], a[1] = sum[0];
    for (; n > 0; n--, y += PLANES_OF(k) * VBYTES, x += PLANES_OF(k) * VBYTES) {
        sliced_load(k, sum, mode == ROTH_SET ? NULL : y);
        sliced_multiply_add(k, sum, a, x);
        sliced_store(k, y, sum, wrap);
    }
}

INLINE void sliced_dot_of(const int k, unsigned wrap, char *y, const char *x, idx n,
                          const char *c) {
    vbyte a[2 * MOST_SLAB_PLANES], sum[2 * MOST_SLAB_PLANES];
    sliced_load(k, sum, y);
    for (; n > 0; n--, c += PLANES_OF(k) * VBYTES, x += PLANES_OF(k) * VBYTES) {
        sliced_load(k, a, c);
        sliced_multiply_add(k, sum, a, x);
    }
    sliced_store(k, y, sum, wrap);
}

/* The common degrees get loops of their own, which keep the planes in registers. */
#define FOR_DEGREE(F, function, ...)                                                               \
    switch ((F)->p == 3 ? TERNARY : (F)->degree) {                                                 \
    case TERNARY: function(TERNARY, 0, __VA_ARGS__); break;                                        \
    case 2: function(2, (F)->slabs.wrap, __VA_ARGS__); break;                                      \
    case 4: function(4, (F)->slabs.wrap, __VA_ARGS__); break;                                      \
    case 8: function(8, (F)->slabs.wrap, __VA_ARGS__); break;                                      \
    default: function((F)->degree & 7, (F)->slabs.wrap, __VA_ARGS__);                              \
    }

static void sliced_axpy(const Field *F, char *y, const char *x, idx n, const char *c, int mode) {
    FOR_DEGREE(F, sliced_axpy_of, y, x, n, c, mode)
}

static void sliced_dot(const Field *F, char *y, const char *x, idx n, const char *c) {
    FOR_DEGREE(F, sliced_dot_of, y, x, n, c)
}

static int sliced_is_zero(const Field *F, char *y, const char *x) {
    uint64_t used[WORD_LANES], some_zero = 0, some_used = 0;
    vbyte any = byte_zero();
    for (idx at = 0; at < F->slabs.size; at += VBYTES) {
        any = byte_or(any, byte_load(x + at));
        byte_store(y + at, byte_zero());
    }
    byte_store(y, byte_xor(any, byte_repeat(255))), byte_store((char *)used, any);
    for (int l = 0; l < WORD_LANES; l++) some_zero |= ~used[l], some_used |= used[l];
    return (some_zero ? ROTH_SOME_ZERO : 0) | (some_used ? ROTH_SOME_NONZERO : 0);
}

#define SWAP_SQUARES(half, mask)                                                                   \
    for (int block = 0; block < 64; block += 2 * half)                                             \
        for (int t = block; t < block + half; t++) {                                               \
            vbyte a = byte_load(at + t * step), b = byte_load(at + (t + half) * step);             \
            SWAP_MASKED(a, b, half, mask);                                                         \
            byte_store(at + t * step, a), byte_store(at + (t + half) * step, b);                   \
        }

/* In each 64-bit lane of 64 vectors, bit j of vector t changes places with bit t of vector j. */
static void transpose_lanes(char *at, idx step) {
    SWAP_SQUARES(32, 0x00000000ffffffffu);
    SWAP_SQUARES(16, 0x0000ffff0000ffffu);
    SWAP_SQUARES(8, 0x00ff00ff00ff00ffu);
    SWAP_SQUARES(4, 0x0f0f0f0f0f0f0f0fu);
    SWAP_SQUARES(2, 0x3333333333333333u);
    SWAP_SQUARES(1, 0x5555555555555555u);
}

/* Both take WORD_LANES members at a time, which share their vectors and stay in cache. */
static void sliced_gather(const Field *F, char *slabs, View members) {
    const idx size = F->slabs.size, planes = size / VBYTES, bits = F->bits;
    for (idx i = 0; i < members.rows; i += WORD_LANES)
        for (idx e = 0; e < members.cols; e += 64) {
            char *vector = slabs + (e + i / WORD_LANES) * size;
            const char *row = members.data + i * members.stride + e * bits / 8;
            for (int l = 0; l < WORD_LANES; l++, row += members.stride) {
                if (bits == 1) roth_store64(vector + 8 * l, roth_load64(row));
                else
                    for (int b = 0; b < planes; b++)
                        roth_store64(PLANE(vector, b) + 8 * l, pack_bits(row, b));
            }
        }
    for (idx e = 0; e < members.cols; e += 64)
        for (int b = 0; b < planes; b++) transpose_lanes(PLANE(slabs + e * size, b), size);
}

static void sliced_scatter(const Field *F, View members, char *slabs) {
    const idx size = F->slabs.size, planes = size / VBYTES, bits = F->bits;
    for (idx e = 0; e < members.cols; e += 64)
        for (int b = 0; b < planes; b++) transpose_lanes(PLANE(slabs + e * size, b), size);
    for (idx i = 0; i < members.rows; i += WORD_LANES)
        for (idx e = 0; e < members.cols; e += 64) {
            const char *word = slabs + (e + i / WORD_LANES) * size;
            char *row = members.data + i * members.stride + e * bits / 8;
            for (int l = 0; l < WORD_LANES; l++, row += members.stride, word += 8) {
                if (bits == 1) roth_store64(row, roth_load64(word));
                else
                    for (int v = 0; v < 64; v += VBYTES) {
                        vbyte bytes = byte_zero();
                        for (int b = 0; b < planes; b++)
                            bytes =
                                byte_or(bytes, unpack_bits(roth_load64(PLANE(word, b)) >> v, b));
                        byte_store(row + v, bytes);
                    }
            }
        }
}

#define REAL_SLAB (SLAB_REALS * LANES)

INLINE Modulus modulus_of(const Field *F) {
    Modulus m = {real_repeat(F->slabs.inverse), real_repeat(-(double)F->p),
                 real_repeat(ROUND_DOUBLE), real_repeat(-ROUND_DOUBLE), real_repeat(1)};
    return m;
}

static void real_axpy(const Field *F, char *target, const char *source, idx n, const char *c,
                      int mode) {
    const Modulus m = modulus_of(F);
    const double *x = (const double *)source;
    double *y = (double *)target;
    vreal a[SLAB_REALS], zero = real_repeat(0), sign = real_repeat(mode == ROTH_SUB ? -1 : 1);
    for (int v = 0; v < SLAB_REALS; v++)
        a[v] = real_fma(zero, sign, real_load(AT((const double *)c, v)));
    for (; n > 0; n--, y += REAL_SLAB, x += REAL_SLAB)
        for (int v = 0; v < SLAB_REALS; v++) {
            vreal old = mode == ROTH_SET ? zero : real_load(AT(y, v));
            real_store(AT(y, v), lanes_reduce(&m, real_fma(old, a[v], real_load(AT(x, v)))));
        }
}

ROTH_ASSERT(CUT_LANE_REALS + 2 < 1 << (50 - 2 * 22), real_slab_sums_fit_50_bits);

/* n is at most CUT_LANE_REALS + 1, so that the sum stays below 2^50. */
static void real_dot(const Field *F, char *target, const char *source, idx n, const char *weights) {
    const Modulus m = modulus_of(F);
    const double *x = (const double *)source, *c = (const double *)weights;
    vreal sum[SLAB_REALS];
    for (int v = 0; v < SLAB_REALS; v++) sum[v] = real_load(AT((double *)target, v));
    for (; n > 0; n--, c += REAL_SLAB, x += REAL_SLAB)
        for (int v = 0; v < SLAB_REALS; v++)
            sum[v] = real_fma(sum[v], real_load(AT(c, v)), real_load(AT(x, v)));
    for (int v = 0; v < SLAB_REALS; v++)
        real_store(AT((double *)target, v), lanes_reduce(&m, sum[v]));
}

static int real_is_zero(const Field *F, char *target, const char *source) {
    int64_t zeros = 0;
    for (int l = 0; l < REAL_SLAB; l++) {
        int is_zero = ((const double *)source)[l] == 0;
        ((double *)target)[l] = is_zero, zeros += is_zero;
    }
    return (zeros ? ROTH_SOME_ZERO : 0) | (zeros < REAL_SLAB ? ROTH_SOME_NONZERO : 0);
}

/* Members to slabs of centred doubles, and back. Both go through 32-bit integers, which the
 * processor converts a vector at a time. */
INLINE void real_gather_of(const int bits, int32_t p, double *RESTRICT slabs, View members) {
    for (idx e = 0; e < members.cols; e++, slabs += REAL_SLAB) {
        int32_t x[REAL_SLAB];
        for (int l = 0; l < REAL_SLAB; l++)
            x[l] = (int32_t)roth_get(bits, members.data + l * members.stride, e);
        for (int l = 0; l < REAL_SLAB; l++) slabs[l] = x[l] - (x[l] > p / 2 ? p : 0);
    }
}

INLINE void real_scatter_of(const int bits, int32_t p, View members, const double *slabs) {
    for (idx e = 0; e < members.cols; e++, slabs += REAL_SLAB) {
        int32_t x[REAL_SLAB];
        for (int l = 0; l < REAL_SLAB; l++) x[l] = (int32_t)slabs[l], x[l] += x[l] >> 31 & p;
        for (int l = 0; l < REAL_SLAB; l++)
            roth_put(bits, members.data + l * members.stride, e, (elem)x[l]);
    }
}

static void real_gather(const Field *F, char *slabs, View members) {
    if (F->bits == 16) real_gather_of(16, (int32_t)F->p, (double *)slabs, members);
    else real_gather_of(32, (int32_t)F->p, (double *)slabs, members);
}

static void real_scatter(const Field *F, View members, char *slabs) {
    if (F->bits == 16) real_scatter_of(16, (int32_t)F->p, members, (double *)slabs);
    else real_scatter_of(32, (int32_t)F->p, members, (double *)slabs);
}

static void subtract_rows_singly(const Field *F, char *y, View X, const char *c) {
    for (idx i = 0; i < X.rows; i++)
        F->slabs.axpy(F, y, X.data + i * X.stride, X.cols, c + i * F->slabs.size, ROTH_SUB);
}

INLINE vbyte plus_masked(vbyte sum, vbyte mask, const char *slab) {
    return byte_xor(sum, byte_and(mask, byte_load(slab)));
}

/* Over GF(2) a step is one instruction, so the loop around it counts, and so do its stores. */
static void binary_slab_axpy(const Field *F, char *y, const char *x, idx n, const char *c,
                             int mode) {
    const vbyte a = byte_load(c);
    if (mode == ROTH_SET) {
        for (idx j = 0; j < n; j++) byte_store(PLANE(y, j), byte_and(a, byte_load(PLANE(x, j))));
        return;
    }
    UNROLL_FOUR
    for (idx j = 0; j < n; j++)
        byte_store(PLANE(y, j), plus_masked(byte_load(PLANE(y, j)), a, PLANE(x, j)));
}

static void binary_slab_dot(const Field *F, char *y, const char *x, idx n, const char *c) {
    vbyte sum = byte_load(y);
    UNROLL_FOUR
    for (idx j = 0; j < n; j++) sum = plus_masked(sum, byte_load(PLANE(c, j)), PLANE(x, j));
    byte_store(y, sum);
}

static void subtract_binary_rows(const Field *F, char *y, View X, const char *c) {
    enum { HELD = 8 };
    for (; X.cols >= HELD; X.cols -= HELD, X.data += HELD * VBYTES, y += HELD * VBYTES) {
        vbyte sum[HELD];
        UNROLL
        for (int j = 0; j < HELD; j++) sum[j] = byte_load(PLANE(y, j));
        for (idx i = 0; i < X.rows; i++) {
            const vbyte a = byte_load(PLANE(c, i));
            const char *row = X.data + i * X.stride;
            UNROLL
            for (int j = 0; j < HELD; j++) sum[j] = plus_masked(sum[j], a, PLANE(row, j));
        }
        UNROLL
        for (int j = 0; j < HELD; j++) byte_store(PLANE(y, j), sum[j]);
    }
    if (X.cols) subtract_rows_singly(F, y, X, c);
}

static void install_slabs(Field *F) {
    Slabs *S = &F->slabs;
    if (!F->is_field) return;
    S->subtract_rows = F->q == 2 ? subtract_binary_rows : subtract_rows_singly;
    if (F->q <= 3 || F->nibbles) {
        S->lanes = 8 * VBYTES, S->size = VBYTES * (F->q == 3 ? 2 : F->degree);
        S->largest = F->q == 2 ? CUT_LANE_BITS : F->q <= 4 ? CUT_LANE_PAIRS : CUT_LANE_PLANES;
        if (F->nibbles) S->wrap = F->nibbles[32 * (F->q / 2) + 2]; /* x^(k - 1) x */
        S->axpy = sliced_axpy, S->dot = sliced_dot, S->is_zero = sliced_is_zero;
        if (F->q == 2) S->axpy = binary_slab_axpy, S->dot = binary_slab_dot;
        S->gather = sliced_gather, S->scatter = sliced_scatter;
    } else if (F->kind == ROTH_RESIDUE && F->bits == 8) {
        install_byte_slabs(F);
    } else if (F->kind == ROTH_RESIDUE && F->p >> 23 == 0) {
        S->lanes = REAL_SLAB, S->size = 8 * REAL_SLAB, S->largest = CUT_LANE_REALS;
        S->inverse = 1.0 / (double)F->p;
        S->axpy = real_axpy, S->dot = real_dot, S->is_zero = real_is_zero;
        S->gather = real_gather, S->scatter = real_scatter;
    }
}
