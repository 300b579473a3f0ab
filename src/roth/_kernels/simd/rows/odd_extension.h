/* Row operations over GF(p^k) for odd p, past the reach of logarithms.
 *
 * A piece of a row is split into k planes, one for each coefficient, so that a product with an
 * element is a polynomial product of rows over GF(p), which that field's gemv does.
 * F->reduction holds minus the modulus without its leading 1, from the top down.
 */
#define DIGIT_PIECE 8192 /* bytes; at least those of one element */

INLINE void copy_strided_size(char *to, idx to_step, const char *from, idx step, idx n,
                              const idx size) {
    for (idx j = 0; j < n; j++) memcpy(to + j * to_step, from + j * step, size);
}

static void copy_strided(char *to, idx to_step, const char *from, idx step, idx n, idx size) {
    switch (size) {
    case 1: copy_strided_size(to, to_step, from, step, n, 1); break;
    case 2: copy_strided_size(to, to_step, from, step, n, 2); break;
    case 4: copy_strided_size(to, to_step, from, step, n, 4); break;
    case 8: copy_strided_size(to, to_step, from, step, n, 8); break;
    default: copy_strided_size(to, to_step, from, step, n, size);
    }
}

/* z = x + y or x - y, as one long row of coefficients. The padding between them stays zero. */
static int digits_combine(const Field *F, char *z, const char *x, const char *y, idx n, int mode) {
    const Field *P = F->prime_field;
    return P->combine(P, z, x, y, n * (F->bits / P->bits), mode);
}

static void digits_split(const Field *F, View planes, const char *row, int side, double *scratch) {
    idx digit = F->prime_field->bits / 8;
    for (idx t = 0; t < F->degree; t++)
        copy_strided(planes.data + t * planes.stride, digit, row + t * digit, F->bits / 8,
                     planes.cols, digit);
}

static void digits_join(const Field *F, char *row, View planes, int mode, double *scratch) {
    uint64_t piece[DIGIT_PIECE / 8];
    idx digit = F->prime_field->bits / 8, size = F->bits / 8;
    for (idx at = 0; at < planes.cols; at += DIGIT_PIECE / size) {
        idx n = roth_min(DIGIT_PIECE / size, planes.cols - at);
        char *y = row + at * size, *to = mode == ROTH_SET ? y : (char *)piece;
        memset(to, 0, n * size);
        for (idx t = 0; t < F->degree; t++)
            copy_strided(to + t * digit, size, planes.data + t * planes.stride + at * digit, digit,
                         n, digit);
        if (mode != ROTH_SET) digits_combine(F, y, y, to, n, mode);
    }
}

/* Plane `target` += the planes `first` to `last`, times these weights. */
INLINE void add_planes(const Field *P, View sums, idx target, const char *weights, View planes,
                       idx first, idx last) {
    View B = {planes.data + first * planes.stride, last - first + 1, planes.cols, planes.stride};
    if (B.rows > 0) P->gemv(P, sums.data + target * sums.stride, weights, B, ROTH_ADD);
}

static int digits_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    const Field *P = F->prime_field;
    uint64_t room[(3 * DIGIT_PIECE + ROTH_SPARE) / 8], reversed[(ROTH_MOST_BYTES + ROTH_SPARE) / 8];
    idx k = F->degree, digit = P->bits / 8, size = F->bits / 8;
    for (idx at = 0; at < B.cols; at += DIGIT_PIECE / size) {
        idx n = roth_min(DIGIT_PIECE / size, B.cols - at);
        View planes = {(char *)room, k, n, n * digit};
        View sums = {planes.data + k * planes.stride, 2 * k - 1, n, planes.stride};
        memset(sums.data, 0, sums.rows * sums.stride);
        for (idx i = 0; i < B.rows; i++) {
            if (!roth_get(F->bits, x, i)) continue;
            copy_strided((char *)reversed, digit, x + i * size + (k - 1) * digit, -digit, k, digit);
            digits_split(F, planes, B.data + i * B.stride + at * size, 0, NULL);
            for (idx t = 0; t < sums.rows; t++) {
                idx first = t < k ? 0 : t - k + 1;
                add_planes(P, sums, t, (char *)reversed + (k - 1 - t + first) * digit, planes,
                           first, roth_min(t, k - 1));
            }
        }
        for (idx t = 2 * k - 3; t >= 0; t--) { /* the planes from k on become the quotient */
            idx first = t < k ? k : t + 1;
            add_planes(P, sums, t, F->reduction + (first - t - 1) * digit, sums, first,
                       roth_min(t + k, 2 * k - 2));
        }
        digits_join(F, y + at * size, sums, mode, NULL);
    }
    return 0;
}

INLINE idx degree_below(const Field *P, const char *f, idx end) {
    while (end && !roth_get(P->bits, f, end - 1)) end--;
    return end - 1;
}

/* Euclid's algorithm on the modulus and the element, with r = s a throughout. */
static elem digits_inv(const Field *F, elem a) {
    const Field *P = F->prime_field;
    uint64_t rooms[4][(2 * ROTH_MOST_BYTES + ROTH_SPARE) / 8];
    Element lead;
    char *r = (char *)rooms[0], *next = (char *)rooms[1], *s = (char *)rooms[2],
         *t = (char *)rooms[3], *swap;
    idx k = F->degree, digit = P->bits / 8;
    for (int i = 0; i < 4; i++) memset(rooms[i], 0, F->bits / 8 + digit);
    copy_strided(r, digit, F->reduction + (k - 1) * digit, -digit, k, digit);
    roth_put(P->bits, r, k, P->neg(P, 1)), roth_put(F->bits, next, 0, a), t[0] = 1;
    for (idx top = k, degree = degree_below(P, next, k);;) {
        unfolded(P, &lead, P->inv(P, roth_get(P->bits, next, degree)));
        if (!degree) break;
        for (; top >= degree; top = degree_below(P, r, top)) {
            elem c = P->neg(
                P, P->mul(P, roth_get(P->bits, r, top), roth_get(P->bits, (char *)&lead, 0)));
            P->axpy(P, r, top - degree, next, 0, degree + 1, c);
            P->axpy(P, s, top - degree, t, 0, k - (top - degree), c);
        }
        swap = r, r = next, next = swap, swap = s, s = t, t = swap;
        idx lower = top;
        top = degree, degree = lower;
    }
    P->scale(P, t, k, roth_get(P->bits, (char *)&lead, 0));
    return scalar_result(F, t);
}

/* Loads integers as base-p digits, for q < 2^32, where the quotient by p is a product's high word.
 */
INLINE int short_digits_load(const int bits, const Field *F, char *row, const char *from, idx n,
                             int size, elem largest) {
    const uint64_t p = F->p, reciprocal = UINT64_MAX / p + 1, mask = UINT64_MAX >> (64 - 8 * size);
    const idx k = F->degree, step = F->bits / bits;
    int fits = 1;
    for (idx j = 0; j < n; j++) {
        uint64_t x = 0, quotient;
        if ((n - j) * size >= 8) x = roth_load64(from + j * size) & mask;
        else memcpy(&x, from + j * size, size);
        fits &= x <= largest;
        for (idx t = 0; t < k; t++, x = quotient) {
            roth_wide_mul(x, reciprocal, &quotient);
            roth_put(bits, row, j * step + t, x - quotient * p);
        }
    }
    return fits;
}

INLINE void short_digits_store(const int bits, const Field *F, char *to, const char *row, idx n,
                               int size) {
    const idx k = F->degree, step = F->bits / bits;
    for (idx j = 0, p = (idx)F->p; j < n; j++) {
        uint64_t x = 0;
        for (idx t = k - 1; t >= 0; t--) x = x * p + roth_get(bits, row, j * step + t);
        roth_put(size == 4 ? 32 : 64, to, j, x);
    }
}

/* Packs n integers as elements: their digits in base p are the coefficients. */
static int digits_load(const Field *F, char *row, const char *from, idx n, int size, elem largest) {
    const Divisor *p = &F->prime_field->divisor;
    uint64_t rooms[2][ROTH_MOST_WORDS + 1], *x = rooms[0], *quotient = rooms[1], *swap;
    idx digit = F->prime_field->bits / 8;
    int words = size > 8 ? size / 8 : p->words, fits = 1;
    memset(row, 0, n * (F->bits / 8));
    if (F->q >> 32 == 0)
        return digit == 1 ? short_digits_load(8, F, row, from, n, size, largest)
                          : short_digits_load(16, F, row, from, n, size, largest);
    for (idx j = 0; j < n; j++) {
        memset(x, 0, 8 * words), memcpy(x, from + j * size, size);
        fits &= size > 8 || x[0] <= largest;
        for (int t = 0, length = words; t < F->degree && (length = limbs_length(x, length)); t++) {
            int rest = length < p->words ? 0 : length - p->words + 1;
            if (p->words == 1) limbs_divide(p, 1, x, length, quotient);
            else if (rest) limbs_divide(p, p->words, x, length, quotient);
            memcpy(row + j * (F->bits / 8) + t * digit, x, roth_min(digit, 8 * length));
            swap = x, x = quotient, quotient = swap, length = rest;
        }
    }
    return fits;
}

static void digits_store(const Field *F, char *to, const char *row, idx n, int size) {
    const Divisor *p = &F->prime_field->divisor;
    uint64_t rooms[2][ROTH_MOST_WORDS], *x = rooms[0], *next = rooms[1], *swap;
    idx digit = F->prime_field->bits / 8;
    int words = (size + 7) / 8;
    if (F->q >> 32 == 0 && (size == 4 || size == 8)) {
        digit == 1 ? short_digits_store(8, F, to, row, n, size)
                   : short_digits_store(16, F, to, row, n, size);
        return;
    }
    for (idx j = 0; j < n; j++) {
        memset(x, 0, 8 * words);
        for (int t = F->degree - 1; t >= 0; t--) { /* by Horner's rule */
            memset(next, 0, 8 * words), memcpy(next, row + j * (F->bits / 8) + t * digit, digit);
            for (int i = 0; i < p->words; i++)
                limbs_add_multiple(next + i, x, words - i, p->plain[i]);
            swap = x, x = next, next = swap;
        }
        memcpy(to + j * size, x, size);
    }
}

static void install_digits(Field *F) {
    F->gemv = digits_gemv, F->combine = digits_combine, F->inv = digits_inv;
    F->load = digits_load, F->store = digits_store, F->split = digits_split, F->join = digits_join;
    install_wide(F);
}
