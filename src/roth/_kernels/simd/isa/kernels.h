/* The innermost loops, written once against a small vector vocabulary.
 *
 * An instruction set defines VBYTES, MR (the rows of a register tile), and the int_, pair_, real_
 * and byte_ operations (see isa/portable.c), and those of rows/carryless.h, and then includes this
 * file. The loops that are in plain C are shaped for the compiler to vectorise with that
 * instruction set.
 */
#include "isa/word_lanes.h"
#include "isa/short_lanes.h"
#include "products/tiles.h"
#include "rows/convert.h"
#include "rows/binary.h"
#include "rows/prime.h"
#include "rows/logarithm.h"
#include "products/byte_field.h"
#include "rows/coefficient_rows.h"
#include "rows/limbs.h"
#include "rows/carryless.h"
#include "products/large_residues.h"
#include "products/tables.h"
#include "products/lookup.h"
#include "products/pairs.h"
#if defined(VEC)
#include "products/tiny.h"
#include "products/wrapping.h"
#include "rows/gemv_x86.h"
#include "rows/words_x86.h"
#include "rows/nine.h"
#endif
#include "products/reals.h"
#include "products/wide_reals.h"
#include "rows/binary_blocks.h"
#include "small/division_free.h"
#include "small/binary_pairs.h"
#include "small/binary_words.h"
#include "small/binary_powers.h"
#include "small/berkowitz.h"
#include "small/byte_slabs.h"
#include "small/slabs.h"
#include "products/many_primes.h"
#include "rows/convolutions.h"
#include "codes/hamming.h"
#include "codes/walks.h"
#include "codes/walsh.h"
#include "codes/relaxation.h"
#include "codes/screening.h"

static void install_residue_kernels(Field *F) {
    if (F->bits == 1) {
        install_binary_rows(F);
        install_tables(F), install_binary_blocks(F);
        F->eliminate_words = eliminate_words, F->spin_words = spin_words;
        F->binary_power = binary_power, F->pivot_bits = pivot_bits, F->collide = collide;
        F->walsh_round = walsh_round, F->relax_nodes = relax_nodes, F->relaxed_lanes = SHORTS;
        F->add_where = add_where, F->nearest_row = nearest_row, F->sum_by_column = sum_by_column;
    } else {
        install_prime_rows(F);
        if (F->bits <= 16) install_pairs(F);
        else if (F->bits == 32) install_reals(F);
        else install_wide_reals(F);
        if (F->p >> 23 == 0) F->lanes = LANES, F->lanes_charpoly = lanes_charpoly;
#if defined(VEC)
        if (F->p <= TINY_LARGEST) install_tiny(F);
        install_wrapping(F), install_vector_gemv(F);
        if (F->bits == 64) install_word_rows(F);
#endif
    }
    if (F->p <= 7 && F->is_field) install_lookup(F);
    install_convolutions(F);
}

static void install_kernels(Field *F) {
    F->strassen_size = cut_strassen(F);
    F->real_lanes = LANES;
    F->many_primes = (ManyPrimes){many_primes_product, many_primes_sparse_product, many_primes_dot,
                                  many_primes_combine};
    F->match_probes = match_probes, F->count_distances = count_distances;
    if (F->kind != ROTH_DIGITS && F->bits <= 64) F->load = load_row, F->store = store_row;
    if (F->kind == ROTH_RESIDUE) install_residue_kernels(F);
    if (F->kind == ROTH_LIMBS) F->split = remainders_split, F->join = remainders_join;
    if (F->kind == ROTH_BITS) F->gemv = carryless_gemv;
    if (F->kind == ROTH_LOGARITHM) install_logarithm_rows(F);
    if (F->kind == ROTH_LOGARITHM && F->p != 2)
        F->gemv = spread_gemv, F->split = logarithm_split, F->join = logarithm_join;
    if (F->degree > 1 && F->p == 2)
        F->combine = xor_rows, F->split = bits_split, F->join = bits_join;
    if (F->nibbles) install_byte_field(F);
    install_slabs(F), install_minors(F);
#if defined(VEC)
    if (F->q == 9 && F->degree == 2) install_nine(F);
#endif
}
