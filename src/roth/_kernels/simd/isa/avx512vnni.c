/* AVX-512 with VNNI: isa/kernels.h, and byte dot products for small and for large primes. */
#include "cutoffs.h"

#if defined(ROTH_X86)
#include <immintrin.h>
#define ROTH_TARGET "avx512f,avx512bw,avx512dq,avx512vl,avx512vnni,avx2,fma,bmi,bmi2,popcnt"
#include "isa/target_begin.h"
#include "isa/avx512_vectors.h"

INLINE vbyte byte_times(const Field *F, vbyte x, elem c) {
    const __m128i *table = (const __m128i *)(F->nibbles + 32 * c);
    vbyte mask = _mm512_set1_epi8(15);
    vbyte low = _mm512_broadcast_i32x4(_mm_loadu_si128(table));
    vbyte high = _mm512_broadcast_i32x4(_mm_loadu_si128(table + 1));
    return byte_xor(_mm512_shuffle_epi8(low, _mm512_and_si512(x, mask)),
                    _mm512_shuffle_epi8(high, _mm512_and_si512(_mm512_srli_epi16(x, 4), mask)));
}

#include "isa/kernels.h"
#include "products/quads.h"
#include "products/residues.h"

static void install(Field *F) {
    install_kernels(F);
    if (F->bits == 8 && F->degree == 1) install_quads(F);
    if (F->p >> 23) install_residues(F);
}
#include "isa/target_end.h"

void roth_install_avx512vnni(Field *F) { install(F); }
#endif
