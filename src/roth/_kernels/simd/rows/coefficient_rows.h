/* Rows over GF(2^k), and over GF(p^k) up to 2^16, to and from the planes of their coefficients. */

/* Splits a row of bytes into bit planes. The degree is a constant, for a loop of its own. */
INLINE void bytes_split(const int degree, View planes, const char *row) {
    for (idx at = 0; at < planes.cols; at += 64) {
        uint64_t words[8], mask = ~(uint64_t)0 >> (64 - roth_min(64, planes.cols - at));
    UNROLL for (int t = 0; t < degree; t++) words[t] = pack_bits(row + at, t) & mask;
        UNROLL for (int t = 0; t < degree; t++) roth_store64(planes.data + t * planes.stride + at / 8, words[t]);
    }
}

INLINE void bytes_join(const int degree, char *row, View planes, int mode) {
    for (idx at = 0; at < planes.cols; at += VBYTES) {
        vbyte x = byte_zero();
        UNROLL for (int t = 0; t < degree; t++)
            x = byte_xor(x, unpack_bits(roth_load64(planes.data + t * planes.stride + at / 8), t));
        byte_merge(row + at, x, planes.cols - at, mode);
    }
}

#define WITH_DEGREE(degree, function, ...) \
    switch (degree) { \
    case 2: function(2, __VA_ARGS__); return; \
    case 3: function(3, __VA_ARGS__); return; \
    case 4: function(4, __VA_ARGS__); return; \
    case 8: function(8, __VA_ARGS__); return; \
    }

static void bits_split(const Field *F, View planes, const char *row, int side, double *scratch) {
    WITH_DEGREE(F->degree, bytes_split, planes, row)
    char bytes[64];
    for (idx at = 0, size = F->bits / 8; at < planes.cols; at += 64)
        for (int t = 0; t < F->degree; t += 8) {
            idx n = roth_min(64, planes.cols - at);
            const char *from = row + at * size + t / 8;
            if (size > 1 || n < 64) {
                memset(bytes, 0, 64);
                ROLLED for (idx j = 0; j < n; j++) bytes[j] = from[j * size];
                from = bytes;
            }
    UNROLL for (int bit = 0; bit < 8; bit++)
                if (t + bit < F->degree) roth_store64(planes.data + (t + bit) * planes.stride + at / 8, pack_bits(from, bit));
        }
}

static void bits_join(const Field *F, char *row, View planes, int mode, double *scratch) {
    WITH_DEGREE(F->degree, bytes_join, row, planes, mode)
    char bytes[64];
    idx size = F->bits / 8;
    if (mode == ROTH_SET && size > 1) memset(row, 0, planes.cols * size);
    for (idx at = 0; at < planes.cols; at += 64)
        for (int t = 0; t < F->degree; t += 8) {
            idx n = roth_min(64, planes.cols - at);
            char *to = row + at * size + t / 8;
            UNROLL for (int v = 0; v < 64; v += VBYTES) {
                vbyte x = byte_zero();
                UNROLL for (int bit = 0; bit < 8; bit++)
                    if (t + bit < F->degree) x = byte_xor(x, unpack_bits(roth_load64(planes.data + (t + bit) * planes.stride + (at + v) / 8), bit));
                if (size > 1) byte_store(bytes + v, x);
                else if (v < n) byte_merge(to + v, x, n - v, mode);
            }
            ROLLED for (idx j = 0; size > 1 && j < n; j++) to[j * size] ^= bytes[j];
        }
}

#define PLANE_PIECE 512

/* Divides each number by p, and writes the remainders as digits. */
NOT_INLINE void take_digits(uint8_t *RESTRICT digits, uint16_t *RESTRICT numbers, idx n, uint16_t p) {
    uint16_t estimate = (uint16_t)(65536 / p);
    idx j = 0;
#if defined(VEC) /* GCC would widen the high products to 32 bits. */
    for (vint m = VEC(set1_epi16)((short)p); j + VBYTES / 2 <= n; j += VBYTES / 2) {
        vint x = byte_load(numbers + j), quotient = VEC(mulhi_epu16)(x, VEC(set1_epi16)((short)estimate));
        vint rest = VEC(sub_epi16)(x, VEC(mullo_epi16)(quotient, m));
        vint digit = VEC(min_epu16)(rest, VEC(sub_epi16)(rest, m));
        vint carry = VEC(min_epu16)(VEC(sub_epi16)(rest, digit), VEC(set1_epi16)(1));
        shorts_to_bytes((char *)digits + j, digit), byte_store(numbers + j, VEC(add_epi16)(quotient, carry));
    }
#endif
    ROLLED for (; j < n; j++) {
        uint16_t quotient = roth_high16(numbers[j], estimate); /* or one too low: see machine_words.h */
        quotient += (uint16_t)(numbers[j] - quotient * p) >= p;
        digits[j] = (uint8_t)(numbers[j] - quotient * p), numbers[j] = quotient;
    }
}

static void logarithm_split(const Field *F, View planes, const char *row, int side, double *scratch) {
    uint16_t numbers[PLANE_PIECE];
    for (idx at = 0; at < planes.cols; at += PLANE_PIECE) {
        idx n = roth_min(PLANE_PIECE, planes.cols - at);
        resize((char *)numbers, 2, row + at * (F->bits / 8), F->bits / 8, n);
        for (int t = 0; t < F->degree; t++) take_digits((uint8_t *)planes.data + t * planes.stride + at, numbers, n, (uint16_t)F->p);
    }
}

NOT_INLINE void logarithm_join(const Field *F, char *row, View planes, int mode, double *scratch) {
    uint16_t old[PLANE_PIECE], numbers[PLANE_PIECE], p = (uint16_t)F->p;
    uint8_t digits[PLANE_PIECE];
    for (idx at = 0, size = F->bits / 8; at < planes.cols; at += PLANE_PIECE) {
        idx n = roth_min(PLANE_PIECE, planes.cols - at);
        uint16_t place = 1;
        memset(numbers, 0, 2 * n);
        if (mode != ROTH_SET) resize((char *)old, 2, row + at * size, (int)size, n);
        for (int t = 0; t < F->degree; t++, place *= p) {
            const uint8_t *plane = (const uint8_t *)planes.data + t * planes.stride + at;
            if (mode != ROTH_SET) {
                take_digits(digits, old, n, p);
                combine8(F, (char *)digits, (char *)digits, (const char *)plane, n, mode);
                plane = digits;
            }
            ROLLED for (idx j = 0; j < n; j++) numbers[j] += (uint16_t)(plane[j] * place);
        }
        resize(row + at * size, (int)size, (char *)numbers, 2, n);
    }
}

/* A vector by a matrix over GF(p^k), for odd p. The digits of the products are summed side by side in a word, and reduced at the end. */
INLINE void spread_gemv_width(const Field *F, char *y, const char *x, View B, int mode, const int bits) {
    uint64_t sums[PLANE_PIECE], lane = 64 / F->degree, mask = ((uint64_t)1 << lane) - 1;
    uint8_t digits[10 * PLANE_PIECE];
    idx most = (idx)((mask < 0xffff ? mask : 0xffff) / (F->p - 1));
    for (idx first = 0; first < B.rows; first += most, mode = mode == ROTH_SET ? ROTH_ADD : mode)
        for (idx at = 0; at < B.cols; at += PLANE_PIECE) {
            idx n = roth_min(PLANE_PIECE, B.cols - at), end = roth_min(first + most, B.rows);
            memset(sums, 0, 8 * n);
            for (idx k = first; k < end; k += 4) {
                const uint64_t *times[4];
                const char *rows[4];
                UNROLL for (int t = 0; t < 4; t++) {
                    times[t] = F->spread + F->log[k + t < end ? roth_get(bits, x, k + t) : 0];
                    rows[t] = B.data + roth_min(k + t, end - 1) * B.stride + at * (bits / 8);
                }
                ROLLED for (idx j = 0; j < n; j++) {
                    uint64_t sum = sums[j];
                    UNROLL for (int t = 0; t < 4; t++) sum += times[t][F->log[roth_get(bits, rows[t], j)]];
                    STEP_BY_STEP;
                    sums[j] = sum;
                }
            }
            uint16_t p = (uint16_t)F->p, estimate = (uint16_t)(65536 / p);
            for (int t = 0; t < F->degree; t++)
                ROLLED for (idx j = 0; j < n; j++) digits[t * PLANE_PIECE + j] = (uint8_t)roth_barrett16((uint16_t)(sums[j] >> t * lane & mask), p, estimate);
            View planes = {(char *)digits, F->degree, n, PLANE_PIECE};
            logarithm_join(F, y + at * (bits / 8), planes, mode, NULL);
        }
}

static int spread_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    if (B.rows * B.cols < CUT_SPREAD_TERMS || B.rows < 3) return logarithm_gemv(F, y, x, B, mode);
    if (F->bits == 8) spread_gemv_width(F, y, x, B, mode, 8);
    else spread_gemv_width(F, y, x, B, mode, 16);
    return 0;
}
