"""Factors the orders of multiplicative groups, with bounded effort.

python-flint cannot be interrupted, so a step that may take seconds runs in a process of its own.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from math import inf, prod
from typing import Any, TypeVar

import flint

from .._errors import InputError, InputTypeError, LimitError
from .._kernels.runtime.work import answer_ctrl_c
from .._progress import StatusLine
from .scalars import decimal, shown, whole_number

_Element = TypeVar("_Element")

ALWAYS_BITS = 140  # a number this short is factored completely
AT_ONCE_BITS = 4000  # up to here python-flint's test for primes ends before Ctrl-C is missed
LARGEST_TESTED_BITS = 25_000  # a longer number is tested only if it is 2^p - 1
LARGEST_SEARCHED_BITS = 2000  # and one longer than this gets no long search
DEFAULT_SECONDS = 60.0
UNSTOPPED_BITS = 48, 190  # with no second process: of what the curves seek, and the sieve takes
# All the primes of each Fermat number from F5 to F11 but its largest, which is what they leave.
# They are in Brent, "Factorization of the tenth Fermat number". The key d is for 2^(d / 2) + 1.
FERMAT_PRIMES = {
    2**6: (641,),
    2**7: (274177,),
    2**8: (59649589127497217,),
    2**9: (1238926361552897,),
    2**10: (2424833, 7455602825647884208337395736200454918783366342657),
    2**11: (45592577, 6487031809, 4659775785220018543264560743076778192897),
    2**12: (319489, 974849, 167988556341760475137, 3560841906445833920513),
}


class Effort:
    """Primes that may help, and how long a search may go on from now."""

    def __init__(self, hints: Sequence[int] = (), seconds: float = DEFAULT_SECONDS) -> None:
        self.hints, self.seconds, self._start = tuple(hints), seconds, time.monotonic()

    @property
    def left(self) -> float:
        return self._start + self.seconds - time.monotonic()


def _is_mersenne(number: int) -> bool:
    return number & (number + 1) == 0


@lru_cache(64)
def _is_prime(number: int) -> bool:
    """A long number is tested in short steps, unless it has passed Fermat's test."""
    n, size = flint.fmpz(number), number.bit_length()
    if size <= AT_ONCE_BITS:
        return bool(n.is_probable_prime())
    if _is_mersenne(number):  # Lucas and Lehmer's test, where 2^size is 1
        s = flint.fmpz(4)
        for _ in range(size - 2):
            s = s * s + n - 2
            s = (s & n) + (s >> size)
            s = (s & n) + (s >> size)
            answer_ctrl_c()
        return bool(s % n == 0)
    power = flint.fmpz(1)
    for bit in f"{number - 1:b}":
        power = power * power * (3 if bit == "1" else 1) % n
        answer_ctrl_c()
    return power == 1 and bool(n.is_probable_prime())


def read_primes(factors: Any) -> tuple[int, ...]:
    if not isinstance(factors, Iterable):
        raise InputTypeError(f"factors is {shown(factors)}; give a list of primes")
    firsts = (item[0] if isinstance(item, tuple | list) and item else item for item in factors)
    primes = [whole_number(prime, "an entry of factors", 2) for prime in firsts]
    for prime in primes:
        if not _is_prime(prime):
            raise InputError(f"factors has {shown(prime)}, which is not prime; give only primes")
    return tuple(primes)


@dataclass
class Factorisation:
    primes: Counter[int] = field(default_factory=Counter)
    parts: list[int] = field(default_factory=list)  # what could not be factored

    def add(self, number: int, hints: Iterable[int], search: bool) -> None:
        for prime in hints:
            while number % prime == 0:
                self.primes[prime] += 1
                number //= prime
        for part, exponent in _split(number, search):
            largest = 64 if not search else inf if _is_mersenne(part) else LARGEST_TESTED_BITS
            if part.bit_length() <= largest and _is_prime(part):
                self.primes[part] += exponent
            else:
                self.parts += [part] * exponent

    def require(self, what: str, effort: Effort) -> Counter[int]:
        """All the primes, after a longer search if need be. `what` is the number's name."""
        while self.parts:
            part = min(self.parts)
            pieces = _searched(part, effort)
            if pieces is None:
                digits, is_late = decimal(part), effort.left <= 0
                raise LimitError(
                    f"this needs the prime factors of {what}, and its part of {len(digits)} digits "
                    + (
                        f"was not factored in {effort.seconds:g} s; give a longer timeout=, or "
                        if is_late
                        else "is beyond the methods that can be run here; give "
                    )
                    + f"its primes as factors=[...]. The part is {digits}"
                )
            self.parts.remove(part)
            for piece in pieces:
                self.add(piece, (), True)
        return self.primes


@lru_cache(1024)
def _split(number: int, search: bool) -> list[tuple[int, int]]:
    """By trial division, or with `search` by elliptic curves, in well under a second."""
    size = number.bit_length()
    bits = 12 if not search else 40 if size <= 600 else 32 if size <= 2000 else 16
    proof = 0 if size <= 2000 else -1  # with -1, what is left is not tested for primality
    return [
        (int(piece), int(e * exponent))
        for part, exponent in flint.fmpz(number).factor_smooth(bits, proof)
        for piece, e in (
            part.factor() if part.bit_length() <= (ALWAYS_BITS if search else 64) else [(part, 1)]
        )
    ]


def _steps(size: int) -> Iterator[int]:
    """The bits of the factors that elliptic curves look for; then 0, for the quadratic sieve.

    The sieve's time doubles with 10 bits of the number, and the curves' with 4 of the factor.
    """
    if size <= LARGEST_SEARCHED_BITS:
        yield from range(48, min(int(0.4 * size) - 18, 130), 8)
    if size <= 400:
        yield 0


def _run_step(number: int, bits: int, effort: Effort, line: StatusLine) -> list[int]:
    """The divisors that it found in time."""
    from . import factoring_process as process  # it would add a tenth to the time of importing roth

    def may_go_on() -> bool:
        answer_ctrl_c()
        limit = f", for up to {effort.left:.0f} s more" * (effort.left < inf)
        line.show(f"factoring a number of {number.bit_length()} bits{limit}")
        return effort.left > 0

    if process.has_interpreter():
        return process.divisors_in_time(number, bits, may_go_on)
    is_short = bits <= UNSTOPPED_BITS[0] if bits else number.bit_length() <= UNSTOPPED_BITS[1]
    return process.divisors(number, bits) if is_short and may_go_on() else []


_FOUND: dict[int, list[int]] = {}  # what long searches have split, since they are worth keeping


def _searched(number: int, effort: Effort) -> list[int] | None:
    """Proper factors whose product it is, or None."""
    with StatusLine.on_terminal() as line:
        for bits in _steps(number.bit_length()):
            if number in _FOUND or effort.left <= 0:
                break
            found = _run_step(number, bits, effort, line)
            if found := [d for d in found if 1 < d < number and number % d == 0]:
                _FOUND[number] = [*found, number // prod(found)]
    return _FOUND.get(number)


def factor_power_less_one(
    base: int, exponent: int, hints: Sequence[int] = (), search: bool = True
) -> Factorisation:
    """base^exponent - 1, one cyclotomic value at a time, and with no long search."""
    result = Factorisation()
    values: dict[int, int] = {}
    for d in range(1, exponent + 1):
        if exponent % d == 0:
            values[d] = (base**d - 1) // prod(v for k, v in values.items() if d % k == 0)
            is_hopeful = max(result.parts, default=0).bit_length() <= LARGEST_SEARCHED_BITS
            known = FERMAT_PRIMES.get(d, ()) if base == 2 else ()
            result.add(values[d], [*hints, *known], search and is_hopeful)
    return result


def element_order(
    x: _Element, powers: list[tuple[int, int]], power: Callable[[_Element, int], _Element]
) -> int:
    """The order of x, which divides the product of these prime powers."""
    one = power(x, 0)
    if x == one:
        return 1
    if len(powers) == 1:
        (prime, most), exponent = powers[0], 1
        while exponent < most and (x := power(x, prime)) != one:
            exponent += 1
        return prime**exponent
    halves = powers[: len(powers) // 2], powers[len(powers) // 2 :]
    return prod(
        element_order(power(x, prod(p**e for p, e in other)), own, power)
        for own, other in (halves, halves[::-1])
    )


def unipotent_order(p: int, exponent: int) -> int:
    """The least power of p that is at least `exponent`."""
    power = 1
    while power < exponent:
        power *= p
    return power
