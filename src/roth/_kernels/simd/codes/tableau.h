/* A systematic generator matrix over GF(2), as the walk through information sets keeps it.
 *
 * Row i is the codeword that has a 1 at its own information position and 0 at the others. Only its
 * check positions are stored, so its weight is one more than that of the stored bits.
 */
#ifndef ROTH_CODES_TABLEAU_H
#define ROTH_CODES_TABLEAU_H

#include "machine_words.h"

#define ROTH_HEAD_WORDS 4 /* of a row, by which most collisions are ruled out */

typedef struct Tableau {
    View rows;        /* padded with zeros to a multiple of 64 bytes */
    uint64_t *labels; /* of each row: its products with up to 64 logical operators */
    /* What the last pivot changed: the rows, the weight of each, and its distance from a word. */
    idx changed_count;
    uint32_t *changed, *weights, *distances;
} Tableau;

/* One round of Stern's method: the sums of two left rows and two right rows that are zero in a
 * window of the check positions. Each side starts with a row of zeros, so it has single rows too.
 */
typedef struct Collisions {
    idx side;              /* the rows of each */
    const uint32_t *rows;  /* the left ones, and then the right ones */
    const uint32_t *keys;  /* their bits in the window */
    const uint64_t *heads; /* and their first words */
    uint32_t *table;       /* for each key, a left pair as two 16-bit numbers */
    idx head_limit;        /* a sum with a heavier head is not looked at */
    int needs_label;
    idx bound, weighed; /* the weight to beat, which is lowered; and how many sums were weighed */
    uint32_t best[4];   /* the places in `rows` of the sum that lowered it */
} Collisions;

#endif
