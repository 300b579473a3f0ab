/* Slabs (see slabs.h) over the primes from 5 to 251: SLAB_VECTORS vectors of plain residues.
 *
 * The even and the odd bytes are multiplied apart, in 16 bits, where t = y + c x <= p^2 fits.
 */

enum { SLAB_VECTORS = 4, BYTE_SLAB = SLAB_VECTORS * VBYTES };

/* Loads the even bytes for h = 0, and the odd ones for h = 1, into 16-bit lanes. */
INLINE vbyte bytes_apart(const char *from, int h) {
    vbyte x = byte_load(from);
    return byte_and(h ? word_lowered(x, 8) : x, short_repeat(255));
}

INLINE void store_reduced(char *to, const vbyte *sums, vbyte p, vbyte m) {
    vbyte even = nearly_reduced(sums[0], p, m), odd = nearly_reduced(sums[1], p, m);
    even = short_least(even, short_subtract(even, p));
    odd = short_least(odd, short_subtract(odd, p));
    byte_store(to, byte_or(even, word_shifted(odd, 8)));
}

INLINE void byte_slab_axpy_of(const int is_set, const Field *F, char *y, const char *x, idx n,
                              const char *c, int is_negated) {
    const vbyte p = short_repeat(F->p), m = short_repeat(F->slabs.reciprocal);
    vbyte a[SLAB_VECTORS][2];
    UNROLL
    for (int i = 0; i < 2 * SLAB_VECTORS; i++) {
        vbyte factor = bytes_apart(c + i / 2 * VBYTES, i % 2);
        a[i / 2][i % 2] = is_negated ? short_subtract(p, factor) : factor;
    }
    for (; n > 0; n--) {
        UNROLL
        for (int v = 0; v < SLAB_VECTORS; v++, x += VBYTES, y += VBYTES) {
            vbyte sums[2];
            UNROLL
            for (int h = 0; h < 2; h++) {
                sums[h] = short_times(a[v][h], bytes_apart(x, h));
                if (!is_set) sums[h] = short_add(sums[h], bytes_apart(y, h));
            }
            store_reduced(y, sums, p, m);
        }
    }
}

static void byte_slab_axpy(const Field *F, char *y, const char *x, idx n, const char *c, int mode) {
    if (mode == ROTH_SET) byte_slab_axpy_of(1, F, y, x, n, c, 0);
    else byte_slab_axpy_of(0, F, y, x, n, c, mode == ROTH_SUB);
}

ROTH_ASSERT((CUT_LANE_BYTES + 1) * 2 * 256 <= 1 << 16, byte_slab_sums_fit_16_bits);

/* n is at most CUT_LANE_BYTES + 1, so that the sum of terms below 2 p stays in 16 bits. */
static void byte_slab_dot(const Field *F, char *y, const char *x, idx n, const char *c) {
    const vbyte p = short_repeat(F->p), m = short_repeat(F->slabs.reciprocal);
    for (idx v = 0; v < BYTE_SLAB; v += VBYTES) {
        vbyte sums[2] = {bytes_apart(y + v, 0), bytes_apart(y + v, 1)};
        for (idx at = v; at < n * BYTE_SLAB; at += BYTE_SLAB) {
            UNROLL
            for (int h = 0; h < 2; h++) {
                vbyte term = short_times(bytes_apart(c + at, h), bytes_apart(x + at, h));
                sums[h] = short_add(sums[h], nearly_reduced(term, p, m));
            }
        }
        store_reduced(y + v, sums, p, m);
    }
}

static int byte_slab_is_zero(const Field *F, char *y, const char *x) {
    const vbyte one = byte_repeat(1);
    vbyte used = byte_zero(), zero = byte_zero();
    uint64_t words[WORD_LANES], some = 0;
    for (idx v = 0; v < BYTE_SLAB; v += VBYTES) {
        vbyte is_used = byte_least(byte_load(x + v), one), is_zero = byte_xor(is_used, one);
        byte_store(y + v, is_zero);
        used = byte_or(used, is_used), zero = byte_or(zero, is_zero);
    }
    byte_store((char *)words, byte_or(zero, byte_add(used, used))); /* both flags in each byte */
    for (int l = 0; l < WORD_LANES; l++) some |= words[l];
    some |= some >> 32, some |= some >> 16, some |= some >> 8;
    return (some & 1 ? ROTH_SOME_ZERO : 0) | (some & 2 ? ROTH_SOME_NONZERO : 0);
}

/* In each 64-bit lane of 8 vectors, byte j of vector t changes places with byte t of vector j. */
#define SWAP_BYTES(half, mask)                                                                     \
    UNROLL                                                                                         \
    for (int t = 0; t < 8; t++)                                                                    \
        if (!(t & half)) SWAP_MASKED(x[t], x[t + half], 8 * half, mask);

static void transpose_byte_lanes(char *slabs, idx count) {
    for (idx first = 0; first < count; first += 8)
        for (idx v = 0; v < BYTE_SLAB; v += VBYTES) {
            char *at = slabs + first * BYTE_SLAB + v;
            vbyte x[8];
            UNROLL
            for (int t = 0; t < 8; t++) x[t] = byte_load(at + t * BYTE_SLAB);
            SWAP_BYTES(4, 0x00000000ffffffffu)
            SWAP_BYTES(2, 0x0000ffff0000ffffu)
            SWAP_BYTES(1, 0x00ff00ff00ff00ffu)
            UNROLL
            for (int t = 0; t < 8; t++) byte_store(at + t * BYTE_SLAB, x[t]);
        }
}

static void byte_slab_gather(const Field *F, char *slabs, View members) {
    for (idx i = 0; i < members.rows; i++)
        for (idx e = 0; e < members.cols; e += 8)
            roth_store64(slabs + (e + i % 8) * BYTE_SLAB + i / 8 * 8,
                         roth_load64(members.data + i * members.stride + e));
    transpose_byte_lanes(slabs, members.cols);
}

static void byte_slab_scatter(const Field *F, View members, char *slabs) {
    transpose_byte_lanes(slabs, members.cols);
    for (idx i = 0; i < members.rows; i++)
        for (idx e = 0; e < members.cols; e += 8)
            roth_store64(members.data + i * members.stride + e,
                         roth_load64(slabs + (e + i % 8) * BYTE_SLAB + i / 8 * 8));
}

static void install_byte_slabs(Field *F) {
    Slabs *S = &F->slabs;
    S->lanes = S->size = BYTE_SLAB, S->largest = CUT_LANE_BYTES;
    S->reciprocal = (unsigned)(65536 / F->p);
    S->axpy = byte_slab_axpy, S->dot = byte_slab_dot, S->is_zero = byte_slab_is_zero;
    S->gather = byte_slab_gather, S->scatter = byte_slab_scatter;
}
