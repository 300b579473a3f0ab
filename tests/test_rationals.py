"""QQ: modular methods must prove their result."""

import itertools
import math
import random
from fractions import Fraction

import flint
import numpy as np
import pytest
from support import Oracle, same

import roth
from roth import QQ
from roth._rings.modular.moduli import fields

FIRST_PRIMES = [field.order for field in itertools.islice(fields(), 6)]


def test_entries_of_200_digits():
    o, draw = Oracle(QQ), random.Random(1).randrange
    f = roth.Poly([Fraction(draw(10**200), draw(10**200)) for _ in range(3)] + [1], QQ)
    factors = (f * o.monic(2), f, f)
    A = o.with_factors(factors)
    form = roth.cyclic_decomposition(A, over=QQ)
    assert form.invariant_factors == factors and form.verify()
    assert roth.charpoly(A, over=QQ) == factors[0] * f * f
    B = [[draw(-(10**200), 10**200) for _ in range(8)] for _ in range(8)]
    assert roth.charpoly(B, over=QQ).to_flint() == flint.fmpq_mat(B).charpoly()
    assert roth.roth_check(B, B, np.eye(8, dtype=int), over=QQ).verify()


@pytest.mark.parametrize("chosen", [[0], [0, 1], [0, 1, 2, 3, 4, 5], [1], [1, 2, 4]], ids=str)
def test_unlucky_primes(chosen):
    o, P = Oracle(QQ), math.prod(FIRST_PRIMES[i] for i in chosen)
    x = roth.Poly("x", QQ)
    for A, factors in [
        ([[0, P], [0, 0]], (x**2,)),
        (np.diag(np.array([0, 0, P], object)), (x * (x - P), x)),
        (np.diag(np.array([P, P], object)), (x - P, x - P)),
        (np.diag([Fraction(1, P), 1, 1]), ((x - Fraction(1, P)) * (x - 1), x - 1)),
        (o.diagonal([[1, 1], [0, 1]], [[1, P], [0, 1]]), ((x - 1) ** 2,) * 2),
    ]:
        A = o.conjugate(A)
        form = roth.cyclic_decomposition(A, over=QQ)
        assert form.invariant_factors == factors == roth.invariant_factors(A, over=QQ)
        assert form.verify()


def test_coefficients_do_not_blow_up():
    rng = np.random.default_rng(12)
    B = rng.integers(-9, 10, (15, 15))
    for A in (
        rng.integers(-9, 10, (30, 30)),
        Oracle(QQ).conjugate(np.kron(np.eye(2, dtype=int), B)),
    ):
        form = roth.cyclic_decomposition(A, over=QQ)
        assert same(A @ form.transform, form.transform @ form.matrix)
        assert all(x.denominator == 1 and abs(x) < 10**60 for x in form.transform.flat)
