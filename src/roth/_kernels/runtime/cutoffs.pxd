# The values, and their reasons, are in simd/cutoffs.h.

from .table cimport Field, idx


cdef extern from "cutoffs.h" nogil:
    enum:
        CUT_SEED
        CUT_CYCLIC_ORDER
        CUT_FIRST_PIECE
        CUT_WORD_COLUMNS
        CUT_SHIFTS_TRIED
        CUT_ROOT_BY_POWER
        CUT_SEARCH_TASKS
        CUT_TASK_EFFORT
        CUT_TAIL_WORDS
        CUT_BAND_ENTRIES
        CUT_WEIGHT_TABLE_WORDS
        CUT_SPARSE_BAND
        CUT_SPARSE_STRIP_BYTES
        CUT_SPARSE_FILL
        CUT_GEMV_ROWS
        CUT_GEMV_TERMS
        CUT_WHOLE_PRODUCT
        CUT_HESSENBERG_SIZE
        CUT_HESSENBERG_ROWS
        CUT_DEEP_BITS
        CUT_A_BLOCK_BYTES
        CUT_A_BLOCK_ROWS
        CUT_KEPT_BYTES
        CUT_SHARED_ROW_BYTES
        CUT_LOOKUP_DEPTH
        CUT_PLANES_BYTES
        CUT_LOAD_ROWS
        CUT_SOLVE_ROWS
        CUT_WINDOW_SLACK
        CUT_WORD_ROWS
        CUT_DECOMPOSITION_PRODUCTS
        CUT_POWER_LEAST_DEGREE
        CUT_POWER_MOST_DEGREE
        CUT_POWER_EXPONENT_BITS
        CUT_MOST_SHIFTS
        CUT_TRANSPOSED_LANES
        CUT_SMALL_SIDE
        CUT_SMALL_RANK_SIDE
        CUT_MINOR_SIDE
        CUT_MINOR_LANES
        CUT_SPIN_TABLE_BYTES
        CUT_SPIN_TABLE_ROWS
        CUT_SHARED_EFFORT
        CUT_BERKOWITZ_SIZE
        CUT_LANE_MDS
        CUT_CYCLIC_TEST_BITS
        CUT_SUBDIAGONAL_ORDER
        CUT_RABIN_DEGREE
        CUT_SIEVED_DEGREES
        CUT_ENUMERATED_WORDS
        CUT_CHUNK_ENTRIES
        CUT_SHARED_MEMBER_SIZE

    idx cut_spin_block(const Field* F, idx n)
    idx cut_berkowitz_side(const Field* F, bint is_det)
    idx cut_lane_product_side(const Field* F)
    idx cut_lane_cyclic_side(const Field* F)
    idx cut_lane_fill(const Field* F, idx side)
    idx cut_chain_rows(idx n)
    bint cut_pairs_in_lanes(idx pairs, idx d, idx e)
    bint cut_by_lookup(const Field* F, idx rows, idx depth, idx cols)
    bint cut_by_planes(const Field* F, idx rows, idx depth, idx cols)
    bint cut_kept_planes(const Field* F, idx rows, idx depth, idx cols)
    idx cut_panel_rows(const Field* F, idx n)
    idx cut_group_rows(const Field* F, idx n)
    idx cut_base_rows(const Field* F)
    idx cut_block_rows(idx n)
