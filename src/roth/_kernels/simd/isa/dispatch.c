/* Processor detection, scalar arithmetic, and the choice of kernels for a field. */
#include "words.h"

#if defined(ROTH_X86)
#if !defined(_MSC_VER)
#include <cpuid.h>
#endif

static void cpuid(unsigned leaf, unsigned r[4]) {
#if defined(_MSC_VER)
    __cpuidex((int *)r, (int)leaf, 0);
#else
    __cpuid_count(leaf, 0, r[0], r[1], r[2], r[3]);
#endif
}

/* The registers that the operating system saves. */
static unsigned saved_state(void) {
#if defined(_MSC_VER) && !defined(__clang__)
    return (unsigned)_xgetbv(0);
#else
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
#endif
}

static int has(unsigned word, unsigned mask) { return (word & mask) == mask; }

int roth_best_isa(void) {
    unsigned r[4], state;
    cpuid(0, r);
    if (r[0] < 7) return ROTH_PORTABLE;
    cpuid(1, r);
    if (!has(r[2], 1u << 12 | 1u << 27 | 1u << 28)) return ROTH_PORTABLE; /* FMA, OSXSAVE, AVX */
    state = saved_state();
    cpuid(7, r);
    if (!has(state, 0x6) || !has(r[1], 1u << 3 | 1u << 5 | 1u << 8)) /* BMI, AVX2, BMI2 */
        return ROTH_PORTABLE;
    if (!has(state, 0xe0) || !has(r[1], 1u << 16 | 1u << 17 | 1u << 30 | 1u << 31) ||
        !has(r[2], 1u << 11)) /* F, DQ, BW, VL; VNNI */
        return ROTH_AVX2;
    if (!has(r[1], 1u << 21) || !has(r[2], 1u << 1 | 1u << 8)) /* IFMA; VBMI, GFNI */
        return ROTH_AVX512VNNI;
    return ROTH_AVX512;
}
#elif defined(ROTH_ARM)
int roth_best_isa(void) { return ROTH_NEON; }
#else
int roth_best_isa(void) { return ROTH_PORTABLE; }
#endif

static elem prime_add(const Field *F, elem a, elem b) { return a + b - (a + b >= F->p ? F->p : 0); }
static elem prime_neg(const Field *F, elem a) { return a ? F->p - a : 0; }
static elem narrow_mul(const Field *F, elem a, elem b) { return a * b % F->p; }

static elem wide_mul(const Field *F, elem a, elem b) {
    elem scaled = roth_montgomery(a, F->r_squared, F->p, F->p_inverse);
    return roth_montgomery(scaled, b, F->p, F->p_inverse);
}

static elem prime_inv(const Field *F, elem a) {
    elem r = F->p, s = 0, t = 1; /* the cofactors alternate in sign, and stay below p in size */
    int negative = 0;
    while (a > 1) {
        elem quotient = r / a, rest = r % a, next = s + quotient * t;
        r = a, a = rest, s = t, t = next, negative = !negative;
    }
    return negative ? F->p - t : t;
}

static elem log_mul(const Field *F, elem a, elem b) { return F->exp[F->log[a] + F->log[b]]; }
static elem log_inv(const Field *F, elem a) { return F->exp[F->q - 1 - F->log[a]]; }
static elem log_neg(const Field *F, elem a) { return log_mul(F, a, F->p - 1); }

static elem log_add(const Field *F, elem a, elem b) {
    if (F->p == 2) return a ^ b;
    if (!a || !b) return a | b;
    return F->exp[F->log[a] + F->zech[F->q - 1 + F->log[b] - F->log[a]]];
}

static void montgomery_constants(Field *F) {
    elem power = 1;
    F->p_inverse = F->p; /* right to 3 bits, and each Newton step doubles them */
    for (int i = 0; i < 5; i++) F->p_inverse *= 2 - F->p * F->p_inverse;
    for (int exponent = 1; exponent <= 128; exponent++) {
        power = prime_add(F, power, power);
        if (exponent == 128) F->r_squared = power;
        if (exponent == 64) F->r = power;
    }
}

void roth_install(Field *F, int isa) {
    if (F->degree > 1) {
        F->add = log_add, F->mul = log_mul, F->neg = log_neg, F->inv = log_inv;
    } else {
        F->add = prime_add, F->neg = prime_neg, F->inv = prime_inv;
        F->mul = F->bits == 64 ? wide_mul : narrow_mul;
        if (F->p != 2) montgomery_constants(F);
    }
#if defined(ROTH_X86)
    if (isa >= ROTH_AVX512VNNI) {
        roth_install_avx512vnni(F);
        if (isa == ROTH_AVX512) roth_install_avx512(F);
        return;
    }
    if (isa == ROTH_AVX2) {
        roth_install_avx2(F);
        return;
    }
#elif defined(ROTH_ARM)
    if (isa == ROTH_NEON) {
        roth_install_neon(F);
        return;
    }
#endif
    roth_install_portable(F);
}
