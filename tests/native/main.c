/* Checks the C kernels of every instruction set against schoolbook arithmetic, and so against each
 * other. It needs no Python, so it can be cross-compiled and run under an emulator. */
#include <stdio.h>

#include "checks.h"
#include "emulator.h"

#define COUNT(array) (sizeof array / sizeof *array)

uint64_t seed = 1;
static long checks[ROTH_DIGITS + 1], failures;

void expect(int holds, const Field *F, const char *what) {
    const Recipe *r = &((const Ring *)F)->recipe;
    checks[F->kind]++;
    if (!holds && failures++ < 10)
        printf("FAILED: %s, modulo 2^%d %+lld, degree %d\n", what, r->power, (long long)r->offset,
               F->degree);
}

/* On both sides of each size at which the storage or the kernel changes. */
/* clang-format off */
static const Recipe fields[] = {
    {1}, {1, 1}, {2, 1}, {3, -1}, {4, -3}, {4, 1}, {8, -5}, {8, 1}, {12, -3}, {12, 3}, {16, -15},
    {16, 1}, {23, -15}, {23, 9}, {31, -1}, {32, -5}, {32, 15}, {42, -11}, {42, 15}, {52, -47},
    {61, -1}, {63, -25}, {64, 1 - (1LL << 32)}, {64, -59},
    /* ROTH_LIMBS */
    {64, 13}, {128, -159}, {192, -237}, {255, -19}, {521, -1},
    /* ROTH_LOGARITHM */
    {1, 0, 2, {{1, 1}, {0, 1}}}, {1, 0, 3, {{1, 1}, {0, 1}}}, {1, 0, 4, {{1, 1}, {0, 1}}},
    {1, 0, 5, {{2, 1}, {0, 1}}}, {1, 0, 8, {{4, 1}, {3, 1}, {2, 1}, {0, 1}}},
    {1, 0, 16, {{5, 1}, {3, 1}, {2, 1}, {0, 1}}}, {1, 1, 2, {{1, 2}, {0, 2}}},
    {1, 1, 5, {{1, 2}, {0, 1}}}, {1, 1, 6, {{1, 1}, {0, 2}}}, {8, -5, 2, {{1, 242}, {0, 6}}},
    /* ROTH_BITS */
    {1, 0, 17, {{3, 1}, {0, 1}}}, {1, 0, 32, {{7, 1}, {3, 1}, {2, 1}, {0, 1}}},
    {1, 0, 33, {{10, 1}, {0, 1}}}, {1, 0, 64, {{4, 1}, {3, 1}, {1, 1}, {0, 1}}},
    {1, 0, 128, {{7, 1}, {2, 1}, {1, 1}, {0, 1}}}, {1, 0, 233, {{74, 1}, {0, 1}}},
    /* ROTH_DIGITS */
    {1, 1, 11, {{2, 2}, {0, 1}}}, {8, 1, 2, {{0, 3}}}, {16, 1, 2, {{0, 3}}}, {61, -1, 2, {{0, 1}}},
    {127, -1, 2, {{0, 1}}},
};
static const Recipe other_rings[] = {
    {2}, {8, -1}, {16}, {32}, {52, -1}, {63, -2}, {64, -1}, {64}, {128, -1},
};
/* clang-format on */

static void check_ring(Recipe recipe, int is_field, int features) {
    Ring *R = new_ring(recipe, is_field, features);
    if (R->table.kind == ROTH_RESIDUE || R->table.nibbles) check_word_kernels(R);
    if (R->table.bits > 1) check_elements(R);
    free_ring(R);
}

static void check_set(const char *name, int features) {
    long wrong = failures, emulated = emulated_instructions;
    memset(checks, 0, sizeof checks);
    for (size_t i = 0; i < COUNT(fields); i++) check_ring(fields[i], 1, features);
    for (size_t i = 0; i < COUNT(other_rings); i++) check_ring(other_rings[i], 0, features);
    printf("%s: %ld wrong of %ld residues, %ld limbs, %ld logarithms, %ld bits and %ld digits; "
           "%ld instructions emulated\n",
           name, failures - wrong, checks[ROTH_RESIDUE], checks[ROTH_LIMBS], checks[ROTH_LOGARITHM],
           checks[ROTH_BITS], checks[ROTH_DIGITS], emulated_instructions - emulated);
}

int main(void) {
    const int avx512 = ROTH_AVX2 | ROTH_AVX512, vnni = avx512 | ROTH_AVX512_VNNI;
    const struct {
        const char *name;
        int features;
    } sets[] = {
        {"portable", 0},
        {"neon", ROTH_NEON},
        {"avx2", ROTH_AVX2},
        {"avx2vnni", ROTH_AVX2 | ROTH_AVX_VNNI | ROTH_GFNI},
        {"avx512bw", avx512},
        {"avx512vnni", vnni},
        {"avx512", vnni | ROTH_AVX512_IFMA | ROTH_GFNI},
    };
    int features = roth_features();
    if (features & ROTH_AVX2 && start_emulator())
        features |= ROTH_AVX_VNNI | ROTH_GFNI | ROTH_AVX512_VNNI | ROTH_AVX512_IFMA;
    for (size_t i = 0; i < COUNT(sets); i++)
        if (sets[i].features & ~features) printf("%s: not on this processor\n", sets[i].name);
        else check_set(sets[i].name, sets[i].features);
    return failures != 0;
}
