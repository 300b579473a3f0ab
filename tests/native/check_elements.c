/* The operations that every kind of element has. */
#include <stdlib.h>

#include "checks.h"
#include "machine_words.h"

static Value at(const Field *F, View A, idx i, idx j) {
    Value x = {{0}};
    if (F->bits == 1) return small_value(roth_get(1, A.data + i * A.stride, j));
    memcpy(&x, A.data + i * A.stride + j * (F->bits / 8), F->bits / 8);
    return x;
}

static View zeros(int bits, idx rows, idx cols) {
    idx stride = (cols * bits + 511) / 512 * 64;
    return (View){calloc(rows * stride + ROTH_SPARE, 1), rows, cols, stride};
}

/* A tenth of the random entries are zero, for which logarithms have a path of their own. */
static View matrix(const Ring *R, idx rows, idx cols, int is_largest) {
    View A = zeros(R->table.bits, rows, cols);
    for (idx i = 0, size = R->table.bits / 8; i < rows; i++)
        for (idx j = 0; j < cols; j++) {
            Value x = random_value(R, is_largest, &seed);
            if (is_largest || roth_next_random(&seed) % 10)
                memcpy(A.data + i * A.stride + j * size, &x, size);
        }
    return A;
}

static View copy_of(View A) {
    A.data = memcpy(calloc(A.rows * A.stride + ROTH_SPARE, 1), A.data, A.rows * A.stride);
    return A;
}

static Value merged(const Ring *R, Value old, Value x, int mode) {
    return mode == ROTH_SET ? x : sum_of(R, old, mode == ROTH_SUB ? negative_of(R, x) : x);
}

static Value value_of(const Field *F, elem x) {
    Value value = {{0}};
    roth_put(F->bits, (char *)&value, 0, x);
    return value;
}

static void check_scalars(const Ring *R, int is_largest) {
    const Field *F = &R->table;
    Value a = random_value(R, is_largest, &seed), b = random_value(R, is_largest, &seed);
    elem x = roth_get(F->bits, (char *)&a, 0), y = roth_get(F->bits, (char *)&b, 0);
    expect(is_same(value_of(F, F->add(F, x, y)), sum_of(R, a, b)), F, "add");
    expect(is_same(value_of(F, F->neg(F, x)), negative_of(R, a)), F, "neg");
    if (y) expect(is_same(value_of(F, F->mul(F, x, y)), product_of(R, a, b)), F, "mul");
    if (x && F->is_field)
        expect(is_same(product_of(R, a, value_of(F, F->inv(F, x))), small_value(1)), F, "inv");
}

/* Row 0 gains a multiple of part of row 1, row 2 is scaled, and row 3 gains or loses row 1. */
static void check_rows(const Ring *R, idx n, int is_largest, int mode) {
    const Field *F = &R->table;
    View M = matrix(R, 4, n, is_largest), old = copy_of(M);
    char *x = M.data + M.stride, *last = M.data + 3 * M.stride;
    Value c = random_value(R, is_largest, &seed);
    if (is_same(c, small_value(0))) c = small_value(1);
    elem factor = roth_get(F->bits, (char *)&c, 0);
    F->axpy(F, M.data, 1, x, 2, n - 3, factor), F->scale(F, x + M.stride, n, factor);
    F->combine(F, last, last, x, n, mode);
    for (idx j = 0; j < n; j++) {
        Value term = j && j < n - 2 ? product_of(R, c, at(F, old, 1, j + 1)) : small_value(0);
        expect(is_same(at(F, M, 0, j), sum_of(R, at(F, old, 0, j), term)), F, "axpy");
        expect(is_same(at(F, M, 2, j), product_of(R, c, at(F, old, 2, j))), F, "scale");
        expect(is_same(at(F, M, 3, j), merged(R, at(F, old, 3, j), at(F, old, 1, j), mode)), F,
               "combine");
    }
    free(M.data), free(old.data);
}

static void check_gemv(const Ring *R, idx k, idx n, int is_largest, int mode) {
    const Field *F = &R->table;
    View x = matrix(R, 1, k, is_largest), B = matrix(R, k, n, is_largest), y = matrix(R, 1, n, 0);
    View old = copy_of(y);
    F->gemv(F, y.data, x.data, B, mode);
    for (idx j = 0; j < n; j += j < 9 || j > n - 30 ? 1 : 19) { /* the schoolbook is slow */
        Value sum = {{0}};
        for (idx t = 0; t < k; t++)
            sum = sum_of(R, sum, product_of(R, at(F, x, 0, t), at(F, B, t, j)));
        expect(is_same(at(F, y, 0, j), merged(R, at(F, old, 0, j), sum, mode)), F, "gemv");
    }
    free(x.data), free(B.data), free(y.data), free(old.data);
}

/* Out to integers and back. Where the order fits a word, the integers themselves are compared. */
static void check_integers(const Ring *R, idx n) {
    const Field *F = &R->table;
    int is_word = F->q < UINT64_MAX, size = is_word ? 8 : F->bits / 8;
    View x = matrix(R, 1, n, 0), integers = zeros(8 * size, 1, n), back = zeros(F->bits, 1, n);
    F->store(F, integers.data, x.data, n, size);
    expect(F->load(F, back.data, integers.data, n, size, F->largest), F, "load");
    for (idx j = 0; j < n; j++) {
        elem integer = R->prime ? 0 : at(F, x, 0, j).words[0];
        for (int t = F->degree - 1; R->prime && t >= 0; t--)
            integer = integer * F->p + digit_of(R, at(F, x, 0, j), t).words[0];
        if (is_word) expect(roth_get(64, integers.data, j) == integer, F, "store");
        expect(is_same(at(F, back, 0, j), at(F, x, 0, j)), F, "store and load");
    }
    if (is_word) {
        roth_put(64, integers.data, n / 2, F->q);
        expect(!F->load(F, back.data, integers.data, n, size, F->largest), F, "load's refusal");
    }
    free(x.data), free(integers.data), free(back.data);
}

static void check_coefficient_planes(const Ring *R, idx n, int mode) {
    const Field *F = &R->table, *P = F->prime_field;
    View x = matrix(R, 1, n, 0), y = matrix(R, 1, n, 0), old = copy_of(y);
    View planes = zeros(P->bits, F->degree, n);
    F->split(F, planes, x.data, 0, NULL), F->join(F, y.data, planes, mode, NULL);
    for (idx j = 0; j < n; j++) {
        for (int t = 0; t < F->degree; t++)
            expect(is_same(at(P, planes, t, j), digit_of(R, at(F, x, 0, j), t)), F, "split");
        expect(is_same(at(F, y, 0, j), merged(R, at(F, old, 0, j), at(F, x, 0, j), mode)), F,
               "join");
    }
    free(x.data), free(y.data), free(old.data), free(planes.data);
}

static elem power_modulo(elem base, elem exponent, elem p) {
    elem power = 1;
    for (; exponent; exponent /= 2, base = base * base % p)
        if (exponent % 2) power = power * base % p;
    return power;
}

static elem prime_before(elem p) {
    p -= 2;
    for (elem d = 3; d * d <= p; d += 2)
        if (p % d == 0) return prime_before(p);
    return p;
}

/* The primes and the weights of products/large_residues.h. Their product is above 2 m^2. */
static void prepare_residues(Ring *R) {
    Splitting *s = &R->table.splitting;
    idx digits = R->table.bits / 16, count = s->count = R->table.bits / 11 + 1;
    double *primes = R->memory[0] = calloc(2 * count, 8), *weights[3];
    for (int i = 0; i < 3; i++)
        s->weights[i] = weights[i] = R->memory[1 + i] = calloc((count + 1) * digits, 8);
    for (elem r = 0, p = (1 << 23) + 1; r < (elem)count; r++)
        p = prime_before(p), primes[2 * r] = (double)p, primes[2 * r + 1] = 1 / (double)p;
    s->primes = primes;
    for (idx r = 0; r <= count; r++) {
        elem p = r < count ? (elem)primes[2 * r] : 2, others = 1;
        Value multiple = small_value(1);
        for (idx t = 0; t < count; t++)
            if (t != r) {
                others = others * (elem)primes[2 * t] % p;
                multiple = product_of(R, multiple, small_value((elem)primes[2 * t]));
            }
        if (r == count) multiple = negative_of(R, multiple);
        for (idx d = 0; d < digits; d++) {
            elem plain = power_modulo(65536 % p, d, p);
            weights[0][r * digits + d] = (double)(plain * power_modulo(others, p - 2, p) % p);
            weights[1][r * digits + d] = (double)plain;
            weights[2][d * (count + 1) + r] = (double)(multiple.words[d / 4] >> d % 4 * 16 & 65535);
        }
    }
}

/* Two rows are split, multiplied entry by entry modulo each prime, and joined. */
static void check_residue_planes(const Ring *R, idx n, int is_largest, int mode) {
    const Field *F = &R->table;
    idx count = F->splitting.count;
    View x = matrix(R, 2, n, is_largest), y = matrix(R, 1, n, 0), old = copy_of(y);
    View a = zeros(32, count, n), b = zeros(32, count, n);
    double *scratch = calloc(32 * (count + 1 + F->bits / 16), 8);
    F->split(F, a, x.data, 0, scratch), F->split(F, b, x.data + x.stride, 1, scratch);
    for (idx r = 0; r < count; r++)
        for (idx j = 0; j < n; j++) {
            char *to = a.data + r * a.stride;
            elem product = roth_get(32, to, j) * roth_get(32, b.data + r * b.stride, j);
            roth_put(32, to, j, product % (elem)F->splitting.primes[2 * r]);
        }
    F->join(F, y.data, a, mode, scratch);
    for (idx j = 0; j < n; j++) {
        Value product = product_of(R, at(F, x, 0, j), at(F, x, 1, j));
        expect(is_same(at(F, y, 0, j), merged(R, at(F, old, 0, j), product, mode)), F, "residues");
    }
    free(x.data), free(y.data), free(old.data), free(a.data), free(b.data), free(scratch);
}

void check_elements(Ring *R) {
    const Field *F = &R->table;
    if (F->kind == ROTH_LIMBS) prepare_residues(R);
    for (int t = 0; t < 12; t++) check_scalars(R, !t);
    for (int mode = ROTH_SET; mode <= ROTH_SUB; mode++) {
        if (mode != ROTH_SET) check_rows(R, 67, 0, mode), check_rows(R, 5, 1, mode);
        check_gemv(R, 2, 7, 0, mode), check_gemv(R, 5, 1100, 0, mode);
        check_gemv(R, mode == ROTH_ADD && F->bits <= 16 ? 300 : 9, 33, 1, mode);
        if (R->prime) check_coefficient_planes(R, 3, mode), check_coefficient_planes(R, 601, mode);
        if (F->kind == ROTH_LIMBS) check_residue_planes(R, 71, mode == ROTH_SUB, mode);
    }
    check_integers(R, 131);
}
