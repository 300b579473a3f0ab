/* Checks the C kernels of the best instruction set against schoolbook arithmetic, without Python,
 * so that they can be cross-compiled and run under an emulator. */
#include <stdio.h>
#include <stdlib.h>

#include "cutoffs.h"

static uint64_t seed = 1;
static long checks, failures;

static void expect(int holds, const Field *F, const char *what) {
    checks++;
    if (!holds && failures++ < 10) printf("FAILED: %s, q = %llu\n", what, (unsigned long long)F->q);
}

static elem times(const Field *F, elem a, elem b) {
    elem total = 0;
    if (F->degree == 1) return (elem)((unsigned __int128)a * b % F->p);
    for (; b; b >>= 1, a = a << 1 ^ (a & 128 ? 0x11d : 0)) total ^= b & 1 ? a : 0;
    return total;
}

static elem merged(const Field *F, elem old, elem x, int mode) {
    if (mode == ROTH_SET) return x;
    if (F->p == 2) return old ^ x;
    return (old + (mode == ROTH_SUB ? F->p - x : x)) % F->p;
}

static elem at(const Field *F, View A, idx i, idx j) {
    return roth_get(F->bits, A.data + i * A.stride, j);
}

/* Style 0 is random, and styles 1 and 2 are the extremes of plain and of centred entries. */
static View matrix(const Field *F, idx rows, idx cols, int style) {
    idx stride = (cols * F->bits + 511) / 512 * 64;
    View A = {calloc(rows * stride + ROTH_SPARE, 1), rows, cols, stride};
    for (idx i = 0; i < rows; i++)
        for (idx j = 0; j < cols; j++)
            roth_put(F->bits, A.data + i * stride, j,
                     style == 0   ? roth_next_random(&seed) % F->q
                     : style == 1 ? F->q - 1
                                  : F->q / 2);
    return A;
}

/* One tile of an engine, or with e = NULL a vector by a matrix. */
static void check_product(const Field *F, const Engine *e, idx m, idx k, idx n, int style,
                          int mode) {
    View A = matrix(F, m, k, style), B = matrix(F, k, n, style), C = matrix(F, m, n, 0), old = C;
    old.data = memcpy(malloc(m * C.stride), C.data, m * C.stride);
    if (e) {
        char *a = calloc(e->a_bytes + ROTH_SPARE, 1), *b = calloc(e->b_bytes + ROTH_SPARE, 1);
        e->pack_a(F, a, A), e->pack_b(F, b, B), e->tile(F, a, b, k, C, mode);
        free(a), free(b);
    } else {
        F->gemv(F, C.data, A.data, B, mode);
    }
    for (idx i = 0; i < m; i++)
        for (idx j = 0; j < n; j++) {
            elem sum = 0;
            for (idx t = 0; t < k; t++)
                sum = merged(F, sum, times(F, at(F, A, i, t), at(F, B, t, j)), ROTH_ADD);
            expect(at(F, C, i, j) == merged(F, at(F, old, i, j), sum, mode), F,
                   e ? "tile" : "gemv");
        }
    free(A.data), free(B.data), free(C.data), free(old.data);
}

static void check_axpy(const Field *F, idx i, idx j, idx n) {
    View M = matrix(F, 3, 400, 0);
    elem c = 1 + roth_next_random(&seed) % (F->q - 1);
    memcpy(M.data + 2 * M.stride, M.data, M.stride);
    F->axpy(F, M.data, i, M.data + M.stride, j, n, c);
    for (idx t = 0; t < 400; t++) {
        elem term = t >= i && t < i + n ? times(F, c, at(F, M, 1, t - i + j)) : 0;
        expect(at(F, M, 0, t) == merged(F, at(F, M, 2, t), term, ROTH_ADD), F, "axpy");
    }
    free(M.data);
}

/* Companion matrices, whose polynomials are known. In lane 0, x^2 divides the polynomial. */
static void check_lanes(const Field *F, idx n) {
    View f = matrix(F, F->lanes, n, 0), flat = matrix(F, F->lanes, n * n, 0),
         out = matrix(F, F->lanes, n + 1, 0);
    double *scratch = malloc(8 * F->lanes * n * (n + 3));
    char squarefree[8];
    roth_put(F->bits, f.data, 0, 0), roth_put(F->bits, f.data, 1, 0);
    for (idx l = 0; l < F->lanes; l++)
        for (idx t = 0; t < n * n; t++)
            roth_put(F->bits, flat.data + l * flat.stride, t,
                     t % n == n - 1 ? merged(F, 0, at(F, f, l, t / n), ROTH_SUB)
                                    : t / n == t % n + 1);
    F->lanes_charpoly(F, out, squarefree, flat, scratch);
    for (idx l = 0; l < F->lanes; l++)
        for (idx t = 0; t <= n; t++)
            expect(at(F, out, l, t) == (t < n ? at(F, f, l, t) : 1), F, "lanes");
    expect(!squarefree[0] && (F->p < 60000 || squarefree[1]), F, "squarefree");
    free(f.data), free(flat.data), free(out.data), free(scratch);
}

static void check_field(elem p, int degree) {
    static uint8_t nibbles[32 * 256];
    static uint64_t affine[256];
    Field F = {.p = p, .q = degree > 1 ? 256 : p, .degree = degree};
    F.bits = F.q == 2 ? 1 : F.q <= 256 ? 8 : F.q <= 65536 ? 16 : F.q >> 32 ? 64 : 32;
    if (degree > 1) {
        for (elem c = 0; c < 256; c++) {
            for (int i = 0; i < 32; i++)
                nibbles[32 * c + i] = (uint8_t)times(&F, c, i < 16 ? i : (i - 16) << 4);
            for (int bit = 0; bit < 64; bit++)
                affine[c] |= (times(&F, c, 1 << bit % 8) >> (7 - bit / 8) & 1) << bit;
        }
        F.nibbles = nibbles, F.affine = affine;
    }
    roth_install(&F, roth_best_isa());
    for (int style = 0; style < 3; style++)
        for (int mode = ROTH_SET; mode <= ROTH_SUB; mode++) {
            for (const Engine *e = &F.engine; e;
                 e = e == &F.engine && F.deep_engine.tile ? &F.deep_engine : NULL) {
                check_product(&F, e, e->mr, e->kc, e->nr, style, mode);
                check_product(&F, e, e->mr - 1, 13, e->nr - 1, style, mode);
            }
            check_product(&F, NULL, 1, 301, 531, style, mode);
        }
    for (idx t = 0; t < 70; t += 3) check_axpy(&F, t, 69 - t, 4 * t + 1);
    if (F.lanes) check_lanes(&F, 3), check_lanes(&F, CUT_BERKOWITZ_SIZE);
}

int main(void) {
    const elem one = 1, primes[] = {2,
                                    3,
                                    251,
                                    257,
                                    4093,
                                    4099,
                                    65521,
                                    65537,
                                    8388593,
                                    8388617,
                                    (one << 31) - 1,
                                    (one << 32) - 5,
                                    (one << 32) + 15,
                                    (one << 42) - 11,
                                    (one << 42) + 15,
                                    (one << 52) - 47,
                                    (one << 61) - 1,
                                    (one << 63) - 25};
    const char *names[] = {"portable", "neon", "avx2", "avx512vnni", "avx512"};
    for (size_t i = 0; i < sizeof primes / sizeof *primes; i++) check_field(primes[i], 1);
    check_field(2, 8);
    printf("%s kernels: %ld entries compared, %ld wrong\n", names[roth_best_isa()], checks,
           failures);
    return failures != 0;
}
