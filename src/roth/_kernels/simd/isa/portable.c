/* The vector vocabulary of isa/kernels.h for any processor: the reference for every other
 * instruction set. The compiler maps its vectors to whatever registers there are. */
#include "cutoffs.h"

#define VBYTES 16
#define MR 4

typedef struct {
    int32_t v[4];
} vint;
typedef struct {
    int16_t v[8];
} vpair;
typedef double vreal __attribute__((vector_size(16)));
typedef uint64_t vbyte __attribute__((vector_size(16)));
typedef uint8_t Bytes __attribute__((vector_size(16)));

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

INLINE vreal real_repeat(double x) { return (vreal){x, x}; }
INLINE vreal real_load(const double *from) {
    vreal r;
    memcpy(&r, from, 16);
    return r;
}
INLINE void real_store(double *to, vreal x) { memcpy(to, &x, 16); }
INLINE vreal real_fma(vreal sum, vreal a, vreal b) { return sum + a * b; }

INLINE vbyte byte_zero(void) { return (vbyte){0, 0}; }
INLINE vbyte byte_repeat(int x) { return (vbyte)((Bytes){0} + (uint8_t)x); }
INLINE vbyte byte_load(const char *from) {
    vbyte r;
    memcpy(&r, from, 16);
    return r;
}
INLINE void byte_store(char *to, vbyte x) { memcpy(to, &x, 16); }
INLINE vbyte byte_xor(vbyte a, vbyte b) { return a ^ b; }
INLINE vbyte byte_add(vbyte a, vbyte b) { return (vbyte)((Bytes)a + (Bytes)b); }
INLINE vbyte byte_least(vbyte x, vbyte y) {
    Bytes a = (Bytes)x, b = (Bytes)y;
    ROLLED for (int i = 0; i < 16; i++) a[i] = a[i] < b[i] ? a[i] : b[i];
    return (vbyte)a;
}

/* Each byte of x, which is below 16, is replaced by that entry of the table. */
NOT_INLINE vbyte byte_lookup(const uint8_t *table, vbyte x) {
    uint64_t first = 0, second = 0, low = x[0], high = x[1];
    UNROLL for (int i = 0; i < 64; i += 8) {
        first |= (uint64_t)table[(uint8_t)(low >> i)] << i;
        second |= (uint64_t)table[(uint8_t)(high >> i)] << i;
    }
    return (vbyte){first, second};
}

#include "isa/clmul_plain.h"
#include "isa/kernels.h"

void roth_install_portable(Field *F) { install_kernels(F); }
