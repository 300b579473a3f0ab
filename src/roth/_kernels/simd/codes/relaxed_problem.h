/* What _kernels/codes/relaxed_clusters.pyx hands to codes/relaxation.h. */
#ifndef ROTH_RELAXED_PROBLEM_H
#define ROTH_RELAXED_PROBLEM_H
#include <stdint.h>

enum {
    RELAXED_UNIT = 240,   /* the cost of one position */
    RELAXED_LANES = 32,   /* the most that any instruction set has */
    RELAXED_WIDEST = 64,  /* check */
    RELAXED_HEAVIEST = 32 /* column */
};

/* Check i has the positions columns[starts[i]] up to columns[starts[i + 1]]. A node is a row of
 * bits: those of its banned positions, and from `first_check` on those of its open checks. */
typedef struct Relaxed {
    int32_t positions, checks, first_check, rounds;
    const int32_t *starts, *columns;
    const int16_t *degrees, *shares, *pulls; /* of each position; the last two in 65536ths */
    int16_t *beliefs, *messages;             /* a vector for each bit of a node, and each entry */
    const uint16_t *nodes[RELAXED_LANES];
    int32_t bounds[RELAXED_LANES];
} Relaxed;
#endif
