/* AVX-512 with GFNI, VBMI and IFMA. These kernels replace some of those of isa/avx512vnni.c. */
#include "cutoffs.h"

#if defined(ROTH_X86)
#include <immintrin.h>
#define ROTH_TARGET                                                                                \
    "avx512f,avx512bw,avx512dq,avx512vl,avx512vnni,avx512vbmi,avx512ifma,gfni,avx2,fma,bmi,bmi2,"  \
    "popcnt"
#include "isa/target_begin.h"
#include "isa/avx512_vectors.h"

/* The matrix stays in a register: a broadcast from memory would be repeated for each use. */
INLINE vbyte byte_affine(vbyte x, vbyte matrix) {
    vbyte result;
    __asm__("vgf2p8affineqb $0, %2, %1, %0" : "=v"(result) : "v"(x), "v"(matrix));
    return result;
}
#define byte_affine byte_affine

#include "isa/word_lanes.h"
#include "products/tiles.h"
#include "products/byte_field.h"
#include "products/affine.h"
#include "products/ifma_tiles.h"
#include "rows/ifma_rows.h"

static void install(Field *F) {
    if (F->bits == 1)
        install_affine(F), F->lookup.strip = NULL, F->strassen_size = CUT_STRASSEN_GFNI;
    else if (F->nibbles) install_byte_field(F), F->strassen_size = CUT_STRASSEN_BYTES;
    else if (F->bits == 64 && F->is_montgomery) install_ifma_rows(F);
    if (F->bits == 64 && F->is_montgomery && F->p >> 52 == 0) install_ifma(F);
}
#include "isa/target_end.h"

void roth_install_avx512(Field *F) { install(F); }
#endif
