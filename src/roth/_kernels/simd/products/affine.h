/* The product over GF(2) by GFNI: one instruction multiplies an 8 x 8 block of A by eight such
 * blocks of B. A block of A is a word with a byte for each row. A block of B is a word in the
 * instruction's own order: byte 7 - j holds column j. */

#define AFFINE_KC 2048
#define AFFINE_GROUPS 4  /* of 8 rows */
#define AFFINE_VECTORS 4 /* of 64 columns */

/* Transposes 8 x 8 bytes; `reversed` takes the eight words in reverse order. */
INLINE vbyte transpose_bytes(vbyte x, int reversed) {
    vbyte within = _mm512_set1_epi64(reversed ? 0x0008101820283038 : 0x3830282018100800);
    vbyte word = _mm512_set_epi64(0x0707070707070707, 0x0606060606060606, 0x0505050505050505,
                                  0x0404040404040404, 0x0303030303030303, 0x0202020202020202,
                                  0x0101010101010101, 0);
    return _mm512_permutexvar_epi8(_mm512_add_epi8(within, word), x);
}

/* Transposes 8 x 8 words. */
INLINE void transpose_words(vbyte r[8]) {
    vbyte t[8], u[8];
    UNROLL for (int i = 0; i < 8; i += 2) t[i] = _mm512_unpacklo_epi64(r[i], r[i + 1]),
                                          t[i + 1] = _mm512_unpackhi_epi64(r[i], r[i + 1]);
    UNROLL for (int i = 0; i < 8; i++) if (!(i & 2))
        u[i] = _mm512_shuffle_i64x2(t[i], t[i + 2], 0x88),
        u[i + 2] = _mm512_shuffle_i64x2(t[i], t[i + 2], 0xdd);
    UNROLL for (int i = 0; i < 4; i++) r[i] = _mm512_shuffle_i64x2(u[i], u[i + 4], 0x88),
                                       r[i + 4] = _mm512_shuffle_i64x2(u[i], u[i + 4], 0xdd);
}

/* r[w] holds word w, from column j on, of the rows i to i + 7; zeros outside M. */
INLINE void load_words(vbyte r[8], View M, idx i, idx j) {
    __mmask8 mask = (__mmask8)((1u << roth_min(8, (M.cols - j + 63) / 64)) - 1);
    UNROLL for (int t = 0; t < 8; t++) r[t] =
        i + t < M.rows ? _mm512_maskz_loadu_epi64(mask, M.data + (i + t) * M.stride + j / 8)
                       : byte_zero();
    transpose_words(r);
}

static void affine_pack_a(const Field *F, char *strip, View A) {
    vbyte r[8];
    for (idx g = 0; g < AFFINE_GROUPS; g++)
        for (idx j = 0; j < A.cols; j += 512) {
            load_words(r, A, 8 * g, j);
            UNROLL for (int w = 0; w < 8; w++)
                byte_store(strip + g * AFFINE_KC + j + 64 * w, transpose_bytes(r[w], 0));
        }
}

static void affine_pack_b(const Field *F, char *strips, View B) {
    vbyte r[8], columns = _mm512_set1_epi64(0x0102040810204080);
    for (idx k = 0; k < (B.rows + 15) / 16 * 16; k += 8)
        for (idx j = 0; j < B.cols; j += 512) {
            for (idx t = k + 32; t < roth_min(k + 40, B.rows); t++)
                PREFETCH(B.data + t * B.stride + j / 8);
            load_words(r, B, k, j);
            UNROLL for (int w = 0; w < 8; w++) {
                idx strip = j / 256 + w / 4;
                if (256 * strip < B.cols)
                    byte_store(strips + strip * F->engine.b_bytes + 32 * k + 64 * (w % 4),
                               byte_affine(columns, transpose_bytes(r[w], 1)));
            }
        }
}

static void affine_tile(const Field *F, const char *a, const char *b, idx k, View C, int mode) {
    vbyte sum[AFFINE_GROUPS][AFFINE_VECTORS];
    __mmask8 mask = (__mmask8)((1u << (C.cols + 63) / 64) - 1);
    UNROLL for (int g = 0; g < AFFINE_GROUPS; g++) UNROLL for (int v = 0; v < AFFINE_VECTORS; v++)
        sum[g][v] = byte_zero();
    for (idx s = 0; s < k; s += 16, b += 512) {
        vbyte blocks[2 * AFFINE_VECTORS];
        UNROLL for (int v = 0; v < 2 * AFFINE_VECTORS; v++) blocks[v] = byte_load(b + 64 * v);
        UNROLL for (int g = 0; g < AFFINE_GROUPS; g++) {
            vbyte x0 = _mm512_set1_epi64((long long)roth_load64(a + g * AFFINE_KC + s));
            vbyte x1 = _mm512_set1_epi64((long long)roth_load64(a + g * AFFINE_KC + s + 8));
            UNROLL for (int v = 0; v < AFFINE_VECTORS; v++) sum[g][v] =
                _mm512_ternarylogic_epi64(sum[g][v], byte_affine(x0, blocks[v]),
                                          byte_affine(x1, blocks[AFFINE_VECTORS + v]), 0x96);
        }
    }
    UNROLL for (int g = 0; g < AFFINE_GROUPS; g += 2) {
        vbyte r[8]; /* two groups side by side: r[t] ends as row t of both */
        UNROLL for (int v = 0; v < 8; v++) r[v] = transpose_bytes(sum[g + v / 4][v % 4], 0);
        transpose_words(r);
        UNROLL for (int t = 0; t < 16; t++) {
            if (8 * g + t >= C.rows) continue;
            char *y = C.data + (8 * g + t) * C.stride;
            __m256i x =
                t < 8 ? _mm512_castsi512_si256(r[t % 8]) : _mm512_extracti64x4_epi64(r[t % 8], 1);
            if (mode != ROTH_SET) x = _mm256_xor_si256(x, _mm256_maskz_loadu_epi64(mask, y));
            _mm256_mask_storeu_epi64(y, mask, x);
        }
    }
}

static void install_affine(Field *F) {
    set_engine(&F->engine, 8 * AFFINE_GROUPS, 256, AFFINE_KC, AFFINE_GROUPS * AFFINE_KC,
               32 * AFFINE_KC);
    F->engine.strips = 4; /* no slower than a full cache, and small beside a matrix of bits */
    F->engine.pack_a = affine_pack_a, F->engine.pack_b = affine_pack_b,
    F->engine.tile = affine_tile;
}
