"""Characteristic polynomials and cyclic decompositions of integer matrices, from modular images.

A characteristic polynomial is proved by Hadamard's bound. A decomposition is guessed from the
images, and proved by its transform: integer vectors u_i with f_i(B) u_i = 0 whose chains are
independent modulo some prime. Small u_i keep the transform small.
"""

from collections.abc import Iterator
from itertools import groupby, pairwise
from math import prod
from operator import mul
from typing import Any

import flint
import numpy as np

from .._arithmetic.evaluation import paterson_stockmeyer
from .._arithmetic.lattices import to_array
from .._arithmetic.remainders import Remainders
from .._arithmetic.scalars import Array, Scalar
from .._kernels.poly.arithmetic import recurrence
from .._kernels.product import lifting
from .base import Dense
from .prime_fields import WordPrimeField
from .reductions import fields, from_residues, height, image, narrowed, row_norms

SHARED_MATRIX_SIZE = 20  # from here on, all primes go through the chain of one matrix together
MANY_PRIMES_SIZE = 40  # from here on, primes of 16 bits cost the least for each bit


def _images(B: Any) -> Iterator[Dense]:
    values = narrowed(to_array(B))
    return (image(field, values) for field in fields())


def _cyclic_images(values: Array, primes: list[WordPrimeField]) -> Iterator[Array | None]:
    """For each prime, the characteristic polynomial, if one chain's recurrence has degree n."""
    n, spare = len(values), -len(primes) % lifting.MOST_LANES
    padded = np.vstack([values, np.zeros((-n % lifting.BAND_ROWS, n))])
    bands = np.ascontiguousarray(padded.reshape(-1, lifting.BAND_ROWS, n).transpose(0, 2, 1))
    start = np.random.default_rng(1986).integers(1, 2**29, n).astype(float)
    moduli = np.array([field.order for field in primes] + [primes[0].order] * spare, float)
    terms = np.empty((len(moduli), 2 * n), np.int64)
    lifting.sequences(primes[0].arithmetic, bands, start, moduli, terms)
    for field, sequence in zip(primes, terms, strict=False):
        f = field.call_kernel(recurrence, field.matrix(sequence[None])).entries()[0]
        yield f[: n + 1] if f[n] and not f[n + 1 :].any() else None


def _primes_past(bound: int, bits: int) -> list[WordPrimeField]:
    primes, modulus, supply = [], 1, fields(bits)
    while modulus <= 2 * bound:
        primes.append(next(supply))
        modulus *= primes[-1].order
    return primes


def integer_charpoly(values: Array) -> list[int]:
    """Of a `narrowed` array."""
    # A coefficient is a sum of principal minors, each at most the product of its rows' norms.
    bound = min(prod(1 + norm for norm in row_norms(side)) for side in (values, values.T))
    n, is_short = len(values), values.dtype != object
    primes = _primes_past(bound, 16 if n >= MANY_PRIMES_SIZE and is_short else 62)
    found: list[Any] = [None] * len(primes)
    if n >= SHARED_MATRIX_SIZE and is_short and height(values) * n < 2**20:
        shared = _primes_past(bound, 31)
        first = list(_cyclic_images(values, shared[: lifting.MOST_LANES]))
        if any(f is not None for f in first):
            primes, rest = shared, shared[lifting.MOST_LANES :]
            found = first + list(_cyclic_images(values, rest) if rest else ())
    residues = [
        np.array(field.charpoly(image(field, values)) if f is None else f, np.int64)
        for field, f in zip(primes, found, strict=True)
    ]
    return list(map(int, from_residues(residues, [field.order for field in primes])))


def _guesses(B: Any) -> Iterator[list[list[int]]]:
    """Candidates for the invariant factors, which are right from some point on.

    At an unlucky prime the list of degrees is lexicographically smaller than the true one.
    """
    best: list[int] = []
    remainders = Remainders(0)
    for reduced in _images(B):
        form = reduced.ring.frobenius(reduced, False)
        if len(form.degrees) == 1:
            f = integer_charpoly(narrowed(to_array(B)))
            while True:
                yield [f]
        if form.degrees > best:
            best, remainders = form.degrees, Remainders(B.nrows())
        if form.degrees == best and remainders.add(form.coefficients, reduced.ring.order):
            ends = np.cumsum([0, *best])
            yield [remainders.values[a:b] + [1] for a, b in pairwise(ends)]


def _combinations(rows: list[list[Scalar]], matrices: list[Any]) -> list[Any]:
    zero = matrices[0] * 0
    return [sum((M * c for M, c in zip(matrices, row, strict=True) if c), zero) for row in rows]


def _primitive(vectors: list[list[Any]]) -> Any:
    contents = [flint.fmpz_poly(vector).content() for vector in vectors]
    return flint.fmpz_mat([[x // c for x in v] for v, c in zip(vectors, contents, strict=True)])


def _chains(B: Any, factors: list[list[int]], attempt: int) -> list[list[Any]] | None:
    """The chains of random vectors that their factors kill, or None if there are no such."""
    n, rng = B.nrows(), np.random.default_rng(attempt)
    reach = 2 ** min(attempt, 40)
    transposed = B.transpose()
    powers = [flint.fmpz_mat(np.eye(n, dtype=int).tolist()), B]
    result = []
    for f, group in groupby(factors):
        copies = len(list(group))
        space = powers[0]
        if f != factors[0]:
            kernel, nullity = paterson_stockmeyer(f, powers, mul, _combinations).nullspace()
            if nullity < copies:
                return None
            space = _primitive(kernel.transpose().tolist()[:nullity])
        choice = rng.integers(-reach, reach + 1, (copies, space.nrows()))
        steps = [flint.fmpz_mat(choice.tolist()) * space]
        while len(steps) < len(f):
            steps.append(steps[-1] * transposed)
        if not sum((s * c for s, c in zip(steps, f, strict=True)), steps[0] * 0).is_zero():
            return None
        lines = [step.tolist() for step in steps[:-1]]
        result += [line[i] for i in range(copies) for line in lines]
    return result


def integer_frobenius(B: Any, transform: bool) -> tuple[list[list[int]], list[list[Any]]]:
    """The invariant factors over QQ, and the columns of an integer transform if asked for."""
    if not B.nrows():
        return [], []
    guesses = _guesses(B)
    for attempt, field in enumerate(fields()):
        factors = next(guesses)
        if len(factors) == 1 and not transform:  # cyclic modulo a prime, hence over QQ
            return factors, []
        polynomials = [flint.fmpz_poly(f) for f in factors]
        if any(f % g != 0 for f, g in pairwise(polynomials)):
            continue
        columns = _chains(B, factors, attempt)
        if columns is not None:
            residues = np.array(
                [[int(x % field.order) for x in line] for line in columns], np.int64
            )
            if field.matrix(residues).rank() == B.nrows():
                return factors, columns
    raise AssertionError("the primes never end")
