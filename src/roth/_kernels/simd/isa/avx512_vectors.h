/* The vector vocabulary of isa/kernels.h in AVX-512 with VNNI, except for byte_times. */
#define VBYTES 64
#define MR 12

typedef __m512i vint, vpair, vbyte;
typedef __m512d vreal;

#define byte_zero _mm512_setzero_si512
#define byte_load(from) _mm512_loadu_si512((const void *)(from))
#define byte_store(to, x) _mm512_storeu_si512((void *)(to), x)
#define byte_xor _mm512_xor_si512

#define int_zero byte_zero
#define int_store byte_store
#define pair_load byte_load
#define pair_repeat(from) _mm512_set1_epi32((int)roth_load32(from))

#if defined(ROTH_GNU) && !defined(__clang__)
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

#define real_repeat _mm512_set1_pd
#define real_load _mm512_loadu_pd
#define real_store _mm512_storeu_pd
#define real_fma(sum, a, b) _mm512_fmadd_pd(a, b, sum)

/* The mask of the first n >= 0 bytes of a vector. */
INLINE __mmask64 first_bytes(idx n) { return n >= 64 ? ~(uint64_t)0 : ((uint64_t)1 << n) - 1; }
