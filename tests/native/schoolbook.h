/* Rings laid out as runtime/field.pyx lays them out, and the plainest arithmetic in them. */
#include "table.h"

#define VALUE_WORDS 10
#define MOST_DEGREE 256

/* The bytes that a row holds for one element, followed by zeros. */
typedef struct {
    uint64_t words[VALUE_WORDS];
} Value;

/* The integers modulo 2^power + offset. With a degree above 1, the polynomials over those, modulo
 * x^degree and some lower terms. */
typedef struct {
    int power;
    int64_t offset;
    int degree;
    struct {
        int exponent, coefficient;
    } terms[5];
} Recipe;

/* The table comes first, so a pointer to it is also one to its ring. */
typedef struct Ring {
    Field table;
    struct Ring *prime; /* NULL unless it is an extension */
    Recipe recipe;
    Value modulus; /* or the characteristic */
    void *memory[7];
} Ring;

Ring *new_ring(Recipe recipe, int is_field, int features);
void free_ring(Ring *R);

Value small_value(uint64_t x);
int is_same(Value a, Value b);
Value digit_of(const Ring *R, Value a, int t);
Value from_digits(const Ring *R, const Value *digits);
Value sum_of(const Ring *R, Value a, Value b);
Value negative_of(const Ring *R, Value a);
Value product_of(const Ring *R, Value a, Value b);
/* With is_largest, each coefficient is p - 1. */
Value random_value(const Ring *R, int is_largest, uint64_t *seed);
