/* Over GF(2): transposition, and many products of one vector by the same matrix. */

/* Each lane turns its own square of 64 x 64 bits. */
INLINE void transpose_squares(vbyte r[64]) {
#define STAGE(half, mask)                                                                          \
    for (int block = 0; block < 64; block += 2 * half)                                             \
    UNROLL for (int t = block; t < block + half; t++) SWAP_MASKED(r[t], r[t + half], half, mask)
    STAGE(32, 0x00000000ffffffffu);
    STAGE(16, 0x0000ffff0000ffffu);
    STAGE(8, 0x00ff00ff00ff00ffu);
    STAGE(4, 0x0f0f0f0f0f0f0f0fu);
    STAGE(2, 0x3333333333333333u);
    STAGE(1, 0x5555555555555555u);
#undef STAGE
}

/* Transposes by squares, as rows/transpose.h does. Eight squares make a cache line of each row of
 * T. */
static void transpose_bits(View T, View A) {
    vbyte r[8][64];
    for (idx top = 0; top < A.rows; top += 512)
        for (idx left = 0; left < A.cols; left += 8 * VBYTES) {
            idx squares = roth_min(8, (A.rows - top + 63) / 64);
            for (idx s = 0; s < squares; s++) {
                for (idx t = 0, i = top + 64 * s; t < 64; t++, i++)
                    r[s][t] =
                        i < A.rows ? byte_load(A.data + i * A.stride + left / 8) : byte_zero();
                transpose_squares(r[s]);
            }
            for (idx j = 0; j < roth_min(8 * VBYTES, A.cols - left); j++) {
                char *to = T.data + (left + j) * T.stride + top / 8;
                const char *from = (const char *)&r[0][j & 63] + (j >> 6) * 8;
    UNROLL for (int s = 0; s < 8; s++) if (s < squares) roth_store64(to + 8 * s, roth_load64(from + s * sizeof r[0]));
            }
        }
}

/* The tables of products/tables.h, for every strip of 512 columns in turn. */
static void tabulate_rows(const Field *F, char *tables, View B) {
    for (idx j = 0; j < B.cols; j += 512, B.data += 64, tables += roth_strip_tables(B.rows))
        tables_pack_b(F, tables, B);
}

INLINE void tables_gemv_strips(const int strips, char *y, idx bytes, const char *x, idx depth, const char *tables, int mode) {
    enum { MOST = 2 * TABLE_VECTORS };
    vbyte sum[MOST];
    idx gap = roth_strip_tables(depth);
    UNROLL for (int v = 0; v < strips * TABLE_VECTORS; v++) sum[v] = byte_zero();
    for (idx k = 0; k < depth; k += 16, tables += 4096) {
        uint64_t bits = roth_load32(x + k / 8);
        UNROLL for (int t = 0; t < 4; t++) {
            const char *entry = tables + 1024 * t + 64 * (bits >> 4 * t & 15);
            UNROLL for (int v = 0; v < strips * TABLE_VECTORS; v++) sum[v] =
                byte_xor(sum[v], byte_load(entry + v / TABLE_VECTORS * gap + v % TABLE_VECTORS * VBYTES));
        }
    }
    UNROLL for (int v = 0; v < strips * TABLE_VECTORS; v++) if (v * VBYTES < bytes)
        byte_merge(y + v * VBYTES, sum[v], bytes - v * VBYTES, mode);
}

/* x B, from the tables of the sums of B's rows. Bits of x past the last row meet zeros there. */
static void tables_gemv(char *y, const char *x, View B, const char *tables, int mode) {
    idx bytes = (B.cols + 63) / 64 * 8, at = 0;
    for (; at + 64 < bytes; at += 128, tables += 2 * roth_strip_tables(B.rows))
        tables_gemv_strips(2, y + at, bytes - at, x, B.rows, tables, mode);
    if (at < bytes) tables_gemv_strips(1, y + at, bytes - at, x, B.rows, tables, mode);
}

/* Subtracts from x the rows of a reduced basis at whose pivots it has a 1. */
static void clear_by_basis(char *x, View basis, const idx *pivots, idx first, idx end) {
    uint64_t hits = 0;
    for (idx r = 0; r < basis.rows; r++) hits |= roth_get(1, x, pivots[r]) << r;
    basis.data += first / 8, basis.cols = end - first;
    if (hits) binary_gemv(NULL, x + first / 8, (const char *)&hits, basis, ROTH_ADD);
}

/* The rows are chosen first, since a branch for each would be mispredicted half the time. */
static void clear_column(View rows, const char *x, idx column, idx end) {
    uint64_t hits = 0;
    for (idx r = 0; r < rows.rows; r++) hits |= roth_get(1, rows.data + r * rows.stride, column) << r;
    for (; hits; hits &= hits - 1) {
        char *y = rows.data + roth_lowest_bit(hits) * rows.stride;
        for (idx at = column / 512 * 64; at < end / 8; at += 64)
            UNROLL for (int v = 0; v < 64; v += VBYTES) byte_store(y + at + v, byte_xor(byte_load(y + at + v), byte_load(x + at + v)));
    }
}

static void install_binary_blocks(Field *F) {
    F->binary.transpose = transpose_bits;
    F->binary.tabulate = tabulate_rows, F->binary.tables_gemv = tables_gemv;
    F->binary.clear_by_basis = clear_by_basis, F->binary.clear_column = clear_column;
}
