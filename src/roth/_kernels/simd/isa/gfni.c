/* GFNI at 256 bits, for GF(2^k) with k <= 8. This replaces some of the kernels of avx2.c. */
#include "cutoffs.h"

#if defined(ROTH_X86)
#include <immintrin.h>

#define ROTH_TARGET "gfni,avx2,fma,bmi,bmi2,popcnt"
#include "isa/target_begin.h"

#include "isa/avx2_vectors.h"

#define byte_affine(x, matrix) _mm256_gf2p8affine_epi64_epi8(x, matrix, 0)

#include "isa/word_lanes.h"
#include "products/tiles.h"
#include "products/byte_field.h"

static void install(Field *F) {
    if (F->nibbles) install_byte_field(F);
}

#include "isa/target_end.h"

void roth_install_gfni(Field *F) { install(F); }
#endif
