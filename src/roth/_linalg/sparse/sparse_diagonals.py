"""The Smith diagonal of a sparse matrix, from the blocks that its unit pivots leave.

A long, narrow block is not expanded. A few minors show which primes may divide its invariant
factors. At each of those, elimination modulo a power of the prime has units for pivots until every
entry is a multiple of the prime. That is then divided out. The last factor of an invertible block
may be long, and follows from the determinant.
"""

from __future__ import annotations

from math import gcd, log

import flint

from ..._arithmetic.divisor_chains import divisor_chain
from ..._rings.catalogue import residue_ring
from ..._rings.sparse import Sparse
from ..cokernels import prime_to
from ..smith import smith_diagonal
from .frontal import Narrow
from .sparse_rings import UnitPivots, as_integers, balanced_product

WORD_BITS = 62
LARGEST_TRIED = 2**16  # of the primes that are found by division
MOST_PRIMES = 500
MOST_BORDERS = 16


def _primes_of(multiple: int) -> list[int] | None:
    """None if they are too large or too many."""
    small = flint.fmpz.primorial_ui(LARGEST_TRIED).gcd(multiple)
    if (rest := prime_to(multiple, int(small))) >> WORD_BITS:
        return None
    primes = [int(p) for part in (small, flint.fmpz(rest)) for p, _ in part.factor()]
    return primes if len(primes) <= MOST_PRIMES else None


def _counts_by_power(A: Sparse, p: int, wanted: int) -> list[int] | None:
    """How many invariant factors have each power of p, until there are so many in all.

    None if those powers pass a word.
    """
    counts: list[int] = []
    for exponent in range(int(WORD_BITS / log(p, 2)), 0, -1):
        pivots = UnitPivots(A, residue_ring(p**exponent))
        counts.append(len(pivots.rows))
        if sum(counts) >= wanted:
            return counts
        A = as_integers(pivots.factored.core)
        if not A.count or (A.values % p).any():
            return None
        A = A.with_values(A.values // p)
    return None


def _narrow_diagonal(A: Sparse) -> list[int] | None:
    """Over the integers. None unless the matrix is narrow, and its torsion has short primes."""
    A = A.T if A.shape[0] > A.shape[1] else A
    narrow, excess = Narrow(A), A.shape[1] - A.shape[0]
    if (minor := narrow.minor(excess + 2 if excess < MOST_BORDERS else 0)) is None:
        return None
    corank = A.shape[1] - len(minor.rows)
    others, is_invertible = minor.bordered, not corank
    if corank >= MOST_BORDERS:  # From the other end, the elimination leaves other columns out.
        others = [other.value] if (other := Narrow(A, True).minor()) else []
    elif len(others) < 2:
        others = other.bordered if (other := narrow.minor(corank + 1)) else []
    multiple = flint.fmpz(minor.value)
    for value in others:
        multiple = multiple.gcd(value)
    if (primes := _primes_of(abs(int(multiple)))) is None:
        return None
    diagonal = [1] * (wanted := len(minor.rows) - is_invertible)
    for p in primes:
        if (counts := _counts_by_power(A, p, wanted)) is None:
            return None
        powers = (p**e for e, count in enumerate(counts) if e for _ in range(count))
        for i, power in zip(range(counts[0], wanted), powers, strict=False):
            diagonal[i] *= power
    if is_invertible:
        diagonal.append(int(flint.fmpz(abs(minor.value)) // balanced_product(diagonal)))
    return diagonal


def invariant_factors_of(pivots: UnitPivots) -> list[int]:
    """The nonzero entries of the Smith form, over ZZ or Zmod."""
    ring, m, found = pivots.ring, pivots.ring.order or 0, []
    for block in pivots.blocks():
        if 1 in block.entries.shape:
            found.append(gcd(m, *block.entries.values.tolist()))
        elif not m and block.is_long and (diagonal := _narrow_diagonal(block.entries)):
            found += diagonal
        else:
            found += filter(None, smith_diagonal(block.dense(ring)))
    return [1] * len(pivots.rows) + [d for d in divisor_chain(found) if d != m]
