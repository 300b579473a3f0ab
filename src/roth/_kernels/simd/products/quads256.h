/* Primes below 256 on AVX-VNNI: dot products of four unsigned bytes by four centred ones.
 * A term is below 2^15, and its quotient by p below 2^7, so QUAD_KC terms are far from the bounds.
 */
#define QUAD_KC 1024
#define QUAD_STRIDE (QUAD_KC + 64) /* keeps the rows of a strip in different cache sets */

DOT_TILE(quad_sums, quad_dot, QUAD_STRIDE)

static void quads_pack_a(const Field *F, char *strip, View A) {
    for (idx i = 0; i < MR; i++) /* what lies past the row meets zeros in B */
        memcpy(strip + i * QUAD_STRIDE, A.data + (i < A.rows ? i : 0) * A.stride,
               (A.cols + 3) / 4 * 4);
}

static void quads_pack_b(const Field *F, char *strips, View B) {
    __m128i p = _mm_set1_epi8((char)F->p), least_negative = _mm_set1_epi8((char)(F->p / 2 + 1));
    for (idx k = 0; k < B.rows; k += 4)
        for (idx j = 0; j < B.cols; j += PAIR_NR) {
            __m128i r[4], *to = (__m128i *)(strips + j * QUAD_KC + k * PAIR_NR);
    UNROLL for (int t = 0; t < 4; t++) {
                __m128i x = _mm_setzero_si128();
                if (k + t < B.rows) x = _mm_loadu_si128((const __m128i *)(B.data + (k + t) * B.stride + j));
                r[t] = _mm_sub_epi8(x, _mm_and_si128(p, _mm_cmpeq_epi8(_mm_max_epu8(x, least_negative), x)));
            }
            __m128i a = _mm_unpacklo_epi8(r[0], r[1]), b = _mm_unpackhi_epi8(r[0], r[1]);
            __m128i c = _mm_unpacklo_epi8(r[2], r[3]), d = _mm_unpackhi_epi8(r[2], r[3]);
            _mm_storeu_si128(to, _mm_unpacklo_epi16(a, c)), _mm_storeu_si128(to + 2, _mm_unpackhi_epi16(a, c));
            _mm_storeu_si128(to + 1, _mm_unpacklo_epi16(b, d)), _mm_storeu_si128(to + 3, _mm_unpackhi_epi16(b, d));
        }
}

static void quads_tile(const Field *F, const char *a, const char *b, idx k, View C, int mode) {
    int32_t sums[MR * PAIR_NR];
    quad_sums(sums, a, b, (k + 3) / 4);
    pairs_merge(8, C, sums, (int32_t)F->p, mode);
}

static void install_quads(Field *F) {
    set_engine(&F->engine, MR, PAIR_NR, QUAD_KC, MR * QUAD_STRIDE, PAIR_NR * QUAD_KC);
    F->engine.pack_a = quads_pack_a, F->engine.pack_b = quads_pack_b, F->engine.tile = quads_tile;
}
