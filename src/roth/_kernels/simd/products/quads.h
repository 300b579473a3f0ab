/* Primes below 256 on VNNI: dot products of four unsigned bytes by four centred ones.
 * A term is below 2^15 and its quotient by p below 2^7, so 2^14 terms could be reduced at once. */

#define QUAD_KC 1024
#define QUAD_STRIDE (QUAD_KC + 64) /* keeps the rows of a strip in different cache sets */

DOT_TILE(quad_sums, quad_dot, QUAD_STRIDE)

INLINE vint reduce_ints(vint x, vint p, __m512 inverse) {
    __m512 quotient = _mm512_mul_ps(_mm512_cvtepi32_ps(x), inverse);
    vint rounded =
        _mm512_cvt_roundps_epi32(quotient, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
    vint r = _mm512_sub_epi32(x, _mm512_mullo_epi32(rounded, p));
    return _mm512_min_epu32(r, _mm512_add_epi32(r, p));
}

INLINE vbyte centre_bytes(vbyte x, elem p) {
    __mmask64 large = _mm512_cmpgt_epu8_mask(x, _mm512_set1_epi8((char)(p / 2)));
    return _mm512_mask_sub_epi8(x, large, x, _mm512_set1_epi8((char)p));
}

/* y[0 : n] = x, y + x or y - x, for n <= 64 reduced bytes. */
INLINE void merge_bytes(char *y, vbyte x, idx n, elem p, int mode) {
    __mmask64 mask = first_bytes(n);
    if (mode != ROTH_SET) {
        vbyte old = _mm512_maskz_loadu_epi8(mask, y), prime = _mm512_set1_epi8((char)p);
        if (mode == ROTH_ADD) x = _mm512_sub_epi8(prime, x);
        vbyte difference = _mm512_sub_epi8(old, x);
        x = _mm512_mask_add_epi8(difference, _mm512_cmplt_epu8_mask(old, x), difference, prime);
    }
    _mm512_mask_storeu_epi8(y, mask, x);
}

/* Interleaves four rows: word 4l + t of quads[v] is column 16l + 4v + t. */
INLINE void interleave(vbyte quads[4], const vbyte r[4]) {
    vbyte a = _mm512_unpacklo_epi8(r[0], r[1]), b = _mm512_unpackhi_epi8(r[0], r[1]);
    vbyte c = _mm512_unpacklo_epi8(r[2], r[3]), d = _mm512_unpackhi_epi8(r[2], r[3]);
    quads[0] = _mm512_unpacklo_epi16(a, c), quads[1] = _mm512_unpackhi_epi16(a, c);
    quads[2] = _mm512_unpacklo_epi16(b, d), quads[3] = _mm512_unpackhi_epi16(b, d);
}

static void quads_pack_a(const Field *F, char *strip, View A) {
    for (idx i = 0; i < MR; i++) /* what lies past the row meets zeros in B */
        for (idx t = 0; t < A.cols; t += 64)
            byte_store(strip + i * QUAD_STRIDE + t,
                       byte_load(A.data + (i < A.rows ? i : 0) * A.stride + t));
}

static void quads_pack_b(const Field *F, char *strips, View B) {
    vint order = _mm512_set_epi32(15, 11, 7, 3, 14, 10, 6, 2, 13, 9, 5, 1, 12, 8, 4, 0);
    for (idx k = 0; k < B.rows; k += 4)
        for (idx j = 0; j < B.cols; j += 64) {
            vbyte r[4], quads[4];
    UNROLL for (int t = 0; t < 4; t++) {
                vbyte x = k + t < B.rows ? byte_load(B.data + (k + t) * B.stride + j) : byte_zero();
                r[t] = _mm512_permutexvar_epi32(order, centre_bytes(x, F->p));
            }
            interleave(quads, r);
            char *to = strips + j * QUAD_KC + k * 32;
            byte_store(to, quads[0]), byte_store(to + 64, quads[1]);
            if (j + 32 < B.cols)
                byte_store(to + 32 * QUAD_KC, quads[2]),
                    byte_store(to + 32 * QUAD_KC + 64, quads[3]);
        }
}

static void quads_tile(const Field *F, const char *a, const char *b, idx k, View C, int mode) {
    int32_t sums[MR * 32];
    vint p = _mm512_set1_epi32((int)F->p);
    vint order = _mm512_set_epi32(0, 0, 0, 0, 0, 0, 0, 0, 13, 9, 5, 1, 12, 8, 4, 0);
    __m512 inverse = _mm512_set1_ps(1.0f / (float)F->p);
    for (idx i = 0; i < C.rows; i++) _mm_prefetch(C.data + i * C.stride, _MM_HINT_T0);
    quad_sums(sums, a, b, (k + 3) / 4);
    for (idx i = 0; i < C.rows; i++) {
        vint x = _mm512_packus_epi32(reduce_ints(byte_load(sums + 32 * i), p, inverse),
                                     reduce_ints(byte_load(sums + 32 * i + 16), p, inverse));
        merge_bytes(C.data + i * C.stride,
                    _mm512_permutexvar_epi32(order, _mm512_packus_epi16(x, x)), C.cols, F->p, mode);
    }
}

static int quads_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    vint p = _mm512_set1_epi32((int)F->p);
    __m512 inverse = _mm512_set1_ps(1.0f / (float)F->p);
    char centred[64];
    for (idx first = 0; first < B.rows; first += 64, mode = mode == ROTH_SET ? ROTH_ADD : mode) {
        idx depth = roth_min(64, B.rows - first);
        byte_store(centred,
                   centre_bytes(_mm512_maskz_loadu_epi8(first_bytes(depth), x + first), F->p));
        for (idx j = 0; j < B.cols; j += 64) {
            vint sum[4] = {int_zero(), int_zero(), int_zero(), int_zero()};
            const char *from = B.data + first * B.stride + j;
            for (idx k = 0; k < depth; k += 4) {
                vbyte r[4], quads[4], c = pair_repeat(centred + k);
                UNROLL for (int t = 0; t < 4; t++) r[t] =
                    byte_load(from + roth_min(k + t, depth - 1) * B.stride);
                interleave(quads, r);
                UNROLL for (int v = 0; v < 4; v++) sum[v] = quad_dot(sum[v], quads[v], c);
            }
            UNROLL for (int v = 0; v < 4; v++) sum[v] = reduce_ints(sum[v], p, inverse);
            vbyte bytes = _mm512_packus_epi16(_mm512_packus_epi32(sum[0], sum[1]),
                                              _mm512_packus_epi32(sum[2], sum[3]));
            merge_bytes(y + j, bytes, B.cols - j, F->p, mode);
        }
    }
    return 0;
}

/* c x modulo p in 16-bit lanes. */
INLINE vint times_bytes(vint x, vint c, vint p, vint estimate) {
    vint t = nearly_reduced(short_times(x, c), p, estimate);
    return short_least(t, short_subtract(t, p));
}

static int quads_axpy(const Field *F, char *y, idx i, const char *x, idx j, idx n, elem c) {
    vint p = _mm512_set1_epi16((short)F->p), factor = _mm512_set1_epi16((short)c);
    vint estimate = _mm512_set1_epi16((short)(65536 / (uint32_t)F->p)),
         low = _mm512_set1_epi16(255);
    for (idx t = 0; t < n; t += 64) {
        vbyte b = byte_load(x + j + t);
        vint even = times_bytes(_mm512_and_si512(b, low), factor, p, estimate);
        vint odd = times_bytes(_mm512_srli_epi16(b, 8), factor, p, estimate);
        merge_bytes(y + i + t, _mm512_or_si512(even, _mm512_slli_epi16(odd, 8)), n - t, F->p,
                    ROTH_ADD);
    }
    return 0;
}

static void install_quads(Field *F) {
    F->axpy = quads_axpy, F->gemv = quads_gemv;
    set_engine(&F->engine, MR, 32, QUAD_KC, MR * QUAD_STRIDE, 32 * QUAD_KC);
    F->engine.pack_a = quads_pack_a, F->engine.pack_b = quads_pack_b, F->engine.tile = quads_tile;
}
