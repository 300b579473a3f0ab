/* AVX-VNNI: fused dot products at 256 bits. These replace some of the kernels of avx2.c. */
#include "cutoffs.h"

#if defined(ROTH_COMPILES_AVX_VNNI)
#include <immintrin.h>

#define ROTH_TARGET "avxvnni,avx2,fma,bmi,bmi2,popcnt"
#include "isa/target_begin.h"

#include "isa/avx2_vectors.h"

#if !defined(__clang__)
/* With the intrinsics, GCC 12 copies every accumulator to another register and back. */
#define ACCUMULATE(name, instruction)                                                              \
    INLINE vint name(vint sum, vint a, vint b) {                                                   \
        __asm__("%{vex%} " instruction " %2, %1, %0" : "+x"(sum) : "x"(a), "x"(b));                \
        return sum;                                                                                \
    }
ACCUMULATE(pair_dot, "vpdpwssd")
ACCUMULATE(quad_dot, "vpdpbusd")
#else
#define pair_dot _mm256_dpwssd_avx_epi32
#define quad_dot _mm256_dpbusd_avx_epi32
#endif

#include "products/tiles.h"
#include "products/pairs.h"
#include "products/quads256.h"

static void install(Field *F) {
    if (F->kind != ROTH_RESIDUE) return;
    if (F->bits == 8) install_quads(F);
    if (F->bits == 8 && F->p > 3) F->lookup.strip = NULL;
    if (F->bits == 16) install_pairs(F);
}

#include "isa/target_end.h"

void roth_install_avx_vnni(Field *F) { install(F); }
#endif
