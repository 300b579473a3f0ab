/* Vectors modulo several primes, one prime in each lane, and their products by an integer matrix.
 *
 * The matrix has short entries, so it needs no reducing and all the primes share it. Residues are
 * centred doubles. The caller keeps (a row's sum of magnitudes) x (a prime) below 2^51. Where two
 * residues are multiplied, the primes are below 2^23, so that 128 products sum to at most 2^51.
 */

enum { MANY_PRIMES_ROWS = 8, MANY_PRIMES_TERMS = 120 };

INLINE Modulus many_primes(const double *primes) {
    double inverses[LANES], negated[LANES];
    for (int l = 0; l < LANES; l++) inverses[l] = 1 / primes[l], negated[l] = -primes[l];
    return (Modulus){real_load(inverses), real_load(negated), real_repeat(ROUND_DOUBLE),
                     real_repeat(-ROUND_DOUBLE), real_repeat(1)};
}

/* y = A x. The rows of A, and the entries of y, are padded to a multiple of MANY_PRIMES_ROWS. */
static void many_primes_product(double *y, const double *A, idx n, const double *x,
                                const double *primes) {
    Modulus m = many_primes(primes);
    for (idx i = 0; i < n; i += MANY_PRIMES_ROWS) {
        const double *a = A + i * n; /* a band of rows is stored column by column */
        vreal sum[MANY_PRIMES_ROWS];
    UNROLL for (int t = 0; t < MANY_PRIMES_ROWS; t++) sum[t] = real_repeat(0);
        for (idx j = 0; j < n; j++, a += MANY_PRIMES_ROWS) {
            vreal v = real_load(AT(x, j));
            UNROLL for (int t = 0; t < MANY_PRIMES_ROWS; t++) sum[t] = real_fma(sum[t], real_repeat(a[t]), v);
        }
        UNROLL for (int t = 0; t < MANY_PRIMES_ROWS; t++) real_store(AT(y, i + t), lanes_reduce(&m, sum[t]));
    }
}

/* y = A x, for A in compressed rows. */
static void many_primes_sparse_product(double *y, const idx *starts, const idx *columns,
                                       const double *values, idx n, const double *x,
                                       const double *primes) {
    Modulus m = many_primes(primes);
    for (idx i = 0; i < n; i++) {
        vreal sum = real_repeat(0);
        for (idx k = starts[i]; k < starts[i + 1]; k++)
            sum = real_fma(sum, real_repeat(values[k]), real_load(AT(x, columns[k])));
        real_store(AT(y, i), lanes_reduce(&m, sum));
    }
}

/* out = x . y; it may be x. */
static void many_primes_dot(double *out, const double *x, const double *y, idx n,
                            const double *primes) {
    Modulus m = many_primes(primes);
    vreal total = real_repeat(0);
    for (idx j = 0; j < n;) {
        idx end = roth_min(n, j + MANY_PRIMES_TERMS);
        vreal sum[4] = {real_repeat(0), real_repeat(0), real_repeat(0), real_repeat(0)};
        for (; j + 4 <= end; j += 4) {
            UNROLL for (int t = 0; t < 4; t++) sum[t] = real_fma(sum[t], real_load(AT(x, j + t)), real_load(AT(y, j + t)));
        }
        for (; j < end; j++) total = real_fma(total, real_load(AT(x, j)), real_load(AT(y, j)));
        UNROLL for (int t = 0; t < 4; t++) total = real_fma(total, sum[t], m.one);
        total = lanes_reduce(&m, total);
    }
    real_store(out, total);
}

/* y = c[0] y + c[1] x + c[2] z, without the last term if z is NULL. */
static void many_primes_combine(double *y, const double *x, const double *z, const double *c,
                                idx n, const double *primes) {
    Modulus m = many_primes(primes);
    vreal zero = real_repeat(0), a = real_load(c), b = real_load(AT(c, 1));
    vreal last = z ? real_load(AT(c, 2)) : zero;
    for (idx j = 0; j < n; j++) {
        vreal sum = real_fma(real_fma(zero, a, real_load(AT(y, j))), b, real_load(AT(x, j)));
        if (z) sum = real_fma(sum, last, real_load(AT(z, j)));
        real_store(AT(y, j), lanes_reduce(&m, sum));
    }
}
