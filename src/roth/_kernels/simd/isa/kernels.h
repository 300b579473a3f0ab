/* The innermost loops, written once against a small vector vocabulary.
 *
 * An instruction set defines VBYTES, MR (the rows of a register tile), and the int_, pair_, real_
 * and byte_ operations (see isa/portable.c), and then includes this file. The loops that are in
 * plain C are shaped for the compiler to vectorise with that instruction set.
 */
#include "products/tiles.h"
#include "rows/convert.h"
#include "rows/binary.h"
#include "rows/prime.h"
#include "rows/logarithm.h"
#include "products/byte_field.h"
#include "products/tables.h"
#include "products/pairs.h"
#include "products/reals.h"
#include "small/binary_words.h"
#include "small/berkowitz.h"

static void install_kernels(Field *F) {
    F->load = load_row, F->store = store_row;
    F->strassen_size = cut_strassen(F, VBYTES);
    if (F->bits == 1) {
        install_binary_rows(F);
        install_tables(F);
        F->eliminate_words = eliminate_words, F->spin_words = spin_words;
    } else if (F->degree > 1) {
        install_logarithm_rows(F);
        if (F->p == 2) F->combine = xor_rows;
        if (F->nibbles) install_byte_field(F);
    } else {
        install_prime_rows(F);
        if (F->bits <= 16) install_pairs(F);
        else install_reals(F);
        if (F->p >> 23 == 0) F->lanes = LANES, F->lanes_charpoly = lanes_charpoly;
    }
}
