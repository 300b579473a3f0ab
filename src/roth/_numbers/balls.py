"""The complex roots of a rational polynomial, as python-flint's certified balls.

No decision rests on a float. A number is a function from a precision to a ball that holds it, and
it is identified by refining until all the candidates but one are ruled out.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property, cmp_to_key, partial
from itertools import pairwise
from typing import Any, TypeAlias

import flint

from .._errors import InputError, LimitError
from .isolation import isolate

Ball: TypeAlias = Callable[[int], Any]

TIE_BITS = 2048  # real parts, or distances, that agree to so many bits count as equal
SHORT_BITS = 16
_LOCK = threading.RLock()


@contextmanager
def flint_setting(name: str, value: int) -> Iterator[None]:
    """python-flint has one of each for the whole process."""
    with _LOCK:
        before = getattr(flint.ctx, name)
        setattr(flint.ctx, name, value)
        try:
            yield
        finally:
            setattr(flint.ctx, name, before)


precision = partial(flint_setting, "prec")


def precisions() -> Iterator[int]:
    yield from (64 << doublings for doublings in range(17))
    raise LimitError("these algebraic numbers agree to more than 2^22 bits, which is the limit")


def survivors(count: int, wanted: int, may_fit: Callable[[int, int], bool]) -> list[int]:
    """The `wanted` candidates that may_fit(candidate, bits) never rules out."""
    alive, steps = list(range(count)), precisions()
    while len(alive) > wanted:
        with precision(bits := next(steps)):
            alive = [i for i in alive if may_fit(i, bits)]
    return alive


def locate(value: Ball, candidates: Sequence[Ball]) -> int:
    """Which of these distinct numbers the value is."""
    known: dict[int, Any] = {}

    def may_fit(i: int, bits: int) -> bool:
        if bits not in known:
            known[bits] = value(bits)
        return bool(known[bits].overlaps(candidates[i](bits)))

    return survivors(len(candidates), 1, may_fit)[0]


def to_fraction(x: Any) -> Fraction:
    """The middle of a real ball."""
    mantissa, exponent = x.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _compare(a: Any, b: Any) -> int:
    is_before = a.imag > b.imag if a.real.overlaps(b.real) else a.real > b.real
    return -1 if is_before else 1


class Roots:
    """The roots of an irreducible polynomial, by falling real part and then imaginary part."""

    def __init__(self, f: Any) -> None:
        self.f, self._refined = f, dict[int, Any]()

    def _isolate(self, bits: int) -> list[Any]:
        with precision(bits):
            if self._has_deep_cluster:
                return isolate(self.f, bits)
            return [flint.acb(z) for z, _ in self.f.complex_roots()]

    @cached_property
    def _has_deep_cluster(self) -> bool:
        """Short coefficients allow none. With long ones, python-flint gets a bounded try."""
        if self.f.degree() < 2 or (height := self.f.height_bits()) <= SHORT_BITS:
            return False
        try:
            with precision(2 * height + 64):
                flint.acb_poly(self.f).roots(maxprec=8 * height + 1024)
        except ValueError:
            return True
        return False

    @cached_property
    def isolated(self) -> list[Any]:
        """Disjoint balls. That of a real root has the imaginary part exactly zero."""
        for bits in (128, TIE_BITS):
            with precision(bits):
                balls = sorted(self._isolate(bits), key=cmp_to_key(_compare))
                ties = ((a, b) for a, b in pairwise(balls) if a.real.overlaps(b.real))
                if all(a.overlaps(b.conjugate()) for a, b in ties):
                    break
        return balls

    def is_real(self, index: int) -> bool:
        return bool(self.isolated[index].imag.is_zero())

    def _is_root(self, z: Any, index: int) -> bool:
        """For a ball that holds some root."""
        return [i for i, ball in enumerate(self.isolated) if ball.overlaps(z)] == [index]

    def _newton(self, z: Any, index: int) -> Any:
        """Some root lies within deg f times the length of the next step."""
        slope, middle = self.f.derivative(), z.mid()
        middle = (middle - self.f(middle) / slope(middle)).mid()
        radius = (abs(self.f(middle) / slope(middle)) * self.f.degree()).upper()
        box = flint.acb(flint.arb(middle.real, radius), flint.arb(middle.imag, radius))
        if not box.is_finite() or not self._is_root(box, index):
            return z
        return flint.acb(box.real) if self.is_real(index) else box

    def ball(self, index: int, bits: int) -> Any:
        z = self._refined.get(index, self.isolated[index])
        while (known := z.rel_accuracy_bits()) < bits:
            with precision(2 * known + 2 * self.f.height_bits() + 4 * self.f.degree() + 64):
                z = self._newton(z, index)
            if z.rel_accuracy_bits() < known + 16:  # in a cluster
                found = self._isolate(max(bits, 2 * known) + 16)
                z = next(ball for ball in found if self._is_root(ball, index))
            self._refined[index] = z
        return z

    def index_of(self, value: Ball) -> int:
        return locate(value, [partial(self.ball, i) for i in range(self.f.degree())])

    def nearest(self, point: Ball) -> int:
        alive = list(range(self.f.degree()))
        for bits in precisions():
            with precision(bits):
                distances = [abs(self.ball(i, bits) - point(bits)) for i in alive]
                least = min(distance.upper() for distance in distances)
                alive = [i for i, d in zip(alive, distances, strict=True) if not d > least]
            if len(alive) == 1 or bits >= TIE_BITS + 2 * self.f.height_bits():
                break
        if len(alive) > 1:
            raise InputError("it is equally near to two roots; give a number nearer to one")
        return alive[0]

    def separation(self, index: int) -> Fraction:
        """A positive bound from below on the distance to the other roots."""
        for bits in precisions():
            with precision(bits):
                z = self.ball(index, bits)
                others = (self.ball(i, bits) for i in range(self.f.degree()) if i != index)
                least = min((abs(w - z).lower() for w in others), default=flint.arb(1))
            if least > 0:
                break
        return to_fraction(least)
