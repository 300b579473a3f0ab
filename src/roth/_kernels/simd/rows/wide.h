/* What the elements of more than a word share. Their scalar operations are rows of one entry. */

typedef struct {
    uint64_t words[ROTH_MOST_BYTES / 8];
} Element;

/* A copy, which stays when the row that x lies in is written. */
INLINE char *unfolded(const Field *F, Element *room, elem x) {
    if (F->bits > 64) roth_put_wide(F->bits, (char *)room, x);
    else room->words[0] = x;
    return (char *)room;
}

INLINE elem scalar_result(const Field *F, const char *element) {
    if (F->bits > 64) element = (const char *)memcpy(roth_temporary(F), element, F->bits / 8);
    return roth_get(F->bits, element, 0);
}

static int axpy_by_gemv(const Field *F, char *y, idx i, const char *x, idx j, idx n, elem c) {
    Element factor;
    View B = {(char *)x + j * (F->bits / 8), 1, n, 0};
    return F->gemv(F, y + i * (F->bits / 8), unfolded(F, &factor, c), B, ROTH_ADD);
}

/* y = c y, as a product in which B is y itself. These gemv read each part before they write it. */
static int scale_by_gemv(const Field *F, char *y, idx n, elem c) {
    Element factor;
    View B = {y, 1, n, 0};
    return F->gemv(F, y, unfolded(F, &factor, c), B, ROTH_SET);
}

static elem mul_by_rows(const Field *F, elem a, elem b) {
    Element x;
    F->scale(F, unfolded(F, &x, a), 1, b);
    return scalar_result(F, (char *)&x);
}

INLINE elem combined(const Field *F, elem a, elem b, int mode) {
    Element x, y;
    F->combine(F, (char *)&x, unfolded(F, &x, a), unfolded(F, &y, b), 1, mode);
    return scalar_result(F, (char *)&x);
}

static elem add_by_rows(const Field *F, elem a, elem b) { return combined(F, a, b, ROTH_ADD); }

/* The algorithms keep -1 in a variable, so it has a place of its own. */
static elem neg_by_rows(const Field *F, elem a) {
    return a == 1 ? roth_get(F->bits, (const char *)F->minus_one, 0) : combined(F, 0, a, ROTH_SUB);
}

/* Loads a row from integers, for the kinds that store an element's integer as it is. */
static int load_wide(const Field *F, char *row, const char *from, idx n, int size, elem largest) {
    idx bytes = F->bits / 8;
    int fits = 1;
    memset(row, 0, n * bytes);
    for (idx j = 0; j < n; j++) {
        memcpy(row + j * bytes, from + j * size, roth_min(size, bytes));
        fits &= size > 8 || roth_load64(row + j * bytes) <= largest;
    }
    return fits;
}

static void store_wide(const Field *F, char *to, const char *row, idx n, int size) {
    for (idx j = 0; j < n; j++) memcpy(to + j * size, row + j * (F->bits / 8), size);
}

/* Derives the other operations of a field from its `gemv` and `combine`, which must be set. */
static void install_wide(Field *F) {
    F->axpy = axpy_by_gemv, F->scale = scale_by_gemv;
    F->add = add_by_rows, F->mul = mul_by_rows, F->neg = neg_by_rows;
    roth_put(F->bits, (char *)F->minus_one, 0, combined(F, 0, 1, ROTH_SUB));
}
