/* The vocabulary of rows/carryless.h in plain C. */
typedef struct {
    uint64_t low, high;
} vdouble;

INLINE vdouble double_zero(void) {
    vdouble r = {0, 0};
    return r;
}
INLINE vdouble double_xor(vdouble a, vdouble b) {
    a.low ^= b.low, a.high ^= b.high;
    return a;
}
INLINE void double_store(uint64_t *to, vdouble x) { to[0] = x.low, to[1] = x.high; }

/* Integer products of every fourth bit: at most 8 terms meet, so no carry reaches the next bit. */
INLINE uint64_t carryless_halves(uint32_t a, uint32_t b) {
    uint64_t result = 0;
    UNROLL for (int i = 0; i < 4; i++) {
        uint64_t sum = 0;
        UNROLL for (int j = 0; j < 4; j++) sum ^= (uint64_t)(a & 0x11111111u << j) * (b & 0x11111111u << ((i - j) & 3));
        result |= sum & (uint64_t)0x1111111111111111 << i;
    }
    return result;
}

/* The carry-less product of two words, by Karatsuba's three products of halves. */
static vdouble carryless(uint64_t a, uint64_t b) {
    vdouble r = {carryless_halves((uint32_t)a, (uint32_t)b), 0};
    if (!((a | b) >> 32)) return r;
    r.high = carryless_halves((uint32_t)(a >> 32), (uint32_t)(b >> 32));
    uint64_t middle = carryless_halves((uint32_t)(a ^ a >> 32), (uint32_t)(b ^ b >> 32)) ^ r.low ^ r.high;
    r.low ^= middle << 32, r.high ^= middle >> 32;
    return r;
}
