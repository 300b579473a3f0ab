/* Characteristic polynomials of several small matrices at once, one in each vector lane.
 *
 * Lanes cannot pivot, so this is Berkowitz's method, which does not divide. Its n^4 / 4 steps beat
 * elimination up to about CUT_BERKOWITZ_SIZE. Residues are centred doubles: for p < 2^23 a sum of
 * CUT_BERKOWITZ_SIZE + 2 products stays below 2^50.
 */

ROTH_ASSERT(CUT_BERKOWITZ_SIZE + 2 < 1 << (50 - 2 * 22), berkowitz_sums_fit_50_bits);

#define LANES (VBYTES / 8)
#define AT(array, i) ((array) + (i) * LANES)

typedef struct {
    vreal inverse, minus_p, rounder, minus_rounder, one;
} Modulus;

INLINE vreal lanes_reduce(const Modulus *m, vreal x) {
    vreal quotient = real_fma(real_fma(m->rounder, x, m->inverse), m->minus_rounder, m->one);
    return real_fma(x, quotient, m->minus_p);
}

/* c, highest power first, becomes that of the leading block of size r + 1. */
INLINE void berkowitz_step(const Modulus *m, double *c, const double *A, idx n, idx r) {
    double buffers[2][(CUT_BERKOWITZ_SIZE + 4) * LANES], moments[(CUT_BERKOWITZ_SIZE + 1) * LANES];
    double *v = buffers[0], *next = buffers[1], *swap;
    for (idx i = 0; i < r; i++) real_store(AT(v, i), real_load(AT(A, i * n + r)));
    real_store(moments, real_load(AT(A, r * n + r)));
    for (idx k = 1; k <= r; k++, swap = v, v = next, next = swap) {
        for (idx i = k < r ? 0 : r; i <= r; i += 4) { /* A has three spare rows */
            vreal sum[4];
    UNROLL for (int t = 0; t < 4; t++) sum[t] = real_repeat(0);
            for (idx j = 0; j < r; j++) {
                vreal x = real_load(AT(v, j));
                UNROLL for (int t = 0; t < 4; t++) sum[t] =
                    real_fma(sum[t], x, real_load(AT(A, (i + t) * n + j)));
            }
            UNROLL for (int t = 0; t < 4; t++) real_store(AT(next, i + t), lanes_reduce(m, sum[t]));
        }
        real_store(AT(moments, k), real_load(AT(next, r)));
    }
    real_store(AT(c, r + 1), real_repeat(0));
    for (idx i = r + 1; i > 0; i--) {
        vreal sum = real_repeat(0);
        for (idx k = 0; k < i; k++)
            sum = real_fma(sum, real_load(AT(moments, k)), real_load(AT(c, i - 1 - k)));
        real_store(AT(c, i), lanes_reduce(m, real_fma(real_load(AT(c, i)), sum, real_repeat(-1))));
    }
}

/* Whether gcd(f, f') = 1, by Bernstein and Yang's division steps, whose only branch is a swap. */
INLINE void lanes_squarefree(const Modulus *m, char *squarefree, double *f, idx n) {
    double g[(CUT_BERKOWITZ_SIZE + 2) * LANES], delta[LANES], swap[LANES], keep[LANES];
    vreal zero = real_repeat(0);
    for (idx i = 0; i <= n; i++)
        real_store(AT(g, i), lanes_reduce(m, real_fma(zero, real_repeat((double)(n - i)),
                                                      real_load(AT(f, i)))));
    for (int l = 0; l < LANES; l++) delta[l] = 1;
    for (idx step = 0; step < 2 * n - 1; step++) {
        for (int l = 0; l < LANES; l++) {
            swap[l] = (delta[l] > 0) & (g[l] != 0), keep[l] = 1 - swap[l];
            delta[l] = 1 + (keep[l] - swap[l]) * delta[l];
        }
        vreal f0 = real_load(f), g0 = real_load(g), s = real_load(swap), k = real_load(keep);
        real_store(f, real_fma(real_fma(zero, k, f0), s, g0));
        g0 = real_fma(zero, g0, real_repeat(-1));
        for (idx i = 1; i <= n; i++) {
            vreal a = real_load(AT(f, i)), b = real_load(AT(g, i));
            real_store(AT(f, i), real_fma(real_fma(zero, k, a), s, b));
            real_store(AT(g, i - 1), lanes_reduce(m, real_fma(real_fma(zero, f0, b), g0, a)));
        }
        real_store(AT(g, n), zero);
    }
    for (int l = 0; l < LANES; l++) squarefree[l] = delta[l] == 0;
}

INLINE void lanes_spread(double *RESTRICT A, View matrices, const int bits) {
    for (idx j = 0; j < matrices.cols; j++)
        UNROLL for (int l = 0; l < LANES; l++) AT(A, j)[l] =
            (int32_t)roth_get(bits, matrices.data + l * matrices.stride, j);
}

/* Row l of `matrices` is a flattened matrix, and row l of `out` becomes its polynomial. */
static void lanes_charpoly(const Field *F, View out, char *squarefree, View matrices, double *A) {
    double c[(CUT_BERKOWITZ_SIZE + 2) * LANES], p = (double)F->p;
    idx n = out.cols - 1;
    Modulus m = {real_repeat(1 / p), real_repeat(-p), real_repeat(ROUND_DOUBLE),
                 real_repeat(-ROUND_DOUBLE), real_repeat(1)};
    if (F->bits == 8) lanes_spread(A, matrices, 8);
    else if (F->bits == 16) lanes_spread(A, matrices, 16);
    else lanes_spread(A, matrices, 32);
    for (idx j = 0; j < n * n; j++) real_store(AT(A, j), lanes_reduce(&m, real_load(AT(A, j))));
    memset(AT(A, n * n), 0, 3 * n * VBYTES);
    real_store(c, m.one);
    for (idx r = 0; r < n; r++) berkowitz_step(&m, c, A, n, r);
    for (int l = 0; l < LANES; l++)
        for (idx i = 0; i <= n; i++) {
            int32_t x = (int32_t)AT(c, n - i)[l];
            roth_put(F->bits, out.data + l * out.stride, i, (elem)(x + (x >> 31 & (int32_t)F->p)));
        }
    if (squarefree) lanes_squarefree(&m, squarefree, c, n);
}
