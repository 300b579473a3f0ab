#include "schoolbook.h"

#include <stdlib.h>

#include "machine_words.h"

typedef unsigned __int128 twice;

Value small_value(uint64_t x) { return (Value){{x}}; }
int is_same(Value a, Value b) { return !memcmp(&a, &b, sizeof a); }
static int bit_of(Value a, int i) { return a.words[i / 64] >> i % 64 & 1; }

static int bit_length(Value a) {
    int length = 64 * VALUE_WORDS;
    while (length && !bit_of(a, length - 1)) length--;
    return length;
}

/* a + b or a - b, which wrap round. The top bit of a Value serves as its sign. */
static Value wrapping_sum(Value a, Value b, int is_minus) {
    twice carry = is_minus;
    for (int i = 0; i < VALUE_WORDS; i++, carry >>= 64)
        a.words[i] = (uint64_t)(carry += (twice)a.words[i] + (is_minus ? ~b.words[i] : b.words[i]));
    return a;
}

static Value less_modulus(const Ring *R, Value a) {
    Value less = wrapping_sum(a, R->modulus, 1);
    return bit_of(less, 64 * VALUE_WORDS - 1) ? a : less;
}

Value digit_of(const Ring *R, Value a, int t) {
    const Field *F = &R->table;
    Value digit = {{0}};
    if (F->p == 2) return small_value(bit_of(a, t));
    if (F->kind == ROTH_LOGARITHM) {
        while (t--) a.words[0] /= F->p;
        return small_value(a.words[0] % F->p);
    }
    int size = F->prime_field->bits / 8;
    memcpy(&digit, (char *)&a + t * size, size);
    return digit;
}

Value from_digits(const Ring *R, const Value *digits) {
    const Field *F = &R->table;
    Value a = {{0}};
    for (int t = F->degree - 1, size = F->prime_field->bits / 8; t >= 0; t--)
        if (F->p == 2) a.words[t / 64] |= digits[t].words[0] << t % 64;
        else if (F->kind == ROTH_LOGARITHM) a.words[0] = a.words[0] * F->p + digits[t].words[0];
        else memcpy((char *)&a + t * size, digits + t, size);
    return a;
}

Value sum_of(const Ring *R, Value a, Value b) {
    Value digits[MOST_DEGREE];
    if (R->table.p == 2) {
        for (int i = 0; i < VALUE_WORDS; i++) a.words[i] ^= b.words[i];
        return a;
    }
    if (!R->prime) return less_modulus(R, wrapping_sum(a, b, 0));
    for (int t = 0; t < R->table.degree; t++)
        digits[t] = sum_of(R->prime, digit_of(R, a, t), digit_of(R, b, t));
    return from_digits(R, digits);
}

Value negative_of(const Ring *R, Value a) {
    Value digits[MOST_DEGREE];
    if (R->table.p == 2) return a;
    if (!R->prime) return less_modulus(R, wrapping_sum(R->modulus, a, 1));
    for (int t = 0; t < R->table.degree; t++) digits[t] = negative_of(R->prime, digit_of(R, a, t));
    return from_digits(R, digits);
}

/* Modulo m, 2 a; in GF(2^k), x a. */
static Value doubled(const Ring *R, Value a) {
    if (!R->prime) return sum_of(R, a, a);
    int k = R->table.degree;
    a = wrapping_sum(a, a, 0);
    if (!bit_of(a, k)) return a;
    a.words[k / 64] ^= (uint64_t)1 << k % 64;
    for (int i = 0; i < 5 && R->recipe.terms[i].coefficient; i++) {
        int e = R->recipe.terms[i].exponent;
        a.words[e / 64] ^= (uint64_t)1 << e % 64;
    }
    return a;
}

static Value polynomial_product(const Ring *R, Value a, Value b) {
    const Ring *P = R->prime;
    int k = R->table.degree;
    Value total[2 * k];
    memset(total, 0, sizeof total);
    for (int i = 0; i < k; i++)
        for (int j = 0; j < k; j++)
            total[i + j] =
                sum_of(P, total[i + j], product_of(P, digit_of(R, a, i), digit_of(R, b, j)));
    for (int top = 2 * k - 2; top >= k; top--)
        for (int i = 0; i < 5; i++) {
            Value *place = total + top - k + R->recipe.terms[i].exponent;
            Value term = product_of(P, total[top], small_value(R->recipe.terms[i].coefficient));
            *place = sum_of(P, *place, negative_of(P, term));
        }
    return from_digits(R, total);
}

Value product_of(const Ring *R, Value a, Value b) {
    const Field *F = &R->table;
    Value total = {{0}};
    if (F->kind == ROTH_RESIDUE) return small_value((twice)a.words[0] * b.words[0] % F->p);
    if (R->prime && F->p != 2) return polynomial_product(R, a, b);
    for (int i = F->bits - 1; i >= 0; i--) { /* by Horner's rule, on the bits of b */
        total = doubled(R, total);
        if (bit_of(b, i)) total = sum_of(R, total, a);
    }
    return total;
}

Value random_value(const Ring *R, int is_largest, uint64_t *seed) {
    Value digits[MOST_DEGREE], a = {{0}};
    if (R->prime) {
        for (int t = 0; t < R->table.degree; t++)
            digits[t] = random_value(R->prime, is_largest, seed);
        return from_digits(R, digits);
    }
    if (is_largest) return negative_of(R, small_value(1));
    if (R->table.p) return small_value(roth_next_random(seed) % R->table.p);
    for (int i = 0, length = bit_length(R->modulus); i < length; i++)
        a.words[i / 64] |= (roth_next_random(seed) & 1) << i % 64;
    return less_modulus(R, a);
}

static int element_bits(int bits) {
    int size = 8;
    while (size < bits) size = size < 64 ? 2 * size : size + 64;
    return size;
}

static elem word_product(const Ring *R, elem a, elem b) {
    return product_of(R, small_value(a), small_value(b)).words[0];
}

static void build_logarithms(Ring *R) {
    Field *F = &R->table;
    uint32_t *log = R->memory[0] = calloc(F->q, 4), *zech = R->memory[1] = calloc(F->q, 8);
    uint16_t *exp = R->memory[2] = calloc(F->q, 8);
    uint64_t *spread = R->memory[3] = calloc(F->q, 32);
    elem period = F->q - 1;
    for (elem generator = F->p, order = 0; order != period; generator++) {
        elem x = 1;
        for (order = 0; !order || x > 1; x = word_product(R, x, generator))
            exp[order] = exp[order + period] = (uint16_t)x, log[x] = (uint32_t)order++;
    }
    log[0] = (uint32_t)(2 * period);
    for (elem i = 0; i < 2 * period; i++) {
        elem x = exp[i];
        zech[i] = log[x - x % F->p + (x + 1) % F->p];
        for (int t = 0; t < F->degree; t++, x /= F->p)
            spread[i] |= x % F->p << t * (64 / F->degree);
    }
    F->log = log, F->exp = exp, F->zech = zech, F->spread = F->p > 2 ? spread : NULL;
}

static void build_byte_tables(Ring *R) {
    Field *F = &R->table;
    uint8_t *nibbles = R->memory[4] = calloc(256, 32);
    uint64_t *affine = R->memory[5] = calloc(256, 8);
    for (elem c = 0; c < F->q; c++) {
        for (elem i = 0, x = 0; i < 32; i++, x = i < 16 ? i : (i - 16) << 4)
            if (x < F->q) nibbles[32 * c + i] = (uint8_t)word_product(R, c, x);
        for (int bit = 0; bit < 64; bit++)
            if (bit % 8 < F->degree)
                affine[c] |= (word_product(R, c, 1 << bit % 8) >> (7 - bit / 8) & 1) << bit;
    }
    F->nibbles = nibbles, F->affine = affine;
}

/* As rows/carryless.h and rows/odd_extension.h describe it. */
static void build_reduction(Ring *R) {
    Field *F = &R->table;
    int k = F->degree, words = (k + 63) / 64, size = F->prime_field->bits / 8;
    uint64_t *reduction = R->memory[0] = calloc(2 * sizeof(Value) + ROTH_SPARE, 1);
    for (int i = 0; i < 5 && R->recipe.terms[i].coefficient; i++) {
        int e = R->recipe.terms[i].exponent;
        Value negated = negative_of(R->prime, small_value(R->recipe.terms[i].coefficient));
        if (F->p == 2) reduction[e / 64] |= (uint64_t)1 << e % 64;
        else memcpy((char *)reduction + (k - 1 - e) * size, &negated, size);
    }
    if (F->p == 2) { /* in the long division of x^2k, the remainders are the powers of x */
        Value power = {{0}};
        memcpy(&power, reduction, 8 * words);
        for (int e = k - 1; e >= 0; e--, power = doubled(R, power))
            reduction[words + e / 64] |= (uint64_t)bit_of(power, k - 1) << e % 64;
    }
    F->reduction = (const char *)reduction;
}

static void lay_out_extension(Ring *R, int features) {
    Field *F = &R->table;
    R->prime = new_ring((Recipe){R->recipe.power, R->recipe.offset}, 1, features);
    F->prime_field = &R->prime->table;
    if (F->q <= 65536) {
        F->kind = ROTH_LOGARITHM, F->bits = F->q <= 256 ? 8 : 16;
        build_logarithms(R);
        if (F->p == 2 && F->bits == 8) build_byte_tables(R);
        return;
    }
    F->kind = F->p == 2 ? ROTH_BITS : ROTH_DIGITS;
    F->bits = element_bits(F->degree * F->prime_field->bits);
    build_reduction(R);
}

Ring *new_ring(Recipe recipe, int is_field, int features) {
    Ring *R = calloc(1, sizeof *R);
    Field *F = &R->table;
    R->recipe = recipe, R->modulus.words[recipe.power / 64] = (uint64_t)1 << recipe.power % 64;
    R->modulus = wrapping_sum(R->modulus, small_value(llabs(recipe.offset)), recipe.offset < 0);
    memcpy(F->divisor.plain, &R->modulus, sizeof R->modulus);
    int length = bit_length(R->modulus);
    F->degree = recipe.degree ? recipe.degree : 1, F->is_field = is_field;
    F->p = length <= 64 ? R->modulus.words[0] : 0;
    twice order = F->p ? 1 : (twice)1 << 64;
    for (int t = 0; t < F->degree && !(order >> 64); t++) order *= F->p;
    F->q = order >> 64 ? UINT64_MAX : (elem)order, F->largest = F->q - !(order >> 64);
    F->kind = F->p ? ROTH_RESIDUE : ROTH_LIMBS, F->bits = F->q == 2 ? 1 : element_bits(length);
    if (F->degree > 1) lay_out_extension(R, features);
    roth_install(F, features);
    return R;
}

void free_ring(Ring *R) {
    if (R->prime) free_ring(R->prime);
    for (size_t i = 0; i < sizeof R->memory / sizeof *R->memory; i++) free(R->memory[i]);
    free(R);
}
