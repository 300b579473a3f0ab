/* The vector vocabulary of isa/kernels.h in AVX-512, except for the dot products. */
#define VBYTES 64
#define MR 12

typedef __m512i vint, vpair, vbyte;
typedef __m512d vreal;

#define byte_zero _mm512_setzero_si512
#define byte_load(from) _mm512_loadu_si512((const void *)(from))
#define byte_store(to, x) _mm512_storeu_si512((void *)(to), x)
#define byte_xor _mm512_xor_si512
#define byte_add _mm512_add_epi8
#define byte_least _mm512_min_epu8
#define byte_repeat(x) _mm512_set1_epi8((char)(x))
#define byte_table(from) _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)(from)))
#define byte_lookup(table, x) VEC(shuffle_epi8)(byte_table(table), x)

#define int_zero byte_zero
#define int_store byte_store
#define pair_load byte_load
#define pair_repeat(from) _mm512_set1_epi32((int)roth_load32(from))

#define real_repeat _mm512_set1_pd
#define real_load _mm512_loadu_pd
#define real_store _mm512_storeu_pd
#define real_fma(sum, a, b) _mm512_fmadd_pd(a, b, sum)

/* The mask of the first n >= 0 bytes of a vector. */
INLINE __mmask64 first_bytes(idx n) { return n >= 64 ? ~(uint64_t)0 : ((uint64_t)1 << n) - 1; }

/* More vocabulary, for the kernels that only x86 has. */
#define VEC(operation) _mm512_##operation
#define shorts_from_bytes(from) _mm512_cvtepu8_epi16(_mm256_loadu_si256((const __m256i *)(from)))
#define shorts_to_bytes(to, x) _mm256_storeu_si256((__m256i *)(to), _mm512_cvtepi16_epi8(x))

INLINE vint shorts_less_where_above(vint x, vint p, vint limit) {
    return _mm512_mask_sub_epi16(x, _mm512_cmpgt_epu16_mask(x, limit), x, p);
}
