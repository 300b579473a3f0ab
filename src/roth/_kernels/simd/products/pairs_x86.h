/* The ends of products/pairs.h on x86, which interleaves within each 128 bits. So a tile's first
 * vector has columns 0-3, 8-11, ... and its second the others, and packing undoes just that. */

INLINE vint shorts_load(const char *from, const int bits) {
    return bits == 8 ? shorts_from_bytes(from) : byte_load(from);
}

/* The first `bytes` of x. */
INLINE void store_part(char *to, vbyte x, idx bytes) {
    char whole[VBYTES];
    if (bytes >= VBYTES) byte_store(to, x);
    else byte_store(whole, x), memcpy(to, whole, bytes);
}

/* The residue nearest to zero in each lane, as centre_int gives it for one integer. */
INLINE vint ints_centred(vint x, int32_t p, float inverse) {
    vint quotient = VEC(cvtps_epi32)(VEC(mul_ps)(VEC(cvtepi32_ps)(x), VEC(set1_ps)(inverse)));
    return VEC(sub_epi32)(x, VEC(mullo_epi32)(quotient, VEC(set1_epi32)(p)));
}

INLINE vint shorts_reduced(vint left, vint right, int32_t p, float inverse) {
    left = ints_centred(left, p, inverse), right = ints_centred(right, p, inverse);
    return VEC(packus_epi32)(VEC(min_epu32)(left, VEC(add_epi32)(left, VEC(set1_epi32)(p))),
                             VEC(min_epu32)(right, VEC(add_epi32)(right, VEC(set1_epi32)(p))));
}

/* Bytes need no centring: with a centred A, their terms are below 2^15 as they are. */
INLINE vint shorts_centred(const char *from, vint p, vint half, const int bits) {
    vint x = shorts_load(from, bits);
    return bits == 8 ? x : shorts_less_where_above(x, p, half);
}

INLINE void pairs_pack_b(const int bits, const Field *F, char *strips, View B) {
    vint p = VEC(set1_epi16)((short)F->p), half = VEC(set1_epi16)((short)(F->p / 2));
    for (idx k = 0; k < B.rows; k += 2) {
        const char *from = B.data + k * B.stride;
        char *to = strips + k * VBYTES;
        for (idx j = 0; j < B.cols; j += PAIR_NR, to += PAIR_KC * VBYTES) {
            const char *at = from + j * (bits / 8);
            PREFETCH(at + 8 * B.stride), PREFETCH(at + 9 * B.stride);
            vint x = shorts_centred(at, p, half, bits);
            vint y = k + 1 < B.rows ? shorts_centred(at + B.stride, p, half, bits) : int_zero();
            byte_store(to, VEC(unpacklo_epi16)(x, y));
            byte_store(to + VBYTES, VEC(unpackhi_epi16)(x, y));
        }
    }
}

INLINE void pairs_merge(const int bits, View C, const int32_t *sums, int32_t p, int mode) {
    float inverse = 1.0f / (float)p;
    for (idx i = 0; i < C.rows; i++, sums += PAIR_NR) {
        char *y = C.data + i * C.stride, part[VBYTES];
        vint left = byte_load(sums), right = byte_load(sums + PAIR_NR / 2);
        if (mode != ROTH_SET) {
            vint old = shorts_load(y, bits);
            vint a = VEC(unpacklo_epi16)(old, int_zero()), b = VEC(unpackhi_epi16)(old, int_zero());
            if (mode == ROTH_ADD) left = VEC(add_epi32)(a, left), right = VEC(add_epi32)(b, right);
            else left = VEC(sub_epi32)(a, left), right = VEC(sub_epi32)(b, right);
        }
        vint x = shorts_reduced(left, right, p, inverse);
        if (bits == 16) store_part(y, x, 2 * C.cols);
        else if (C.cols == PAIR_NR) shorts_to_bytes(y, x);
        else shorts_to_bytes(part, x), memcpy(y, part, C.cols);
    }
}
