/* Processor detection, and the choice of kernels for a field. */
#include "machine_words.h"

#if defined(ROTH_X86)
#include <cpuid.h>

static void cpuid(unsigned leaf, unsigned part, unsigned r[4]) {
    __cpuid_count(leaf, part, r[0], r[1], r[2], r[3]);
}

/* The registers that the operating system saves. */
static unsigned saved_state(void) {
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}

static int has(unsigned word, unsigned mask) { return (word & mask) == mask; }

/* Before Zen 3, AMD's pext takes a step for each bit. */
static int has_slow_pext(void) {
    unsigned r[4];
    cpuid(0, 0, r);
    if (memcmp(r + 1, "Auth", 4) && memcmp(r + 1, "Hygo", 4)) return 0;
    cpuid(1, 0, r);
    return (r[0] >> 8 & 15) + (r[0] >> 20 & 255) < 0x19;
}

int roth_features(void) {
    unsigned r[4], state;
    cpuid(0, 0, r);
    if (r[0] < 7) return 0;
    cpuid(1, 0, r);
    if (!has(r[2], 1u << 1 | 1u << 12 | 1u << 27 | 1u << 28))
        return 0; /* CLMUL, FMA, OSXSAVE, AVX */
    state = saved_state();
    int features = has_slow_pext() ? ROTH_AVX2 : ROTH_AVX2 | ROTH_FAST_PEXT;
    cpuid(7, 0, r);
    if (!has(state, 0x6) || !has(r[1], 1u << 3 | 1u << 5 | 1u << 8)) return 0; /* BMI, AVX2, BMI2 */
    if (has(r[2], 1u << 8)) features |= ROTH_GFNI;
    if (has(state, 0xe0) && has(r[1], 1u << 16 | 1u << 17 | 1u << 30 | 1u << 31)) {
        features |= ROTH_AVX512;
        if (has(r[2], 1u << 11)) features |= ROTH_AVX512_VNNI;
        if (has(r[1], 1u << 21) && has(r[2], 1u << 1)) features |= ROTH_AVX512_IFMA;
    }
#if defined(ROTH_COMPILES_AVX_VNNI)
    if (r[0] >= 1 && (cpuid(7, 1, r), has(r[0], 1u << 4))) features |= ROTH_AVX_VNNI;
#endif
    return features;
}
#elif defined(ROTH_ARM)
int roth_features(void) { return ROTH_NEON; }
#else
int roth_features(void) { return 0; }
#endif

/* One complete set of kernels, by the width of the vectors, and then each feature's own. */
void roth_install(Field *F, int features) {
    F->features = features;
    roth_install_scalar(F);
#if defined(ROTH_X86)
    if (features & ROTH_AVX512) {
        roth_install_avx512bw(F);
        if (features & ROTH_AVX512_VNNI) roth_install_avx512vnni(F);
        if (has(features, ROTH_AVX512_VNNI | ROTH_AVX512_IFMA | ROTH_GFNI)) roth_install_avx512(F);
        return;
    }
    if (features & ROTH_AVX2) {
        roth_install_avx2(F);
#if defined(ROTH_COMPILES_AVX_VNNI)
        if (features & ROTH_AVX_VNNI) roth_install_avx_vnni(F);
#endif
        if (features & ROTH_GFNI) roth_install_gfni(F);
        return;
    }
#elif defined(ROTH_ARM)
    if (features & ROTH_NEON) {
        roth_install_neon(F);
        return;
    }
#endif
    roth_install_portable(F);
}
