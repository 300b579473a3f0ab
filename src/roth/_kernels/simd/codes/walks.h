/* The inner loops of the search for light binary words (codes/walks.pyx). */
#include "codes/tableau.h"

#if defined(VEC)
#define ones_in(x) ((idx)_mm_popcnt_u64(x))
#else
#define ones_in(x) ((idx)roth_bit_count(x))
#endif

INLINE uint64_t lane_total(vbyte x) {
    uint64_t lanes[WORD_LANES], total = 0;
    byte_store((char *)lanes, x);
    UNROLL for (int i = 0; i < WORD_LANES; i++) total += lanes[i];
    return total;
}

/* Adds the source to each changed row, and weighs that. `bytes` may be a constant. */
INLINE void add_and_weigh(Tableau *T, idx bytes, const char *source, uint64_t label,
                          const char *word) {
    const uint32_t *changed = T->changed;
    uint32_t *RESTRICT weights = T->weights, *RESTRICT distances = T->distances;
    char *const data = T->rows.data;
    const idx stride = T->rows.stride, count = T->changed_count;
    uint64_t *const labels = T->labels;
    for (idx t = 0; t < count; t++) {
        char *y = data + changed[t] * stride;
        vbyte own = byte_zero(), apart = byte_zero();
        for (idx at = 0; at < bytes; at += VBYTES) {
            vbyte sum = byte_xor(byte_load(y + at), byte_load(source + at));
            byte_store(y + at, sum);
            own = word_add(own, word_weights(sum));
            if (word) apart = word_add(apart, word_weights(byte_xor(sum, byte_load(word + at))));
        }
        uint64_t both = lane_total(word ? word_add(own, word_shifted(apart, 32)) : own);
        weights[t] = (uint32_t)both, distances[t] = (uint32_t)(both >> 32);
        labels[changed[t]] ^= label;
    }
}

/* Exchanges a check position with the information position of a row that has a 1 there: `chosen`,
 * or if that is negative, the one that `random` picks. Returns the row, or -1 if there is none.
 *
 * The other rows with a 1 there get the pivot row added. That clears the position and gives them
 * the pivot's old one, which takes over the column, so the column's bits stay as they are.
 * `word` is NULL, or a row that does not change; the distances are measured from it. */
static idx pivot_bits(Tableau *T, idx column, idx chosen, uint32_t random, const char *word) {
    const View A = T->rows;
    const unsigned char *byte = (const unsigned char *)A.data + (column >> 3);
    const int shift = (int)(column & 7);
    uint32_t *RESTRICT changed = T->changed;
    idx count = 0, place = 0, bytes = (A.cols + 8 * VBYTES - 1) / (8 * VBYTES) * VBYTES;
    UNROLL_FOUR for (idx i = 0; i < A.rows; i++, byte += A.stride) {
        changed[count] = (uint32_t)i;
        count += *byte >> shift & 1;
    }
    if (chosen < 0) place = (idx)((uint64_t)random * (uint64_t)count >> 32);
    else
        while (place < count && changed[place] != chosen) place++;
    T->changed_count = 0;
    if (place == count) return -1;
    chosen = changed[place], changed[place] = changed[count - 1], T->changed_count = count - 1;
    char *source = A.data + chosen * A.stride;
    const uint64_t label = T->labels[chosen];
    source[column >> 3] ^= (char)(1 << shift);
    if (word && bytes == VBYTES) add_and_weigh(T, VBYTES, source, label, word);
    else if (word) add_and_weigh(T, bytes, source, label, word);
    else add_and_weigh(T, bytes, source, label, NULL);
    source[column >> 3] ^= (char)(1 << shift);
    return chosen;
}

/* Weighs in full a sum of up to four rows whose head is light, and keeps it if it is the best. */
static void weigh_collision(const Tableau *T, Collisions *C, const uint32_t places[4]) {
    const char *rows[4];
    uint64_t label = 0;
    idx count = 0;
    vbyte total = byte_zero();
    for (int i = 0; i < 4; i++)
        if (places[i] && places[i] != C->side) {
            rows[count++] = T->rows.data + C->rows[places[i]] * T->rows.stride;
            label ^= T->labels[C->rows[places[i]]];
        }
    C->weighed++;
    if (C->needs_label && !label) return;
    for (idx at = 0; 8 * at < T->rows.cols; at += VBYTES) {
        vbyte sum = byte_load(rows[0] + at);
        for (idx i = 1; i < count; i++) sum = byte_xor(sum, byte_load(rows[i] + at));
        total = word_add(total, word_weights(sum));
    }
    if (count + (idx)lane_total(total) < C->bound) {
        C->bound = count + (idx)lane_total(total);
        memcpy(C->best, places, sizeof C->best);
    }
}

/* A key keeps only its last left pair, so no loop depends on the data. Whatever else the table
 * holds is a left pair too, and merely gives a worse word. */
INLINE void collide_shaped(const Tableau *T, Collisions *C, int words) {
    const uint32_t *keys = C->keys, side = (uint32_t)C->side;
    const uint64_t *heads = C->heads;
    uint32_t *table = C->table;
    const idx limit = C->head_limit;
    for (uint32_t a = 1; a < side; a++)
        for (uint32_t b = 0, key = keys[a]; b < a; b++) table[key ^ keys[b]] = a << 16 | b;
    for (uint32_t c = side + 1; c < 2 * side; c++) {
        uint64_t head[ROTH_HEAD_WORDS];
        memcpy(head, heads + c * ROTH_HEAD_WORDS, sizeof head);
        for (uint32_t d = side, key = keys[c]; d < c; d++) {
            uint32_t pair = table[key ^ keys[d]];
            const uint64_t *x = heads + (pair >> 16) * ROTH_HEAD_WORDS;
            const uint64_t *y = heads + (pair & 0xffff) * ROTH_HEAD_WORDS;
            idx weight = 0;
            UNROLL for (int i = 0; i < words; i++) weight +=
                ones_in(head[i] ^ heads[d * ROTH_HEAD_WORDS + i] ^ x[i] ^ y[i]);
            if (weight <= limit) {
                const uint32_t places[4] = {pair >> 16, pair & 0xffff, c, d};
                weigh_collision(T, C, places);
            }
        }
    }
}

static void collide(const Tableau *T, Collisions *C) {
    if (T->rows.cols <= 128) collide_shaped(T, C, 2);
    else collide_shaped(T, C, ROTH_HEAD_WORDS);
}
