/* Row operations modulo a prime above 2^32, by IFMA. An element has a limb of 52 bits and one of
 * 11; an instruction reads only the low 52 bits of its operands. */

#define lo52 _mm512_madd52lo_epu64
#define hi52 _mm512_madd52hi_epu64

/* A number below 2^104 p, in three digits with room for carries. */
typedef struct {
    vint d0, d1, d2;
} Digits;

INLINE Digits add_product(Digits s, vint x, vint c0, vint c1) {
    vint x1 = _mm512_srli_epi64(x, 52);
    s.d0 = lo52(s.d0, x, c0);
    s.d1 = _mm512_add_epi64(s.d1, lo52(lo52(hi52(int_zero(), x, c0), x, c1), x1, c0));
    s.d2 = _mm512_add_epi64(s.d2, lo52(hi52(hi52(int_zero(), x, c1), x1, c0), x1, c1));
    return s;
}

/* s / 2^104 modulo p, by two of Montgomery's steps. It is below 2p, which fits a word. */
INLINE vint reduce_digits(const Field *F, Digits s) {
    vint p = _mm512_set1_epi64((long long)F->p), p1 = _mm512_srli_epi64(p, 52);
    vint factor = _mm512_set1_epi64((long long)(0 - F->p_inverse));
    UNROLL for (int step = 0; step < 2; step++) {
        vint m = lo52(int_zero(), s.d0, factor), carry = _mm512_srli_epi64(lo52(s.d0, m, p), 52);
        s.d0 = _mm512_add_epi64(lo52(hi52(s.d1, m, p), m, p1), carry);
        s.d1 = hi52(s.d2, m, p1), s.d2 = int_zero();
    }
    vint x = _mm512_add_epi64(s.d0, _mm512_slli_epi64(s.d1, 52));
    return _mm512_min_epu64(x, _mm512_sub_epi64(x, p));
}

INLINE void add_words(const Field *F, uint64_t *y, idx n, vint x) {
    __mmask8 mask = (__mmask8)first_bytes(n);
    x = _mm512_add_epi64(x, _mm512_maskz_loadu_epi64(mask, y));
    _mm512_mask_storeu_epi64(
        y, mask, _mm512_min_epu64(x, _mm512_sub_epi64(x, _mm512_set1_epi64((long long)F->p))));
}

/* c 2^104 modulo p. */
INLINE uint64_t premultiplied(const Field *F, elem c) {
    return roth_montgomery(c, F->r_168, F->p, F->p_inverse);
}

static int ifma_axpy(const Field *F, char *y, idx i, const char *x, idx j, idx n, elem c) {
    Digits zero = {int_zero(), int_zero(), int_zero()};
    vint c0 = _mm512_set1_epi64((long long)premultiplied(F, c)), c1 = _mm512_srli_epi64(c0, 52);
    for (idx t = 0; t < n; t += 8)
        add_words(F, (uint64_t *)y + i + t, n - t,
                  reduce_digits(F, add_product(zero, byte_load(x + (j + t) * 8), c0, c1)));
    return 0;
}

/* x B, reduced after every 128 rows, whose terms add less than 2^61 to a digit. */
static int ifma_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    uint64_t c[128];
    if (mode == ROTH_SET) memset(y, 0, B.cols * 8);
    for (idx first = 0; first < B.rows; first += 128) {
        idx depth = roth_min(128, B.rows - first);
        for (idx k = 0; k < depth; k++) {
            elem factor = ((const uint64_t *)x)[first + k];
            c[k] = premultiplied(F, mode == ROTH_SUB ? F->p - factor : factor);
        }
        for (idx j = 0; j < B.cols; j += 16) {
            Digits left = {int_zero(), int_zero(), int_zero()}, right = left;
            const char *from = B.data + first * B.stride + j * 8;
            for (idx k = 0; k < depth; k++, from += B.stride) {
                vint c0 = _mm512_set1_epi64((long long)c[k]), c1 = _mm512_srli_epi64(c0, 52);
                left = add_product(left, byte_load(from), c0, c1);
                right = add_product(right, byte_load(from + 64), c0, c1);
            }
            add_words(F, (uint64_t *)y + j, B.cols - j, reduce_digits(F, left));
            if (j + 8 < B.cols)
                add_words(F, (uint64_t *)y + j + 8, B.cols - j - 8, reduce_digits(F, right));
        }
    }
    return 0;
}

static void install_ifma_rows(Field *F) {
    F->r_168 = F->mul(F, F->r_squared, ((elem)1 << 40) % F->p);
    F->axpy = ifma_axpy, F->gemv = ifma_gemv;
}
