"""The word products that make up one product (split.pyx).

Two polynomials with k coefficients have a product with 2k - 1. That is known from its residues
modulo coprime polynomials whose degrees add up to 2k - 2, and its leading coefficient. Where GF(p)
has enough elements these are x - c, and this is evaluation and interpolation, in 2k - 1 products.
Smaller fields need moduli of higher degree, each a smaller problem of the same kind. Karatsuba's
three products of halves are taken where they are fewer.
"""

from functools import cache, lru_cache
from itertools import count
from math import prod
from typing import Any, TypeAlias

import flint
import numpy as np
from numpy.typing import NDArray

from ..runtime.python_ints import to_words

Array: TypeAlias = NDArray[Any]

MOST_DEPTH = 4096  # the terms of a sum that the primes of `residues` can tell apart


def as_words(values: Array, order: int) -> Array:
    """Reduced integers, as `Mat.load` takes them."""
    if order <= 2**64:
        return np.ascontiguousarray(values, np.uint64)
    words = np.empty(values.shape, f"V{-(-(order - 1).bit_length() // 64) * 8}")
    if not to_words(np.ascontiguousarray(values), words, order - 1):
        raise ValueError("an entry is not reduced")
    return words


@lru_cache(maxsize=64)
def _irreducibles(p: int, degree: int, most: int) -> list[Any]:
    """The first `most` monic ones, or all."""
    ring, found = flint.fmpz_mod_poly_ctx(p), list[Any]()
    for low in range(p**degree):
        if len(found) == most:
            break
        f = ring([low // p**i % p for i in range(degree)] + [1])
        found += [f] * f.is_irreducible()
    return found


@cache
def _plan(p: int, k: int) -> tuple[int, list[Any] | None]:
    """The number of products, and the moduli; None for Karatsuba's way, or for k = 1."""
    if k == 1:
        return 1, None

    def cost(degree: int) -> int:
        return _plan(p, degree)[0] if degree else 0

    powers: list[tuple[Any, int]] = []
    while sum(f.degree() for f, _ in powers) < 2 * k and (
        not powers or powers[-1][0].degree() < k - 1
    ):
        powers += [
            (f, 0) for f in _irreducibles(p, powers[-1][0].degree() + 1 if powers else 1, 2 * k)
        ]
    left = 2 * k - 2
    while left > 0:  # one more factor, at the least cost for each degree that is still needed
        prices = {
            i: (cost((e + 1) * d) - cost(e * d)) / min(d, left)
            for i, (f, e) in enumerate(powers)
            if (e + 1) * (d := f.degree()) < k
        }
        best = min(prices, key=prices.__getitem__)
        powers[best] = powers[best][0], powers[best][1] + 1
        left -= powers[best][0].degree()
    moduli = [f**e for f, e in powers if e]
    total = sum(cost(m.degree()) for m in moduli) + (left == 0)
    return (3 * cost(k // 2), None) if k % 2 == 0 and 3 * cost(k // 2) <= total else (total, moduli)


def _array(p: int, values: Any) -> Array:
    return np.array(values, np.int64 if p < 2**25 else object)


def _times(p: int, A: Array, B: Array) -> Array:
    return A @ B % p


def _powers_of_x(p: int, start: Any, modulus: Any, length: int) -> Array:
    """Row t is x^t start, modulo the monic modulus."""
    degree, low = modulus.degree(), _array(p, [int(c) for c in modulus.coeffs()[:-1]])
    table = _array(p, np.zeros((length, degree), int))
    first = [int(c) for c in (start % modulus).coeffs()]
    table[0, : len(first)] = first
    for t in range(1, length):
        table[t, 1:] = table[t - 1, :-1]
        table[t] = (table[t] - table[t - 1, -1] * low) % p
    return table


@lru_cache(maxsize=64)
def _polynomial_scheme(p: int, k: int) -> tuple[Array, Array]:
    """(U, W) with a b = the sum over r of (U[r] . a) (U[r] . b) W[r], on coefficients."""
    moduli = _plan(p, k)[1]
    if k == 1:
        return _array(p, [[1]]), _array(p, [[1]])
    if moduli is None:  # (a + b y)(c + d y) = a c (1 - y) + (a + b)(c + d) y + b d (y^2 - y)
        U, W = _polynomial_scheme(p, half := k // 2)
        low, middle, high = (
            np.hstack([*[0 * W[:, :half]] * i, W, *[0 * W[:, :half]] * (2 - i)]) for i in range(3)
        )
        return np.block([[U, 0 * U], [U, U], [0 * U, U]]), np.vstack(
            [low - middle, middle, high - middle]
        ) % p
    whole: Any = prod(moduli)
    forms, sums = [], []
    for m in moduli:
        U, W = _polynomial_scheme(p, d := m.degree())
        forms.append(_times(p, U, _powers_of_x(p, m**0, m, k).T))
        unit = (whole // m).inverse_mod(m) * (whole // m)  # 1 modulo m, and 0 modulo the others
        sums.append(_times(p, W, _powers_of_x(p, unit, whole, 2 * d - 1)))
    if whole.degree() > 2 * k - 2:
        return np.vstack(forms), np.vstack(sums)[:, : 2 * k - 1]
    lower = np.vstack(sums)
    leading = _array(p, [[int(c) for c in whole.coeffs()]])
    last = _array(p, [[0] * (k - 1) + [1]])
    return np.vstack([*forms, last]), np.vstack([np.hstack([lower, 0 * lower[:, :1]]), leading])


def coefficients(p: int, modulus: tuple[int, ...]) -> tuple[Array, Array]:
    """The forms and the sums of a `Splitting`, for GF(p)[x] / modulus."""
    f, k = flint.fmpz_mod_poly_ctx(p)(list(modulus)), len(modulus) - 1
    U, W = _polynomial_scheme(p, k)
    return U, _times(p, W, _powers_of_x(p, f**0, f, 2 * k - 1)).T


def residues(m: int, digits: int) -> tuple[Any, ...]:
    """The primes, and then the weights and the primes for simd/products/large_residues.h."""
    primes, whole = list[int](), 1
    for p in filter(lambda p: flint.fmpz(p).is_prime(), count(2**23 - 1, -2)):
        if whole > 2 * MOST_DEPTH * m * m:
            break
        primes.append(p)
        whole *= p
    column = np.array(primes)[:, None]
    plain = np.ones((len(primes), digits), np.int64)
    for d in range(1, digits):
        plain[:, d] = (plain[:, d - 1] << 16) % column[:, 0]
    scaled = plain * np.array([[pow(whole // p, -1, p)] for p in primes]) % column
    multiples = (x % m for x in [*(whole // p for p in primes), -whole])
    back = [np.frombuffer(x.to_bytes(2 * digits, "little"), "<u2") for x in multiples]
    tables = scaled, plain, np.transpose(back), np.hstack([column, 1 / column])
    return primes, *(np.ascontiguousarray(table, float) for table in tables)
