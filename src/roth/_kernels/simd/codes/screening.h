/* The inner loops that throw out the members of a family of codes (families/sliced_tableau.pyx).
 *
 * The rows of a small binary matrix lie side by side, as the entries of a PlaneTable, so a vector
 * holds one word of several rows, and no loop branches on the data. Rows past the count are read
 * and written up to the next multiple of 8. The top 16 bits of a row's last word are its label.
 */
#include "codes/bit_planes.h"

typedef uint64_t RowWords __attribute__((vector_size(VBYTES), aligned(8)));
typedef int32_t RowKeys __attribute__((vector_size(VBYTES)));

#define row_words(data, at) (*(RowWords *)((data) + (at)))

/* Runs a loop with the number of words as a constant, where that is small. */
#define WITH_FEW_WORDS(words, call)                                                                \
    switch (words) {                                                                               \
    case 1: call(1); break;                                                                        \
    case 2: call(2); break;                                                                        \
    case 3: call(3); break;                                                                        \
    case 4: call(4); break;                                                                        \
    default: call(words);                                                                          \
    }

INLINE void add_where_shaped(const PlaneTable *T, idx words, const uint64_t *RESTRICT source,
                             idx column) {
    uint64_t *RESTRICT const data = T->data;
    const idx stride = T->stride, count = T->count, tested = (column >> 6) * stride;
    for (idx i = 0; i < count; i += WORD_LANES) {
        RowWords mask = -(row_words(data, tested + i) >> (column & 63) & 1);
        for (idx j = 0; j < words; j++) row_words(data, j * stride + i) ^= mask & source[j];
    }
}

/* Adds the source to every row that has a 1 in the column. */
static void add_where(const PlaneTable *T, idx words, const uint64_t *source, idx column){
#define ADD_WHERE(n) add_where_shaped(T, n, source, column)
    WITH_FEW_WORDS(words, ADD_WHERE)}

INLINE uint32_t nearest_row_shaped(const PlaneTable *T, idx words, const uint64_t *RESTRICT word,
                                   uint32_t order) {
    const uint64_t *RESTRICT const data = T->data;
    const idx stride = T->stride, count = T->count;
    RowKeys least = (RowKeys){0} + INT32_MAX;
    RowWords numbers;
    for (int lane = 0; lane < WORD_LANES; lane++) numbers[lane] = (uint64_t)lane;
    for (idx i = 0; i < count; i += WORD_LANES, numbers += WORD_LANES) {
        RowWords last = row_words(data, (words - 1) * stride + i) ^ word[words - 1];
        RowWords weights = (RowWords)word_weights((vbyte)(last << 16));
        for (idx j = 0; j < words - 1; j++)
            weights += (RowWords)word_weights((vbyte)(row_words(data, j * stride + i) ^ word[j]));
        weights |= ((last >> 48) - 1) >> 50; /* An equal label gives the weight 2^14 - 1. */
        RowKeys keys = (RowKeys)(weights << 16 | (numbers ^ order)), is_less = keys < least;
        least = (keys & is_less) | (least & ~is_less);
    }
    int32_t found = INT32_MAX;
    for (int lane = 0; lane < WORD_LANES; lane++)
        found = least[2 * lane] < found ? least[2 * lane] : found;
    return (uint32_t)found ^ order;
}

/* Of the rows whose label is not the word's, one that is nearest to it, as its distance times 2^16
 * plus its number. Of equally near rows it takes the least number XOR `order`, which has 16 bits.
 */
static uint32_t nearest_row(const PlaneTable *T, idx words, const uint64_t *word, uint32_t order) {
#define NEAREST_ROW(n) return nearest_row_shaped(T, n, word, order)
    WITH_FEW_WORDS(words, NEAREST_ROW)
}

/* For each of the first `columns`, the XOR of the values of the rows that have a 1 there. */
static void sum_by_column(const PlaneTable *T, idx columns, const uint64_t *values,
                          uint64_t *sums) {
    for (idx first = 0; first < columns; first += 8) {
        const uint64_t *data = T->data + (first >> 6) * T->stride;
        RowWords eight[8] = {{0}};
        for (idx i = 0; i < T->count; i += WORD_LANES) {
            RowWords bits = row_words(data, i) >> (first & 63), own = row_words(values, i);
    UNROLL for (int b = 0; b < 8; b++) eight[b] ^= -(bits >> b & 1) & own;
        }
        UNROLL for (int b = 0; b < 8; b++) {
            uint64_t sum = 0;
            UNROLL for (int lane = 0; lane < WORD_LANES; lane++) sum ^= eight[b][lane];
            sums[first + b] = sum;
        }
    }
}
