"""The polynomials of an integer matrix, from modular images.

A characteristic polynomial is proved by Hadamard's bound. A minimal polynomial f is proved by
primes at which it is the minimal polynomial, once their product is past a bound on the entries of
f(A). That takes few if its degree is low, and then the characteristic polynomial follows from its
factors.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import accumulate, chain, pairwise, repeat
from math import log2, prod
from operator import mul
from typing import Any

import flint
import numpy as np

from .._arithmetic.lattices import to_flint
from .._arithmetic.lifting import guesses
from .._arithmetic.remainders import Images, Remainders, from_residues, height, row_norms
from .._arithmetic.scalars import Array
from .._kernels.poly.arithmetic import recurrence
from .._kernels.product import lifting
from .base import RawForm
from .prime_fields import WordPrimeField
from .reductions import fields, fields_past, image

SHARED_MATRIX_SIZE = 20  # from here on, all primes go through the chain of one matrix together
LEAST_LONG_SIZE = 50  # below it, python-flint is faster on entries past a word
MANY_PRIMES_SIZE = 40  # from here on, primes of 16 bits cost the least for each bit


def _prime_bits(A: Array) -> int:
    return 62 if len(A) < MANY_PRIMES_SIZE else 16


def _forms(A: Array, bits: int) -> Iterator[tuple[RawForm, int]]:
    """At an unlucky prime the list of degrees is lexicographically smaller than the true one."""
    images = Images(A)
    return ((field.frobenius(image(field, images), False), field.order) for field in fields(bits))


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


def _coefficient_bound(A: Array) -> int:
    """A coefficient is a sum of principal minors, each at most the product of its rows' norms."""
    return min(prod(1 + norm for norm in row_norms(side)) for side in (A, A.T))


def _norm(A: Array) -> int:
    """One that bounds the entries of the k-th power by its own k-th power."""
    sizes = abs(A if height(A) * len(A) < 2**63 else A.astype(object))
    return int(min(sizes.sum(axis).max() for axis in (0, 1)))


def _by_hadamard(A: Array, is_cyclic: bool) -> list[int]:
    if A.dtype == object and len(A) < LEAST_LONG_SIZE:
        return list(map(int, to_flint(A).charpoly().coeffs()))
    bound, n, images = _coefficient_bound(A), len(A), Images(A)
    if is_cyclic and n >= SHARED_MATRIX_SIZE and height(A) * n < 2**20:
        primes = fields_past(bound, 31)
        found: list[Any] = list(_cyclic_images(A, primes))
    else:
        primes = fields_past(bound, _prime_bits(A))
        found = [None] * len(primes)
    residues = [
        np.array(field.charpoly(image(field, images)) if f is None else f, np.int64)
        for field, f in zip(primes, found, strict=True)
    ]
    return from_residues(residues, [field.order for field in primes]).tolist()


def _minpoly_by_primes(A: Array, forms: Iterator[tuple[RawForm, int]]) -> list[int]:
    """No prime gives too large a degree, so a polynomial of that degree that kills A is it."""
    norm, best, found = _norm(A), 0, Remainders(0)
    for form, p in forms:
        if form.degrees[0] > best:
            best, found = form.degrees[0], Remainders(form.degrees[0])
        if form.degrees[0] == best:
            found.add(form.coefficients[:best], p)
            if found.modulus > flint.fmpz_poly([*map(abs, found.values), 1])(norm):
                return [*found.values, 1]
    raise AssertionError("the primes never end")


def _is_low(A: Array, degree: int) -> bool:
    """Whether a minimal polynomial of this degree takes far fewer primes than Hadamard's bound."""
    return 1.5 * degree * log2(2 * _norm(A) + 2) < _coefficient_bound(A).bit_length()


def _with_multiplicities(A: Array, minimal: list[int]) -> list[int]:
    """They are read off modulo a prime at which the irreducible factors stay coprime."""
    factors = [g for g, _ in flint.fmpz_poly(minimal).factor()[1]]
    for field in fields(16):
        images = [flint.nmod_poly(g.coeffs(), field.order) for g in factors]
        if (radical := reduce(mul, images)).gcd(radical.derivative()).is_one():
            rest, result = field.polynomial(field.charpoly(image(field, A))), flint.fmpz_poly([1])
            parts = rest.factor_squarefree()[1]
            for g, reduced in zip(factors, images, strict=True):
                result *= g ** next(e for part, e in parts if not part % reduced)
            return list(map(int, result.coeffs()))
    raise AssertionError("the primes never end")


def integer_charpoly(A: Array) -> list[int]:
    """Of a `narrowed` array."""
    if len(A) < SHARED_MATRIX_SIZE:
        return _by_hadamard(A, False)
    first = next(forms := _forms(A, 16))
    if _is_low(A, first[0].degrees[0]) and len(first[0].degrees) > 1:
        return _with_multiplicities(A, _minpoly_by_primes(A, chain([first], forms)))
    return _by_hadamard(A, len(first[0].degrees) == 1)


def integer_minpoly(A: Array) -> list[int]:
    if not len(A):
        return [1]
    first = next(forms := _forms(A, _prime_bits(A)))
    if len(first[0].degrees) == 1:
        return _by_hadamard(A, True)
    if _is_low(A, first[0].degrees[0]) or not np.array_equal(A, A.T):
        return _minpoly_by_primes(A, chain([first], forms))
    f = flint.fmpz_poly(_by_hadamard(A, False))  # a symmetric matrix has no repeated root
    return list(map(int, (f // f.gcd(f.derivative())).coeffs()))


def guessed_factors(A: Array) -> Iterator[list[list[int]]]:
    """Candidates for the invariant factors, which are right from some point on.

    A single factor is right at once.
    """

    def images() -> Iterator[tuple[list[int], Array, int]]:
        for form, p in _forms(A, 62):
            if len(form.degrees) == 1:
                return
            yield form.degrees, np.array(form.coefficients), p

    for degrees, (coefficients, d) in guesses(images()):
        if d == 1:
            ends = pairwise(accumulate(degrees, initial=0))
            yield [[*coefficients[a:b].tolist(), 1] for a, b in ends]
    yield from repeat([_by_hadamard(A, True)])
