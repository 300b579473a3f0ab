/* Large products over GF(2), GF(3), GF(5) and GF(7), by the method of the Four Russians.
 *
 * A table holds all p^g combinations of g rows of B, for 128 bytes of columns. Then g entries of A
 * are an index, and one addition does g terms. A pass uses as many tables as fill three quarters of
 * a level-1 cache, and runs down a strip of C that lies contiguous in the level-2 cache.
 * Over an odd field the strip's bytes are reduced only when the next pass could overflow them.
 */
#define LOOKUP_BYTES 128
#define LOOKUP_VECTORS (LOOKUP_BYTES / VBYTES)
#define LOOKUP_TABLE_BYTES (200 * LOOKUP_BYTES)

INLINE int lookup_group(const int p) { return p == 2 ? 5 : p == 3 ? 3 : 2; }
INLINE int lookup_entries(const int p) { return p == 2 ? 32 : p == 3 ? 27 : p * p; }
INLINE int lookup_tables(const int p) { return p == 2 ? 6 : p == 3 ? 7 : p == 5 ? 8 : 4; }
INLINE int lookup_pass(const int p) { return lookup_group(p) * lookup_tables(p); }

/* Over GF(2) the indices are the bits of A as they stand. Those past its end meet zeros in B. */
INLINE void lookup_pack_bits(uint64_t *packed, View A) {
    for (idx first = 0; first < A.rows; first += 16) {
        idx count = roth_min(16, A.rows - first);
        uint64_t *to = packed + first;
        for (idx at = 0; at < A.cols; at += lookup_pass(2), to += A.rows) {
            const char *from = A.data + first * A.stride + at / 8;
    UNROLL for (idx i = 0; i < count; i++) to[i] = roth_load64(from + i * A.stride) >> at % 8;
        }
    }
}

/* Over an odd field, turns each group of entries of A into a table index, in a byte of its own. */
INLINE void lookup_pack(const int p, uint64_t *packed, View A) {
    const int g = lookup_group(p), pass = lookup_pass(p);
    uint8_t digits[32 * 21], indices[32 * 8 + 8];
    for (idx first = 0; first < A.rows; first += 8) /* eight rows fill a cache line of the output */
        for (idx at = 0; at < A.cols; at += 32 * pass)
            for (idx i = first; i < roth_min(first + 8, A.rows); i++) {
                const char *row = A.data + i * A.stride;
                idx n = roth_min(32 * pass, A.cols - at);
                uint64_t *to = packed + at / pass * A.rows + i;
                memcpy(digits, row + at, n), memset(digits + n, 0, 32 * pass - n);
                for (int t = 0; t < 32 * lookup_tables(p); t++)
                    indices[t] = (uint8_t)(digits[g * t] + p * digits[g * t + 1] +
                                           (g == 3 ? p * p * digits[g * t + 2] : 0));
                for (idx t = 0; t * pass < n; t++, to += A.rows)
                    *to = roth_load64(indices + t * lookup_tables(p));
            }
}

/* x + y, reduced if both were. */
INLINE vbyte lookup_sum(const int p, vbyte x, vbyte y) {
    if (p == 2) return byte_xor(x, y);
    x = byte_add(x, y);
    return byte_least(x, byte_add(x, byte_repeat(256 - p)));
}

/* Tabulates the combinations of a group of rows of B. Rows past its end count as zero. */
INLINE void lookup_fill(const int p, char *table, View B, idx first) {
    for (int v = 0; v < LOOKUP_BYTES; v += VBYTES) {
        vbyte entries[49];
        entries[0] = byte_zero();
        int filled = 1;
    UNROLL for (int t = 0; t < lookup_group(p); t++, filled *= p) {
            vbyte row = first + t < B.rows ? byte_load(B.data + (first + t) * B.stride + v) : byte_zero();
            UNROLL_ALL for (int e = filled; e < filled * p; e++) entries[e] = lookup_sum(p, entries[e - filled], row);
        }
        UNROLL_ALL for (int e = 0; e < lookup_entries(p); e++) byte_store(table + e * LOOKUP_BYTES + v, entries[e]);
    }
}

INLINE void lookup_add(const int p, char *sums, const char *tables, const uint64_t *packed, idx height) {
    for (idx i = 0; i < height; i++, sums += LOOKUP_BYTES) {
        vbyte sum[LOOKUP_VECTORS];
        uint64_t indices = packed[i];
        UNROLL for (int v = 0; v < LOOKUP_VECTORS; v++) sum[v] = byte_load(sums + v * VBYTES);
        UNROLL for (int t = 0; t < lookup_tables(p); t++) {
            const char *entry = tables + (p == 2 ? indices >> 5 * t & 31 : ((const uint8_t *)(packed + i))[t]) * LOOKUP_BYTES;
            IN_REGISTER(entry); /* an indexed address would cost a second step in each load */
            UNROLL for (int v = 0; v < LOOKUP_VECTORS; v++) {
                vbyte x = byte_load(entry + t * lookup_entries(p) * LOOKUP_BYTES + v * VBYTES);
                sum[v] = p == 2 ? byte_xor(sum[v], x) : byte_add(sum[v], x);
            }
        }
        UNROLL for (int v = 0; v < LOOKUP_VECTORS; v++) byte_store(sums + v * VBYTES, sum[v]);
    }
}

/* Subtracts 2^i p where that leaves a byte nonnegative, from the largest i down. */
INLINE vbyte lookup_reduced(const int p, vbyte x) {
    UNROLL for (int i = p == 3 ? 6 : 5; i >= 0; i--) x = byte_least(x, byte_add(x, byte_repeat(256 - (p << i))));
    return x;
}

INLINE void lookup_merge(const int p, View C, char *sums, int mode) {
    idx bytes = p == 2 ? (C.cols + 63) / 64 * 8 : C.cols;
    for (idx i = 0; i < C.rows; i++, sums += LOOKUP_BYTES) {
        char *y = C.data + i * C.stride;
        PREFETCH(y + 8 * C.stride), PREFETCH(y + 8 * C.stride + 64);
        UNROLL for (int v = 0; v < LOOKUP_BYTES; v += VBYTES) {
            vbyte x = byte_load(sums + v);
            if (p != 2) x = lookup_reduced(p, x);
            if (p != 2 && mode == ROTH_SUB) x = byte_add(byte_xor(x, byte_repeat(255)), byte_repeat(p + 1));
            if (mode != ROTH_SET && v < bytes) x = lookup_sum(p, x, byte_load(y + v));
            byte_store(bytes == LOOKUP_BYTES ? y + v : sums + v, x);
        }
        if (bytes < LOOKUP_BYTES) memcpy(y, sums, bytes);
    }
}

INLINE void lookup_strip(const int p, View C, const uint64_t *packed, View B, char *tables, int mode) {
    char *sums = tables + LOOKUP_TABLE_BYTES;
    const int pass = lookup_pass(p), gain = lookup_tables(p) * (p - 1);
    int largest = 0;
    memset(sums, 0, C.rows * LOOKUP_BYTES);
    for (idx k = 0; k < B.rows; k += pass, packed += C.rows) {
        for (int t = 0; t < lookup_tables(p); t++)
            lookup_fill(p, tables + t * lookup_entries(p) * LOOKUP_BYTES, B, k + t * lookup_group(p));
        for (idx t = k + pass; t < roth_min(k + 2 * pass, B.rows); t++)
            PREFETCH(B.data + t * B.stride), PREFETCH(B.data + t * B.stride + 64);
        if (p != 2 && (largest += gain) > 255) {
            for (idx at = 0; at < C.rows * LOOKUP_BYTES; at += VBYTES) byte_store(sums + at, lookup_reduced(p, byte_load(sums + at)));
            largest = p - 1 + gain;
        }
        lookup_add(p, sums, tables, packed, C.rows);
    }
    lookup_merge(p, C, sums, mode);
}

#define LOOKUP(p) \
    static void lookup_pack##p(uint64_t *packed, View A) { p == 2 ? lookup_pack_bits(packed, A) : lookup_pack(p, packed, A); } \
    static void lookup_strip##p(View C, const uint64_t *packed, View B, char *scratch, int mode) { lookup_strip(p, C, packed, B, scratch, mode); }
LOOKUP(2)
LOOKUP(3)
LOOKUP(5)
LOOKUP(7)

static void install_lookup(Field *F) {
    Lookup *l = &F->lookup;
    l->width = LOOKUP_BYTES * 8 / F->bits, l->height = cut_lookup_rows(VBYTES);
    l->pass = lookup_pass((int)F->p), l->scratch_bytes = LOOKUP_TABLE_BYTES + l->height * LOOKUP_BYTES;
    switch (F->p) {
    case 2: l->pack = lookup_pack2, l->strip = lookup_strip2; break;
    case 3: l->pack = lookup_pack3, l->strip = lookup_strip3; break;
    case 5: l->pack = lookup_pack5, l->strip = lookup_strip5; break;
    default: l->pack = lookup_pack7, l->strip = lookup_strip7;
    }
}
