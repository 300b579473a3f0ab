"""Each check that guards a random guess fires here, and the answer is still right."""

import flint
import numpy as np
import scipy.sparse as sp
from support import same

import roth
from roth._api import context
from roth._arithmetic.lifting import Guess
from roth._equations import integral
from roth._forms import wiedemann
from roth._forms.wiedemann import SparseOperator
from roth._linalg.sparse import peeling, sparse_fields
from roth._rings.word_matrices import WordRing


def spy(monkeypatch, owner, name):
    """The list of what that method returns."""
    results, method = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: results.append(method(*given)) or results[-1])
    return results


def test_the_rank_when_no_random_relation_breaks(monkeypatch):
    A = sp.csr_array((np.random.default_rng(1).random((60, 80)) < 0.2).astype(int))
    monkeypatch.setattr(context, "NEARLY_DENSE", 0)
    monkeypatch.setattr(sparse_fields, "_plan", peeling.Peeled)
    monkeypatch.setattr(WordRing, "random", lambda ring, _, *shape: ring.zeros(*shape))
    live = spy(monkeypatch, peeling.CorePivots, "_live_columns")
    assert roth.rank(A, over=7) == flint.nmod_mat(A.toarray().tolist(), 7).rank()
    assert len(live[0])


def test_a_minimal_polynomial_when_the_vectors_miss_a_factor(monkeypatch):
    """They are all zero at the one place where the diagonal has a 3."""
    A, draw = sp.csr_array(np.diag([3] + [1, 2] * 200)), SparseOperator._random
    monkeypatch.setattr(wiedemann.peeling, "connected_parts", lambda i, j, n: np.zeros(n, np.intp))

    def unlucky(operator):
        v = draw(operator)
        v.paste(0, 0, operator.ring.zeros(1, 1))
        return v

    monkeypatch.setattr(SparseOperator, "_random", unlucky)
    verdicts = spy(monkeypatch, SparseOperator, "is_root_of")
    assert roth.minpoly(A, over=65521) == roth.Poly("(x - 1)(x - 2)(x - 3)", 65521)
    assert verdicts[0] is False


def test_a_lattice_outside_the_kernel_is_passed_over(monkeypatch):
    A, candidates = np.diag(np.arange(26) // 2) + np.eye(26, k=1, dtype=int), integral.candidates

    def unlucky(rows):
        lattice = next(candidates(rows))
        wrong = lattice.basis.copy()
        wrong[0, 25 * 26] += 1
        yield from (lattice._replace(basis=wrong), lattice)

    monkeypatch.setattr(integral, "candidates", unlucky)
    verdicts = spy(monkeypatch, integral.IntegerSolver, "_is_in_kernel")
    generators = list(roth.centralizer(A, over="ZZ").generators)
    assert all(same(A @ X, X @ A) for X in generators) and verdicts[:2] == [False, True]


def test_a_fraction_that_is_recognised_too_soon(monkeypatch):
    """The first solution and the first certificate each have one wrong entry."""
    rng, add, spoiled = np.random.default_rng(1), Guess.add, []

    def unlucky(lifting, residues, p):
        guess = add(lifting, residues, p)
        if guess is None or lifting in spoiled:
            return guess
        spoiled.append(lifting)
        numerators = guess.numerators.copy()
        numerators[0, 1] += 1
        return guess._replace(numerators=numerators)

    monkeypatch.setattr(Guess, "add", unlucky)
    A, D, X = rng.integers(-3, 4, (3, 9, 9))
    assert same(roth.roth_check(A, D, A @ X - X @ D, over="QQ").solution, X)
    Y = roth.roth_check(A, A, np.eye(9, dtype=int), over="QQ").certificate
    assert same(Y @ A, A @ Y) and Y.trace() and len(spoiled) == 2
