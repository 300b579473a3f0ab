/* The vocabulary of rows/carryless.h, by PCLMULQDQ. */
#define ROTH_CLMUL 1
typedef __m128i vdouble;

#define double_zero _mm_setzero_si128
#define double_xor _mm_xor_si128
#define double_store(to, x) _mm_storeu_si128((__m128i *)(to), x)
#define carryless(a, b)                                                                            \
    _mm_clmulepi64_si128(_mm_cvtsi64_si128((long long)(a)), _mm_cvtsi64_si128((long long)(b)), 0)
