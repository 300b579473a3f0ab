#include "schoolbook.h"

extern uint64_t seed;

void expect(int holds, const Field *F, const char *what);
/* Products, lanes and searches: modulo m < 2^64, and over GF(2^k) up to 2^8. */
void check_word_kernels(const Ring *R);
/* Scalars, rows, and the way to and from planes: over any ring but GF(2). */
void check_elements(Ring *R);
