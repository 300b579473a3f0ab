/* The vector vocabulary of isa/kernels.h in AVX-512, as on a Skylake server. */
#include "cutoffs.h"

#if defined(ROTH_X86)
#include <immintrin.h>

#define ROTH_TARGET "avx512f,avx512bw,avx512dq,avx512vl,avx2,fma,bmi,bmi2,popcnt,pclmul"
#include "isa/target_begin.h"

#include "isa/avx512_vectors.h"
#include "isa/clmul.h"

#define pair_dot(sum, a, b) _mm512_add_epi32(sum, _mm512_madd_epi16(a, b))
#define tiny_dot(sum, a, b) _mm512_add_epi16(sum, _mm512_maddubs_epi16(a, b))

#include "isa/kernels.h"

static void install(Field *F) { install_kernels(F); }

#include "isa/target_end.h"

void roth_install_avx512bw(Field *F) { install(F); }
#endif
