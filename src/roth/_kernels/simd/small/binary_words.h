/* Matrices over GF(2) of at most 64 columns, with each row in one word, and without branches.
 *
 * The basis is kept reduced, and indexed by pivot, so that reducing a vector is one pass.
 * `along[c]` holds the coordinates of `basis[c]`. All arrays are padded with zeros to N rows, a
 * constant, which lets them live in vector registers.
 */

#if VBYTES == 64
/* Loops over N rows of one word each, where the bits of a vector are a mask over the rows. */
#define WORD_LOOPS(N, T, epi)                                                                      \
    INLINE T sum##N(const T *rows, T v) {                                                          \
        enum { EACH = 64 / sizeof(T) };                                                            \
        vbyte s = byte_zero();                                                                     \
        UNROLL for (int i = 0; i < N; i += EACH) s =                                               \
            _mm512_mask_xor_##epi(s, v >> i, s, byte_load(rows + i));                              \
        __m256i h = _mm256_xor_si256(_mm512_castsi512_si256(s), _mm512_extracti64x4_epi64(s, 1));  \
        __m128i q = _mm_xor_si128(_mm256_castsi256_si128(h), _mm256_extracti128_si256(h, 1));      \
        uint64_t x = (uint64_t)_mm_cvtsi128_si64(_mm_xor_si128(q, _mm_unpackhi_epi64(q, q)));      \
        return (T)(sizeof(T) == 8 ? x : x ^ x >> 32);                                              \
    }                                                                                              \
    INLINE void insert##N(T *basis, T *along, T pivot, T x, T t) {                                 \
        enum { EACH = 64 / sizeof(T) };                                                            \
        UNROLL for (int i = 0; i < N; i += EACH) {                                                 \
            vbyte b = byte_load(basis + i), a = byte_load(along + i);                              \
            uint64_t hit = _mm512_test_##epi##_mask(b, _mm512_set1_##epi(pivot)) | pivot >> i;     \
            byte_store(basis + i, _mm512_mask_xor_##epi(b, hit, b, _mm512_set1_##epi(x)));         \
            byte_store(along + i, _mm512_mask_xor_##epi(a, hit, a, _mm512_set1_##epi(t)));         \
        }                                                                                          \
    }
#else
#define WORD_LOOPS(N, T, epi)                                                                      \
    INLINE T sum##N(const T *rows, T v) {                                                          \
        T s = 0;                                                                                   \
        for (T i = 0; i < N; i++) s ^= rows[i] & (0 - (v >> i & 1));                               \
        return s;                                                                                  \
    }                                                                                              \
    INLINE void insert##N(T *basis, T *along, T pivot, T x, T t) {                                 \
        for (T i = 0; i < N; i++) {                                                                \
            T mask = 0 - (T)(((basis[i] & pivot) | (pivot >> i & 1)) != 0);                        \
            basis[i] ^= x & mask, along[i] ^= t & mask;                                            \
        }                                                                                          \
    }
#endif

#define WORD_KERNELS(N, T, epi)                                                                    \
    WORD_LOOPS(N, T, epi)                                                                          \
    static idx eliminate##N(View A, View inverse) {                                                \
        T basis[N] = {0}, along[N] = {0};                                                          \
        idx rank = 0;                                                                              \
        for (idx i = 0; i < A.rows; i++) {                                                         \
            T v = (T)roth_load64(A.data + i * A.stride), x = v ^ sum##N(basis, v);                 \
            if (x) insert##N(basis, along, x & (0 - x), x, sum##N(along, v) ^ (T)1 << rank++);     \
        }                                                                                          \
        if (inverse.data && rank == A.cols)                                                        \
            for (idx i = 0; i < rank; i++)                                                         \
                roth_store64(inverse.data + i * inverse.stride, along[i]);                         \
        return rank;                                                                               \
    }                                                                                              \
    static idx spin##N(idx *start, View relations, View K, View M, uint64_t *seed) {               \
        T rows[N] = {0}, basis[N] = {0}, along[N] = {0},                                           \
          vacant = (T)(~(uint64_t)0 >> (64 - M.rows));                                             \
        idx rank = 0, chains = 0;                                                                  \
        for (idx i = 0; i < M.rows; i++) rows[i] = (T)roth_load64(M.data + i * M.stride);          \
        while (vacant) {                                                                           \
            T x, v = (T)roth_next_random(seed) & vacant;                                           \
            if (!v) continue;                                                                      \
            for (; (x = v ^ sum##N(basis, v)) != 0; v = sum##N(rows, v)) {                         \
                roth_store64(K.data + rank * K.stride, v);                                         \
                vacant ^= x & (0 - x);                                                             \
                insert##N(basis, along, x & (0 - x), x, sum##N(along, v) ^ (T)1 << rank++);        \
            }                                                                                      \
            roth_store64(relations.data + chains * relations.stride, sum##N(along, v));            \
            start[++chains] = rank;                                                                \
        }                                                                                          \
        return chains;                                                                             \
    }
WORD_KERNELS(16, uint32_t, epi32)
WORD_KERNELS(32, uint32_t, epi32)
WORD_KERNELS(64, uint64_t, epi64)

/* The rank of A. If A is invertible, and `inverse` has data, that becomes the inverse. */
static idx eliminate_words(View A, View inverse) {
    if (A.cols > 64) return eliminate_pairs(A, inverse);
    return (A.cols <= 16 ? eliminate16 : A.cols <= 32 ? eliminate32 : eliminate64)(A, inverse);
}

/* Spins M into chains as frobenius/spin_chains.pyx does, in words. Returns their number. */
static idx spin_words(idx *start, View relations, View K, View M, uint64_t *seed) {
    if (M.rows > 64) return spin_pairs(start, relations, K, M, seed);
    return (M.rows <= 16 ? spin16 : M.rows <= 32 ? spin32 : spin64)(start, relations, K, M, seed);
}
