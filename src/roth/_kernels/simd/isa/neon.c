/* The vector vocabulary of isa/kernels.h in NEON, which every 64-bit ARM processor has. */
#include "cutoffs.h"

#if defined(ROTH_ARM)
#include <arm_neon.h>

#define VBYTES 16
#define MR 8
#define ROTH_NEON_VECTORS

typedef int32x4_t vint;
typedef int16x4x2_t vpair;
typedef float64x2_t vreal;
typedef uint8x16_t vbyte;

#define int_zero() vdupq_n_s32(0)
#define int_store vst1q_s32
#define pair_load(from) vld2_s16((const int16_t *)(from))
#define pair_repeat(from) vld2_dup_s16((const int16_t *)(from))
INLINE vint pair_dot(vint sum, vpair a, vpair b) {
    return vmlal_s16(vmlal_s16(sum, a.val[0], b.val[0]), a.val[1], b.val[1]);
}

#define real_repeat vdupq_n_f64
#define real_load vld1q_f64
#define real_store vst1q_f64
#define real_fma vfmaq_f64

#define byte_zero() vdupq_n_u8(0)
#define byte_load(from) vld1q_u8((const uint8_t *)(from))
#define byte_store(to, x) vst1q_u8((uint8_t *)(to), x)
#define byte_xor veorq_u8
#define byte_add vaddq_u8
#define byte_least vminq_u8
#define byte_repeat(x) vdupq_n_u8((uint8_t)(x))
#define byte_lookup(table, x) vqtbl1q_u8(byte_load(table), x)

#include "isa/clmul_plain.h"
#include "isa/kernels.h"

void roth_install_neon(Field *F) { install_kernels(F); }
#endif
