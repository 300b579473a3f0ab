/* Scalar arithmetic, and the row operations that no vector unit serves. */
#include "machine_words.h"

#include "rows/limbs.h"
#include "rows/wide.h"
#include "rows/any_word.h"
#include "rows/large_modulus.h"
#include "rows/odd_extension.h"

/* One operation over GF(p^k) makes many over GF(p), so the two have a circle each. */
uint64_t *roth_temporary(const Field *F) {
    static _Thread_local Element circles[2][8];
    static _Thread_local unsigned turns[2];
    int level = F->degree > 1;
    return circles[level][turns[level]++ % 8].words;
}

static elem prime_add(const Field *F, elem a, elem b) { return roth_merge(a, b, F->p, ROTH_ADD); }
static elem word_quotient(const Field *F, elem a, elem b) { return a / b; }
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
    for (int exponent = 1; exponent <= 128; exponent++) {
        power = prime_add(F, power, power);
        if (exponent == 128) F->r_squared = power;
        if (exponent == 64) F->r = power;
    }
}

static int bit_length(const uint64_t *x, int words) {
    int length = 64 * (words = limbs_length(x, words));
    while (length && !(x[words - 1] >> (length - 1) % 64)) length--;
    return length;
}

static void xor_shifted(uint64_t *y, const uint64_t *x, int words, int shift) {
    for (int i = 0; i + shift / 64 < words; i++)
        y[i + shift / 64] ^= x[i] << shift % 64 | (i ? x[i - 1] >> 1 >> (63 - shift % 64) : 0);
}

/* Euclid's algorithm over GF(2), with r[i] = s[i] a throughout. */
static elem bits_inv(const Field *F, elem a) {
    uint64_t r[2][ROTH_MOST_WORDS + 1] = {{0}}, s[2][ROTH_MOST_WORDS + 1] = {{0}, {1}};
    int words = F->degree / 64 + 1, length[2], i;
    memcpy(r[0], F->reduction, (F->degree + 63) / 64 * 8);
    r[0][F->degree / 64] |= (uint64_t)1 << F->degree % 64;
    roth_put(F->bits, (char *)r[1], 0, a);
    length[0] = F->degree + 1, length[1] = bit_length(r[1], words);
    for (i = 1; length[i] > 1; length[i] = bit_length(r[i], words)) {
        i = length[1] > length[0];
        xor_shifted(r[i], r[!i], words, length[i] - length[!i]);
        xor_shifted(s[i], s[!i], words, length[i] - length[!i]);
    }
    return scalar_result(F, (char *)s[i]);
}

static elem same(const Field *F, elem a) { return a; }

static void install_residue(Field *F) {
    F->add = prime_add, F->neg = prime_neg, F->inv = prime_inv, F->quotient = word_quotient;
    F->mul = F->bits < 64 ? narrow_mul : F->is_montgomery ? wide_mul : any_mul;
    F->p_inverse = F->p; /* for an odd p, right to 3 bits; each Newton step doubles them */
    for (int i = 0; i < 5; i++) F->p_inverse *= 2 - F->p * F->p_inverse;
    if (F->is_montgomery) montgomery_constants(F);
    else if (F->bits == 64) F->axpy = any_axpy, F->scale = any_scale, F->gemv = any_gemv;
}

/* Before the vector kernels, which need the scalars. F->divisor.plain holds the modulus, or p. */
void roth_install_scalar(Field *F) {
    set_divisor(&F->divisor, F->divisor.plain, ROTH_MOST_WORDS);
    F->is_montgomery = F->kind == ROTH_RESIDUE && F->p & 1 && F->p >> 63 == 0;
    F->load = load_wide, F->store = store_wide;
    switch (F->kind) {
    case ROTH_RESIDUE: install_residue(F); break;
    case ROTH_LIMBS: install_large_modulus(F); break;
    case ROTH_DIGITS: install_digits(F); break;
    case ROTH_LOGARITHM:
        F->add = log_add, F->mul = log_mul, F->neg = log_neg, F->inv = log_inv;
        break;
    default:
        F->axpy = axpy_by_gemv, F->scale = scale_by_gemv;
        F->add = add_by_rows, F->mul = mul_by_rows, F->neg = same, F->inv = bits_inv;
    }
}
