/* The vector vocabulary of isa/kernels.h in AVX2, except for the dot products. */
#define VBYTES 32
#define MR 6

typedef __m256i vint, vpair, vbyte;
typedef __m256d vreal;

#define byte_zero _mm256_setzero_si256
#define byte_load(from) _mm256_loadu_si256((const __m256i *)(from))
#define byte_store(to, x) _mm256_storeu_si256((__m256i *)(to), x)
#define byte_xor _mm256_xor_si256
#define byte_add _mm256_add_epi8
#define byte_least _mm256_min_epu8
#define byte_repeat(x) _mm256_set1_epi8((char)(x))
#define byte_table(from) _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)(from)))
#define byte_lookup(table, x) VEC(shuffle_epi8)(byte_table(table), x)

#define int_zero byte_zero
#define int_store byte_store
#define pair_load byte_load
#define pair_repeat(from) _mm256_set1_epi32((int)roth_load32(from))

#define real_repeat _mm256_set1_pd
#define real_load _mm256_loadu_pd
#define real_store _mm256_storeu_pd
#define real_fma(sum, a, b) _mm256_fmadd_pd(a, b, sum)

/* More vocabulary, for the kernels that only x86 has. */
#define VEC(operation) _mm256_##operation
#define shorts_from_bytes(from) _mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)(from)))

INLINE void shorts_to_bytes(char *to, vint x) {
    __m128i low = _mm256_castsi256_si128(x), high = _mm256_extracti128_si256(x, 1);
    _mm_storeu_si128((__m128i *)to, _mm_packus_epi16(low, high));
}

INLINE vint shorts_less_where_above(vint x, vint p, vint limit) {
    vint within = _mm256_cmpeq_epi16(_mm256_min_epu16(x, limit), x);
    return _mm256_sub_epi16(x, _mm256_andnot_si256(within, p));
}
