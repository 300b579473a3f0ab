"""The digits of the solution X of X A = d B, lowest first, in a base P that is prime to det A.

The residual R starts at zero. A step adds the next digit of d times B to it, takes the digit x = R
A^-1 modulo P, of either sign, and leaves (R - x A) / P. That stays as short as the entries of A and
B, so it is known exactly from its residues modulo a second number Q. Once it is zero and d has no
digits left, the digits so far are X.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from math import prod
from typing import TypeAlias

import numpy as np

from ..._arithmetic.remainders import Images, height
from ..._arithmetic.scalars import Array, object_array
from ..._kernels.product.matvec_loops import solution_digits
from ..base import Dense
from .moduli import field_past, fields, image

# Gives up to so many further digits, and whether they are the last.
Steps: TypeAlias = Callable[[int], tuple[Array, bool]]


class Digits(ABC):
    """A digit is a sum of short multiples of the `places`. Arrays of digits have those multiples
    along their first axis, one digit after another."""

    base: int
    places: list[int]

    @abstractmethod
    def start(self, B: Array, factor: Sequence[int]) -> Steps:
        """`factor` has the digits of d."""


def _column_sum(A: Array) -> int:
    return int(abs(A if height(A) * len(A) < 2**63 else A.astype(object)).sum(axis=0).max())


class ShortDigits(Digits):
    """P is a prime of 16 bits and Q one of at most a word, and the kernels take the steps."""

    def __init__(self, A: Array, inverse: Dense) -> None:
        self._A, self._inverse, self._column_sum = A, inverse, _column_sum(A)
        self.base, self.places = inverse.ring.characteristic, [1]
        self._images: dict[int, Dense] = {}

    @classmethod
    def of(cls, A: Array, tries: int) -> ShortDigits | None:
        """None if A is singular modulo so many primes."""
        for field, _ in zip(fields(16), range(tries), strict=False):
            if (inverse := image(field, A).inverse()) is not None:
                return cls(A, inverse)
        return None

    def start(self, B: Array, factor: Sequence[int]) -> Steps:
        bound, first = self._column_sum + height(B) + 2, self._inverse.ring
        other = next(field for field in fields(16) if field.order != self.base)
        second = other if other.order > 2 * bound else field_past(max(bound, 2**15))
        assert second is not None
        if second.order not in self._images:
            self._images[second.order] = image(second, self._A)
        given = self._inverse, first.matrix(B), self._images[second.order], second.matrix(B)
        rest, waiting = second.zeros(*B.shape), list(factor)

        def steps(count: int) -> tuple[Array, bool]:
            digits = np.empty((count, *B.shape), np.int16)
            done, is_exact = first.call_kernel(
                solution_digits, *given, rest, factor=waiting, digits=digits
            )
            del waiting[:count]
            return digits[:done], is_exact

        return steps


class _Primes:
    """Integers modulo a product M of primes of 20 bits, as centred floats: a layer for each prime.

    The weights of x are the residues w_i of x / (M / p_i). Then x is the sum of the w_i M / p_i,
    less M times the nearest integer to the sum of the w_i / p_i, if |x| is well below M / 2.
    """

    def __init__(self, primes: list[int]) -> None:
        self.primes, self.product = primes, prod(primes)
        self.places = [self.product // p for p in primes] + [-self.product]
        self.to_weights = [pow(x % p, -1, p) for x, p in zip(self.places, primes, strict=False)]
        self._moduli = np.array(primes, float)[:, None, None]
        self._inverses = 1 / self._moduli

    def reduced(self, layers: Array) -> Array:
        """Reduces floats below 2^52 modulo the primes, in place."""
        multiple = layers * self._inverses
        np.rint(multiple, out=multiple)
        multiple *= self._moduli
        layers -= multiple
        return layers

    def layers(self, values: Array, factors: Sequence[int] = (1,)) -> Array:
        """The residues of a matrix modulo each prime, each times its factor."""
        found = np.array(list(Images(values).modulo_each(self.primes)))
        found %= np.array(self.primes)[:, None, None]
        return self.reduced(found * np.array(factors, float)[:, None, None])

    def multiples(self, weights: Array) -> Array:
        """The multiples of the places that make up these digits, as rows."""
        rows = weights.reshape(len(weights), -1)
        return np.vstack([rows, np.rint(self._inverses.ravel() @ rows)])

    def places_modulo(self, other: _Primes) -> Array:
        return other.layers(object_array(self.places, (1, len(self.places))))[:, 0]


class LongDigits(Digits):
    """P and Q are products of many primes, as in Chen and Storjohann, "A BLAS based C library for
    exact linear algebra on integer matrices". So a step gains as many bits as the entries have, for
    two products modulo each prime. Sums of up to 2^14 products of residues are exact in floats."""

    def __init__(self, A: Array, inverses: dict[int, Array], unused: Iterator[int]) -> None:
        others = [next(unused) for _ in range(len(inverses))]
        self._P, self._Q = P, Q = _Primes(list(inverses)), _Primes(others)
        self.base, self.places, self._column_sum = P.product, P.places, _column_sum(A)
        weights = np.array(P.to_weights, float)[:, None, None]
        self._inverse = P.reduced(np.array(list(inverses.values()), float) * weights)
        shifts = [pow(P.product % q, -1, q) for q in others]
        self._scales = [a * b % q for a, b, q in zip(shifts, Q.to_weights, others, strict=True)]
        self._shift, self._A = np.array(shifts, float)[:, None, None], Q.layers(A, self._scales)
        self._to_P, self._to_Q = Q.places_modulo(P), P.places_modulo(Q)

    @classmethod
    def of(cls, A: Array, largest: int, tries: int) -> LongDigits | None:
        """For entries of B up to `largest`. None if A is singular modulo too many primes."""
        bound, supply, images = _column_sum(A) + largest + 2, fields(20), Images(A)
        count, inverses = (4 * bound).bit_length() * 2 // 39 + 1, dict[int, Array]()
        while len(inverses) < count:
            chosen = [next(supply) for _ in range(count - len(inverses) if inverses else 1)]
            residues = images.modulo_each([field.order for field in chosen])
            for field, values in zip(chosen, residues, strict=True):
                if (inverse := field.matrix(values).inverse()) is not None:
                    inverses[field.order] = inverse.entries()
                elif (tries := tries - 1) + len(inverses) <= 0:
                    return None
        return cls(A, inverses, (field.order for field in supply))

    def start(self, B: Array, factor: Sequence[int]) -> Steps:
        P, Q = self._P, self._Q
        assert 4 * (self._column_sum + height(B) + 2) < Q.product
        right_P, right_Q = P.layers(B), Q.layers(B, self._scales)
        given = object_array(factor, (1, len(factor)))
        factor_P, factor_Q = P.layers(given), Q.layers(given)
        rest, done = np.zeros(right_Q.shape), 0  # the weights of the residual

        def steps(count: int) -> tuple[Array, bool]:
            nonlocal rest, done
            digits = np.empty((count, len(P.places), B.size), np.int32)
            for t in range(count + 1):
                is_exact = done >= len(factor) and not rest.any()
                if is_exact or t == count:
                    break
                small = (self._to_P @ Q.multiples(rest)).reshape(right_P.shape)
                rest *= self._shift
                if done < len(factor):
                    small += right_P * factor_P[..., done, None]
                    rest += right_Q * factor_Q[..., done, None]
                digits[t] = x = P.multiples(P.reduced(P.reduced(small) @ self._inverse))
                rest -= Q.reduced((self._to_Q @ x).reshape(rest.shape)) @ self._A
                rest, done = Q.reduced(rest), done + 1
            return digits[:t].reshape(-1, *B.shape), is_exact

        return steps
