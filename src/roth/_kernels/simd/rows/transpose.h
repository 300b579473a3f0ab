/* Transposition for every width: squares of 64 / bits elements are turned inside machine words. */
#ifndef ROTH_TRANSPOSE_H
#define ROTH_TRANSPOSE_H

#include "machine_words.h"

INLINE void transpose_width(View T, View A, const int bits) {
    const int side = 64 / bits;
    for (idx i0 = 0; i0 < A.rows; i0 += 8 * side) /* 8 x 8 squares use whole cache lines */
        for (idx j = 0; j < A.cols; j += side)
            for (idx i = i0; i < roth_min(i0 + 8 * side, A.rows); i += side) {
                uint64_t word[64], mask = 0xffffffffu;
    UNROLL for (int t = 0; t < side; t++) word[t] =
                    i + t < A.rows ? roth_load64(A.data + (i + t) * A.stride + j / side * 8) : 0;
                UNROLL for (int half = side / 2; half;
                            half /= 2,
                            mask ^= mask << (half * bits)) for (int block = 0; block < side;
                                                                block +=
                                                                2 * half) for (int t = block;
                                                                               t < block + half;
                                                                               t++) {
                    uint64_t moved = (word[t] >> (half * bits) ^ word[t + half]) & mask;
                    word[t] ^= moved << (half * bits), word[t + half] ^= moved;
                }
                UNROLL for (int t = 0; t < side; t++) if (j + t < A.cols)
                    roth_store64(T.data + (j + t) * T.stride + i / side * 8, word[t]);
            }
}

/* T = the transpose of A. The last word of each row of T is filled up with zeros. */
static inline void roth_transpose(int bits, View T, View A) {
    switch (bits) {
    case 1: transpose_width(T, A, 1); break;
    case 8: transpose_width(T, A, 8); break;
    case 16: transpose_width(T, A, 16); break;
    case 32: transpose_width(T, A, 32); break;
    case 64: transpose_width(T, A, 64); break;
    default:
        for (idx first = 0, size = bits / 8; first < A.rows; first += 8)
            for (idx j = 0; j < A.cols; j++)
                for (idx i = first; i < roth_min(first + 8, A.rows); i++)
                    memcpy(T.data + j * T.stride + i * size, A.data + i * A.stride + j * size, size);
    }
}

#endif
