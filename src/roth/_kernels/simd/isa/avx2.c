/* The vector vocabulary of isa/kernels.h in AVX2 with FMA. */
#include "cutoffs.h"

#if defined(ROTH_X86)
#include <immintrin.h>
#define ROTH_TARGET "avx2,fma,bmi,bmi2,popcnt,pclmul"
#include "isa/target_begin.h"

#include "isa/avx2_vectors.h"
#include "isa/clmul.h"

#define pair_dot(sum, a, b) _mm256_add_epi32(sum, _mm256_madd_epi16(a, b))
#define tiny_dot(sum, a, b) _mm256_add_epi16(sum, _mm256_maddubs_epi16(a, b))

INLINE vbyte byte_times(const Field *F, vbyte x, elem c) {
    const __m128i *table = (const __m128i *)(F->nibbles + 32 * c);
    vbyte mask = _mm256_set1_epi8(15);
    vbyte low = _mm256_broadcastsi128_si256(_mm_loadu_si128(table));
    vbyte high = _mm256_broadcastsi128_si256(_mm_loadu_si128(table + 1));
    return byte_xor(_mm256_shuffle_epi8(low, _mm256_and_si256(x, mask)),
                    _mm256_shuffle_epi8(high, _mm256_and_si256(_mm256_srli_epi16(x, 4), mask)));
}

#include "isa/kernels.h"

static void install(Field *F) { install_kernels(F); }
#include "isa/target_end.h"

void roth_install_avx2(Field *F) { install(F); }
#endif
