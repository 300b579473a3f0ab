/* GF(2^k) for k <= 8. Multiplying a vector of bytes by a constant is one step, byte_times. */

#define BYTE_KC 256
#define BYTE_MR (MR > 8 ? 8 : 4)

/* c x in each byte. The product by c is linear over GF(2). GFNI applies its matrix of bits; without
 * that, the images of the two halves of a byte come from tables of 16, and are added. */
INLINE vbyte byte_times(const Field *F, vbyte x, elem c) {
#if defined(byte_affine)
    return byte_affine(x, word_repeat(F->affine[c]));
#else
    const uint8_t *table = F->nibbles + 32 * c;
    vbyte low = byte_and(x, byte_repeat(15)), high = byte_and(word_lowered(x, 4), byte_repeat(15));
    return byte_xor(byte_lookup(table, low), byte_lookup(table + 16, high));
#endif
}

NOT_INLINE void merge_last_bytes(char *RESTRICT y, const char *RESTRICT x, idx n, int mode) {
    if (mode == ROTH_SET) memcpy(y, x, n > 0 ? n : 0);
    else
        for (idx j = 0; j < n; j++) y[j] ^= x[j];
}

/* y[0 : n] = x or y[0 : n] += x, for n up to one vector. */
INLINE void byte_merge(char *y, vbyte x, idx n, int mode) {
    if (n >= VBYTES) {
        byte_store(y, mode == ROTH_SET ? x : byte_xor(x, byte_load(y)));
        return;
    }
#if VBYTES == 64
    __mmask64 mask = first_bytes(n);
    _mm512_mask_storeu_epi8(y, mask,
                            mode == ROTH_SET ? x : byte_xor(x, _mm512_maskz_loadu_epi8(mask, y)));
#else
    char out[VBYTES];
    byte_store(out, x);
    merge_last_bytes(y, out, n, mode);
#endif
}

/* Whole vectors are read past the end of a row: every buffer ends in spare bytes. */
static int byte_axpy(const Field *F, char *y, idx i, const char *x, idx j, idx n, elem c) {
    for (idx t = 0; t < n; t += VBYTES)
        byte_merge(y + i + t, byte_times(F, byte_load(x + j + t), c), n - t, ROTH_ADD);
    return 0;
}

static int byte_scale(const Field *F, char *y, idx n, elem c) {
    for (idx t = 0; t < n; t += VBYTES)
        byte_merge(y + t, byte_times(F, byte_load(y + t), c), n - t, ROTH_SET);
    return 0;
}

INLINE void byte_gemv_part(const Field *F, char *y, const char *x, View B, idx at, const int count,
                           int mode) {
    vbyte sum[4];
    UNROLL for (int v = 0; v < count; v++) sum[v] = byte_zero();
    for (idx k = 0; k < B.rows; k++) UNROLL for (int v = 0; v < count; v++) {
            vbyte b = byte_load(B.data + k * B.stride + at + v * VBYTES);
            sum[v] = byte_xor(sum[v], byte_times(F, b, (uint8_t)x[k]));
        }
    UNROLL for (int v = 0; v < count; v++)
        byte_merge(y + at + v * VBYTES, sum[v], B.cols - at - v * VBYTES, mode);
}

static int byte_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    idx at = 0;
    for (; at + 3 * VBYTES < B.cols; at += 4 * VBYTES) byte_gemv_part(F, y, x, B, at, 4, mode);
    for (; at < B.cols; at += VBYTES) byte_gemv_part(F, y, x, B, at, 1, mode);
    return 0;
}

static void byte_pack_a(const Field *F, char *strip, View A) {
    for (idx i = 0; i < BYTE_MR; i++)
        if (i < A.rows) memcpy(strip + i * BYTE_KC, A.data + i * A.stride, A.cols);
        else memset(strip + i * BYTE_KC, 0, A.cols);
}

static void byte_pack_b(const Field *F, char *strips, View B) {
    for (idx k = 0; k < B.rows; k++)
        for (idx j = 0; j < B.cols; j += 2 * VBYTES) {
            char *to = strips + j * BYTE_KC + k * 2 * VBYTES;
            const char *from = B.data + k * B.stride + j;
            byte_store(to, byte_load(from));
            byte_store(to + VBYTES, j + VBYTES < B.cols ? byte_load(from + VBYTES) : byte_zero());
        }
}

static void byte_tile(const Field *F, const char *a, const char *b, idx k, View C, int mode) {
    vbyte left[BYTE_MR], right[BYTE_MR];
    UNROLL for (int i = 0; i < BYTE_MR; i++) left[i] = right[i] = byte_zero();
    for (idx s = 0; s < k; s++, b += 2 * VBYTES) {
        vbyte b0 = byte_load(b), b1 = byte_load(b + VBYTES);
        UNROLL for (int i = 0; i < BYTE_MR; i++) {
            elem c = (uint8_t)a[i * BYTE_KC + s];
            left[i] = byte_xor(left[i], byte_times(F, b0, c));
            right[i] = byte_xor(right[i], byte_times(F, b1, c));
        }
    }
    UNROLL for (int i = 0; i < BYTE_MR; i++) {
        if (i >= C.rows) continue;
        byte_merge(C.data + i * C.stride, left[i], C.cols, mode);
        if (C.cols > VBYTES)
            byte_merge(C.data + i * C.stride + VBYTES, right[i], C.cols - VBYTES, mode);
    }
}

static void install_byte_field(Field *F) {
    F->axpy = byte_axpy, F->scale = byte_scale, F->gemv = byte_gemv;
    set_engine(&F->engine, BYTE_MR, 2 * VBYTES, BYTE_KC, BYTE_MR * BYTE_KC, 2 * VBYTES * BYTE_KC);
    F->engine.pack_a = byte_pack_a, F->engine.pack_b = byte_pack_b, F->engine.tile = byte_tile;
}
