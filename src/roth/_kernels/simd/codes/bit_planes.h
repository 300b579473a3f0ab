/* Vectors over a small field GF(p^k) as bit planes, and the searches that read them.
 *
 * Plane d * digit_planes + b holds bit b of digit d of every element. Word j of plane i, which has
 * positions 64 j to 64 j + 63, stands at j * planes + i. Two vectors differ at a position exactly
 * when one of their planes does, so a distance takes no field arithmetic.
 */
#ifndef ROTH_CODES_PLANES_H
#define ROTH_CODES_PLANES_H

#include "machine_words.h"

#define ROTH_MOST_DIGIT_PLANES 16
#define ROTH_PROBE_BATCH 64 /* the probes whose buckets are looked up, and prefetched, together */
#define ROTH_TABLE_SLACK 8  /* the entries that may be read past the end of a table */

typedef struct PlaneLayout {
    idx words; /* of each plane */
    int planes, digit_planes;
    uint64_t p;
} PlaneLayout;

/* Vectors side by side: word i of entry e is at data[i * stride + e]. */
typedef struct PlaneTable {
    uint64_t *data;
    idx count, stride;
} PlaneTable;

/* A table that is sorted by its key, the symbols in `length` positions from `first` on. Bucket K
 * is cut into `bands`, and band b of it starts at entry starts[K * bands + b]. */
typedef struct Buckets {
    PlaneTable table;
    idx words; /* of each plane that the table has; they may be only the first */
    uint32_t *starts;
    idx bands, first, length;
    const uint32_t *changes; /* what the key of a match may differ by */
    idx change_count;
} Buckets;

/* The probes head + tails[i], each to be compared with the first `bands` of its buckets. */
typedef struct Probes {
    const uint64_t *head, *tails;
    idx count, bands;
    idx limit;         /* the greatest distance that is reported */
    uint64_t *scratch; /* for ROTH_PROBE_BATCH vectors */
    /* Called for each close pair. It may lower the limit, and returns whether to stop. */
    int (*report)(struct Probes *probes, const uint64_t *probe, idx tail, idx entry);
    void *context;
    idx scanned; /* the entries that were compared are added to this */
} Probes;

/* One digit at 64 positions: a ripple adder, and then p is subtracted where that leaves no debt. */
NOT_INLINE void roth_digit_add(const PlaneLayout *L, uint64_t *z, const uint64_t *x,
                               const uint64_t *y) {
    uint64_t sum[ROTH_MOST_DIGIT_PLANES], less[ROTH_MOST_DIGIT_PLANES], carry = 0, debt = 0;
    ROLLED for (int b = 0; b < L->digit_planes; b++) {
        uint64_t bit = 0 - (L->p >> b & 1), s = x[b] ^ y[b] ^ carry;
        carry = (x[b] & y[b]) | (carry & (x[b] ^ y[b]));
        sum[b] = s, less[b] = s ^ bit ^ debt;
        debt = (~s & bit) | (debt & ~(s ^ bit));
    }
    debt &= ~carry;
    ROLLED for (int b = 0; b < L->digit_planes; b++) z[b] = (sum[b] & debt) | (less[b] & ~debt);
}

/* z = x + y; z may be x or y. */
INLINE void roth_planes_add(const PlaneLayout *L, uint64_t *z, const uint64_t *x,
                            const uint64_t *y) {
    idx size = L->words * L->planes;
    if (L->p == 2) ROLLED for (idx i = 0; i < size; i++) z[i] = x[i] ^ y[i];
    else if (L->p == 3) ROLLED for (idx i = 0; i < size; i += 2) {
            uint64_t differ = (x[i] | y[i + 1]) ^ (x[i + 1] | y[i]);
            uint64_t one = (x[i + 1] | y[i + 1]) ^ differ, two = (x[i] | y[i]) ^ differ;
            z[i] = one, z[i + 1] = two;
        }
    else
        for (idx i = 0; i < size; i += L->digit_planes) roth_digit_add(L, z + i, x + i, y + i);
}

INLINE idx roth_planes_distance(const PlaneLayout *L, const uint64_t *x, const uint64_t *y) {
    idx distance = 0;
    for (idx j = 0; j < L->words; j++) {
        uint64_t differ = 0;
        for (int i = 0; i < L->planes; i++) differ |= *x++ ^ *y++;
        distance += roth_bit_count(differ);
    }
    return distance;
}

/* Bit i * length + j of the key is plane i at position first + j. */
INLINE uint32_t roth_planes_key(int planes, const uint64_t *x, idx first, idx length) {
    uint32_t key = 0, mask = ((uint32_t)1 << length) - 1;
    int shift = (int)(first & 63);
    x += (first >> 6) * planes;
    for (int i = 0; i < planes; i++) {
        uint64_t bits = x[i] >> shift;
        if (shift + length > 64) bits |= x[planes + i] << (64 - shift);
        key |= ((uint32_t)bits & mask) << i * length;
    }
    return key;
}

#endif
