"""The prime fields that integer matrices are reduced to."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import count, islice

from ..._arithmetic.remainders import Images, large_prime
from ..._arithmetic.scalars import Array
from ..base import Dense
from ..prime_fields import WordPrimeField

_SUPPLY = {16: 3000, 20: 30_000, 23: 200_000}  # about so many primes have that many bits


@cache
def _field(number: int, bits: int) -> WordPrimeField:
    return WordPrimeField(large_prime(number, bits))


def fields(bits: int = 62) -> Iterator[WordPrimeField]:
    """Primes of so many bits, largest first. Where short ones run out, those of 31 bits follow."""
    yield from (_field(number, bits) for number in range(_SUPPLY.get(bits, 0)))
    yield from (_field(number, max(bits, 31)) for number in count())


def fields_past(bound: int, bits: int) -> list[WordPrimeField]:
    """Returns prime fields whose images together determine any integer up to that size."""
    chosen, modulus, supply = [], 1, fields(bits)
    while modulus <= 2 * bound:
        chosen.append(next(supply))
        modulus *= chosen[-1].order
    return chosen


def field_past(bound: int) -> WordPrimeField | None:
    """Returns one prime field that determines such integers, with the fastest products."""
    choices = (_field(0, bits) for bits in (16, 23, 31, 63))
    return next((field for field in choices if field.order > 2 * bound), None)


def image(field: WordPrimeField, values: Array) -> Dense:
    return field.matrix(Images(values).modulo(field.order))


def images(
    values: Array, supply: Iterable[WordPrimeField]
) -> Iterator[tuple[WordPrimeField, Dense]]:
    """Long entries are reduced modulo several primes at a time, and more as more are asked for."""
    given, waiting, size = Images(values), iter(supply), 1
    while chosen := list(islice(waiting, size)):
        residues = given.modulo_each([field.order for field in chosen])
        yield from ((field, field.matrix(x)) for field, x in zip(chosen, residues, strict=True))
        size = min(4 * size, 64) if given.values.dtype == object else 1


def centred(A: Dense) -> Array:
    """The entries of least magnitude, as int64."""
    values, p = A.entries("int64"), A.ring.characteristic
    values -= p * (values > p // 2)
    return values
