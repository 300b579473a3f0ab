/* Checks a claim about the minimum distance of a code. It is a part of roth (MIT licence).
 *
 *     cc -O2 check.c -o check && ./check claim.txt
 *
 * The status is 0 if the claim holds, 1 if its proof fails, and 2 if it could not be checked. A claim is a field, the
 * matrices of a code, two bounds, a word and a proof: see check_claim at the end. The word shows the upper bound. The
 * proof is a tree of rules, and the comment above each says what it reads and why it is sound. A rule either hands the
 * question on to other codes, or applies a theorem, or goes through all the words that could be too light.
 *
 * Nothing in the proof is trusted. A wrong one can only make the check fail, or take long. */
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A program that includes this file may run it on several threads, which all read the whole claim. Each task of a
 * search must then be taken by one of them. */
#ifndef EMBEDDED
#define PER_THREAD
#define is_my_task() 1
#define must_stop() 0
#define BUSIEST
#endif

typedef int64_t idx;
typedef uint64_t word;
#define FOR(i, count) for (idx i = 0; i < (count); i++)
#define LARGEST ((idx)1 << 28) /* of any size or weight, so that no product of two overflows */

/* ---- Failure, memory and reading --------------------------------------------------------------------------------- */
static PER_THREAD jmp_buf way_out;
static PER_THREAD const char *text, *failure;
static PER_THREAD void **newest; /* block of memory; each points to the one before */
static PER_THREAD int status, depth;

static void stop(int code, const char *why) { status = code, failure = why, longjmp(way_out, 1); }
static void require(int condition, const char *why) { if (!condition) stop(1, why); }
static idx smaller(idx a, idx b) { return a < b ? a : b; }
static void tick(void) { if (must_stop()) stop(2, "it was stopped"); }

/* Zeroed memory, which lasts until `release` is called with an earlier value of `newest`. */
static void *take(idx count, idx size) {
    void **block = (double)count * size < 4e10 ? calloc((size_t)(count * size + 32), 1) : NULL;
    if (!block) stop(2, "there is not enough memory");
    *block = newest, newest = block;
    return block + 2;
}
#define NEW(type, count) ((type *)take(count, sizeof(type)))

static void release(void **mark) { for (void **block; (block = newest) != mark; free(block)) newest = *block; }

static int is_at_gap(const char *at) { return strchr(" \t\r\n", *at) != NULL; }
static void skip_gaps(void) { text += strspn(text, " \t\r\n"); }

static idx number(idx least, idx most) {
    word value = 0;
    skip_gaps();
    const char *start = text;
    while (*text >= '0' && *text <= '9' && text - start < 19) value = 10 * value + (*text++ - '0');
    require(text > start && is_at_gap(text), "a number is missing");
    require(value >> 63 == 0 && least <= (idx)value && (idx)value <= most, "a number is out of range");
    return (idx)value;
}

/* Reads the name if it comes next. */
static int comes(const char *name) {
    skip_gaps();
    if (strncmp(text, name, strlen(name)) || !is_at_gap(text + strlen(name))) return 0;
    return text += strlen(name), 1;
}

/* Reads one of the names, which end in NULL, and returns its number. */
static int first_of(const char *const *names) {
    int i = 0;
    while (!comes(names[i])) require(names[++i] != NULL, "a name is unknown");
    return i;
}

static idx *numbers(idx count, idx least, idx most) {
    idx *values = NEW(idx, count);
    FOR(i, count) values[i] = number(least, most);
    return values;
}

static int compare(const void *a, const void *b) { return (*(idx *)a > *(idx *)b) - (*(idx *)a < *(idx *)b); }
static idx *different_numbers(idx count, idx most) {
    idx *values = numbers(count, 0, most), *sorted = NEW(idx, count);
    qsort(memcpy(sorted, values, (size_t)count * sizeof(idx)), (size_t)count, sizeof(idx), compare);
    FOR(i, count - 1) require(sorted[i] < sorted[i + 1], "a number is repeated");
    return values;
}

/* ---- Fields ------------------------------------------------------------------------------------------------------ */
/* A prime field, or base[x] modulo x^degree - reduction. The coefficients of an element are its digits, to the base of
 * the smaller field's order. `top` is x^(degree - 1). */
typedef struct Field {
    word order, p, top, reduction;
    const struct Field *base;
    unsigned char *products; /* a table, for a small field */
} Field;

static PER_THREAD const Field *F; /* the field of the claim */
static PER_THREAD idx bits;       /* that hold one of its elements: a power of 2 */

static word add(const Field *K, word a, word b) {
    if (K->p == 2) return a ^ b;
    if (!K->base) return a + b < K->p ? a + b : a + b - K->p;
    word sum = 0;
    for (word unit = 1; a || b; unit *= K->p, a /= K->p, b /= K->p) sum += (a + b) % K->p * unit;
    return sum;
}

static word times(const Field *K, word a, word b);
/* The product with an element of the base field, digit by digit. */
static word scaled(const Field *K, word a, word c) {
    word product = 0, s = K->base->order;
    if (c < 2) return a * c;
    for (word unit = 1; a; unit *= s, a /= s) product += times(K->base, a % s, c) * unit;
    return product;
}

/* Horner's rule in the digits of b, unless there is a quicker way. */
static word times(const Field *K, word a, word b) {
    word r = 0;
    if (a < 2 || b < 2 || K->products) return a < 2 || b < 2 ? a * b : K->products[a << 8 | b];
    if (!K->base && K->p >> 32 == 0) return a * b % K->p;
    for (int i = 62; !K->base && i >= 0; i--) r = add(K, add(K, r, r), a * (b >> i & 1));
    for (word unit = K->top; unit; unit /= K->base->order) {
        r = add(K, r % K->top * K->base->order, scaled(K, K->reduction, r / K->top));
        r = add(K, r, scaled(K, a, b / unit % K->base->order));
    }
    return r;
}

static word power(const Field *K, word a, word e) {
    return e ? times(K, power(K, times(K, a, a), e / 2), e % 2 ? a : 1) : 1;
}
static word minus(const Field *K, word a) { return times(K, a, K->p - 1); }
static word inverse(word a) { return power(F, a, F->order - 2); }

/* Reads p. Miller and Rabin's test with the bases up to 37 is exact below 2^64. */
static const Field *read_prime_field(void) {
    Field *K = NEW(Field, 1);
    K->order = K->p = (word)number(2, (idx)1 << 62);
    for (word a = 2; a <= 37 && a < K->p; a++) {
        word e = K->p - 1, x;
        while ((x = power(K, a, e)) == 1 && e % 2 == 0) e /= 2;
        require(x == 1 || (x == K->p - 1 && e < K->p - 1), "the characteristic is no prime");
    }
    return K;
}

/* Reads a degree m, and if m > 1 the element x^m. If x^(s^m) = x for the base's order s, the ring is a product of
 * fields whose degrees divide m. It is one field if x^(s^i) - x is a unit for each proper divisor i of m (Rabin). */
static const Field *read_extension(const Field *base) {
    idx degree = number(1, 62);
    if (degree == 1) return base;
    Field *K = NEW(Field, 1);
    K->base = base, K->p = base->p, K->order = 1;
    FOR(i, degree) {
        require(K->order <= ((word)1 << 62) / base->order, "a field is too large");
        K->top = K->order, K->order *= base->order;
    }
    K->reduction = (word)number(0, (idx)K->order - 1);
    word x = base->order, conjugate = x;
    for (idx i = 1; i <= degree; i++) {
        word difference = add(K, conjugate = power(K, conjugate, base->order), minus(K, x));
        int is_fine = i == degree ? !difference : degree % i || power(K, difference, K->order - 1) == 1;
        require(is_fine, "a modulus is reducible");
    }
    unsigned char *products = K->order <= 256 ? NEW(unsigned char, 1 << 16) : NULL;
    for (word a = 0; products && a < K->order; a++)
        for (word b = 0; b < K->order; b++) products[a << 8 | b] = (unsigned char)times(K, a, b);
    return K->products = products, K;
}

/* ---- Dense vectors, packed into words ---------------------------------------------------------------------------- */
static idx words_for(idx n) { return (n * bits + 63) / 64; }
static word get(const word *v, idx j) { return v[j * bits >> 6] >> (j * bits & 63) & ~(word)0 >> (64 - bits); }
static void put(word *v, idx j, word x) { v[j * bits >> 6] ^= (get(v, j) ^ x) << (j * bits & 63); }
static word *copied(word *to, const word *v, idx words) { return memcpy(to, v, (size_t)words * 8); }

/* The first place from j on where v is not zero, or else n. */
static idx next_nonzero(const word *v, idx j, idx n) {
    while (j < n && !get(v, j)) j += v[j * bits >> 6] >> (j * bits & 63) ? 1 : (64 - (j * bits & 63)) / bits;
    return smaller(j, n);
}

/* v += c u, in so many words. */
static void add_multiple(word *v, const word *u, word c, idx words) {
    if (F->p == 2 && c == 1) FOR(i, words) v[i] ^= u[i];
    else
        for (idx j = 0, n = words * 64 / bits; c && (j = next_nonzero(u, j, n)) < n; j++)
            put(v, j, add(F, get(v, j), times(F, c, get(u, j))));
}

static word dot(const word *u, const word *v, idx n) {
    word sum = 0;
    if (bits == 1) {
        FOR(i, words_for(n)) sum ^= u[i] & v[i];
        for (int shift = 32; shift; shift /= 2) sum ^= sum >> shift;
        return sum & 1;
    }
    for (idx j = 0; (j = next_nonzero(u, j, n)) < n; j++) sum = add(F, sum, times(F, get(u, j), get(v, j)));
    return sum;
}

/* In how many symbols of `size` bits two vectors differ. It may stop once that is over `most`. */
static idx distance(const word *u, const word *v, idx words, idx size, word firsts, idx most) {
    idx total = 0;
    for (idx i = 0; i < words && total <= most; i++) {
        word x = u[i] ^ v[i];
        for (idx shift = size / 2; shift; shift /= 2) x = (x | x >> shift) & (shift > 1 ? ~(word)0 : firsts);
        x -= x >> 1 & 0x5555555555555555u;
        x = (x & 0x3333333333333333u) + (x >> 2 & 0x3333333333333333u);
        total += (idx)(((x + (x >> 4)) & 0x0F0F0F0F0F0F0F0Fu) * 0x0101010101010101u >> 56);
    }
    return total;
}
static word first_bits(idx size) { return ~(word)0 / (((word)1 << size) - 1); }

/* ---- Sparse matrices --------------------------------------------------------------------------------------------- */
typedef struct { idx j; word x; } Entry;

/* Row i is entries[starts[i]] up to entries[starts[i + 1]]. It is built row by row. */
typedef struct { idx rows, columns, count, room, *starts; Entry *entries; } Matrix;
#define EACH(e, A, i) for (const Entry *e = (A)->entries + (A)->starts[i]; e < (A)->entries + (A)->starts[(i) + 1]; e++)

static Matrix *new_matrix(idx most_rows, idx columns) {
    Matrix *A = NEW(Matrix, 1);
    return A->columns = columns, A->starts = NEW(idx, most_rows + 2), A->entries = NEW(Entry, 0), A;
}

static void append(Matrix *A, idx j, word x) {
    if (A->count == A->room)
        A->entries = memcpy(NEW(Entry, A->room = 2 * A->room + 16), A->entries, (size_t)A->count * sizeof(Entry));
    if (x) A->entries[A->count++] = (Entry){j, x};
}
static void end_row(Matrix *A) { A->starts[++A->rows] = A->count; }
static idx weight_of(const Matrix *A, idx i) { return A->starts[i + 1] - A->starts[i]; }

static void append_row(Matrix *A, const word *v) {
    for (idx j = 0; (j = next_nonzero(v, j, A->columns)) < A->columns; j++) append(A, j, get(v, j));
    end_row(A);
}

/* v += row i of A. */
static word *with_row(word *v, const Matrix *A, idx i) {
    EACH(e, A, i) put(v, e->j, add(F, get(v, e->j), e->x));
    return v;
}
static word *dense_row(const Matrix *A, idx i) { return with_row(NEW(word, words_for(A->columns)), A, i); }

/* Reads the number of rows and of columns; the latter must be `columns`, unless that is -1. Each row is its weight, and
 * then its rising columns, each with its value unless the field is GF(2). */
static Matrix *read_matrix(idx columns) {
    idx rows = number(0, LARGEST);
    Matrix *A = new_matrix(rows, columns < 0 ? number(0, LARGEST) : number(columns, columns));
    for (; A->rows < rows; end_row(A))
        for (idx left = number(0, A->columns), j = -1; left; left--) {
            j = number(j + 1, A->columns - 1);
            append(A, j, F->order == 2 ? 1 : (word)number(1, (idx)F->order - 1));
        }
    return A;
}

static Matrix *transposed(const Matrix *A) {
    Matrix *T = new_matrix(A->columns, A->rows);
    T->rows = A->columns, T->entries = NEW(Entry, T->room = T->count = A->count);
    FOR(k, A->count) T->starts[A->entries[k].j + 2]++;
    FOR(j, T->rows) T->starts[j + 2] += T->starts[j + 1];
    FOR(i, A->rows) EACH(e, A, i) T->entries[T->starts[e->j + 1]++] = (Entry){i, e->x};
    return T;
}

static Matrix *product(const Matrix *A, const Matrix *B) {
    Matrix *P = new_matrix(A->rows, B->columns);
    word *sums = NEW(word, B->columns);
    FOR(i, A->rows) {
        EACH(a, A, i) EACH(b, B, a->j) sums[b->j] = add(F, sums[b->j], times(F, a->x, b->x));
        EACH(a, A, i) EACH(b, B, a->j) append(P, b->j, sums[b->j]), sums[b->j] = 0;
        end_row(P), tick();
    }
    return P;
}

/* The rows of A, zero rows up to a multiple of `unit`, and the rows of B, which may be NULL. */
static Matrix *stacked(const Matrix *A, idx unit, const Matrix *B) {
    Matrix *S = new_matrix(A->rows + unit + (B ? B->rows : 0), A->columns);
    for (int second = 0; second < 2 && A; second++, A = B) {
        for (idx i = 0; i < A->rows; i++, end_row(S)) EACH(e, A, i) append(S, e->j, e->x);
        while (!second && S->rows % unit) end_row(S);
    }
    return S;
}

/* The rows that have at least one entry, and at most so many. */
static Matrix *light_rows(const Matrix *A, idx most) {
    if (!A) return NULL;
    Matrix *S = new_matrix(A->rows, A->columns);
    FOR(i, A->rows) if (weight_of(A, i) && weight_of(A, i) <= most) {
        EACH(e, A, i) append(S, e->j, e->x);
        end_row(S);
    }
    return S;
}

/* The unit vectors first, first + step, ... of length n, as rows. */
static Matrix *units(idx count, idx first, idx step, idx n) {
    Matrix *U = new_matrix(count, n);
    FOR(i, count) append(U, first + i * step, 1), end_row(U);
    return U;
}

/* A B^T. */
static Matrix *through(const Matrix *A, const Matrix *B) { return A ? product(A, transposed(B)) : NULL; }

/* ---- Row spaces -------------------------------------------------------------------------------------------------- */
/* An echelon basis: rows[j] is NULL, or a row that starts with a 1 at j. */
typedef struct { idx n, rank; word **rows; } Space;

static Space *new_space(idx n) { return memcpy(NEW(Space, 1), &(Space){n, 0, NEW(word *, n)}, sizeof(Space)); }

/* Clears v at the pivots from `from` on. Returns its first nonzero place from there, or n. */
static idx reduce(const Space *S, word *v, idx from) {
    for (idx j = from; (j = next_nonzero(v, j, S->n)) < S->n; j++) {
        idx first = j * bits / 64;
        if (S->rows[j]) add_multiple(v + first, S->rows[j] + first, minus(F, get(v, j)), words_for(S->n) - first);
    }
    return tick(), next_nonzero(v, from, S->n);
}

/* Adds v to the space, and spoils it. Returns its pivot, or n if it was there already. */
static idx insert(Space *S, word *v) {
    idx j = reduce(S, v, 0);
    if (j < S->n)
        add_multiple(S->rows[j] = NEW(word, words_for(S->n)), v, inverse(get(v, j)), words_for(S->n)), S->rank++;
    return memset(v, 0, (size_t)words_for(S->n) * 8), j;
}

static Space *row_space(const Matrix *A) {
    Space *S = new_space(A->columns);
    word *v = NEW(word, words_for(S->n));
    FOR(i, A->rows) insert(S, with_row(v, A, i));
    return S;
}

static int lies_in(const Matrix *A, const Space *S) {
    word *v = NEW(word, words_for(S->n));
    FOR(i, A->rows) if (reduce(S, with_row(v, A, i), 0) < S->n) return 0;
    return 1;
}

/* The rows of a basis whose pivots are at `first` or later. */
static Matrix *basis_from(const Space *S, idx first) {
    Matrix *B = new_matrix(S->rank, S->n);
    for (idx j = first; j < S->n; j++) if (S->rows[j]) append_row(B, S->rows[j]);
    return B;
}

/* A basis of the kernel of A, modulo any space inside it: the vectors of the kernel that are zero at its pivots. */
static Matrix *kernel(const Matrix *A, const Space *inside) {
    Space *S = new_space(A->columns);
    word *v = NEW(word, words_for(S->n));
    FOR(i, A->rows) {
        EACH(e, A, i) if (!inside || !inside->rows[e->j]) put(v, e->j, e->x);
        insert(S, v);
    }
    Matrix *K = new_matrix(S->n, S->n);
    FOR(unset, S->n) if (!S->rows[unset] && !(inside && inside->rows[unset])) {
        put(memset(v, 0, (size_t)words_for(S->n) * 8), unset, 1);
        for (idx j = unset - 1; j >= 0; j--) if (S->rows[j]) put(v, j, minus(F, dot(S->rows[j], v, unset + 1)));
        append_row(K, v), tick();
    }
    return K;
}

/* ---- Codes ------------------------------------------------------------------------------------------------------- */
/* The words are the kernel of `checks`, or the row space of `generators`. The other is made when needed. A word counts
 * if `labels` times it is not zero; with no labels, if it is not zero itself. Position j has the `width` coordinates
 * from j width on, and a weight counts positions. `orbit` has the least position of each one's orbit. */
typedef struct {
    idx n, width, *orbit;
    Matrix *checks, *generators, *labels, *met; /* Each light word that counts has a position that the last has. */
    Space *dual;
    Matrix *const *css; /* for a side of a CSS code, HX and HZ; and 0 for X or 1 for Z */
    idx side, map_count;
    Matrix **maps;         /* those that give the orbits */
    struct Cluster *above; /* for an image, a search in the code that it is the image of */
} Code;

/* Reads a proof that no word that counts has a weight of `most` or less, as each rule does. */
static void prove(Code C, idx most);

static Code new_code(Matrix *A, int are_checks, Matrix *labels, idx width) {
    Code C = {.n = A->columns / width, .width = width, .labels = labels};
    return *(are_checks ? &C.checks : &C.generators) = A, C;
}
static Matrix *checks_of(Code *C) { return C->checks ? C->checks : (C->checks = kernel(C->generators, NULL)); }
static Matrix *generators_of(Code *C) { return C->generators = C->generators ? C->generators : kernel(C->checks, 0); }
static Space *check_space_of(Code *C) { return C->dual ? C->dual : (C->dual = row_space(checks_of(C))); }
static idx orbit_of(const Code *C, idx j) { return C->orbit ? C->orbit[j] : j; }
static Matrix *identity_of(const Code *C) { return units(C->n * C->width, 0, 1, C->n * C->width); }
static Matrix *labels_of(const Code *C) { return C->labels ? C->labels : identity_of(C); }

/* Whether every word is orthogonal to the rows of H. */
static int passes(Code *C, const Matrix *H) {
    if (!H->count) return 1;
    return C->checks ? lies_in(H, check_space_of(C)) : !through(C->generators, H)->count;
}

/* Requires that a word that counts passes the checks H, and has labels L that are not zero. The latter holds if the
 * code's own labels are combinations of L and its checks. */
static void require_implied(Code *C, const Matrix *H, const Matrix *L) {
    require(passes(C, H), "some words fail the checks that the proof gives them");
    if (!L) return;
    Space *checks = check_space_of(C), *rest = new_space(L->columns);
    const Matrix *own = labels_of(C);
    word *v = NEW(word, words_for(L->columns));
    FOR(i, L->rows) reduce(checks, with_row(v, L, i), 0), insert(rest, v);
    FOR(i, own->rows) {
        reduce(checks, with_row(v, own, i), 0);
        require(reduce(rest, v, 0) == rest->n, "some words that count have no label in the proof");
    }
}

/* Reads a matrix with at most one entry in each row and column. It makes no word heavier. */
static Matrix *read_placing(idx rows, idx columns) {
    Matrix *M = read_matrix(columns), *T = transposed(M);
    require(rows < 0 || M->rows == rows, "a map has the wrong size");
    FOR(i, M->rows) require(weight_of(M, i) <= 1, "a map spreads a position");
    FOR(j, T->rows) require(weight_of(T, j) <= 1, "a map merges two positions");
    return M;
}

/* Reads a permutation with scalars, as a matrix. It must take each word that counts in C to one that counts in D. */
static Matrix *read_isometry(Code *C, Code *D) {
    Matrix *M = read_placing(C->n, C->n), *whole = new_matrix(C->n * C->width, C->n * C->width);
    require(M->count == C->n, "a map loses a position");
    FOR(j, C->n) FOR(t, C->width) append(whole, M->entries[j].j * C->width + t, M->entries[j].x), end_row(whole);
    if (C->checks || D != C || C->labels) require_implied(C, through(checks_of(D), whole), through(D->labels, whole));
    else require(lies_in(product(C->generators, whole), row_space(C->generators)), "a map does not keep the code");
    return M;
}

/* ---- Rules that hand the question on ----------------------------------------------------------------------------- */
/* "empty": no word is that light, since the bound is 1 or no word counts at all. */
static void empty(Code C, idx most) { require(most < 1 || passes(&C, labels_of(&C)), "a bound has no reason"); }

/* "symmetry", a count, so many isometries, and a proof that may use them. Each takes a word that counts to another. */
static void symmetry(Code C, idx most) {
    idx *orbit = units(C.n, 0, 0, 1)->starts; /* This is 0, 1, 2, ..., and becomes a forest. */
    C.maps = NEW(Matrix *, C.map_count = number(0, LARGEST));
    FOR(g, C.map_count) {
        Matrix *M = C.maps[g] = read_isometry(&C, &C);
        FOR(j, C.n) {
            idx a = j, b = M->entries[j].j;
            while (orbit[a] != a) a = orbit[a] = orbit[orbit[a]];
            while (orbit[b] != b) b = orbit[b] = orbit[orbit[b]];
            orbit[a > b ? a : b] = a > b ? b : a;
        }
    }
    FOR(j, C.n) orbit[j] = orbit[orbit[j]];
    C.orbit = orbit, prove(C, most);
}

/* "congruence", m, r, and a proof for the weights that are r modulo m. No word that counts has another.
 *
 * If r is m - 1, the labels must fit one position. Appended to a word that counts, they add 1. So it is enough that all
 * weights are multiples of m. Over GF(2), the parity of a weight is linear. In the other cases, wt(a - b) - wt(a) -
 * wt(b) modulo m is additive in a and in b: it is 2 a.b for bits modulo 4, the symplectic product for pairs of bits,
 * a.b over GF(3), and the trace of a.b^2 over GF(4). So additive generators and their differences decide. */
static void congruence(Code C, idx most) {
    idx m = number(2, 4), r = number(0, m - 1), size = bits * C.width;
    idx kind = F->order > 4 ? 0 : 100 * (idx)F->order + 10 * C.width + m;
    require(kind == 212 || kind == 214 || kind == 222 || kind == 313 || kind == 412, "there is no such congruence");
    require(!r || (r == m - 1 && C.labels && C.labels->rows <= C.width), "the labels fit no position");
    Matrix *extended = stacked(identity_of(&C), 1, r ? C.labels : NULL);
    Matrix *ones = transposed(units(extended->rows, 0, 0, 1));
    if (kind == 212) require(passes(&C, product(ones, extended)), "the weights have no such parity");
    else {
        Matrix *G = through(generators_of(&C), extended);
        idx words = words_for(G->columns), count = 1;
        word **rows = NEW(word *, 2 * G->rows + 1);
        rows[0] = NEW(word, words);
        FOR(i, G->rows) FOR(t, 1 + (F->order == 4))
            add_multiple(rows[count++] = NEW(word, words), dense_row(G, i), 1 + (word)t, words);
        FOR(a, count) FOR(b, a)
            require(distance(rows[a], rows[b], words, size, first_bits(size), LARGEST) % m == 0, "not divisible");
    }
    while (most > 0 && most % m != r) most--;
    prove(C, most);
}

/* "restate", other checks, other labels, and a proof for those. Labels of no rows stand for none. Each word that counts
 * is shown to count there. The new checks may be sparser. */
static void restate(Code C, idx most) {
    Matrix *H = read_matrix(C.n * C.width), *L = read_matrix(C.n * C.width);
    require_implied(&C, H, L->rows ? L : NULL);
    prove(new_code(H, 1, L->rows ? L : NULL, C.width), most);
}

/* "both" and a proof for each code. Or "exchange", the number of one, an isometry from the other, and its proof. */
static void two_sides(Code *sides, idx most) {
    idx are_alike = comes("exchange"), kept = are_alike ? number(0, 1) : 1;
    if (are_alike) read_isometry(sides + 1 - kept, sides + kept);
    else require(comes("both"), "a side has no proof"), prove(sides[0], most);
    prove(sides[kept], most);
}

/* "types", and a proof of two sides, for pairs (x, z). If the x part of each check is a check, then the two parts of a
 * word are words. One of them counts, and is no heavier. */
static void types(Code C, idx most) {
    Code sides[2];
    require(C.width == 2, "the positions are no pairs");
    FOR(t, 2) {
        Matrix *part = units(C.n, t, 2, 2 * C.n), *H = through(checks_of(&C), part);
        require(passes(&C, product(H, part)), "the checks mix X and Z");
        sides[t] = new_code(H, 1, light_rows(through(C.labels, part), LARGEST), 1);
    }
    two_sides(sides, most);
}

/* "errors", and a proof for the code with a position for each of the q + 1 directions of each pair: X, Z, X + Z, X + 2
 * Z, ... A pair that is not zero is a multiple of one of them. */
static void errors(Code C, idx most) {
    require(C.width == 2 && F->order <= 256 && C.n < LARGEST / 257, "the directions are too many");
    Matrix *E = new_matrix(((idx)F->order + 1) * C.n, 2 * C.n);
    FOR(t, (idx)F->order + 1)
        FOR(j, C.n) append(E, 2 * j, t != 1), append(E, 2 * j + 1, (word)(t < 2 ? t : t - 1)), end_row(E);
    prove(new_code(through(checks_of(&C), E), 1, through(labels_of(&C), E), 1), most);
}

/* The first of the rows asked about that equals row i. A hash table holds 1 more than each one's number. */
static idx first_equal(const Matrix *A, idx i, idx *table, idx size) {
    word hash = 0;
    EACH(e, A, i) hash = (hash + (word)e->j + 1) * 0x9E3779B97F4A7C15u >> 1;
    idx at = (idx)(hash % (word)size), bytes = weight_of(A, i) * sizeof(Entry), k;
    for (; (k = table[at] - 1) >= 0; at = (at + 1) % size)
        if (weight_of(A, k) == weight_of(A, i) && !memcmp(A->entries + A->starts[k], A->entries + A->starts[i], bytes))
            return k;
    return table[at] = i + 1, i;
}

/* The code with one position for each different nonzero column of these. `places` gets where each went, or -1. */
static Code merged(const Matrix *H, const Matrix *L, idx *places) {
    Matrix *columns = transposed(stacked(H, 1, L)), *kept = new_matrix(H->columns, H->columns);
    idx size = 2 * columns->rows + 1, *table = NEW(idx, size);
    FOR(j, columns->rows) {
        idx i = first_equal(columns, j, table, size);
        places[j] = !weight_of(columns, j) ? -1 : i < j ? places[i] : kept->rows;
        if (places[j] == kept->rows) append(kept, j, 1), end_row(kept);
    }
    return new_code(through(H, kept), 1, through(L, kept), 1);
}

static struct Cluster *cluster_above(Code *C, const Code *image, const idx *places, idx most);
/* "images", a count, and for each: a matrix that combines the checks, labels, and a proof. The code is binary. The
 * labels of the images must add up to its own, on its words. So a word that counts has a label in some image, and
 * passes the checks there. Adding up the positions whose columns have become equal makes it no heavier. */
static void images(Code C, idx most) {
    require(F->order == 2 && C.labels, "images are for binary codes with labels");
    idx count = C.labels->rows, *places = NEW(idx, C.n);
    Matrix *checks = checks_of(&C), *R = new_matrix(count, C.n);
    word **rest = NEW(word *, count);
    FOR(i, count) rest[i] = dense_row(C.labels, i);
    void **mark = newest;
    for (idx left = number(0, LARGEST); left; left--, release(mark)) {
        Matrix *H = product(read_matrix(checks->rows), checks), *L = read_matrix(C.n);
        require(L->rows == count, "an image has other labels");
        FOR(i, count) with_row(rest[i], L, i);
        Code image = merged(H, L, places);
        image.above = cluster_above(&C, &image, places, most), prove(image, most);
    }
    FOR(i, count) append_row(R, rest[i]);
    require(passes(&C, R), "the labels of the images do not add up");
}

/* "relabel", a matrix with a row for each check, and a proof. Its columns say which checks are added to each label. */
static void relabel(Code C, idx most) {
    Matrix *L = labels_of(&C), *sums = stacked(units(L->rows, 0, 1, L->rows), 1, read_matrix(L->rows));
    require(sums->rows == L->rows + checks_of(&C)->rows, "a map has the wrong size");
    C.labels = product(transposed(sums), stacked(L, 1, C.checks)), prove(C, most);
}

/* "inside", 1 for checks or 0 for generators, those of another code, a map of the positions into its own, a count of
 * further positions, those, and a proof for it. Each word must go to a nonzero vector that becomes a word once the
 * further positions are filled. That is heavier by at most their count. This covers shortening, puncturing and
 * extending. */
static void inside(Code C, idx most) {
    int are_checks = (int)number(0, 1);
    Code outer = new_code(read_matrix(-1), are_checks, NULL, 1), own = outer;
    Matrix *M = read_placing(C.n, outer.n), *T = transposed(M), *G = product(generators_of(&C), M);
    require(row_space(G)->rank == row_space(C.generators)->rank, "a word vanishes in the other code");
    Space *S = row_space(generators_of(&own));
    idx count = number(0, outer.n), *further = numbers(count, 0, outer.n - 1);
    FOR(i, count) {
        require(!weight_of(T, further[i]), "a further position is taken");
        insert(S, dense_row(units(1, further[i], 0, outer.n), 0));
    }
    require(lies_in(G, S), "a word is not in the other code");
    prove(outer, most + count);
}

/* "shortened", a map of some positions into the code's, a proof for all words within those, and one for the rest. */
static void shortened(Code C, idx most) {
    Matrix *M = read_placing(-1, C.n), *T = transposed(M);
    prove(new_code(through(checks_of(&C), M), 1, NULL, 1), most), C.met = new_matrix(1, C.n);
    FOR(j, C.n) append(C.met, j, !weight_of(T, j));
    prove(C, most);
}

/* "tail", its length, a bound b, and proofs for three codes. This is Construction X. No word may lie in the tail alone.
 * A word that is zero there is in the first code. Any other has a head in the second, of weight b or more, and a tail
 * in the third, which makes up the rest. */
static void tail(Code C, idx most) {
    idx length = number(0, C.n), n = C.n - length, bound = number(1, LARGEST);
    Matrix *G = generators_of(&C), *head = units(n, 0, 1, C.n), *end = units(length, n, 1, C.n);
    Space *S = row_space(through(G, stacked(end, 1, head)));
    require(row_space(through(G, head))->rank == S->rank, "a word lies in the tail");
    prove(new_code(through(basis_from(S, length), units(n, length, 1, C.n)), 0, NULL, 1), most);
    prove(new_code(through(G, head), 0, NULL, 1), bound - 1);
    prove(new_code(through(G, end), 0, NULL, 1), most - bound);
}

/* ---- Theorems ---------------------------------------------------------------------------------------------------- */
/* "vandermonde", an extension K of the field, a count r, a count m, m rising offsets from 0, and for the positions:
 * nonzero v, different x, and if m > 1 different y. The order of K is an infinite x. The rows (v x^i y^j), for i < r
 * and each offset j, must be checks. Then d >= r + m, if the offsets have fewer than r gaps. With m = 1 this is the
 * bound of BCH, Reed-Solomon, alternant and Goppa codes. With more it is Hartmann and Tzeng's, and with gaps Roos's.
 *
 * Cut down to the support of a word c of weight w, let A have the rows (c v x^i), and B the rows (y^j). A B^T = 0, so
 * their ranks add up to at most w. As a Vandermonde matrix, A has the rank min(w, r), and B is not zero; so w > r. With
 * g gaps, B has a rank of at least min(w, m + g) - g. Since g < r, only w >= r + m is possible. */
static void vandermonde(Code C, idx most) {
    const Field *K = read_extension(F);
    idx r = number(1, C.n), m = number(1, C.n), *offsets = numbers(m, 0, LARGEST), order = (idx)K->order;
    FOR(j, m) require(j ? offsets[j] > offsets[j - 1] : !offsets[0], "the offsets do not rise from 0");
    require(offsets[m - 1] + 1 - m < r && most < r + m, "the zeros do not give that bound");
    idx *v = numbers(C.n, 1, order - 1), *x = different_numbers(C.n, order);
    idx *y = m > 1 ? different_numbers(C.n, order - 1) : x;
    word *row = NEW(word, C.n);
    if (C.checks || 8 * C.generators->rows > C.n) check_space_of(&C);
    FOR(j, m) FOR(i, r) {
        void **mark = newest;
        Matrix *digits = new_matrix(62, C.n); /* A check over K is one for each of its digits. */
        FOR(t, C.n)
            row[t] = i ? times(K, row[t], x[t] < order ? (word)x[t] : 1)
                       : times(K, (word)v[t], power(K, (word)y[t], (word)offsets[j]));
        for (word unit = 1; unit < K->order; unit *= F->order, end_row(digits))
            FOR(t, C.n) if (x[t] < order || i == r - 1) append(digits, t, row[t] / unit % F->order);
        require(passes(&C, digits), "the rows of the theorem are no checks");
        release(mark);
    }
}

/* Adds the row times each monomial up to this degree, in the points' digits up to `unit`. */
static void add_monomials(Space *S, const word *row, const idx *points, word unit, idx degree) {
    word *next = copied(NEW(word, words_for(S->n)), row, words_for(S->n));
    if (!unit) insert(S, next);
    for (word e = 0; unit && e < F->order && (idx)e <= degree; e++) {
        add_monomials(S, next, points, unit / F->order, degree - (idx)e);
        FOR(j, S->n) put(next, j, times(F, get(next, j), (word)points[j] / unit % F->order));
    }
}

/* "polynomials", a count of variables m, a degree r, and for the positions: nonzero multipliers, and different points
 * of F^m. Each word must be the multiplied values of a polynomial of that degree. For r = a (q - 1) + b, a function of
 * degree r is nonzero at (q - b) q^(m - a - 1) points or more, or at none (Kasami, Lin and Peterson). The points that
 * are left out may be among those. This is the distance of Reed-Muller codes, and for m = 1 of Reed-Solomon codes. */
static void polynomials(Code C, idx most) {
    idx q = (idx)F->order, m = number(1, 28), r = number(0, C.n), size = 1, least = 1;
    require(r / (q - 1) < m, "the degree is too high");
    FOR(i, m) {
        require(size <= ((idx)1 << 62) / q, "there are too many points");
        size *= q, least *= i < r / (q - 1) ? 1 : i == r / (q - 1) ? q - r % (q - 1) : q;
    }
    require(most < least - (size - C.n), "the degree does not give that bound");
    word *multipliers = NEW(word, words_for(C.n));
    FOR(j, C.n) put(multipliers, j, (word)number(1, q - 1));
    Space *S = new_space(C.n);
    add_monomials(S, multipliers, different_numbers(C.n, size - 1), (word)(size / q), r);
    require(lies_in(generators_of(&C), S), "a word is no such polynomial");
}

/* Requires H = [A (x) I, I (x) B], or with `is_z`, [I (x) A, -B (x) I]. */
static void require_product(const Matrix *H, const Matrix *A, const Matrix *B, int is_z) {
    const Matrix *outer = is_z ? B : A, *inner = is_z ? A : B;
    idx first = A->columns * B->rows;
    require(H->rows == A->rows * B->rows && H->columns == first + A->rows * B->columns, "it is no such product");
    Matrix *P = new_matrix(H->rows, H->columns);
    FOR(i, outer->rows) FOR(j, inner->rows) {
        EACH(e, A, is_z ? j : i) append(P, is_z ? i * A->columns + e->j : e->j * B->rows + j, e->x);
        EACH(e, B, is_z ? i : j)
            append(P, first + (is_z ? e->j * A->rows + j : i * B->columns + e->j), is_z ? minus(F, e->x) : e->x);
        end_row(P);
    }
    int is_same = P->count == H->count && !memcmp(P->starts, H->starts, (size_t)H->rows * sizeof(idx));
    require(is_same && !memcmp(P->entries, H->entries, (size_t)P->count * sizeof(Entry)), "it is no such product");
}

/* "product", matrices A and B, and proofs for classical codes, for one side of a hypergraph product. A Z operator is a
 * pair of matrices with A U + V B = 0, and the stabilizers are (S B, -A S). If B b = 0, then U b is a word of A, and no
 * heavier than U. If a A = 0, then a V is a word of B^T. Let all those words be zero. Then U = S B, so a stabilizer
 * takes U to 0. After that V B = 0, and V = A T for T = A' V, with any generalised inverse A'. So T B = 0, and V is a
 * stabilizer too. An X operator is the same with B and A^T. A code whose partner is zero needs no proof. */
static void hypergraph_product(Code C, idx most) {
    require(C.css != NULL, "it is no CSS code");
    Matrix *A = read_matrix(-1), *B = read_matrix(-1), *grids[2][2] = {{B, A}, {transposed(A), transposed(B)}};
    require_product(C.css[0], A, grids[1][1], 0), require_product(C.css[1], B, grids[1][0], 1);
    FOR(g, 2)
        if (row_space(grids[g][0])->rank < grids[g][0]->columns && row_space(grids[g][1])->rank < grids[g][1]->columns)
            prove(new_code(grids[g][C.side], 1, NULL, 1), most);
}

/* ---- Sums of a few rows ------------------------------------------------------------------------------------------ */
/* There are `count` symbols, each with one or two vectors. A term is a nonzero combination of one symbol's. The search
 * is for a sum of terms of w different symbols, plus any combination of the free vectors, that counts and has a weight
 * of `most` or less. A vector has `weighed` words, and then its labels. Sorting uses its first `checks` symbols. */
typedef struct {
    idx count, free_count, *dimensions, words, weighed, checks, size, most;
    word **vectors, **free_vectors; /* symbol i has vectors[2 i] and perhaps the next */
    const char *may_be_last;        /* which symbols may be the last of a sum; NULL for all */
    int has_labels, is_zero_a_word;
    double share_of_last; /* about what part of the sums that leaves */
    /* The rest belongs to the search in hand. */
    enum { COUNTING, PLACING, PROBING } phase;
    idx w, tabled, first_bit, length, errors;
    word **terms, *table, firsts;
    uint32_t *starts;
} Sums;

static double ways(idx n, idx k, double values) {
    double total = k <= n;
    FOR(i, k <= n ? k : 0) total *= (double)(n - i) / (double)(i + 1) * values;
    return total;
}

/* All the q^count combinations of some vectors, with their coefficients as the digits. */
static word *span(word **vectors, idx count, idx words) {
    idx size = 1, q = (idx)F->order;
    word *all = NEW(word, (idx)ways(count, count, (double)q) * 2 * words);
    for (idx i = 0; i < count; i++, size *= q)
        for (idx t = size; t < q * size; t++)
            add_multiple(copied(all + t * words, all + t % size * words, words), vectors[i], (word)(t / size), words);
    return all;
}

/* Compares the probe with the entries that have this key, or differ from it in so many symbols from `from` on. An entry
 * is its last symbol plus 1, and a vector. It must end before `begin`. */
static void look_up(const Sums *S, const word *probe, idx begin, word key, idx from, idx errors) {
    const idx words = S->words, weighed = S->weighed, size = S->size, most = S->most;
    const word *entry = S->table + S->starts[key] * (words + 1), *end = S->table + S->starts[key + 1] * (words + 1);
    for (; entry < end && (idx)*entry <= begin; entry += words + 1)
        if (distance(probe, entry + 1, weighed, size, S->firsts, most) <= most) {
            idx first = S->has_labels ? weighed : 0;
            int is_zero = !memcmp(probe + first, entry + 1 + first, (size_t)(words - first) * 8);
            require(is_zero && !S->is_zero_a_word, "there is a lighter word");
        }
    for (idx i = from; errors && i < S->length; i++)
        for (word change = 1; change >> size == 0; change++)
            look_up(S, probe, begin, key ^ change << i * size, i + 1, errors - 1);
}

/* Adds to the sum terms of so many more symbols, all before `begin`, in every way. A probe leaves room for an entry,
 * and of the multiples of its last term only one is tried. */
static void add_terms(Sums *S, word *sum, idx begin, idx left, idx last) {
    const int is_probe = S->phase == PROBING, is_first = is_probe && last < 0;
    if (is_probe && left == (S->w - S->tabled > 2 ? S->w - S->tabled - 2 : 0) && (tick(), !is_my_task())) return;
    if (!left) {
        const word *at = sum + S->first_bit / 64;
        word key = (at[0] >> S->first_bit % 64 | at[1] << 1 << (63 - S->first_bit % 64)) &
                   (((word)1 << S->length * S->size) - 1);
        if (is_probe) look_up(S, sum, begin, key, 0, S->errors);
        else if (S->phase == COUNTING) S->starts[key + 2]++;
        else {
            word *entry = S->table + S->starts[key + 1]++ * (S->words + 1);
            *entry = (word)(last + 1), copied(entry + 1, sum, S->words);
        }
        return;
    }
    const idx q = (idx)F->order, words = S->words, is_binary = F->p == 2;
    if (left > 1) tick();
    for (idx i = left - 1 + is_probe * S->tabled; i < begin; i++)
        for (idx t = 1; t < (S->dimensions[i] > 1 ? q * q : q); t++) {
            const word *term = S->terms[i] + t * words;
            if (is_first && ((t > 1 && t / q != 1) || (S->may_be_last && !S->may_be_last[i]))) continue;
            if (is_binary) FOR(k, words) sum[words + k] = sum[k] ^ term[k];
            else add_multiple(copied(sum + words, sum, words), term, 1, words);
            add_terms(S, sum + words, i, left - 1, last < 0 ? i : last);
        }
}

/* A way to cut the first `region` symbols into blocks, if a wanted sum has at most t nonzero ones there. Block j is
 * allowed e_j of them, where the e_j + 1 add up to t + 1. So the sum keeps to the allowance in some block. */
typedef struct { double cost; idx tabled, blocks, length, t; } Plan;

static Plan better_plan(const Sums *S, idx w, idx region, idx t, Plan best) {
    double q = (double)F->order, values = (S->size > bits ? q * q : q) - 1;
    double share = ways(S->free_count, S->free_count, q) / (w ? q - 1 : 1) * S->share_of_last;
    for (idx b = 0; b < w + !w && ways(S->count, b, values) * (S->words + 1.0) < 6e7; b++) {
        double entries = ways(S->count, b, values), miss = entries > 1e5 ? 60 : 15;
        double probes = share * ways(S->count - b, w - b, values), pairs = share * ways(S->count, w, values);
        for (idx blocks = 1; blocks <= t + 1 && blocks <= 64; blocks++)
            for (idx length = 0; length * blocks <= region && length * S->size <= 22; length++) {
                double keys = ways(length, length, values + 1), cost = blocks * ((40 + miss) * entries + keys);
                /* So many blocks allow e errors: those whose share of t + 1 is more than e. */
                for (idx e = 0, many; e <= length && (many = t + 1 - e * blocks) > 0; e++)
                    cost += smaller(many, blocks) * ways(length, e, values) * (miss * probes + 8 * pairs / keys);
                if (cost < best.cost) best = (Plan){cost, b, blocks, length, t};
            }
    }
    return best;
}

/* A sum is a probe less an entry, which has its first few terms. For each block, the entries are sorted by their
 * symbols there, and a probe meets those that nearly agree with it. */
static void meet(Sums *S, idx w, Plan plan) {
    void **mark = newest;
    idx keys = (idx)1 << plan.length * S->size, offsets = 1;
    FOR(i, S->free_count) offsets *= (idx)F->order;
    word *sum = NEW(word, (w + 2) * S->words + 1), *combinations = span(S->free_vectors, S->free_count, S->words);
    S->terms = NEW(word *, S->count), S->starts = NEW(uint32_t, keys + 2), S->table = NULL;
    FOR(i, S->count) S->terms[i] = span(S->vectors + 2 * i, S->dimensions[i], S->words);
    S->w = w, S->tabled = plan.tabled, S->length = plan.length, S->firsts = first_bits(S->size);
    FOR(j, plan.blocks) {
        S->first_bit = j * plan.length * S->size, S->errors = (plan.t + 1 + j) / plan.blocks - 1;
        memset(S->starts, 0, (size_t)(keys + 2) * 4), memset(sum, 0, (size_t)S->words * 8);
        S->phase = COUNTING, add_terms(S, sum, S->count, S->tabled, -1);
        FOR(key, keys + 1) S->starts[key + 1] += S->starts[key];
        if (!S->table) S->table = NEW(word, S->starts[keys + 1] * (S->words + 1));
        S->phase = PLACING, add_terms(S, sum, S->count, S->tabled, -1);
        S->phase = PROBING;
        FOR(t, offsets) add_terms(S, copied(sum, combinations + t * S->words, S->words), S->count, w - S->tabled, -1);
    }
    release(mark);
}

/* Over a large field the coefficients are too many. So this walks along the check symbols with a basis of the sums that
 * are still possible. At each, the sum is zero, which leaves a subspace; or it is not, which may happen t times. Every
 * vector that is left at the end is light. */
static void walk(const Sums *S, word **basis, idx count, idx j, idx t) {
    const idx width = S->size / bits;
    for (; count == 1 && t >= 0 && j < S->checks; j++) /* A single vector leaves no choice. */
        t -= get(*basis, j * width) || get(*basis, j * width + width - 1);
    for (; count && t >= 0 && S->checks - j > t; j++, t--) {
        void **mark = newest;
        idx left = count;
        word **rest = NEW(word *, count), *room = NEW(word, count * S->words);
        FOR(i, count) rest[i] = copied(room + i * S->words, basis[i], S->words);
        for (idx column = j * width; column < (j + 1) * width; column++) FOR(i, left) if (get(rest[i], column)) {
            word *pivot = rest[i], factor = minus(F, inverse(get(pivot, column)));
            rest[i] = rest[--left];
            FOR(k, left) add_multiple(rest[k], pivot, times(F, factor, get(rest[k], column)), S->words);
            break;
        }
        if (left == count) t++;
        else walk(S, rest, left, j + 1, t);
        release(mark), tick();
    }
    FOR(i, t >= 0 ? count : 0) {
        require(S->has_labels, "there is a lighter word");
        for (idx k = S->weighed; k < S->words; k++) require(!basis[i][k], "there is a lighter word");
    }
}

static void walk_each(const Sums *S, word **basis, idx count, idx begin, idx left, idx t) {
    if (!left && is_my_task()) walk(S, basis, count, 0, t);
    for (idx i = left - 1; left && i < begin; i++) {
        basis[count] = S->vectors[2 * i], basis[count + 1] = S->vectors[2 * i + 1];
        walk_each(S, basis, count + S->dimensions[i], i, left - 1, t);
    }
}

/* The coordinates of the positions in this order, as unit rows. */
static Matrix *in_order(const Code *C, const idx *order) {
    Matrix *U = new_matrix(C->n * C->width, C->n * C->width);
    FOR(j, C->n) FOR(t, C->width) append(U, order[j] * C->width + t, 1), end_row(U);
    return U;
}

/* Rules out the light words that have fewer than `reach` nonzero symbols in a set of positions. The generators get as
 * many pivots in the set as can be. A word is then nonzero terms of w pivot positions of the set, plus the rows whose
 * pivots are outside. Its other symbols weigh at most `most` - w, and under `reach` - w in the set. */
static void search_set(Code *C, const char *is_in_set, idx reach, idx most) {
    void **mark = newest;
    idx *order = NEW(idx, C->n), *later = NEW(idx, C->n), size = 0, at = 0, window;
    FOR(j, C->n) if (is_in_set[j]) order[size++] = j;
    FOR(j, C->n) if (!is_in_set[j]) order[size + at++] = j;
    Space *R = row_space(through(C->generators, stacked(in_order(C, order), 64 / bits, C->labels)));
    Sums S = {.words = words_for(R->n), .weighed = words_for(C->n * C->width), .most = most};
    S.size = bits * C->width, S.has_labels = !!C->labels, S.share_of_last = 1;
    S.dimensions = NEW(idx, C->n), S.vectors = NEW(word *, 2 * C->n), S.free_vectors = NEW(word *, 3 * C->n + 2);
    /* The vectors get the rest of the set first, then what is outside it, and then the pivots. */
    char *has_pivot = NEW(char, C->n);
    FOR(j, size * C->width) has_pivot[j / C->width] |= !!R->rows[j];
    FOR(j, C->n) if (!has_pivot[j]) later[j] = S.checks++;
    window = S.checks - (C->n - size), at = S.checks;
    FOR(j, C->n) if (has_pivot[j]) later[j] = at++;
    FOR(j, C->n) {
        FOR(t, C->width) if (R->rows[j * C->width + t]) {
            word *row = R->rows[j * C->width + t], *v = NEW(word, S.words);
            reduce(R, row, j * C->width + t + 1), copied(v, row, S.words);
            FOR(k, C->n * C->width) put(v, later[k / C->width] * C->width + k % C->width, get(row, k));
            if (has_pivot[j]) S.vectors[2 * S.count + S.dimensions[S.count]++] = v;
            else S.free_vectors[S.free_count++] = v;
        }
        S.count += has_pivot[j];
    }
    for (idx w = 0; w < reach && w <= most && w <= S.count; w++) {
        idx rank = w * C->width + S.free_count, t = smaller(most - w, S.checks);
        Plan plan = {.cost = ways(S.count, w, 1) * ways(t + rank, rank - 1, 1) * 30 * (double)C->n};
        if (S.size <= 16 && ways(S.free_count, S.free_count, (double)F->order) < 2e6)
            plan = better_plan(&S, w, window, reach - 1 - w, better_plan(&S, w, S.checks, t, plan));
        if (plan.blocks) meet(&S, w, plan);
        else walk_each(&S, S.free_vectors, S.free_count, S.count, w, t);
    }
    release(mark);
}

/* "sets", a count, and for each: its reach, its size, and its positions. It is Brouwer and Zimmermann's method. A light
 * word that is not ruled out has at least each set's reach of symbols in it. So have its images under the isometries.
 * Average over those, and add over the sets. Then the reaches add up to at most the sum, over the word's positions, of
 * the mean number of sets that a position of its orbit lies in. That must be impossible, even for the positions where
 * it is greatest. Means are rounded up. A reach beyond its set's size, or the weight, leaves no word. */
static void sets(Code C, idx most) {
    const idx one = (idx)1 << 26;
    idx count = number(1, 256), *covers = NEW(idx, C.n), *sizes = NEW(idx, C.n), *means = NEW(idx, C.n), total = 0;
    idx *reaches = NEW(idx, count), is_exhaustive = 0;
    char *is_in_set = NEW(char, C.n *count);
    FOR(s, count) {
        idx reach = reaches[s] = number(0, C.n + 1), size = number(0, C.n), *set = different_numbers(size, C.n - 1);
        FOR(i, size) is_in_set[s * C.n + set[i]] = 1, covers[orbit_of(&C, set[i])]++;
        total += reach * one, is_exhaustive |= reach > size || reach > most;
    }
    FOR(j, C.n) sizes[orbit_of(&C, j)]++;
    FOR(j, C.n) means[j] = (covers[orbit_of(&C, j)] * one + sizes[orbit_of(&C, j)] - 1) / sizes[orbit_of(&C, j)];
    qsort(means, (size_t)C.n, sizeof(idx), compare);
    FOR(j, smaller(most, C.n)) total -= means[C.n - 1 - j];
    require(total > 0 || is_exhaustive, "the sets do not give that bound");
    generators_of(&C);
    FOR(s, count) if (reaches[s]) search_set(&C, is_in_set + s * C.n, reaches[s], most);
}

/* "words": goes through all the light words, with all the positions as one set. */
static void all_words(Code C, idx most) {
    generators_of(&C), search_set(&C, memset(NEW(char, C.n), 1, (size_t)C.n), most + 1, most);
}

/* The positions orbit by orbit, with those orbits first on which some label is not zero. A word that counts meets one
 * of those. Some image of it holds the first position of the first orbit that it meets, and so has nothing before that.
 * `is_start` marks those places in the order. */
static idx *by_orbits(Code *C, char *is_start) {
    const Matrix *columns = transposed(checks_of(C)); /* Heavy ones go early, which only saves time. */
    idx *order = NEW(idx, C->n), *keys = NEW(idx, C->n);
    char *is_labelled = NEW(char, C->n);
    const Matrix *met = C->met ? C->met : labels_of(C);
    FOR(k, met->count) is_labelled[orbit_of(C, met->entries[k].j / C->width)] = 1;
    FOR(j, C->n) {
        idx orbit = orbit_of(C, j), weight = weight_of(columns, orbit);
        keys[j] = ((!is_labelled[orbit] ? 64 : 63 - smaller(weight, 63)) * C->n + orbit) * C->n + j;
    }
    qsort(keys, (size_t)C->n, sizeof(idx), compare);
    FOR(i, C->n) order[i] = keys[i] % C->n, is_start[i] = keys[i] / C->n % C->n == order[i] && is_labelled[order[i]];
    return order;
}

/* "syndromes", and 0; or 1 and an order of the positions along which the words slide. A word is a sum of columns of the
 * checks that is zero. Two halves of that meet in a table, for one weight after another. Words slide if one that is
 * zero at the first position stays a word when all its symbols move one place towards there, as in a shortened cyclic
 * code. Then some word of each weight starts there. */
static void syndromes(Code C, idx most) {
    char *is_start = NEW(char, C.n), *may_be_last = NEW(char, C.n);
    idx slides = number(0, 1), *order = slides ? different_numbers(C.n, C.n - 1) : by_orbits(&C, is_start);
    Space *R = row_space(checks_of(&C));
    require(bits * C.width <= 16, "the field is too large for a table");
    /* Random sums of the checks come first, so that the first symbols of a syndrome tell much. */
    Matrix *basis = basis_from(R, 0), *mixing = new_matrix(32, R->rank), *U = in_order(&C, order);
    for (word state = 1; mixing->rows < (R->rank > 22 ? 32 : 0); end_row(mixing))
        FOR(i, R->rank) append(mixing, i, (state = state * 6364136223846793005u + 1442695040888963407u) >> 63);
    Matrix *H = through(stacked(product(mixing, basis), 1, basis), U);
    if (slides) {
        idx n = H->columns, w = C.width;
        Matrix *before = through(H, units(n - w, 0, 1, n)), *after = through(H, units(n - w, w, 1, n));
        require(!C.labels && lies_in(before, row_space(after)), "the words do not slide"), is_start[0] = 1;
    }
    Matrix *columns = transposed(stacked(H, 64 / bits, through(C.labels, U)));
    Sums S = {.count = C.n, .words = words_for(columns->columns), .weighed = words_for(H->rows)};
    S.size = bits * C.width, S.may_be_last = may_be_last, S.has_labels = !!C.labels, S.is_zero_a_word = !C.labels;
    S.dimensions = NEW(idx, C.n), S.vectors = NEW(word *, 2 * C.n);
    FOR(j, C.n) {
        idx i = C.n - 1 - j;
        S.dimensions[i] = C.width, may_be_last[i] = is_start[j], S.share_of_last += is_start[j] / (double)C.n;
        FOR(t, C.width) S.vectors[2 * i + t] = dense_row(columns, j * C.width + t);
    }
    for (idx w = 1; w <= most && w <= C.n; w++)
        meet(&S, w, better_plan(&S, w, H->rows / C.width, 0, (Plan){1e300, 0, 1, 0, 0}));
}

/* ---- Sparse checks ----------------------------------------------------------------------------------------------- */
/* A support that grows. A check is open if it cannot hold without a further position: over GF(2) if it has an odd
 * number of the support's, and otherwise if it has just one. */
typedef struct Cluster {
    const Matrix *checks, *columns; /* the light checks, and their transpose */
    const Matrix *whole;            /* for each position: all its checks, and then its labels */
    idx check_count, most, size, open_count, heaviest_column, *support, *open, *place;
    int has_labels, mask, *met, *shares, *overlap; /* The last counts a position's open checks. */
    word *scratch, *found;
    const Code *image;    /* the code of this cluster, if its words are listed and lifted */
    const idx *places;    /* In a cluster above an image: the place of each position there, ... */
    const Matrix *fibres; /* ... which positions are above each place, ... */
    int *costs;           /* ... by how much one more position there raises the least weight, ... */
    Matrix *words;        /* ... and the image's words that were lifted of late, with their hash table. */
    idx *table;
} Cluster;
enum { BANNED = 1 << 18, ONE = 1 << 16, ROOM = 1 << 22, NO_WORD = 0, TRIVIAL, COUNTS };

static Cluster *new_cluster(Code *C, idx heaviest_row, idx most) {
    Matrix *H = light_rows(checks_of(C), heaviest_row);
    Cluster c = {.checks = H, .columns = transposed(H), .check_count = C->checks->rows};
    c.has_labels = !!C->labels, c.mask = F->order == 2 ? 1 : -1;
    c.whole = transposed(stacked(C->checks, 1, C->labels)), c.most = smaller(most, C->n);
    c.support = NEW(idx, C->n), c.open = NEW(idx, H->rows), c.place = NEW(idx, H->rows);
    c.met = NEW(int, H->rows), c.overlap = NEW(int, C->n), c.scratch = NEW(word, words_for(c.whole->columns));
    FOR(j, C->n) if (weight_of(c.columns, j) > c.heaviest_column) c.heaviest_column = weight_of(c.columns, j);
    c.shares = NEW(int, c.heaviest_column + 1);
    FOR(i, c.heaviest_column) c.shares[i + 1] = ONE / (int)(i + 1);
    if (c.most > 4000 || c.heaviest_column >= BANNED) stop(2, "a cluster would be too large");
    return memcpy(NEW(Cluster, 1), &c, sizeof c);
}

/* Adds a position to the support for a step of 1, and takes it out again for -1. */
static void move(Cluster *c, idx position, int step) {
    if (step > 0) c->support[c->size] = position;
    c->size += step;
    EACH(e, c->columns, position) {
        int was_open = (c->met[e->j] & c->mask) == 1, change = (((c->met[e->j] += step) & c->mask) == 1) - was_open;
        if (change > 0) c->open[c->place[e->j] = c->open_count++] = e->j;
        if (change < 0) c->place[c->open[c->place[e->j]] = c->open[--c->open_count]] = c->place[e->j];
        if (change && !c->places) EACH(f, c->checks, e->j) c->overlap[f->j] += change;
    }
}

/* Whether the support holds no word, only trivial ones, or one that counts. Over GF(2) only its sum is tried. */
static int word_in_support(Cluster *c) {
    void **mark = newest;
    Space *S = F->order == 2 ? NULL : new_space(c->whole->columns);
    int found = NO_WORD;
    FOR(i, c->size) {
        with_row(c->scratch, c->whole, c->support[i]);
        if (!S && i + 1 < c->size) continue;
        idx first = S ? insert(S, c->scratch) : next_nonzero(c->scratch, 0, c->whole->columns);
        if (first >= c->check_count && found != COUNTS)
            found = first < c->whole->columns || !c->has_labels ? COUNTS : TRIVIAL;
    }
    memset(c->scratch, 0, (size_t)words_for(c->whole->columns) * 8), release(mark);
    return found;
}

/* The open check with the fewest choices; or -1 if the open checks cannot all get a new position. A position serves at
 * most its overlap of them. So at least the sum, over them, of 1 / (the greatest overlap in the check) is needed. The
 * list's order, which varies, breaks no tie. */
static idx hardest_check(const Cluster *c) {
    idx room = (c->most - c->size) * ONE, best = INT64_MAX;
    FOR(i, c->open_count) {
        int greatest = 0, choices = 0;
        EACH(e, c->checks, c->open[i]) {
            int overlap = c->overlap[e->j];
            greatest = overlap > greatest ? overlap : greatest, choices += overlap > 0;
        }
        if (!greatest || (room -= c->shares[greatest]) < 0) return -1;
        idx score = (smaller(greatest, 63) * LARGEST + choices) * LARGEST + c->open[i];
        best = score < best ? score : best;
    }
    return best % LARGEST;
}

static void lift_all(const Code *image, const Matrix *trivial, const Matrix *in_trivial);
/* Tries each way to go on. A word that holds the support has a further position in any open check. Each branch takes
 * one of those, and bans the ones before it. With no check open, any position may be next. But a lightest word that
 * counts holds no other word, as a multiple of that could be taken off it. So outside a list, it ends a branch. */
static void grow(Cluster *c, idx position) {
    if (c->size == 2 && !is_my_task()) return;
    move(c, position, 1);
    idx check = c->open_count ? hardest_check(c) : -1, left = c->most - c->size, count = 0;
    int found = c->open_count ? NO_WORD : word_in_support(c);
    if (c->size % 4 == 0) tick();
    FOR(i, found == COUNTS && c->image ? c->size : 0) put(c->image->above->found, c->support[i], 1);
    if (found == COUNTS && c->image) lift_all(c->image, NULL, NULL);
    require(found != COUNTS || c->image, "there is a lighter word");
    if (check >= 0) count = weight_of(c->checks, check);
    else if (!c->open_count && left && (found == NO_WORD || c->image)) count = c->columns->rows;
    const Entry *choices = c->checks->entries + c->checks->starts[check < 0 ? 0 : check];
    FOR(i, count) {
        idx j = check < 0 ? i : choices[i].j, overlap = c->overlap[j];
        /* It closes at most its overlap of the checks, and over GF(2) it opens its others. */
        idx open = c->open_count - overlap + (c->mask == 1 ? weight_of(c->columns, j) - overlap : 0);
        c->overlap[j] -= BANNED;
        if (overlap >= 0 && open <= (left - 1) * c->heaviest_column) grow(c, j);
    }
    FOR(i, count) c->overlap[check < 0 ? i : choices[i].j] += BANNED;
    move(c, position, -1);
}

static void grow_from_each_start(Code *C, Cluster *c) {
    char *is_start = NEW(char, C->n);
    idx *order = by_orbits(C, is_start);
    FOR(i, c->most > 0 ? C->n : 0) {
        c->overlap[order[i]] -= BANNED;
        if (is_start[i]) grow(c, order[i]);
    }
}

/* "clusters", and the greatest weight of a check that clusters grow along. */
static void clusters(Code C, idx most) { grow_from_each_start(&C, new_cluster(&C, number(0, LARGEST), most)); }

/* The image of a word is the set of places that it has an odd number of positions above. So a support needs one more
 * position for each place where its image is wrong. `slack` is the weight that is left after those. */
static void lift_from(Cluster *c, const Matrix *choices, idx row, idx slack) {
    EACH(e, choices, row) {
        int *cost = c->costs + c->places[e->j], price = *cost;
        if (c->overlap[e->j]++ || price > slack) continue; /* Here the overlaps only count bans. */
        idx best = -1, fewest = LARGEST;
        move(c, e->j, 1), *cost = 2 - price;
        require(c->open_count || word_in_support(c) != COUNTS, "there is a lighter word");
        for (idx i = 0; i < c->open_count && fewest > 1; i++) {
            idx count = 0;
            EACH(f, c->checks, c->open[i]) count += !c->overlap[f->j] & (c->costs[c->places[f->j]] <= slack - price);
            if (count < fewest) best = c->open[i], fewest = count;
        }
        if (best >= 0 && fewest) lift_from(c, c->checks, best, slack - price);
        move(c, e->j, -1), *cost = price;
    }
    EACH(e, choices, row) c->overlap[e->j]--, tick();
}

/* Moves the word that is in `found` to the list, if it is light and new. */
static void add_word(Cluster *c) {
    Matrix *W = c->words;
    if (W->rows == ROOM) stop(2, "a word has too many others like it");
    append_row(W, c->found), memset(c->found, 0, (size_t)words_for(W->columns) * 8);
    if (weight_of(W, W->rows - 1) > c->most || first_equal(W, W->rows - 1, c->table, 2 * ROOM) < W->rows - 1)
        W->count = W->starts[--W->rows];
}

/* Lifts the word that was found, and each that isometries and trivial words take it to without passing the weight. */
static void lift_all(const Code *image, const Matrix *trivial, const Matrix *in_trivial) {
    Cluster *c = image->above;
    Matrix *W = c->words;
    if (W->rows > ROOM / 8) W->rows = W->count = 0, memset(c->table, 0, 2 * ROOM * sizeof(idx));
    idx i = W->rows;
    for (add_word(c); i < W->rows; i++) {
        EACH(e, W, i) c->costs[e->j] = 0;
        lift_from(c, c->fibres, W->entries[W->starts[i]].j, c->most - weight_of(W, i));
        EACH(e, W, i) c->costs[e->j] = 2;
        for (idx g = 0; g < image->map_count; g++, add_word(c))
            EACH(e, W, i) put(c->found, image->maps[g]->entries[e->j].j, 1);
        FOR(k, trivial ? weight_of(W, i) : 0) EACH(s, in_trivial, W->entries[W->starts[i] + k].j)
            with_row(with_row(c->found, W, i), trivial, s->j), add_word(c);
    }
}

static Cluster *cluster_above(Code *C, const Code *image, const idx *places, idx most) {
    Cluster *c = new_cluster(C, LARGEST, most);
    Matrix *down = new_matrix(C->n, image->n);
    FOR(j, C->n) append(down, places[j], places[j] >= 0), end_row(down);
    c->places = places, c->fibres = transposed(down);
    c->costs = NEW(int, image->n + 1) + 1, c->costs[-1] = 1, c->found = NEW(word, words_for(image->n));
    c->words = new_matrix(ROOM, image->n), c->table = NEW(idx, 2 * ROOM);
    FOR(j, image->n) c->costs[j] = 2;
    return c;
}

/* "lift" lists all the light words that count in an image, and grows clusters above each. A lightest word that counts
 * in the code has such an image, and a position above its first place. */
static void lift(Code C, idx most) {
    require(C.above != NULL, "it is no image");
    Cluster *below = new_cluster(&C, LARGEST, most);
    below->image = &C, grow_from_each_start(&C, below);
}

/* ---- Sparse binary checks, with a bound from linear programming -------------------------------------------------- */
/* The bits of a node are the states of its positions, and then its checks and labels. Several nodes are weighed side by
 * side, which a compiler can do with vectors. */
enum { LEFT_OUT = 1, TAKEN = 3, LANES = 32, UNIT = 240, WIDEST = 64, TOP = 3, BATCH, STACK = BATCH + LANES };
typedef short Lanes[LANES];
typedef struct { idx size, root; char bits[]; } Node;

typedef struct {
    const Code *C;
    const Matrix *H, *columns, *trivial, *in_trivial;
    idx most, bytes, count, roots, *tolls;
    char *nodes;  /* one for each size up to TOP, a batch, and the stack of `count` that wait */
    int *ranks;   /* for each pair of positions, the root that rules it out, or 0 */
    short *pulls; /* for each position, in 65536ths; then its share */
    Lanes *beliefs, *messages;
    int (*costs)[LANES];
} Tree;
static Node *node_at(const Tree *T, idx i) { return (Node *)(T->nodes + i * T->bytes); }
static short lesser(short a, short b) { return a < b ? a : b; }
static short size_of(short x) { return (short)(x < 0 ? -x : x); }

/* A damped step of min-sum decoding at one check. It only chooses prices, so it need not be right. */
static void pass_messages(Lanes *restrict beliefs, Lanes *restrict messages, short *pulls, const Matrix *H, idx i) {
    const Entry *row = H->entries + H->starts[i];
    const idx count = weight_of(H, i);
    Lanes least, second, signs, x[WIDEST];
    FOR(l, LANES) least[l] = second[l] = 800, signs[l] = beliefs[H->columns + i][l];
    FOR(k, count) FOR(l, LANES) {
        short y = size_of(x[k][l] = (short)((beliefs[row[k].j][l] * pulls[row[k].j] >> 16) - messages[k][l]));
        second[l] = lesser(second[l], least[l] < y ? y : least[l]);
        least[l] = lesser(least[l], y), signs[l] ^= x[k][l];
    }
    FOR(k, count) FOR(l, LANES) {
        short others = (short)(least[l] + second[l] - lesser(size_of(x[k][l]), second[l]));
        short step = (short)((others ^ (short)(signs[l] ^ x[k][l]) >> 15) - messages[k][l]);
        step -= step >> 3, messages[k][l] += step, beliefs[row[k].j][l] += step;
    }
}

/* Lower bounds on the cost of closing the open checks, for the nodes of the batch. A free position costs UNIT. Any
 * other cannot be added, so its cost may be anything. Give each entry of the checks any price. Let each check choose
 * its cheapest positions of the right parity, and each position choose itself if it costs less than its prices. A true
 * solution is one way for all of them to choose, at just its cost. So the cheapest choices add up to no more. */
BUSIEST static void weigh(const Tree *T, idx *bounds) {
    const Matrix *H = T->H;
    const idx n = H->columns;
    Lanes *b = T->beliefs;
    FOR(l, LANES) FOR(j, n + H->rows) b[j][l] = node_at(T, BATCH + l)->bits[j] & 1;
    FOR(j, n + H->rows) FOR(l, LANES) T->costs[j][l] = b[j][l] = (j < n) * UNIT + b[j][l] * (j < n ? 9 * UNIT : -1);
    memset(T->messages, 0, (size_t)H->count * sizeof(Lanes));
    FOR(round, 7) FOR(i, H->rows) pass_messages(T->beliefs, T->messages + H->starts[i], T->pulls, H, i);
    FOR(i, H->rows) {
        int least[LANES], signs[LANES], sum[LANES] = {0};
        FOR(l, LANES) least[l] = 1 << 16, signs[l] = T->costs[n + i][l];
        EACH(e, H, i) FOR(l, LANES) {
            int price = (short)((T->beliefs[e->j][l] * T->pulls[n + e->j] >> 16) - T->messages[e - H->entries][l]);
            T->costs[e->j][l] -= price, signs[l] ^= price, sum[l] += price < 0 ? price : 0;
            least[l] = abs(price) < least[l] ? abs(price) : least[l];
        }
        FOR(l, LANES) bounds[l] += sum[l] + (signs[l] < 0 ? least[l] : 0);
    }
    FOR(j, n) FOR(l, LANES) bounds[l] += T->costs[j][l] < 0 ? T->costs[j][l] : 0;
}

/* No lightest word that counts holds these two positions, and so none holds an image of them. */
static void rule_out(Tree *T, idx a, idx b, int depth_left) {
    if (T->ranks[a * T->C->n + b] || !depth_left) return;
    T->ranks[a * T->C->n + b] = T->ranks[b * T->C->n + a] = (int)T->roots;
    FOR(g, T->C->map_count) rule_out(T, T->C->maps[g]->entries[a].j, T->C->maps[g]->entries[b].j, depth_left - 1);
}

static void take_position(Tree *T, const Node *parent, idx j);
/* A word has a further position in each open check. This takes the check that looks hardest in a lane, or with none the
 * shortest. Each branch leaves out the positions of the earlier ones. A node of two positions is a root. Its nodes
 * leave out the pairs of earlier roots, and no others. */
static void branch(Tree *T, Node *node, idx lane) {
    idx n = T->C->n, best = 0, first = 0, least = INT64_MAX;
    for (const char *at = node->bits + n; (at = memchr(at, 1, (size_t)(node->bits + n + T->H->rows - at))); at++) {
        idx total = 0;
        EACH(e, T->H, at - node->bits - n) {
            int level = lane < 0 ? 0 : 8 + (T->beliefs[e->j][lane] * T->pulls[n + e->j] >> 21);
            total += node->bits[e->j] ? 0 : (idx)1 << (level < 0 ? 40 : level > 40 ? 0 : 40 - level);
        }
        if (total < least) least = total, best = at - node->bits - n;
    }
    while (node->size == 1 && node->bits[first] != TAKEN) first++;
    EACH(e, T->H, best) if (!node->bits[e->j]) {
        if (node->size == 1) node->root = ++T->roots;
        take_position(T, node, e->j), node->bits[e->j] = LEFT_OUT;
        if (node->size == 1) rule_out(T, first, e->j, 9999);
        FOR(j, node->size == 1 ? n : 0) node->bits[j] |= T->ranks[first * n + j] > 0;
    }
}

/* Weighs the last nodes of the stack, and branches on those that may still lead to a light word. */
static void weigh_batch(Tree *T) {
    idx count = smaller(T->count, LANES), bounds[LANES] = {0};
    memcpy(node_at(T, BATCH), node_at(T, STACK + (T->count -= count)), (size_t)(count * T->bytes));
    weigh(T, bounds), tick();
    FOR(l, count) if (bounds[l] <= (T->most - node_at(T, BATCH + l)->size) * UNIT) branch(T, node_at(T, BATCH + l), l);
}

/* Each position has a toll, which is alike on an orbit, and less weight means less toll. The cheapest word that counts
 * holds no other word. It pays at most half of a trivial word's toll, as their sum counts. In an image the words that
 * are found are lifted, and the same goes for the cheapest light word that is not. Else it would be a lifted one plus
 * a word of weight 2 or less. But no such word is trivial in an image, and one that counts is refused here. */
static void take_position(Tree *T, const Node *parent, idx j) {
    if (parent->size == TOP && !is_my_task()) return;
    const idx n = T->C->n, m = T->H->rows;
    Node *node = memcpy(node_at(T, parent->size < TOP ? parent->size + 1 : STACK + T->count), parent, T->bytes);
    const unsigned earlier = (unsigned)node->root - 1, *restrict ranks = (unsigned *)T->ranks + j * n;
    char *restrict bits = node->bits;
    FOR(k, node->size ? n : 0) bits[k] |= ranks[k] - 1 < earlier;
    node->size++, bits[j] = TAKEN;
    EACH(e, T->columns, j) bits[n + e->j] ^= 1;
    EACH(s, T->in_trivial, j) {
        idx spare = 0;
        EACH(e, T->trivial, s->j) spare += bits[e->j] == TAKEN ? -T->tolls[e->j] : T->tolls[e->j];
        EACH(e, T->trivial, s->j) bits[e->j] |= 2 * T->tolls[e->j] > spare;
    }
    if (memchr(bits + n, 1, (size_t)m)) {
        if (node->size < T->most) node->size <= TOP ? branch(T, node, -1) : (void)T->count++;
    } else if (!T->C->labels || memchr(bits + n + m, 1, (size_t)T->C->labels->rows)) {
        require(T->C->above && node->size > 2 && node->size + 2 >= T->most, "there is a lighter word");
        FOR(k, n) put(T->C->above->found, k, bits[k] == TAKEN);
        lift_all(T->C, T->trivial, T->in_trivial);
    }
    while (parent->size == TOP && T->count >= LANES) weigh_batch(T);
}

/* "relaxation", and a matrix of trivial words. It grows supports as "clusters" does, and drops those that the bound or
 * the rules above show to lead to no lightest word. The stack has a layer for each weight at most. */
static void relaxation(Code C, idx most) {
    Tree T = {.C = &C, .H = checks_of(&C), .trivial = read_matrix(C.n), .most = smaller(most, C.n)};
    const Matrix *own = transposed(T.H);
    T.columns = transposed(stacked(T.H, 1, C.labels)), T.in_trivial = transposed(T.trivial);
    require(F->order == 2 && C.n < 1 << 14 && T.H->rows < 1 << 14, "the code is too long for this rule, or not binary");
    FOR(i, T.H->rows) require(weight_of(T.H, i) <= WIDEST, "a check is too wide");
    require(!T.trivial->count || (C.labels && !product(T.trivial, T.columns)->count), "a word is not trivial");
    T.bytes = (C.n + T.columns->columns + (idx)sizeof(Node) + 8) / 8 * 8, T.pulls = NEW(short, 2 * C.n);
    T.nodes = take((T.most + 2) * LANES * WIDEST, T.bytes), T.ranks = NEW(int, C.n * C.n), T.tolls = NEW(idx, C.n);
    T.beliefs = NEW(Lanes, T.bytes), T.messages = NEW(Lanes, T.H->count), T.costs = take(T.bytes, sizeof *T.costs);
    FOR(j, C.n) T.tolls[j] = ((idx)1 << 43) + weight_of(own, orbit_of(&C, j)) * C.n - orbit_of(&C, j);
    FOR(j, C.n) T.pulls[j] = (short)(weight_of(own, j) < 4 ? 32767 : 655360 / (7 * weight_of(own, j) - 2));
    FOR(j, C.n) T.pulls[C.n + j] = (short)(weight_of(own, j) < 3 ? 32767 : 65536 / weight_of(own, j));
    char *is_start = NEW(char, C.n);
    idx *order = by_orbits(&C, is_start);
    FOR(i, T.most > 0 ? C.n : 0) {
        if (is_start[i]) take_position(&T, node_at(&T, 0), order[i]);
        node_at(&T, 0)->bits[order[i]] = LEFT_OUT;
    }
    while (T.count) weigh_batch(&T);
}

/* ---- Graphs ------------------------------------------------------------------------------------------------------ */
/* A row for each position of a graph, with 1 at its tail and -1 at its head. The checks are scaled so that the column
 * is c times that, and `factors` gets 1 / c. A last vertex takes loose ends. */
static Matrix *edges_of(const Matrix *H, word *factors) {
    Matrix *columns = transposed(H), *edges = new_matrix(H->columns, H->rows + 1);
    word *scales = NEW(word, H->rows);
    idx *queue = NEW(idx, H->rows), count = 0, done = 0;
    FOR(j, H->columns) require(weight_of(columns, j) <= 2, "the checks are no graph");
    FOR(root, H->rows) {
        if (!scales[root]) scales[root] = 1, queue[count++] = root;
        for (; done < count; done++) EACH(e, H, queue[done]) EACH(f, columns, e->j) {
            if (f->j == queue[done]) continue;
            word scale = minus(F, times(F, times(F, scales[queue[done]], e->x), inverse(f->x)));
            if (!scales[f->j]) scales[f->j] = scale, queue[count++] = f->j;
            require(scales[f->j] == scale, "the checks cannot be scaled to a graph");
        }
    }
    FOR(j, H->columns) {
        const Entry *ends = columns->entries + columns->starts[j];
        FOR(t, 2) append(edges, t < weight_of(columns, j) ? ends[t].j : H->rows, t ? minus(F, 1) : 1);
        end_row(edges), factors[j] = weight_of(columns, j) ? inverse(times(F, scales[ends->j], ends->x)) : 1;
    }
    return edges;
}

/* "cycles", where no position has over two checks. A word is then a flow, which is a sum of cycles within its support.
 * So a lightest word that counts is a cycle. It has an edge with a label, whose tail is taken as a root. Each of its
 * edges, with the two shortest paths to the root, makes a closed walk that is no longer than the cycle. The cycle is
 * the sum of those walks, so one of them counts. Roots that are done are left out. */
static void cycles(Code C, idx most) {
    word *factors = NEW(word, C.n);
    Matrix *edges = edges_of(checks_of(&C), factors), *arcs = transposed(edges);
    Matrix *labels = transposed(C.labels ? C.labels : new_matrix(0, C.n));
    idx words = words_for(labels->columns), *queue = NEW(idx, arcs->rows), *via = NEW(idx, arcs->rows);
    idx *depths = NEW(idx, arcs->rows); /* 0 if not reached, -1 if done, else 1 + the distance */
    word *sums = NEW(word, (arcs->rows + 1) * words), *sum = sums + arcs->rows * words;
    FOR(j, C.n) {
        idx root = edges->entries[2 * j].j, count = 0;
        if (depths[root] || (C.labels && !weight_of(labels, j))) continue;
        if (is_my_task())
            queue[count++] = root, depths[root] = 1, via[root] = -1, memset(sums + root * words, 0, (size_t)words * 8);
        FOR(done, count) EACH(e, arcs, queue[done]) {
            idx u = queue[done], v = edges->entries[2 * e->j].j + edges->entries[2 * e->j + 1].j - u;
            if (e->j == via[u] || depths[v] < 0 || depths[u] + (depths[v] ? depths[v] - 1 : depths[u]) > most) continue;
            FOR(k, words) sum[k] = sums[u * words + k];
            EACH(f, labels, e->j) put(sum, f->j, add(F, get(sum, f->j), times(F, f->x, times(F, e->x, factors[e->j]))));
            if (!depths[v])
                queue[count++] = v, depths[v] = depths[u] + 1, via[v] = e->j, copied(sums + v * words, sum, words);
            else require(C.labels && !memcmp(sums + v * words, sum, (size_t)words * 8), "there is a lighter word");
        }
        FOR(i, count) depths[queue[i]] = 0;
        depths[root] = -1, tick();
    }
}

/* ---- The claim --------------------------------------------------------------------------------------------------- */
static void prove(Code C, idx most) {
    static const char *const names[] = {"empty", "symmetry", "congruence", "restate", "types", "errors", "sets",
        "words", "syndromes", "images", "inside", "tail", "vandermonde", "polynomials", "product", "clusters", "lift",
        "relaxation", "cycles", "shortened", "relabel", NULL};
    static void (*const rules[])(Code, idx) = {empty, symmetry, congruence, restate, types, errors, sets, all_words,
        syndromes, images, inside, tail, vandermonde, polynomials, hypergraph_product, clusters, lift, relaxation,
        cycles, shortened, relabel};
    void **mark = newest;
    int i = first_of(names);
    require(C.width == 1 || i < 9, "the rules from images on are not for pairs");
    require(++depth < 100 && most <= LARGEST && (C.n || !i), "the proof is too deep, or its code is empty");
    rules[i](C, most), release(mark), depth--;
}

/* The word must count, and have this weight. */
static void check_word(Code C, const Matrix *c, idx weight) {
    char *is_used = NEW(char, C.n);
    FOR(k, c->count) weight -= !is_used[c->entries[k].j / C.width], is_used[c->entries[k].j / C.width] = 1;
    require(c->rows == 1 && !weight, "the word has another weight");
    require(C.checks ? !through(C.checks, c)->count : lies_in(c, row_space(C.generators)), "it is not in the code");
    require(!C.labels || through(C.labels, c)->count, "the word does not count");
}

/* The X words pass the Z checks. One is outside the row space of the X checks just if some Z word is not orthogonal to
 * it, and the Z checks themselves always are. The Z side is alike. */
static Code css_side(Matrix *const *H, idx side) {
    Code C = new_code(H[1 - side], 1, NULL, 1);
    return C.labels = kernel(H[side], check_space_of(&C)), C.css = H, C.side = side, C;
}

/* The rows of G are an X part and a Z part, and the code's coordinates are x0, z0, x1, z1, ... A word commutes with the
 * centre of G, or if it is bare with all of G. It is in G just if it also commutes with everything that G commutes
 * with. If none is outside G, the centre counts. */
static Code pauli_code(const Matrix *given, int is_abelian, int is_bare, Matrix **c) {
    idx n = given->columns / 2;
    require(given->columns % 2 == 0, "the operators have an odd length");
    Matrix *pairing = stacked(units(n, 0, 2, 2 * n), 1, units(n, 1, 2, 2 * n)), *turn = new_matrix(2 * n, 2 * n);
    FOR(j, 2 * n) append(turn, j ^ 1, j % 2 ? minus(F, 1) : 1), end_row(turn);
    Matrix *G = product(given, pairing), *T = product(G, turn), *products = through(T, G);
    require(!is_abelian || !products->count, "the stabilizers do not commute");
    Matrix *centre = products->count ? product(kernel(products, NULL), G) : G;
    Matrix *L = product(kernel(T, row_space(centre)), turn);
    *c = product(*c, pairing);
    return new_code(is_bare || !L->rows ? T : product(centre, turn), 1, L->rows ? L : NULL, 2);
}

/* A claim is "roth-claim 1", and then:
 *   "field"   p, and an extension of GF(p)
 *   "code"    "generators" or "checks" and a matrix, perhaps "logicals" and a matrix, and perhaps
 *             "excluded" and a row that marks positions where the words must be zero;
 *             or "css", "css-x" or "css-z", HX and HZ, and 0 for an X word or 1 for a Z word;
 *             or "stabilizers", "gauge" or "bare", and a matrix
 *   "bounds"  lower and upper; "word" and a matrix of one row; "proof" and a rule, or for "css" two sides */
static void check_claim(idx *lower, idx *upper) {
    const char *const kinds[] = {"generators", "checks", "css-x", "css-z", "css", "stabilizers", "gauge", "bare", 0};
    require(comes("roth-claim") && number(1, 1) && comes("field"), "it is no claim");
    F = read_extension(read_prime_field());
    for (bits = 1; bits < 64 && (F->order - 1) >> bits;) bits *= 2;
    require(comes("code"), "the code is missing");
    int kind = first_of(kinds), is_css = kind >= 2 && kind <= 4;
    Matrix *A = read_matrix(-1), *H[2] = {A, is_css ? read_matrix(A->columns) : NULL};
    Matrix *L = kind < 2 && comes("logicals") ? light_rows(read_matrix(A->columns), LARGEST) : NULL;
    Matrix *excluded = kind == 1 && comes("excluded") ? read_matrix(A->columns) : NULL;
    idx side = is_css ? number(kind == 3, kind != 2) : 0;
    require(comes("bounds"), "the bounds are missing");
    *lower = number(1, A->columns), *upper = number(*lower, A->columns);
    require(comes("word"), "the word is missing");
    Matrix *c = read_matrix(A->columns);
    require(comes("proof"), "the proof is missing");
    if (excluded) {
        Matrix *marks = transposed(excluded), *kept = new_matrix(A->columns, A->columns);
        FOR(j, A->columns) if (!weight_of(marks, j)) append(kept, j, 1), end_row(kept);
        failure = ", among the words that are zero at the excluded positions";
        require(through(c, kept)->count == c->count, "the word has an excluded position");
        A = through(A, kept), c = through(c, kept), L = light_rows(through(L, kept), LARGEST);
    }
    if (is_css) require(!through(H[0], H[1])->count, "the checks do not commute");
    Code C = is_css ? css_side(H, side) : kind < 2 ? new_code(light_rows(A, LARGEST), kind, L, 1)
                                                   : pauli_code(A, kind == 5, kind == 7, &c);
    check_word(C, c, *upper);
    if (kind == 4 && *lower > 1) {
        Code sides[2] = {C, C};
        sides[1 - side] = css_side(H, 1 - side), two_sides(sides, *lower - 1);
    } else prove(C, *lower - 1);
    skip_gaps(), require(!*text, "there is more after the proof");
}

/* Returns the status, and leaves its cause in `failure`. */
static int check_text(const char *claim, idx *lower, idx *upper) {
    text = claim, failure = "", newest = NULL, status = depth = 0;
    if (!setjmp(way_out)) check_claim(lower, upper);
    return release(NULL), status;
}

#ifndef EMBEDDED
int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    long size = file && !fseek(file, 0, SEEK_END) ? ftell(file) : -1;
    char *claim = size >= 0 && size < 1e11 ? calloc((size_t)size + 1, 1) : NULL;
    if (!claim || fseek(file, 0, SEEK_SET) || fread(claim, 1, (size_t)size, file) != (size_t)size)
        return fprintf(stderr, "give the name of a claim that can be read: check claim.txt\n"), 2;
    idx lower = 0, upper = 0;
    int found = check_text(claim, &lower, &upper);
    if (found) printf("%s: %s\n", found == 1 ? "NOT verified" : "Not checked", failure);
    else printf("Verified: %lld <= d <= %lld%s\n", (long long)lower, (long long)upper, failure);
    return fclose(file), free(claim), found;
}
#endif
