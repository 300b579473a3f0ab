import itertools
from collections import defaultdict

import numpy as np
import pytest
from support import FEW_FIELDS, FIELDS, Oracle, all_matrices, label, same

import roth
from roth import Poly


def jordan(o, *blocks):
    return o.diagonal(*(a * o.eye(n) + np.eye(n, k=1, dtype=object) for a, n in blocks))


@pytest.mark.parametrize("over", FIELDS, ids=label)
def test_form_of_a_polynomial(over):
    o, x = Oracle(over), Poly("x", over)
    q = x * x + x + 1
    for A in (o.structured(8), o.with_factors([q**3 * x**4, q])):
        for f in (x**2, x**3, q, q**2 * x + 1, o.monic(3), x**0, x - x):
            form, B = roth.jordan_form_of_polynomial(f, A), o.polyval(f, A)
            assert form.blocks == roth.jordan_form(B, over=over).blocks and form.verify()
            assert same(o.mul(B, form.transform), o.mul(form.transform, form.matrix))


def test_the_seven_by_seven_z():
    """Row g k + r of Z holds x^r a(x)^g, and Z a(U) = U^k Z."""
    x, a = Poly("x", "QQ"), Poly([0, 0, 2, 3, 5, 7, 11], "QQ")
    Z = np.array([((x**r * a**g).coeffs + (0,) * 7)[:7] for g in range(4) for r in range(2)][:7])
    U = np.eye(7, k=1, dtype=int)
    assert Z[4, 5] == Z[5, 6] == 2 * 2 * 3 and same(Z @ a(U), U @ U @ Z)
    assert roth.jordan_form_of_polynomial(a, U).blocks == ((x, 4), (x, 3))


@pytest.mark.parametrize(("p", "n"), [(2, 2), (2, 3), (3, 2), (5, 2), (2, 4)])
def test_against_exhaustive_search(p, n):
    matrices = all_matrices(p, n)[:: 7 if n == 4 else 1]
    classes = {roth.invariant_factors(X, over=p): X for X in matrices}
    classes |= {roth.invariant_factors(X, over=p): X for X in (matrices[0], np.eye(n, dtype=int))}
    assert len(classes) == {2: p * p + p, 3: 14, 4: 34}[n]
    o = Oracle(roth.GF(p))
    for text in ("x^2", "x^3", "x^4 + x^2", "x^2 + x", "x^3 + x + 1", "x^5", "x + 1", "1", "0"):
        f, preimages = Poly(text, p), defaultdict(set)
        for factors, X in classes.items():
            preimages[roth.invariant_factors(o.polyval(f, X), over=p)].add(factors)
        for factors, A in classes.items():
            solutions = list(roth.solve_polynomial(f, A))
            found = [roth.invariant_factors(X, over=p) for X in solutions]
            assert len(set(found)) == len(found) and set(found) == preimages[factors]
            assert all(same(o.polyval(f, X), A) for X in solutions)


@pytest.mark.parametrize(
    ("over", "count"),
    [(roth.GF(q), count) for q, count in ((11, 6), (19, 6), (9, 6), (25, 2), (5, 2), (4, 0))]
    + [(roth.QQ, 2)],
)
def test_the_worked_example(over, count):
    o, f = Oracle(over), Poly("x^3 - x^2 - x - 1", over)
    A = o.sub(jordan(o, (0, 3), (0, 2), (0, 2)), o.add(o.eye(7), np.diag([1] * 5 + [0] * 2)))
    solutions = list(roth.solve_polynomial(f, A))
    assert len({roth.invariant_factors(X, over=over) for X in solutions}) == len(solutions) == count
    assert all(same(o.polyval(f, X), A) for X in solutions)


@pytest.mark.parametrize("over", FEW_FIELDS, ids=label)
def test_roots(over):
    o = Oracle(over)
    for k in (1, 2, 3, 4, 11):
        A = o.power(o.structured(6), k)
        assert same(o.power(roth.matrix_root(A, k, over=over), k), A)
    assert roth.matrix_root(jordan(o, (0, 3), (0, 1)), 2, over=over) is None
    assert roth.matrix_root(o.zeros(0, 0), 2, over=over).shape == (0, 0)


def test_a_huge_root():
    A, k = np.random.default_rng(0).integers(0, 251, (30, 30)), 2**89 - 1
    assert same(roth.matrix_power(roth.matrix_root(A, k, over=251), k, over=251), A)
    with pytest.raises(roth.LimitError):
        roth.matrix_root(A, 2**89, over=251)


def test_solutions_come_lazily():
    for f, A, over in [
        ("x^2", np.diag(np.arange(1, 61) ** 2), 65521),  # 2^60 classes
        ("x^9", np.zeros((90, 90), int), 2),
        ("3", 3 * np.eye(4, dtype=int), "QQ"),
        ("0", np.zeros((40, 40), int), 2**61 - 1),
    ]:
        solutions = list(itertools.islice(roth.solve_polynomial(f, A, over=over), 30))
        assert len({roth.invariant_factors(X, over=over) for X in solutions}) == 30
        assert all(same(roth.polyval(f, X, over=over), A) for X in solutions)


def test_a_dead_end_is_found_once():
    """The last block spoils every one of the many ways to start."""
    o = Oracle(roth.GF(3))
    A = jordan(o, *[(0, size) for size in range(12, 5, -1) for _ in range(8)], (0, 3))
    assert next(roth.solve_polynomial("x^2", A, over=3), None) is None
