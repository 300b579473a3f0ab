/* The vector vocabulary of isa/kernels.h in AVX2 with FMA. */
#include "cutoffs.h"

#if defined(ROTH_X86)
#include <immintrin.h>
#define ROTH_TARGET "avx2,fma,bmi,bmi2,popcnt"
#include "isa/target_begin.h"

#define VBYTES 32
#define MR 6

typedef __m256i vint, vpair, vbyte;
typedef __m256d vreal;

#define byte_zero _mm256_setzero_si256
#define byte_load(from) _mm256_loadu_si256((const __m256i *)(from))
#define byte_store(to, x) _mm256_storeu_si256((__m256i *)(to), x)
#define byte_xor _mm256_xor_si256
INLINE vbyte byte_times(const Field *F, vbyte x, elem c) {
    const __m128i *table = (const __m128i *)(F->nibbles + 32 * c);
    vbyte mask = _mm256_set1_epi8(15);
    vbyte low = _mm256_broadcastsi128_si256(_mm_loadu_si128(table));
    vbyte high = _mm256_broadcastsi128_si256(_mm_loadu_si128(table + 1));
    return byte_xor(_mm256_shuffle_epi8(low, _mm256_and_si256(x, mask)),
                    _mm256_shuffle_epi8(high, _mm256_and_si256(_mm256_srli_epi16(x, 4), mask)));
}

#define int_zero byte_zero
#define int_store byte_store
#define pair_load byte_load
#define pair_repeat(from) _mm256_set1_epi32((int)roth_load32(from))
#define pair_dot(sum, a, b) _mm256_add_epi32(sum, _mm256_madd_epi16(a, b))

#define real_repeat _mm256_set1_pd
#define real_load _mm256_loadu_pd
#define real_store _mm256_storeu_pd
#define real_fma(sum, a, b) _mm256_fmadd_pd(a, b, sum)

#include "isa/kernels.h"

static void install(Field *F) { install_kernels(F); }
#include "isa/target_end.h"

void roth_install_avx2(Field *F) { install(F); }
#endif
