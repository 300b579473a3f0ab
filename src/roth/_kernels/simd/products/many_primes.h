/* One integer matrix by a vector modulo several primes, one prime in each lane.
 *
 * The matrix has short entries, so it needs no reducing and all the primes share it. Residues are
 * centred doubles. The caller keeps (a row's sum of magnitudes) x (a prime) below 2^51.
 */

enum { MANY_PRIMES_ROWS = 8 };

/* y = A x. The rows of A, and the entries of y, are padded to a multiple of MANY_PRIMES_ROWS. */
static void many_primes_product(double *y, const double *A, idx n, const double *x,
                                const double *primes) {
    double inverses[LANES], negated[LANES];
    for (int l = 0; l < LANES; l++) inverses[l] = 1 / primes[l], negated[l] = -primes[l];
    Modulus m = {real_load(inverses), real_load(negated), real_repeat(ROUND_DOUBLE),
                 real_repeat(-ROUND_DOUBLE), real_repeat(1)};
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
