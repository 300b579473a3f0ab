"""Algebraic numbers that lie very close, or very far apart, or in many fields."""

import random
from fractions import Fraction
from itertools import pairwise
from math import comb, prod

import flint
import numpy as np
import pytest
from support import same

import roth
from roth import Algebraic, Poly, QQbar
from roth._numbers import comparison
from roth._numbers.balls import precision
from roth._numbers.isolation import isolate


def eigenvalues(diagonal):
    return [value for value, _ in roth.eigenvalues(np.diag(np.array(diagonal, object)), over=QQbar)]


@pytest.mark.parametrize(
    ("middle", "step"),
    [("0", "1/10^21"), ("0", "i/10^700"), ("1", "sqrt(2)/10^90"), ("2^(1/3)", "i/10^21")],
)
def test_the_order_of_eigenvalues_is_exact(middle, step):
    values = [Algebraic(f"{middle} + {k}*{step}") for k in (5, 4, 3, 2, 1)]
    assert eigenvalues(random.Random(step).sample(values, 5)) == values


def test_similar_matrices_have_one_jordan_form():
    values = [Fraction(k, 10**21) for k in (5, 1, 4, 2, 3)]
    forms = [roth.jordan_form(np.diag(v), over=QQbar).matrix for v in (values, values[::-1])]
    assert same(*forms)


def test_equal_real_parts_are_proved_so():
    z = "root(x^3 - x - 1, -0.66+0.56i)"
    values = [Algebraic(f"{z} + {k}i") for k in (3, 1, 0)]
    for a, b in pairwise(values):
        assert (comparison.compare(a, b), comparison.compare(b, a), comparison.compare(a, a)) == (
            1,
            -1,
            0,
        )
    assert comparison.compare(values[0] - Fraction(1, 10**300), values[1]) == -1
    skew = np.diag(np.arange(1, 12), 1)
    found = [complex(x) for x, _ in roth.eigenvalues(skew - skew.T, over=QQbar)]
    assert np.allclose(found, 1j * np.linalg.eigvalsh(skew + skew.T)[::-1])


def test_a_tie_that_cannot_be_proved_is_refused(monkeypatch):
    monkeypatch.setattr(comparison, "MOST_PAIRED_DEGREE", 2)
    z = Algebraic("root(x^3 - x - 3, -1+i)")
    with pytest.raises(roth.LimitError, match="real parts"):
        comparison.compare(z, z + 1j)


x = flint.fmpz_poly([0, 1])


@pytest.mark.parametrize(
    ("f", "real"),
    [
        (x**4 + 2 * (10**120 * x - 1) ** 2, 0),
        (x**4 - 2 * (10**120 * x - 1) ** 2, 4),
        (x**9 - 2 * (10**200 * x - 1) ** 5, 3),
        (10**900 * (x**2 - 2) ** 3 - 1, 2),
        (10**1200 * (x**2 + 1) ** 2 * (10**50 * x - 1) ** 2 + 3, 0),
        (prod(x - 10 ** (40 * k) for k in range(8)) + 1, 8),
    ],
)
def test_clusters_of_roots(f, real):
    """Their sum and product are those that the coefficients give."""
    with precision(128):
        balls, n = isolate(f, 128), f.degree()
        assert len(balls) == n and sum(z.imag.is_zero() for z in balls) == real
        assert all(z.rel_accuracy_bits() >= 128 and f(z).contains(0) for z in balls)
        assert not any(z.overlaps(w) for i, z in enumerate(balls) for w in balls[:i])
        assert (prod(balls) * f[n] * (-1) ** n).contains(f[0])
        assert (sum(balls) * f[n]).contains(-f[n - 1])


def test_eigenvalues_in_a_cluster():
    f = Poly("x^4 + 2(10^120 x - 1)^2", QQbar)
    roots = [root for root, _ in roth.eigenvalues(roth.companion(f), over=QQbar)]
    assert len(set(roots)) == 4 and not any(map(f, roots))


def test_a_tridiagonal_matrix_of_square_roots():
    """Its characteristic polynomial is Hermite's."""
    n = 18
    A = [[f"sqrt({max(i, j)})" if abs(i - j) == 1 else 0 for j in range(n)] for i in range(n)]
    hermite = [0] * (n + 1)
    for k in range(n // 2 + 1):
        hermite[n - 2 * k] = (-1) ** k * comb(n, 2 * k) * prod(range(1, 2 * k, 2))
    assert roth.charpoly(A, over=QQbar) == roth.minpoly(A, over=QQbar) == Poly(hermite, QQbar)
    assert roth.det(A, over=QQbar) == hermite[0]


def test_balancing_keeps_the_answer():
    A = [
        ["i", "sqrt(2)", 0, 0],
        ["sqrt(8)", 1, "2^(1/3)", 0],
        [0, "4^(1/3)", 0, 0],
        [0, 0, "sqrt(3)", 2],
    ]
    form, floats = (
        roth.cyclic_decomposition(A, over=QQbar),
        np.vectorize(lambda z: complex(QQbar(z))),
    )
    assert form.verify()
    assert np.allclose(floats(np.array(form.invariant_factors[0].coeffs)), np.poly(floats(A))[::-1])
