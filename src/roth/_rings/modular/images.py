"""The polynomials of an integer matrix, from modular images.

A characteristic polynomial is proved by a bound on its coefficients. A minimal polynomial f is
proved by primes at which it is the minimal polynomial, once their product is past a bound on the
entries of f(A). That takes few if its degree is low, and then the characteristic polynomial follows
from its factors.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import accumulate, chain, pairwise, repeat
from math import log2
from operator import mul
from typing import Any

import flint
import numpy as np

from ..._arithmetic.lattices import to_flint
from ..._arithmetic.lifting import guesses
from ..._arithmetic.remainders import Remainders, from_residues, height
from ..._arithmetic.scalars import Array
from ..._kernels.poly.arithmetic import recurrence
from ..._kernels.product import lanczos, matvec_loops
from ..base import RawForm
from ..prime_fields import WordPrimeField
from .hadamard import hadamard_coefficients, singular_coefficients
from .moduli import fields, fields_past, image, images

SHARED_MATRIX_SIZE = 20  # from here on, all primes go through the chain of one matrix together
LEAST_LONG_SIZE = 50  # below it, python-flint is faster on entries past a word
MANY_PRIMES_SIZE = 40  # from here on, primes of 16 bits cost the least for each bit


def _prime_bits(A: Array) -> int:
    return 62 if len(A) < MANY_PRIMES_SIZE else 16


def _forms(A: Array, bits: int) -> Iterator[tuple[RawForm, int]]:
    """At an unlucky prime the list of degrees is lexicographically smaller than the true one."""
    return ((field.frobenius(M, False), field.order) for field, M in images(A, fields(bits)))


def _in_lanes(primes: list[WordPrimeField]) -> Array:
    spare = [primes[0]] * (-len(primes) % matvec_loops.MOST_LANES)
    return np.array([field.order for field in primes + spare], float)


def _cyclic_images(values: Array, primes: list[WordPrimeField]) -> Iterator[Array | None]:
    """For each prime, the characteristic polynomial, if one chain's recurrence has degree n."""
    n, moduli = len(values), _in_lanes(primes)
    padded = np.vstack([values, np.zeros((-n % matvec_loops.BAND_ROWS, n))])
    bands = np.ascontiguousarray(padded.reshape(-1, matvec_loops.BAND_ROWS, n).transpose(0, 2, 1))
    start = np.random.default_rng(1986).integers(1, 2**29, n).astype(float)
    terms = np.empty((len(moduli), 2 * n), np.int64)
    matvec_loops.sequences(primes[0].arithmetic, bands, start, moduli, terms)
    for field, sequence in zip(primes, terms, strict=False):
        f = field.call_kernel(recurrence, field.matrix(sequence[None])).entries()[0]
        yield f[: n + 1] if f[n] and not f[n + 1 :].any() else None


def _symmetric_images(
    A: Array, degrees: list[int], primes: list[WordPrimeField]
) -> Iterator[Array | None]:
    """The images of a symmetric matrix's polynomial, if Lanczos's chains have these lengths."""
    (i, j), n, moduli = np.nonzero(A), len(A), _in_lanes(primes)
    rows = np.searchsorted(i, np.arange(n + 1)), np.ascontiguousarray(j), A[i, j].astype(float)
    heads = np.random.default_rng(1950).integers(-(2**21), 2**21, (len(degrees), n)).astype(float)
    found = np.empty((len(moduli), n + 1), np.int64)
    lanczos.symmetric_charpolys(primes[0].arithmetic, *rows, degrees, heads, moduli, found)
    for field, f in zip(primes, found, strict=False):
        yield f * pow(int(f[n]), -1, field.order) % field.order if f[n] else None


def _suits_lanczos(A: Array, degrees: list[int]) -> bool:
    """Whether A is symmetric, and sparse enough for Lanczos's chains to be the cheapest."""
    n, passes = len(A), 3 * sum(k * degree for k, degree in enumerate(degrees[::-1]))
    is_cheap = np.count_nonzero(A) + passes < n * n // (2 if len(degrees) == 1 else 1)
    return bool(is_cheap and height(A) * n < 2**28 and np.array_equal(A, A.T))


def _norm(A: Array) -> int:
    """A norm of A whose k-th power bounds the entries of A^k."""
    sizes = abs(A if height(A) * len(A) < 2**63 else A.astype(object))
    return int(min(sizes.sum(axis).max() for axis in (0, 1)))


def _by_bound(A: Array, degrees: list[int], bound: int) -> list[int]:
    """The characteristic polynomial. The degrees are those of a prime's invariant factors."""
    n, is_shared = len(A), len(A) >= SHARED_MATRIX_SIZE
    if A.dtype == object and n < LEAST_LONG_SIZE:
        return list(map(int, to_flint(A).charpoly().coeffs()))
    found: list[Any]
    if is_shared and _suits_lanczos(A, degrees):
        found = list(_symmetric_images(A, degrees, primes := fields_past(bound, 23)))
    elif is_shared and len(degrees) == 1 and height(A) * n < 2**20:
        found = list(_cyclic_images(A, primes := fields_past(bound, 31)))
    else:
        found = [None] * len(primes := fields_past(bound, _prime_bits(A)))
    failed = images(A, [field for field, f in zip(primes, found, strict=True) if f is None])
    rest = (np.array(field.charpoly(M), np.int64) for field, M in failed)
    residues = [next(rest) if f is None else f for f in found]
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


def _is_low(A: Array, degree: int, bound: int) -> bool:
    """Whether a minimal polynomial of this degree takes far fewer primes than that bound."""
    return 1.5 * degree * log2(2 * _norm(A) + 2) < bound.bit_length()


def _bound(A: Array, form: RawForm) -> int:
    """Bounds the coefficients. The form shows the rank: a factor with the root 0 lowers it by 1."""
    starts = list(accumulate(form.degrees, initial=0))[:-1]
    rank, bound = len(A) - sum(not form.coefficients[k] for k in starts), hadamard_coefficients(A)
    return min(bound, singular_coefficients(A, rank) or bound) if 4 * rank < 3 * len(A) else bound


def _with_multiplicities(A: Array, minimal: list[int]) -> list[int]:
    """Finds each factor's multiplicity modulo a prime at which the factors stay coprime."""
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
    """The characteristic polynomial of a `narrowed` array."""
    if len(A) < SHARED_MATRIX_SIZE:
        return _by_bound(A, [], hadamard_coefficients(A))
    first = next(forms := _forms(A, 16))
    degrees, bound = first[0].degrees, _bound(A, first[0])
    if len(degrees) > 1 and _is_low(A, degrees[0], bound):
        return _with_multiplicities(A, _minpoly_by_primes(A, chain([first], forms)))
    return _by_bound(A, degrees, bound)


def integer_minpoly(A: Array) -> list[int]:
    if not len(A):
        return [1]
    first = next(forms := _forms(A, _prime_bits(A)))
    degrees, bound = first[0].degrees, _bound(A, first[0])
    if len(degrees) == 1:
        return _by_bound(A, degrees, bound)
    if _is_low(A, degrees[0], bound) or not np.array_equal(A, A.T):
        return _minpoly_by_primes(A, chain([first], forms))
    f = flint.fmpz_poly(_by_bound(A, degrees, bound))  # a symmetric matrix has no repeated root
    return list(map(int, (f // f.gcd(f.derivative())).coeffs()))


def guessed_factors(A: Array) -> Iterator[list[list[int]]]:
    """Candidates for the invariant factors, which are right from some point on.

    A single factor is right at once.
    """

    def coefficients() -> Iterator[tuple[list[int], Array, int]]:
        for form, p in _forms(A, 62):
            if len(form.degrees) == 1:
                return
            yield form.degrees, np.array(form.coefficients), p

    for degrees, (values, d) in guesses(coefficients()):
        if d == 1:
            ends = pairwise(accumulate(degrees, initial=0))
            yield [[*values[a:b].tolist(), 1] for a, b in ends]
    yield from repeat([_by_bound(A, [len(A)], hadamard_coefficients(A))])
