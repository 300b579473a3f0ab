/* Rows over GF(9) on x86. An element fits a nibble, so one shuffle finds a digit of its product
 * with c. Each digit is summed in a byte of its own: TERMS + 2 of them stay below 256. */

INLINE void nine_add(vbyte digits[2], const Field *F, const char *from, elem c) {
    vbyte x = byte_load(from);
    UNROLL for (int t = 0; t < 2; t++)
        digits[t] = byte_add(digits[t], byte_lookup(F->nine[c][t], x));
}

INLINE void nine_store(char *to, vbyte low, vbyte high, idx n) {
    store_part(to, byte_add(byte_add(low, high), byte_add(high, high)), n);
}

static int nine_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    FOR_TERMS(8)
        for (idx j = 0; j < B.cols; j += VBYTES) {
            vbyte digits[2] = {byte_zero(), byte_zero()};
            UNROLL_TWICE for (idx k = 0; k < terms.count; k++) nine_add(digits, F, terms.rows[k] + j, terms.weights[k]);
            nine_store(y + j, lookup_reduced(3, digits[0]), lookup_reduced(3, digits[1]), B.cols - j);
        }
    return 0;
}

INLINE void nine_sum(const Field *F, char *z, const char *x, const char *y, idx n, elem c) {
    for (idx t = 0; t < n; t += VBYTES) {
        vbyte digits[2] = {byte_zero(), byte_zero()}, zero = byte_zero();
        nine_add(digits, F, x + t, 1), nine_add(digits, F, y + t, c);
        nine_store(z + t, lookup_sum(3, digits[0], zero), lookup_sum(3, digits[1], zero), n - t);
    }
}

static int nine_axpy(const Field *F, char *y, idx i, const char *x, idx j, idx n, elem c) {
    nine_sum(F, y + i, y + i, x + j, n, c);
    return 0;
}

static int nine_combine(const Field *F, char *z, const char *x, const char *y, idx n, int mode) {
    nine_sum(F, z, x, y, n, mode == ROTH_SUB ? 2 : 1);
    return 0;
}

static void install_nine(Field *F) {
    for (elem c = 0; c < 9; c++)
        for (elem x = 0; x < 9; x++)
            F->nine[c][0][x] = (uint8_t)(F->mul(F, c, x) % 3), F->nine[c][1][x] = (uint8_t)(F->mul(F, c, x) / 3);
    F->gemv = nine_gemv, F->axpy = nine_axpy, F->combine = nine_combine;
}
