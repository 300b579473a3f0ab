/* Row operations modulo a 64-bit m that Montgomery's reduction cannot serve: even, or from 2^63. */

static int any_axpy(const Field *F, char *y, idx i, const char *x, idx j, idx n, elem c) {
    uint64_t *to = (uint64_t *)y + i;
    for (idx t = 0; t < n; t++) {
        uint64_t high = 0, low = to[t];
        roth_wide_add(&high, &low, ((const uint64_t *)x)[j + t], c);
        to[t] = roth_remainder(&F->divisor, high, low);
    }
    return 0;
}

static elem any_mul(const Field *F, elem a, elem b) {
    uint64_t high, low = roth_wide_mul(a, b, &high);
    return roth_remainder(&F->divisor, high, low);
}

static int any_scale(const Field *F, char *y, idx n, elem c) {
    for (idx t = 0; t < n; t++) ((uint64_t *)y)[t] = any_mul(F, ((uint64_t *)y)[t], c);
    return 0;
}

/* Two columns at a time, down a band of rows whose lines stay in the cache for the next ones. */
static int any_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    uint64_t *to = (uint64_t *)y;
    if (mode == ROTH_SET) memset(y, 0, 8 * B.cols);
    for (idx first = 0; first < B.rows; first += 128)
        for (idx j = 0; j < B.cols; j += 2) {
            uint64_t sum[2][3] = {{0}};
            const char *from = B.data + first * B.stride + 8 * j;
            for (idx k = first; k < roth_min(first + 128, B.rows); k++, from += B.stride) UNROLL for (int t = 0; t < 2; t++)
                    roth_triple_add(sum[t] + 2, sum[t] + 1, sum[t], ((const uint64_t *)x)[k], roth_load64(from + 8 * t));
            for (int t = 0; t < roth_min(2, B.cols - j); t++) {
                uint64_t high = roth_remainder(&F->divisor, sum[t][2], sum[t][1]);
                to[j + t] = roth_merge(to[j + t], roth_remainder(&F->divisor, high, sum[t][0]), F->p,
                                       mode == ROTH_SET ? ROTH_ADD : mode);
            }
        }
    return 0;
}
