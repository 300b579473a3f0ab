/* The vector vocabulary of isa/kernels.h in plain C: the reference for every other instruction set.
 */
#include "cutoffs.h"

#define VBYTES 16
#define MR 4

typedef struct {
    int32_t v[4];
} vint;
typedef struct {
    int16_t v[8];
} vpair;
typedef struct {
    double v[2];
} vreal;
typedef struct {
    uint64_t v[2];
} vbyte;

INLINE vint int_zero(void) {
    vint r = {{0}};
    return r;
}
INLINE void int_store(int32_t *to, vint x) { memcpy(to, &x, 16); }
INLINE vpair pair_load(const char *from) {
    vpair r;
    memcpy(&r, from, 16);
    return r;
}
INLINE vpair pair_repeat(const char *from) {
    vpair r;
    for (int i = 0; i < 4; i++) memcpy(r.v + 2 * i, from, 4);
    return r;
}
INLINE vint pair_dot(vint sum, vpair a, vpair b) {
    for (int i = 0; i < 4; i++)
        sum.v[i] += a.v[2 * i] * b.v[2 * i] + a.v[2 * i + 1] * b.v[2 * i + 1];
    return sum;
}

INLINE vreal real_repeat(double x) {
    vreal r = {{x, x}};
    return r;
}
INLINE vreal real_load(const double *from) {
    vreal r = {{from[0], from[1]}};
    return r;
}
INLINE void real_store(double *to, vreal x) { to[0] = x.v[0], to[1] = x.v[1]; }
INLINE vreal real_fma(vreal sum, vreal a, vreal b) {
    sum.v[0] += a.v[0] * b.v[0], sum.v[1] += a.v[1] * b.v[1];
    return sum;
}

INLINE vbyte byte_zero(void) {
    vbyte r = {{0}};
    return r;
}
INLINE vbyte byte_load(const char *from) {
    vbyte r;
    memcpy(&r, from, 16);
    return r;
}
INLINE void byte_store(char *to, vbyte x) { memcpy(to, &x, 16); }
INLINE vbyte byte_xor(vbyte a, vbyte b) {
    a.v[0] ^= b.v[0], a.v[1] ^= b.v[1];
    return a;
}
INLINE vbyte byte_times(const Field *F, vbyte x, elem c) {
    const uint8_t *table = F->nibbles + 32 * c;
    uint8_t b[16];
    memcpy(b, &x, 16);
    for (int i = 0; i < 16; i++) b[i] = table[b[i] & 15] ^ table[16 + (b[i] >> 4)];
    return byte_load((const char *)b);
}

#define BYTEWISE(name, result)                                                                     \
    INLINE vbyte name(vbyte x, vbyte y) {                                                          \
        uint8_t a[16], b[16];                                                                      \
        memcpy(a, &x, 16), memcpy(b, &y, 16);                                                      \
        for (int i = 0; i < 16; i++) a[i] = (uint8_t)(result);                                     \
        return byte_load((const char *)a);                                                         \
    }
BYTEWISE(byte_add, a[i] + b[i])
BYTEWISE(byte_least, a[i] < b[i] ? a[i] : b[i])

INLINE vbyte byte_repeat(int x) {
    vbyte r;
    memset(&r, x, 16);
    return r;
}

#include "isa/clmul_plain.h"
#include "isa/kernels.h"

void roth_install_portable(Field *F) { install_kernels(F); }
