/* Row operations over GF(p^k), up to 2^16 elements, through logarithms. Large products go through
 * the prime field instead (product/split.pyx). */

INLINE void logarithm_axpy_width(const Field *F, char *y, idx i, const char *x, idx j, idx n,
                                 elem c, const int bits) {
    const uint32_t *log = F->log, *zech = F->zech;
    const uint16_t *exp = F->exp;
    uint32_t shift = log[c], period = (uint32_t)F->q - 1;
    if (F->p == 2) {
        for (idx t = 0; t < n; t++)
            roth_put(bits, y, i + t,
                     roth_get(bits, y, i + t) ^ exp[shift + log[roth_get(bits, x, j + t)]]);
        return;
    }
    for (idx t = 0; t < n; t++) {
        elem a = roth_get(bits, y, i + t), b = exp[shift + log[roth_get(bits, x, j + t)]];
        roth_put(bits, y, i + t, a && b ? exp[log[a] + zech[period + log[b] - log[a]]] : a | b);
    }
}

static int logarithm_axpy(const Field *F, char *y, idx i, const char *x, idx j, idx n, elem c) {
    if (F->bits == 8) logarithm_axpy_width(F, y, i, x, j, n, c, 8);
    else logarithm_axpy_width(F, y, i, x, j, n, c, 16);
    return 0;
}

static int logarithm_scale(const Field *F, char *y, idx n, elem c) {
    for (idx t = 0; t < n; t++)
        roth_put(F->bits, y, t, F->exp[F->log[c] + F->log[roth_get(F->bits, y, t)]]);
    return 0;
}

static int logarithm_combine(const Field *F, char *z, const char *x, const char *y, idx n,
                             int mode) {
    for (idx t = 0; t < n; t++) {
        elem b = roth_get(F->bits, y, t);
        roth_put(F->bits, z, t,
                 F->add(F, roth_get(F->bits, x, t), mode == ROTH_SUB ? F->neg(F, b) : b));
    }
    return 0;
}

static int logarithm_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    if (mode == ROTH_SET) memset(y, 0, B.cols * F->bits / 8);
    for (idx k = 0; k < B.rows; k++) {
        elem c = roth_get(F->bits, x, k);
        if (c)
            logarithm_axpy(F, y, 0, B.data + k * B.stride, 0, B.cols,
                           mode == ROTH_SUB ? F->neg(F, c) : c);
    }
    return 0;
}

static void install_logarithm_rows(Field *F) {
    F->axpy = logarithm_axpy, F->scale = logarithm_scale;
    F->combine = logarithm_combine, F->gemv = logarithm_gemv;
}
