"""The constants of the estimates. benchmarks/fit_costs.py measures them.

Costs are cycles of one core. They choose the method, and so which lightest word is found. Hence
they depend on neither the processor nor the threads.
"""

from ..._rings.finite import FiniteField

CALL_COST = 1e5  # of the Python around one search
WHOLE_COST = 5e6  # a kernel whose estimate is less runs in one slice
FREE_COST = 5e7  # that a preparation may take before anything else was done
STUDY_COST = 2e5  # for each position; a search that costs more looks for shifts and other methods
DEEP_STUDY_COST = 3e8  # and one that costs more than this, for what takes longer to find
ENDLESS = 10**22


def planes_of(field: FiniteField) -> int:
    return (field.characteristic - 1).bit_length() * field.degree


def elimination_cost(field: FiniteField, width: int) -> float:
    """The cost of one row operation of _kernels/codes/pivots.pxd."""
    bits = field.arithmetic.bits
    return 120 + width * (bits / 8 if bits <= 64 else (bits / 16) ** 2) * min(field.degree, 4)


def reduction_cost(field: FiniteField, rows: int, n: int) -> float:
    """The cost of a systematic form, from so many independent rows."""
    bits = field.arithmetic.bits
    each = 1 / 400 if bits == 1 else bits / 40 * max(1, bits / 64) * min(field.degree, 3)
    return 2 * CALL_COST + 300 * n + rows * n * (1 + bits / 4 + rows * each)
