/* One round of colour refinement against all the words of a small binary code.
 *
 * Position i has the column x_i of a generator matrix, and the word of the message u is nonzero
 * there when u . x_i = 1. So the sum of (-1)^(u . x_i) c_i over the positions is a colour of that
 * word, made of the colours c_i. For all u at once, that is a Walsh-Hadamard transform. The words'
 * colours are hashed, and a second transform takes them back to the positions.
 *
 * The table is in rows of WALSH_ROW entries. The steps within a row are done at each position, by
 * a pattern of signs, so that all the other steps work on whole vectors. */
enum { WALSH_ROW = 16 };

/* 0 where an even number of the bits of i are set, and else all ones. */
INLINE uint32_t walsh_sign(uint32_t i) { return 0 - ((i ^ i >> 1 ^ i >> 2 ^ i >> 3) & 1); }

INLINE void walsh_by_four(uint32_t *RESTRICT a, uint32_t *RESTRICT b, uint32_t *RESTRICT c,
                          uint32_t *RESTRICT d, idx size) {
    for (idx j = 0; j < size / WALSH_ROW * WALSH_ROW; j++) {
        uint32_t s = a[j] + b[j], t = a[j] - b[j], u = c[j] + d[j], v = c[j] - d[j];
        a[j] = s + u, b[j] = t + v, c[j] = s - u, d[j] = t - v;
    }
}

/* Quarters are done first, so that most steps stay in the cache. */
NOT_INLINE void walsh_across_rows(uint32_t *x, idx size) {
    const idx quarter = size / 4;
    if (size == 2 * WALSH_ROW) {
        for (idx j = 0; j < WALSH_ROW; j++) {
            uint32_t a = x[j], b = x[j + WALSH_ROW];
            x[j] = a + b, x[j + WALSH_ROW] = a - b;
        }
    } else if (size == 4 * WALSH_ROW) {
        walsh_by_four(x, x + WALSH_ROW, x + 2 * WALSH_ROW, x + 3 * WALSH_ROW, WALSH_ROW);
    } else if (size > WALSH_ROW) {
        for (int i = 0; i < 4; i++) walsh_across_rows(x + i * quarter, quarter);
        walsh_by_four(x, x + quarter, x + 2 * quarter, x + 3 * quarter, quarter);
    }
}

/* `size` is a power of 2, above every column and at least WALSH_ROW. The colours are replaced. */
static void walsh_round(uint32_t *RESTRICT table, idx size, const uint32_t *RESTRICT columns,
                        uint32_t *RESTRICT colours, idx n) {
    uint32_t signs[WALSH_ROW][WALSH_ROW];
    UNROLL for (uint32_t i = 0; i < WALSH_ROW; i++) UNROLL for (uint32_t j = 0; j < WALSH_ROW; j++)
        signs[i][j] = walsh_sign(i & j) | 1;
    memset(table, 0, (size_t)size * sizeof *table);
    for (idx i = 0; i < n; i++) {
        const uint32_t *sign = signs[columns[i] % WALSH_ROW], colour = colours[i];
        uint32_t *row = table + columns[i] / WALSH_ROW * WALSH_ROW;
        ROLLED for (int j = 0; j < WALSH_ROW; j++) row[j] += colour * sign[j];
    }
    walsh_across_rows(table, size);
    for (idx u = 0; u < size / WALSH_ROW * WALSH_ROW; u++) {
        uint32_t x = (table[u] ^ table[u] >> 15) * 0x2C1B3C6Du;
        table[u] = x ^ x >> 13;
    }
    walsh_across_rows(table, size);
    for (idx i = 0; i < n; i++) {
        const uint32_t *sign = signs[columns[i] % WALSH_ROW];
        const uint32_t *row = table + columns[i] / WALSH_ROW * WALSH_ROW;
        uint32_t sum = 0;
        ROLLED for (int j = 0; j < WALSH_ROW; j++) sum += row[j] * sign[j];
        colours[i] = sum;
    }
}
