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

#include "isa/kernels.h"
#include "products/short_residues.h"

static void install(Field *F) {
    install_kernels(F);
    if (F->kind == ROTH_RESIDUE && F->p >> 63 == 0 && point_count(F) == 5)
        install_short_residues(F);
}
#include "isa/target_end.h"

void roth_install_avx2(Field *F) { install(F); }
#endif
