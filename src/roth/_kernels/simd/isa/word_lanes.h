/* The vector vocabulary for 64-bit lanes, on that of the instruction set. */

#define WORD_LANES (VBYTES / 8)

#if defined(VEC)
#define byte_or(a, b) ROTH_BITWISE(or)(a, b)
#define byte_and(a, b) ROTH_BITWISE (and)(a, b)
#define word_lowered VEC(srli_epi64)
#define word_add VEC(add_epi64)
#define word_shifted VEC(slli_epi64)
#if VBYTES == 64
#define ROTH_BITWISE(operation) _mm512_##operation##_si512
#define word_repeat(x) _mm512_set1_epi64((long long)(x))
#define words_below(x, bound) _mm512_cmplt_epu64_mask(x, bound)
#else
#define ROTH_BITWISE(operation) _mm256_##operation##_si256
#define word_repeat(x) _mm256_set1_epi64x((long long)(x))
#define words_below(x, bound) _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpgt_epi64(bound, x)))
#endif

/* One table gives 4 plus the weight of the low half of a byte, and the other 4 less that of the
 * high half. The sum of the absolute differences is then the weight of the word. */
INLINE vbyte word_weights(vbyte x) {
    static const char more[16] = {4, 5, 5, 6, 5, 6, 6, 7, 5, 6, 6, 7, 6, 7, 7, 8};
    static const char less[16] = {4, 3, 3, 2, 3, 2, 2, 1, 3, 2, 2, 1, 2, 1, 1, 0};
    vbyte mask = byte_repeat(15), high = VEC(srli_epi16)(x, 4);
    return VEC(sad_epu8)(byte_lookup(more, byte_and(x, mask)),
                         byte_lookup(less, byte_and(high, mask)));
}
#elif defined(ROTH_NEON_VECTORS)
#define as_words vreinterpretq_u64_u8
#define as_bytes vreinterpretq_u8_u64
#define byte_or vorrq_u8
#define byte_and vandq_u8
#define word_lowered(x, n) as_bytes(vshrq_n_u64(as_words(x), n))
#define word_add(a, b) as_bytes(vaddq_u64(as_words(a), as_words(b)))
#define word_shifted(x, n) as_bytes(vshlq_n_u64(as_words(x), n))
#define word_repeat(x) as_bytes(vdupq_n_u64(x))
#define word_weights(x) as_bytes(vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vcntq_u8(x)))))
INLINE int words_below(vbyte x, vbyte bound) {
    uint64x2_t below = vcltq_u64(as_words(x), as_words(bound));
    return (int)((vgetq_lane_u64(below, 0) & 1) | (vgetq_lane_u64(below, 1) & 2));
}
#else
INLINE vbyte byte_or(vbyte a, vbyte b) { return a | b; }
INLINE vbyte byte_and(vbyte a, vbyte b) { return a & b; }
INLINE vbyte word_lowered(vbyte x, int n) { return x >> n; }
INLINE vbyte word_add(vbyte a, vbyte b) { return a + b; }
INLINE vbyte word_shifted(vbyte x, int n) { return x << n; }
INLINE vbyte word_repeat(uint64_t x) { return (vbyte){x, x}; }
INLINE vbyte word_weights(vbyte x) {
    x -= x >> 1 & 0x5555555555555555u;
    x = (x & 0x3333333333333333u) + (x >> 2 & 0x3333333333333333u);
    x = (x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fu;
    x += x >> 8, x += x >> 16, x += x >> 32;
    return x & 127;
}
INLINE int words_below(vbyte x, vbyte bound) { return (x[0] < bound[0]) | (x[1] < bound[1]) << 1; }
#endif

/* A step of a transposition: the bits of b under the mask change places with those of a that stand
 * `shift` higher. A macro, since NEON shifts by constants. */
#define SWAP_MASKED(a, b, shift, mask)                                                             \
    do {                                                                                           \
        vbyte moved = byte_and(byte_xor(word_lowered(a, shift), b), word_repeat(mask));            \
        a = byte_xor(a, word_shifted(moved, shift)), b = byte_xor(b, moved);                       \
    } while (0)
