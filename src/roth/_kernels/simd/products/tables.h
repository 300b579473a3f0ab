/* The product over GF(2) by the method of the Four Russians: the 16 sums of each four rows of B
 * are tabulated for 512 columns, and a nibble of A picks one of them. */

#define TABLE_KC 128 /* 32 tables of 1 KiB: a level-1 cache */
#define TABLE_MR 32
#define TABLE_VECTORS (64 / VBYTES)

/* A is packed as offsets into the tables, in units of 8 bytes. */
static void tables_pack_a(const Field *F, char *strip, View A) {
    for (idx i = 0; i < A.rows; i++) {
        const uint8_t *RESTRICT from = (const uint8_t *)A.data + i * A.stride;
        uint8_t *RESTRICT to = (uint8_t *)strip + i * (TABLE_KC / 4);
        for (int t = 0; t < TABLE_KC / 8; t++)
            to[2 * t] = (uint8_t)((from[t] & 15) << 3),
                   to[2 * t + 1] = (uint8_t)(from[t] >> 4 << 3);
    }
}

static void tables_pack_b(const Field *F, char *table, View B) {
    for (idx k = 0; k < (B.rows + 15) / 16 * 16; k += 4, table += 1024)
        for (int v = 0; v < 64; v += VBYTES) {
            vbyte sums[16];
            sums[0] = byte_zero();
    UNROLL for (int t = 0; t < 4; t++) {
                vbyte row =
                    k + t < B.rows ? byte_load(B.data + (k + t) * B.stride + v) : byte_zero();
                UNROLL for (int e = 0; e < 1 << t; e++) sums[(1 << t) + e] = byte_xor(sums[e], row);
            }
            UNROLL for (int e = 0; e < 16; e++) byte_store(table + 64 * e + v, sums[e]);
        }
}

static void tables_tile(const Field *F, const char *a, const char *b, idx k, View C, int mode) {
    idx used = (C.cols + 63) / 64 * 8, tables = (k + 3) / 4;
    for (idx i = 0; i < C.rows; i++, a += TABLE_KC / 4) {
        char *y = C.data + i * C.stride, out[64];
        vbyte sum[TABLE_VECTORS];
        UNROLL for (int v = 0; v < TABLE_VECTORS; v++) sum[v] = byte_zero();
        for (idx t = 0; t < tables; t += 4) UNROLL for (int u = 0; u < 4; u++) {
                const char *entry = b + (t + u) * 1024 + 8 * (idx)(uint8_t)a[t + u];
                UNROLL for (int v = 0; v < TABLE_VECTORS; v++) sum[v] =
                    byte_xor(sum[v], byte_load(entry + v * VBYTES));
            }
        if (used == 64) {
            UNROLL for (int v = 0; v < TABLE_VECTORS; v++)
                byte_merge(y + v * VBYTES, sum[v], VBYTES, mode);
            continue;
        }
        UNROLL for (int v = 0; v < TABLE_VECTORS; v++) byte_store(out + v * VBYTES, sum[v]);
        for (idx j = 0; j < used; j += 8)
            roth_store64(y + j, roth_load64(out + j) ^ (mode == ROTH_SET ? 0 : roth_load64(y + j)));
    }
}

static void install_tables(Field *F) {
    set_engine(&F->engine, TABLE_MR, 512, TABLE_KC, TABLE_MR * TABLE_KC / 4, TABLE_KC / 4 * 1024);
    F->engine.strips = 1;
    F->engine.pack_a = tables_pack_a, F->engine.pack_b = tables_pack_b,
    F->engine.tile = tables_tile;
}
