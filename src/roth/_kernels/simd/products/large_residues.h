/* Rows modulo a large m, to and from their residues modulo primes p_r below 2^23.
 *
 * An entry is cut into digits of 16 bits, and a residue is a dot product of those with weights, in
 * doubles. Let M be the product of the primes. The residues of A carry a factor (M / p_r)^-1, so an
 * exact sum S < M / 2 comes back as residues y_r with S = sum y_r M / p_r - t M, where t is the
 * integer part of sum y_r / p_r. Its digits modulo m are dot products again: at most 2^10 terms
 * below 2^39. weights[0] and [1] are those of A and B, by prime; weights[2] is by digit, and has
 * -M after the M / p_r.
 */
#define REMAINDER_LANES (VBYTES == 16 ? 16 : 32)

/* out = the sum of weights[i] times row i of `in`. */
INLINE void lanes_dot(double *out, const double *weights, const double *in, idx count) {
    enum { EACH = VBYTES / 8, VECTORS = REMAINDER_LANES / EACH };
    vreal sum[VECTORS];
    UNROLL for (int v = 0; v < VECTORS; v++) sum[v] = real_repeat(0);
    for (idx i = 0; i < count; i++, in += REMAINDER_LANES) {
        vreal weight = real_repeat(weights[i]);
        UNROLL for (int v = 0; v < VECTORS; v++) sum[v] = real_fma(sum[v], weight, real_load(in + v * EACH));
    }
    UNROLL for (int v = 0; v < VECTORS; v++) real_store(out + v * EACH, sum[v]);
}

static void remainders_split(const Field *F, View planes, const char *row, int side, double *digits) {
    const Splitting *s = &F->splitting;
    idx count = F->bits / 16;
    double sums[REMAINDER_LANES];
    uint32_t halves[REMAINDER_LANES] = {0}, residues[REMAINDER_LANES];
    for (idx at = 0; at < planes.cols; at += REMAINDER_LANES) {
        idx n = roth_min(REMAINDER_LANES, planes.cols - at);
        for (idx d = 0; d < count; d += 2) {
            double *to = digits + d * REMAINDER_LANES;
            for (idx j = 0; j < n; j++) halves[j] = roth_load32(row + 2 * ((at + j) * count + d));
            for (int j = 0; j < REMAINDER_LANES; j++) to[j] = (int32_t)(halves[j] & 0xffff), to[REMAINDER_LANES + j] = (int32_t)(halves[j] >> 16);
        }
        for (idx r = 0; r < s->count; r++) {
            char *to = planes.data + r * planes.stride + 4 * at;
            double p = s->primes[2 * r], inverse = s->primes[2 * r + 1];
            lanes_dot(sums, s->weights[side] + r * count, digits, count);
            for (int j = 0; j < REMAINDER_LANES; j++) residues[j] = reduce_real(sums[j], p, inverse);
            if (n == REMAINDER_LANES) memcpy(to, residues, sizeof residues);
            else memcpy(to, residues, 4 * n);
        }
    }
}

INLINE void remainders_merge(const int words, const Field *F, uint64_t *y, const int64_t *digits, idx n, int mode) {
    uint64_t x[ROTH_MOST_WORDS + 2];
    for (idx j = 0; j < n; j++) {
        uint64_t carry = 0;
        for (int i = 0; i < words; i++) {
            x[i] = 0;
            UNROLL for (int t = 0; t < 4; t++) {
                carry += (uint64_t)digits[(4 * i + t) * REMAINDER_LANES + j];
                x[i] |= (carry & 0xffff) << 16 * t, carry >>= 16;
            }
        }
        x[words] = carry;
        limbs_divide(&F->divisor, words, x, words + 1, NULL);
        limbs_merge(&F->divisor, words, y + j * words, x, mode);
    }
}

static void remainders_join(const Field *F, char *row, View planes, int mode, double *residues) {
    const Splitting *s = &F->splitting;
    double *multiple = residues + s->count * REMAINDER_LANES, sums[REMAINDER_LANES];
    int64_t *digits = (int64_t *)(multiple + REMAINDER_LANES);
    for (idx at = 0; at < planes.cols; at += REMAINDER_LANES) {
        for (int j = 0; j < REMAINDER_LANES; j++) sums[j] = 0.25; /* the fraction is below a half */
        for (idx r = 0; r < s->count; r++) { /* what lies past the row is not used */
            const int32_t *RESTRICT from = (const int32_t *)(planes.data + r * planes.stride) + at;
            double *RESTRICT to = residues + r * REMAINDER_LANES, inverse = s->primes[2 * r + 1];
            for (int j = 0; j < REMAINDER_LANES; j++) to[j] = from[j] & 0x7fffff, sums[j] += to[j] * inverse;
        }
        for (int j = 0; j < REMAINDER_LANES; j++) multiple[j] = (int32_t)sums[j];
        for (idx d = 0; d < F->bits / 16; d++) {
            lanes_dot(sums, s->weights[2] + d * (s->count + 1), residues, s->count + 1);
            for (int j = 0; j < REMAINDER_LANES; j++) digits[d * REMAINDER_LANES + j] = real_to_integer(sums[j]);
        }
        WITH_WORDS(F->bits / 64, remainders_merge, F, (uint64_t *)(row + at * (F->bits / 8)), digits, roth_min(REMAINDER_LANES, planes.cols - at), mode)
    }
}
