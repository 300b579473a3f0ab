/* Operations on machine words, and the hints that the kernels give to GCC and Clang. */
#ifndef ROTH_WORDS_H
#define ROTH_WORDS_H

#include "table.h"

#define RESTRICT __restrict
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")
#define UNROLL_TWICE _Pragma("GCC unroll 2")
#define UNROLL_FOUR _Pragma("GCC unroll 4")
#define IN_REGISTER(x) __asm__("" : "+r"(x))
#define STEP_BY_STEP __asm__ volatile("") /* keeps the loop around it from being vectorised */
#define PREFETCH(address) __builtin_prefetch(address)

/* GCC copies the last steps of each vectorised loop, and each function for its constant arguments.
 * Where that gains nothing, ROLLED and NOT_INLINE keep the build short. */
#if defined(__clang__)
#define UNROLL_ALL /* Clang warns where a bound is known only after an outer loop is unrolled */
#define ROLLED
#define NOT_INLINE static __attribute__((noinline, unused))
#else
#define UNROLL_ALL _Pragma("GCC unroll 64")
#define ROLLED _Pragma("GCC unroll 1")
#define NOT_INLINE static __attribute__((noinline, noclone, unused))
#endif

/* A condition on constants. The build fails at the name if it is false. */
#define ROTH_ASSERT(condition, name) typedef char name[(condition) ? 1 : -1]

INLINE idx roth_min(idx a, idx b) { return a < b ? a : b; }

/* Returns the low word of a b. */
INLINE uint64_t roth_wide_mul(uint64_t a, uint64_t b, uint64_t *high) {
#if defined(__SIZEOF_INT128__)
    unsigned __int128 t = (unsigned __int128)a * b;
    *high = (uint64_t)(t >> 64);
    return (uint64_t)t;
#else
    uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
    uint64_t middle = a1 * b0 + (a0 * b0 >> 32), other = a0 * b1 + (uint32_t)middle;
    *high = a1 * b1 + (middle >> 32) + (other >> 32);
    return a * b;
#endif
}

/* (high, low) += a b */
INLINE void roth_wide_add(uint64_t *high, uint64_t *low, uint64_t a, uint64_t b) {
    uint64_t h, l = roth_wide_mul(a, b, &h);
    *low += l;
    *high += h + (*low < l);
}

/* (top, high, low) += a b */
INLINE void roth_triple_add(uint64_t *top, uint64_t *high, uint64_t *low, uint64_t a, uint64_t b) {
#if defined(__SIZEOF_INT128__)
    unsigned __int128 sum = (unsigned __int128)*high << 64 | *low;
    *top += __builtin_add_overflow(sum, (unsigned __int128)a * b, &sum);
    *low = (uint64_t)sum, *high = (uint64_t)(sum >> 64);
#else
    uint64_t h = 0;
    roth_wide_add(&h, low, a, b);
    *high += h, *top += *high < h;
#endif
}

INLINE uint16_t roth_high16(uint16_t a, uint16_t b) { return (uint16_t)((uint32_t)a * b >> 16); }
INLINE uint32_t roth_high32(uint32_t a, uint32_t b) { return (uint32_t)((uint64_t)a * b >> 32); }
INLINE uint64_t roth_high64(uint64_t a, uint64_t b) { return roth_wide_mul(a, b, &a), a; }

/* Barrett's step. Let `reciprocal` be 2^bits / p, rounded down. The high word of its product with x
 * is x / p or one less. So what that many p leave of x is below 2 p, and one subtraction ends it.
 */
#define ROTH_BARRETT(bits, T)                                                                      \
    INLINE T roth_barrett##bits(T x, T p, T reciprocal) {                                          \
        T rest = (T)(x - roth_high##bits(x, reciprocal) * p), less = (T)(rest - p);                \
        return less < rest ? less : rest;                                                          \
    }
ROTH_BARRETT(16, uint16_t)
ROTH_BARRETT(32, uint32_t)
ROTH_BARRETT(64, uint64_t)

/* (high, low) / 2^64 modulo the odd prime p, for high < p. */
INLINE uint64_t roth_redc(uint64_t high, uint64_t low, uint64_t p, uint64_t p_inverse) {
    uint64_t h;
    roth_wide_mul(low * p_inverse, p, &h);
    return high - h + (high < h ? p : 0);
}

INLINE uint64_t roth_montgomery(uint64_t a, uint64_t b, uint64_t p, uint64_t p_inverse) {
    uint64_t high, low = roth_wide_mul(a, b, &high);
    return roth_redc(high, low, p, p_inverse);
}

/* (high, low) / d for high < d, where d has its top bit set and v = (2^128 - 1) / d - 2^64. This is
 * from Moeller and Granlund, "Improved Division by Invariant Integers". */
INLINE uint64_t roth_divide_step(uint64_t high, uint64_t low, uint64_t d, uint64_t v,
                                 uint64_t *rest) {
    uint64_t quotient = high + 1, fraction = low;
    roth_wide_add(&quotient, &fraction, v, high);
    uint64_t r = low - quotient * d, over = 0 - (uint64_t)(r > fraction);
    quotient += over, r += over & d;
    if (r >= d) quotient++, r -= d;
    *rest = r;
    return quotient;
}

/* (high, low) modulo any one-word m, for high < m. */
INLINE uint64_t roth_remainder(const Divisor *m, uint64_t high, uint64_t low) {
    int s = m->shift;
    roth_divide_step(high << s | low >> 1 >> (63 - s), low << s, m->shifted[0], m->reciprocal,
                     &low);
    return low >> s;
}

/* The old entry after x is set, added or subtracted, modulo any one-word m. */
INLINE uint64_t roth_merge(uint64_t old, uint64_t x, uint64_t m, int mode) {
    if (mode == ROTH_SET) return x;
    x = mode == ROTH_ADD ? m - x : x;
    return old - x + (old < x ? m : 0);
}

/* The position of the lowest set bit of x != 0. */
INLINE int roth_lowest_bit(uint64_t x) { return __builtin_ctzll(x); }

INLINE int roth_bit_count(uint64_t x) {
#if defined(__POPCNT__) || defined(ROTH_ARM)
    return __builtin_popcountll(x);
#else
    x -= x >> 1 & 0x5555555555555555u;
    x = (x & 0x3333333333333333u) + (x >> 2 & 0x3333333333333333u);
    return (int)(((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fu) * 0x0101010101010101u >> 56);
#endif
}

/* Steele, Lea and Flood's SplitMix64. */
INLINE uint64_t roth_next_random(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15u;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27) * 0x94d049bb133111ebu;
    return z ^ z >> 31;
}

INLINE uint64_t roth_load64(const void *source) {
    uint64_t x;
    memcpy(&x, source, 8);
    return x;
}

INLINE uint32_t roth_load32(const void *source) {
    uint32_t x;
    memcpy(&x, source, 4);
    return x;
}

INLINE void roth_store64(void *target, uint64_t x) { memcpy(target, &x, 8); }

/* The 1 <= n <= 64 bits of a row from bit j on. */
INLINE uint64_t roth_read_bits(const char *row, idx j, idx n) {
    int shift = (int)(j & 63);
    uint64_t x = roth_load64(row + (j >> 6) * 8) >> shift;
    if (shift + n > 64) x |= roth_load64(row + (j >> 6) * 8 + 8) << (64 - shift);
    return x & (~(uint64_t)0 >> (64 - n));
}

/* The ones among the first n bits of a row. */
INLINE idx roth_first_bit_count(const char *row, idx n) {
    idx count = 0;
    for (idx j = 0; j < n; j += 64)
        count += roth_bit_count(roth_read_bits(row, j, roth_min(64, n - j)));
    return count;
}

/* The handle of a wide element. */
static inline elem roth_handle(int bits, const void *element) {
    const uint64_t *words = (const uint64_t *)element;
    uint64_t rest = words[0] >> 1;
    for (int i = 1; i < bits / 64 && !rest; i++) rest = words[i];
    return rest ? (elem)(uintptr_t)element : words[0];
}

static inline void roth_put_wide(int bits, char *element, elem x) {
    if (x > 1) memmove(element, (const void *)(uintptr_t)x, bits / 8);
    else memset(element, 0, bits / 8), element[0] = (char)x;
}

INLINE elem roth_get(int bits, const char *row, idx j) {
    switch (bits) {
    case 1: return (((const uint8_t *)row)[j >> 3] >> (j & 7)) & 1;
    case 8: return ((const uint8_t *)row)[j];
    case 16: return ((const uint16_t *)row)[j];
    case 32: return ((const uint32_t *)row)[j];
    case 64: return ((const uint64_t *)row)[j];
    default: return roth_handle(bits, row + j * (bits / 8));
    }
}

INLINE void roth_put(int bits, char *row, idx j, elem x) {
    switch (bits) {
    case 1: /* a whole word, so that a later word load is forwarded from this store */
        row += (j >> 6) * 8;
        roth_store64(row, (roth_load64(row) & ~((uint64_t)1 << (j & 63))) | x << (j & 63));
        break;
    case 8: ((uint8_t *)row)[j] = (uint8_t)x; break;
    case 16: ((uint16_t *)row)[j] = (uint16_t)x; break;
    case 32: ((uint32_t *)row)[j] = (uint32_t)x; break;
    case 64: ((uint64_t *)row)[j] = x; break;
    default: roth_put_wide(bits, row + j * (bits / 8), x);
    }
}

#endif
