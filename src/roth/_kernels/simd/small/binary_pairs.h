/* What small/binary_words.h does, for up to 128 columns. Word h of row i is at [h][i]. */

typedef uint64_t Rows128[2][128];

/* The sum of the rows, of the first n, that v has a bit for. Rows past n are zero. */
INLINE void pair_sum(uint64_t *sum, Rows128 rows, const uint64_t *v, idx n) {
    uint64_t low = 0, high = 0;
    for (int h = 0; h < 2; h++) {
        const uint64_t bits = v[h], count = h ? (uint64_t)(n - 64 + 7) / 8 * 8 : 64;
        for (uint64_t i = 0; i < count; i++) {
            uint64_t mask = 0 - (bits >> i & 1);
            low ^= rows[0][64 * h + i] & mask, high ^= rows[1][64 * h + i] & mask;
        }
    }
    sum[0] = low, sum[1] = high;
}

typedef struct {
    Rows128 basis, along;
    idx n, rank;
} PairBasis;

/* Returns the pivot that v gives, or -1 if it depends on the basis. `t` gets its coordinates. */
static int pair_insert(PairBasis *B, const uint64_t *v, uint64_t *t) {
    uint64_t x[2], hit[128];
    pair_sum(x, B->basis, v, B->n), pair_sum(t, B->along, v, B->n);
    const uint64_t x0 = x[0] ^ v[0], x1 = x[1] ^ v[1];
    if (!(x0 | x1)) return -1;
    const int h = !x0, bit = roth_lowest_bit(h ? x1 : x0);
    const idx count = (B->n + 7) / 8 * 8;
    t[B->rank >> 6 & 1] ^= (uint64_t)1 << (B->rank & 63), B->rank++;
    const uint64_t t0 = t[0], t1 = t[1];
    for (idx i = 0; i < count; i++) hit[i] = 0 - (B->basis[h][i] >> bit & 1);
    hit[64 * h + bit] = ~(uint64_t)0;
    for (idx i = 0; i < count; i++) {
        B->basis[0][i] ^= x0 & hit[i], B->basis[1][i] ^= x1 & hit[i];
        B->along[0][i] ^= t0 & hit[i], B->along[1][i] ^= t1 & hit[i];
    }
    return 64 * h + bit;
}

static idx eliminate_pairs(View A, View inverse) {
    PairBasis B = {{{0}}, {{0}}, A.cols, 0};
    uint64_t v[2], t[2];
    for (idx i = 0; i < A.rows; i++) memcpy(v, A.data + i * A.stride, 16), pair_insert(&B, v, t);
    for (idx i = 0; inverse.data && B.rank == A.cols && i < B.rank; i++)
        for (int h = 0; h < 2; h++)
            roth_store64(inverse.data + i * inverse.stride + 8 * h, B.along[h][i]);
    return B.rank;
}

static idx spin_pairs(idx *start, View relations, View K, View M, uint64_t *seed) {
    PairBasis B = {{{0}}, {{0}}, M.rows, 0};
    Rows128 rows = {{0}};
    uint64_t vacant[2] = {~(uint64_t)0, ~(uint64_t)0 >> (128 - M.rows)}, v[2], t[2];
    idx chains = 0;
    for (idx i = 0; i < M.rows; i++)
        for (int h = 0; h < 2; h++) rows[h][i] = roth_load64(M.data + i * M.stride + 8 * h);
    while (B.rank < M.rows) {
        for (int h = 0; h < 2; h++) v[h] = roth_next_random(seed) & vacant[h];
        if (!(v[0] | v[1])) continue;
        for (int pivot; (pivot = pair_insert(&B, v, t)) >= 0; pair_sum(v, rows, v, M.rows)) {
            memcpy(K.data + (B.rank - 1) * K.stride, v, 16);
            vacant[pivot >> 6] ^= (uint64_t)1 << (pivot & 63);
        }
        memcpy(relations.data + chains * relations.stride, t, 16);
        start[++chains] = B.rank;
    }
    return chains;
}
