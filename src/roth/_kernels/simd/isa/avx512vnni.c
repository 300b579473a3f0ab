/* AVX-512 with VNNI: fused dot products, of bytes for small and for large primes. */
#include "cutoffs.h"

#if defined(ROTH_X86)
#include <immintrin.h>
#define ROTH_TARGET "avx512f,avx512bw,avx512dq,avx512vl,avx512vnni,avx2,fma,bmi,bmi2,popcnt"
#include "isa/target_begin.h"
#include "isa/avx512_vectors.h"

#if !defined(__clang__)
/* With the intrinsics, GCC 12 copies every accumulator to another register and back. */
#define ACCUMULATE(name, instruction)                                                              \
    INLINE vint name(vint sum, vint a, vint b) {                                                   \
        __asm__(instruction " %2, %1, %0" : "+v"(sum) : "v"(a), "v"(b));                           \
        return sum;                                                                                \
    }
ACCUMULATE(pair_dot, "vpdpwssd")
ACCUMULATE(quad_dot, "vpdpbusd")
#else
#define pair_dot _mm512_dpwssd_epi32
#define quad_dot _mm512_dpbusd_epi32
#endif

#include "isa/short_lanes.h"
#include "products/tiles.h"
#include "products/pairs.h"
#include "products/quads.h"
#include "products/byte_residues.h"

static void install(Field *F) {
    if (F->kind != ROTH_RESIDUE || F->bits == 1) return;
    if (F->bits == 8) install_quads(F);
    /* Up to GF(7) the tables stay, since at this width they beat VNNI on large products. */
    if (F->bits == 8 && !F->lookup.strip) F->strassen_size = CUT_STRASSEN_BYTES;
    if (F->bits == 16) install_pairs(F);
    if (F->p >> 23 && F->p >> 63 == 0) install_residues(F);
    if (F->bits > 8) F->strassen_size = CUT_STRASSEN_VNNI;
}
#include "isa/target_end.h"

void roth_install_avx512vnni(Field *F) { install(F); }
#endif
