/* The kernels for elements of one word: products, lanes and the searches over GF(2). */
#include <stdlib.h>

#include "checks.h"
#include "codes/bit_planes.h"
#include "codes/tableau.h"
#include "cutoffs.h"

static uint8_t byte_products[256][256]; /* of the GF(2^k) in hand */

static elem times(const Field *F, elem a, elem b) {
    if (F->degree > 1) return byte_products[a][b];
    if (F->bits <= 16) return (uint32_t)(a * b) % (uint32_t)F->p;
    return (elem)((unsigned __int128)a * b % F->p);
}

static elem merged(const Field *F, elem old, elem x, int mode) {
    if (mode == ROTH_SET) return x;
    if (F->p == 2) return old ^ x;
    unsigned __int128 sum = (unsigned __int128)old + (mode == ROTH_SUB ? F->p - x : x);
    return (elem)(sum < F->p ? sum : sum - F->p);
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

/* One tile of an engine. With e = NULL, a vector by a matrix, or else one strip by tables. */
static void check_product(const Field *F, const Engine *e, idx m, idx k, idx n, int style,
                          int mode) {
    View A = matrix(F, m, k, style), B = matrix(F, k, n, style), C = matrix(F, m, n, 0), old = C;
    old.data = memcpy(malloc(m * C.stride), C.data, m * C.stride);
    if (e) {
        char *a = calloc(e->a_bytes + ROTH_SPARE, 1), *b = calloc(e->b_bytes + ROTH_SPARE, 1);
        e->pack_a(F, a, A), e->pack_b(F, b, B), e->tile(F, a, b, k, C, mode);
        free(a), free(b);
    } else if (m > 1) {
        uint64_t *packed = calloc(m * (k / F->lookup.pass + 1), 8);
        char *scratch = malloc(F->lookup.scratch_bytes);
        F->lookup.pack(packed, A), F->lookup.strip(C, packed, B, scratch, mode);
        free(packed), free(scratch);
    } else {
        F->gemv(F, C.data, A.data, B, mode);
    }
    for (idx i = 0; i < m; i++)
        for (idx j = 0; j < n; j++) {
            elem sum = 0;
            for (idx t = 0; t < k; t++)
                sum = merged(F, sum, times(F, at(F, A, i, t), at(F, B, t, j)), ROTH_ADD);
            expect(at(F, C, i, j) == merged(F, at(F, old, i, j), sum, mode), F,
                   e       ? "tile"
                   : m > 1 ? "strip"
                           : "gemv");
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

/* Each row of `given` is y, c and x, of n entries each. The first entry of y takes the product of c
 * and x instead, and the first of c whether it is zero. */
static void check_slabs(const Field *F, idx n, int style, int mode) {
    const Slabs *S = &F->slabs;
    View given = matrix(F, S->lanes, 3 * n, style), found = matrix(F, S->lanes, 3 * n, 0);
    char *y = calloc(3 * n + 64, S->size), *c = y + n * S->size, *x = c + n * S->size;
    roth_put(F->bits, given.data + (S->lanes - 1) * given.stride, n, 0);
    S->gather(F, y, given);
    S->dot(F, y, x, n, c), S->axpy(F, y + S->size, x + S->size, n - 1, c, mode);
    int state = S->is_zero(F, c, c), expected = 0;
    S->scatter(F, found, y);
    for (idx l = 0; l < S->lanes; l++) {
        elem factor = at(F, given, l, n), sum = at(F, given, l, 0);
        for (idx j = 0; j < n; j++) {
            elem entry = at(F, given, l, 2 * n + j), old = at(F, given, l, j);
            sum = merged(F, sum, times(F, at(F, given, l, n + j), entry), ROTH_ADD);
            if (j)
                expect(at(F, found, l, j) == merged(F, old, times(F, factor, entry), mode), F,
                       "slab axpy");
        }
        expect(at(F, found, l, 0) == sum, F, "slab dot");
        expect(at(F, found, l, n) == !factor, F, "slab zeros");
        expected |= factor ? ROTH_SOME_NONZERO : ROTH_SOME_ZERO;
    }
    expect(state == expected, F, "slab state");
    free(given.data), free(found.data), free(y);
}

static int note_match(Probes *P, const uint64_t *probe, idx tail, idx entry) {
    ((char *)P->context)[entry] = 1;
    return 0;
}

/* From one probe to a random table, which is a single bucket. */
static void check_distances(const Field *F, idx words, int planes) {
    enum { COUNT = 203, STRIDE = COUNT + ROTH_TABLE_SLACK, MOST = 9 };
    uint64_t data[MOST * STRIDE], probe[MOST], zero[MOST] = {0}, scratch[MOST], counts[256] = {0};
    uint32_t starts[2] = {0, COUNT}, no_change = 0, *pairs = calloc(1 << 16, sizeof *pairs);
    char is_close[COUNT] = {0};
    for (idx i = 0; i < MOST * STRIDE; i++) data[i] = roth_next_random(&seed);
    for (idx i = 0; i < MOST; i++) probe[i] = roth_next_random(&seed);
    PlaneLayout L = {words, planes, 1, 2};
    Buckets B = {{data, COUNT, STRIDE}, words, starts, 1, 0, 0, &no_change, 1};
    Probes P = {probe, zero, 1, 1, words * (64 - (64 >> planes)), scratch, note_match, is_close, 0};
    F->match_probes(&L, &B, &P), F->count_distances(&L, &B.table, probe, counts, pairs);
    for (idx i = 0; i < 1 << 16; i++) counts[i & 255] += pairs[i], counts[i >> 8] += pairs[i];
    for (idx e = 0; e < COUNT; e++) {
        idx distance = 0;
        for (idx j = 0; j < 64 * words; j++) {
            uint64_t differ = 0;
            for (idx i = j / 64 * planes; i < (j / 64 + 1) * planes; i++)
                differ |= data[i * STRIDE + e] ^ probe[i];
            distance += differ >> j % 64 & 1;
        }
        expect(is_close[e] == (distance <= P.limit), F, "matches");
        counts[distance]--;
    }
    for (idx d = 0; d < 256; d++) expect(counts[d] == 0, F, "distances");
    free(pairs);
}

/* Against the sums over every word of the code. */
static void check_walsh(const Field *F, int rank) {
    enum { N = 21 };
    uint32_t table[256], columns[N], colours[N], expected[N] = {0};
    for (idx i = 0; i < N; i++) {
        columns[i] = (uint32_t)roth_next_random(&seed) % (1u << rank);
        colours[i] = (uint32_t)roth_next_random(&seed);
    }
    for (uint32_t u = 0; u < 1u << rank; u++) {
        uint32_t word = 0;
        for (idx i = 0; i < N; i++)
            word += __builtin_parity(u & columns[i]) ? -colours[i] : colours[i];
        word = (word ^ word >> 15) * 0x2C1B3C6Du, word ^= word >> 13;
        for (idx i = 0; i < N; i++) expected[i] += __builtin_parity(u & columns[i]) ? -word : word;
    }
    F->walsh_round(table, (idx)1 << rank, columns, colours, N);
    expect(!memcmp(colours, expected, sizeof colours), F, "Walsh round");
}

static int bit_at(const char *x, idx j) { return x[j >> 3] >> (j & 7) & 1; }

/* One pivot of the search for light words. Row 0 is the word that distances are measured from. */
static void check_pivot(const Field *F, idx columns) {
    enum { ROWS = 37, STRIDE = 192 };
    char before[ROWS * STRIDE] = {0}, after[ROWS * STRIDE];
    uint64_t labels[ROWS];
    uint32_t changed[ROWS + 1], weights[ROWS], distances[ROWS];
    const idx column = columns - 1;
    for (idx i = 0; i < ROWS; i++) {
        labels[i] = (uint64_t)1 << i;
        for (idx j = 0; j < columns - !i; j++)
            before[i * STRIDE + j / 8] |= (char)((roth_next_random(&seed) & 1) << j % 8);
    }
    memcpy(after, before, sizeof after);
    Tableau T = {{after, ROWS, columns, STRIDE}, labels, 0, changed, weights, distances};
    idx chosen = F->pivot_bits(&T, column, -1, (uint32_t)roth_next_random(&seed), after), count = 0;
    for (idx i = 0; i < ROWS; i++) count += i != chosen && bit_at(before + i * STRIDE, column);
    expect(count == T.changed_count && bit_at(before + chosen * STRIDE, column), F, "pivot");
    for (idx t = 0; t < T.changed_count; t++) {
        idx i = changed[t], wrong = labels[i] != ((uint64_t)1 << i | (uint64_t)1 << chosen);
        for (idx j = 0; j < columns; j++) {
            int bit = bit_at(before + i * STRIDE, j) ^ bit_at(before + chosen * STRIDE, j);
            bit |= j == column, wrong += bit != bit_at(after + i * STRIDE, j);
            weights[t] -= bit, distances[t] -= bit ^ bit_at(before, j);
        }
        expect(!wrong && !weights[t] && !distances[t], F, "rows of a pivot");
    }
}

void check_word_kernels(const Ring *R) {
    const Field *F = &R->table;
    for (elem a = 0; F->degree > 1 && a < F->q; a++)
        for (elem b = 0; b < F->q; b++)
            byte_products[a][b] = (uint8_t)product_of(R, small_value(a), small_value(b)).words[0];
    for (int style = 0; style < 3; style++) /* the emulator is slow, so the depths take turns */
        for (int mode = ROTH_SET; mode <= ROTH_SUB; mode++) {
            for (const Engine *e = &F->engine; e;
                 e = e == &F->engine && F->deep_engine.tile ? &F->deep_engine : NULL) {
                if (mode == style) check_product(F, e, e->mr, e->kc, e->nr, style, mode);
                check_product(F, e, e->mr - 1, 13, e->nr - 1, style, mode);
            }
            check_product(F, NULL, 1, mode == style ? 301 : 7, 531, style, mode);
            if (F->slabs.lanes) check_slabs(F, F->slabs.largest + 1, style, mode);
            if (F->lookup.strip)
                check_product(F, NULL, 3, 701, F->lookup.width - style, style, mode);
        }
    for (idx t = 0; t < 70; t += 3) check_axpy(F, t, 69 - t, 4 * t + 1);
    for (int t = 0; t < 9 && F->q == 2; t++) check_distances(F, 1 + t / 3, 1 + t % 3);
    for (idx t = 0; t < 9 && F->q == 2; t++) check_pivot(F, 128 * t + t % 2 + !t);
    for (int rank = 4; rank <= 8 && F->q == 2; rank++) check_walsh(F, rank);
    if (F->lanes && F->is_field) check_lanes(F, 3), check_lanes(F, CUT_BERKOWITZ_SIZE);
}
