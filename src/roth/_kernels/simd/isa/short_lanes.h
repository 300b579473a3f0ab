/* The vector vocabulary for 16-bit lanes, on that of the instruction set. */

#if defined(VEC)
#define short_repeat(x) VEC(set1_epi16)((short)(x))
#define short_add VEC(add_epi16)
#define short_subtract VEC(sub_epi16)
#define short_least VEC(min_epu16)
#define short_times VEC(mullo_epi16)
#define short_times_high VEC(mulhi_epu16)
#elif defined(ROTH_NEON_VECTORS)
#define as_shorts vreinterpretq_u16_u8
#define on_shorts(operation, a, b) vreinterpretq_u8_u16(operation(as_shorts(a), as_shorts(b)))
#define short_repeat(x) vreinterpretq_u8_u16(vdupq_n_u16((uint16_t)(x)))
#define short_add(a, b) on_shorts(vaddq_u16, a, b)
#define short_subtract(a, b) on_shorts(vsubq_u16, a, b)
#define short_least(a, b) on_shorts(vminq_u16, a, b)
#define short_times(a, b) on_shorts(vmulq_u16, a, b)
#define short_times_high(a, b) on_shorts(high_halves, a, b)
INLINE uint16x8_t high_halves(uint16x8_t a, uint16x8_t b) {
    return vuzp2q_u16(vreinterpretq_u16_u32(vmull_u16(vget_low_u16(a), vget_low_u16(b))),
                      vreinterpretq_u16_u32(vmull_high_u16(a, b)));
}
#else
typedef uint16_t Shorts __attribute__((vector_size(16)));
INLINE vbyte short_repeat(elem x) { return (vbyte)((Shorts){0} + (uint16_t)x); }
INLINE vbyte short_add(vbyte a, vbyte b) { return (vbyte)((Shorts)a + (Shorts)b); }
INLINE vbyte short_subtract(vbyte a, vbyte b) { return (vbyte)((Shorts)a - (Shorts)b); }
INLINE vbyte short_times(vbyte a, vbyte b) { return (vbyte)((Shorts)a * (Shorts)b); }
#define SHORTWISE(name, result)                                                                    \
    INLINE vbyte name(vbyte x, vbyte y) {                                                          \
        uint16_t a[VBYTES / 2], b[VBYTES / 2];                                                     \
        byte_store((char *)a, x), byte_store((char *)b, y);                                        \
        ROLLED for (int i = 0; i < VBYTES / 2; i++) a[i] = (uint16_t)(result);                     \
        return byte_load((const char *)a);                                                         \
    }
SHORTWISE(short_least, a[i] < b[i] ? a[i] : b[i])
SHORTWISE(short_times_high, roth_high16(a[i], b[i]))
#endif

/* roth_barrett16 in each lane, short of its last subtraction: congruent to t, and below 2 p. */
INLINE vbyte nearly_reduced(vbyte t, vbyte p, vbyte m) {
    return short_subtract(t, short_times(short_times_high(t, m), p));
}
