/* Row operations over GF(2), 64 elements to a word. */

static int xor_rows(const Field *F, char *z, const char *x, const char *y, idx n, int mode) {
    idx bytes = (n * F->bits + 7) / 8, j = 0;
    for (; j + VBYTES <= bytes; j += VBYTES)
        byte_store(z + j, byte_xor(byte_load(x + j), byte_load(y + j)));
    for (; j + 8 <= bytes; j += 8) roth_store64(z + j, roth_load64(x + j) ^ roth_load64(y + j));
    for (; j < bytes; j++) z[j] = x[j] ^ y[j];
    return 0;
}

static int binary_axpy(const Field *F, char *y, idx i, const char *x, idx j, idx n, elem c) {
    if (!c || n <= 0) return 0;
    uint64_t *RESTRICT to = (uint64_t *)y + (i >> 6);
    if (i & 63) {
        idx head = roth_min(n, 64 - (i & 63));
        *to++ ^= roth_read_bits(x, j, head) << (i & 63);
        j += head, n -= head;
    }
    const uint64_t *RESTRICT from = (const uint64_t *)x + (j >> 6);
    idx words = n >> 6;
    int shift = (int)(j & 63);
    if (shift)
        for (idx w = 0; w < words; w++) to[w] ^= from[w] >> shift | from[w + 1] << (64 - shift);
    else
        for (idx w = 0; w < words; w++) to[w] ^= from[w];
    if (n & 63) to[words] ^= roth_read_bits(x, j + 64 * words, n & 63);
    return 0;
}

static int binary_scale(const Field *F, char *y, idx n, elem c) { return 0; }

/* One pass over x for `bytes` = 64 or 128 bytes of each row. */
INLINE void binary_gemv_part(char *y, const char *x, View B, idx at, const int bytes, idx used,
                             int mode) {
    vbyte sum[128 / VBYTES];
    char out[128];
    UNROLL for (int v = 0; v < bytes / VBYTES; v++) sum[v] = byte_zero();
    for (idx k = 0; k < B.rows; k += 64)
        for (uint64_t set = roth_read_bits(x, k, roth_min(64, B.rows - k)); set; set &= set - 1) {
            const char *row = B.data + (k + roth_lowest_bit(set)) * B.stride + at;
            UNROLL for (int v = 0; v < bytes / VBYTES; v++) sum[v] =
                byte_xor(sum[v], byte_load(row + v * VBYTES));
        }
    UNROLL for (int v = 0; v < bytes / VBYTES; v++) byte_store(out + v * VBYTES, sum[v]);
    for (idx j = 0; j < used; j += 8)
        roth_store64(y + at + j,
                     roth_load64(out + j) ^ (mode == ROTH_SET ? 0 : roth_load64(y + at + j)));
}

static int binary_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    idx bytes = (B.cols + 63) / 64 * 8, at = 0;
    for (; at + 64 < bytes; at += 128)
        binary_gemv_part(y, x, B, at, 128, roth_min(128, bytes - at), mode);
    if (at < bytes) binary_gemv_part(y, x, B, at, 64, bytes - at, mode);
    return 0;
}

/* The bits of x that the mask has, moved together; and their number. */
INLINE uint64_t extract_word(uint64_t x, uint64_t mask, int *count, const int by_pext) {
#if VBYTES >= 32
    if (by_pext) return *count = (int)_mm_popcnt_u64(mask), _pext_u64(x, mask);
#endif
    uint64_t result = 0;
    *count = 64;
    if (!~mask) return x;
    for (*count = 0; mask;) { /* a run of ones at a time */
        int first = roth_lowest_bit(mask), length = roth_lowest_bit(~(mask >> first));
        uint64_t run = ((uint64_t)1 << length) - 1;
        result |= (x >> first & run) << *count;
        *count += length, mask ^= run << first;
    }
    return result;
}

INLINE void extract_rows(View G, View A, const uint64_t *mask, const int by_pext) {
    for (idx i = 0; i < A.rows; i++) {
        uint64_t *to = (uint64_t *)(G.data + i * G.stride), word = 0;
        int count, filled = 0;
        for (idx w = 0; w < (A.cols + 63) / 64; w++) {
            uint64_t bits =
                extract_word(roth_load64(A.data + i * A.stride + 8 * w), mask[w], &count, by_pext);
            word |= bits << filled;
            if (filled + count >= 64) *to++ = word, word = bits >> 1 >> (63 - filled);
            filled = (filled + count) & 63;
        }
        if (filled) *to = word;
    }
}

static void extract_by_pext(View G, View A, const uint64_t *mask) { extract_rows(G, A, mask, 1); }
static void extract_by_runs(View G, View A, const uint64_t *mask) { extract_rows(G, A, mask, 0); }

static void install_binary_rows(Field *F) {
    F->extract = F->features & ROTH_FAST_PEXT ? extract_by_pext : extract_by_runs;
    F->axpy = binary_axpy, F->scale = binary_scale, F->combine = xor_rows, F->gemv = binary_gemv;
}
