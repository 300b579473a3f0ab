"""Sets of matrices, against Kronecker systems, exhaustive search and planted structure."""

import dataclasses
import itertools
import json
import pickle
import shutil
import subprocess

import numpy as np
import pytest
from support import FEW_FIELDS, FIELDS, Oracle, all_matrices, label, same

import roth
from roth._sets import homs, isomorphism, presentation, relations
from roth.cli import main

SHAPES = ["random", "sum", "triangular", "nilpotent", "square zero", "diagonal", "permutation"]
UP, DOWN = [[0, 1], [0, 0]], [[0, 0], [1, 0]]


def member(o, shape, n):
    A = o.random(n, n)
    if shape == "sum":
        half = A[: n // 2, : n // 2]
        A = o.zeros(n, n)
        A[: n // 2, : n // 2] = A[n - n // 2 :, n - n // 2 :] = half
    elif shape in ("triangular", "nilpotent"):
        A = np.triu(A, int(shape == "nilpotent"))
    elif shape == "square zero":
        A[n // 2 :] = A[:, : n // 2] = 0
    elif shape == "diagonal":
        A = np.diag(o.rng.integers(0, 2, n)).astype(object)
    elif shape == "permutation":
        A = o.eye(n)[o.rng.permutation(n)]
    return A


def conjugated(o, matrices):
    n, over = len(matrices[0]), o.domain
    Q = roth.matmul(
        np.tril(o.random(n, n), -1) + o.eye(n), np.triu(o.random(n, n), 1) + o.eye(n), over=over
    )
    Q = Q[o.rng.permutation(n)]
    inverse = roth.inv(Q, over=over)
    return [roth.matmul(roth.matmul(inverse, A, over=over), Q, over=over) for A in matrices]


def kronecker(o, A, D):
    """Of X -> the A[i] X - X D[i], with X read row by row."""
    m, n = len(A[0]), len(D[0])
    pairs = zip(A, D, strict=True)
    return np.vstack(
        [o.sub(o.kron(a, o.eye(n)), o.kron(o.eye(m), np.transpose(d))) for a, d in pairs]
    )


def intertwines(o, A, B, X):
    return all(same(o.mul(a, X), o.mul(X, b)) for a, b in zip(A, B, strict=True))


def check_equations(o, A, D):
    over, m, n, K = o.domain, len(A[0]), len(D[0]), kronecker(o, A, D)
    space, rank = roth.intertwiners(A, D, over=over), roth.rank(K, over=over)
    assert space.dimension == m * n - rank and space.verify()
    if space.dimension:
        basis = np.array([np.ravel(X) for X in space.basis], object)
        assert roth.rank(basis, over=over) == len(basis)
        assert not roth.matmul(K, basis.T, over=over).any()
    planted = o.mul(K, o.random(m * n, 1)).reshape(-1, m, n)
    spoiled = planted.copy()
    spoiled[-1] = o.add(spoiled[-1], o.mul(o.random(m, 1), o.eye(n)[-1:]))
    for C in (planted, spoiled):
        found = roth.roth_check(A, D, C, over=over)
        assert bool(found) == (roth.rank(np.hstack([K, C.reshape(-1, 1)]), over=over) == rank)
        assert found.verify()
        if found:
            assert same(o.mul(K, np.reshape(found.solution, (-1, 1))), C.reshape(-1, 1))
        else:
            y = np.array([Y.T for Y in found.certificate], object).reshape(1, -1)
            assert not o.mul(y, K).any() and o.mul(y, C.reshape(-1, 1)).any()


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("over", FEW_FIELDS, ids=label)
def test_against_the_kronecker_system(over, shape):
    o = Oracle(over, 30)
    for m, n, count in ((1, 1, 2), (4, 4, 2), (6, 3, 3), (2, 5, 2), (6, 6, 2)):
        A = [member(o, shape, m) for _ in range(count)]
        D = conjugated(o, A) if m == n else [member(o, shape, n) for _ in range(count)]
        check_equations(o, conjugated(o, A), D)


@pytest.mark.parametrize("over", [*FIELDS, roth.QQbar], ids=label)
def test_every_field(over):
    o = Oracle(over, 1)
    A = [member(o, "sum", 4) for _ in range(2)]
    B = conjugated(o, A)
    Q = roth.similarity(A, B, over=over)
    assert intertwines(o, A, B, Q) and roth.rank(Q, over=over) == 4
    check_equations(o, A, B)
    T = conjugated(o, [member(o, "triangular", 3) for _ in range(2)])
    found = roth.pairs.triangularize(T, over=over)
    assert found and found.verify() and intertwines(o, T, found.matrices, found.transform)


def binary_classes():
    """For each of the 2^18 pairs of 3 x 3 matrices, the least number of a pair similar to it."""
    every, digits = all_matrices(2, 3), 2 ** np.arange(9)[::-1]
    group = every[np.round(np.linalg.det(every)).astype(int) % 2 == 1]
    least = np.arange(2**18)
    for Q in group:
        inverse = next(R for R in group if same(Q @ R % 2, np.eye(3)))
        moved = (inverse @ every @ Q % 2).reshape(-1, 9) @ digits
        least = np.minimum(least, np.add.outer(512 * moved, moved).ravel())
    return every, least


@pytest.mark.slow
def test_all_pairs_of_binary_3_by_3_matrices():
    """Each class against a member, and against every class whose matrices are similar singly."""
    every, least = binary_classes()
    rng, alike = np.random.default_rng(3), {}

    def pair(number):
        return every[list(divmod(number, 512))]

    for first in np.unique(least).tolist():
        A, B = pair(first)
        key = tuple(roth.invariant_factors(M % 2, over=2) for M in (A, B, A + B, A @ B))
        alike.setdefault(key, []).append(first)
    assert sum(map(len, alike.values())) > 2**18 // 168
    refuted = 0
    for numbers in alike.values():
        for first, second in itertools.combinations_with_replacement(numbers, 2):
            other = rng.choice(np.flatnonzero(least == second))
            found = roth.is_similar(pair(first), pair(other), proof=True, over=2)
            assert bool(found) == (first == second) and found.verify()
            refuted += not found
    assert refuted > 20


def test_triangular_forms_of_all_binary_3_by_3_pairs():
    every, least = binary_classes()
    upper = np.flatnonzero(~np.tril(every, -1).any(axis=(1, 2)))
    classes = set(least[np.add.outer(512 * upper, upper).ravel()].tolist())
    kinds = set()
    for number in np.unique(least).tolist()[::3]:
        pair = every[list(divmod(number, 512))]
        found = roth.pairs.triangularize(pair, over=2)
        assert bool(found) == (number in classes) and found.verify()
        kinds.add((bool(found), found.needs_extension))
        if not found:
            larger = roth.pairs.triangularize(pair, extend=True, over=2)
            assert bool(larger) == found.needs_extension and larger.verify()
    assert len(kinds) == 3


@pytest.mark.parametrize("over", [2, 3, 251, roth.QQ], ids=str)
def test_similar_one_by_one_and_not_together(over):
    """Every word in these has the same invariant factors on both sides."""
    E = np.eye(3, dtype=int)
    A = [np.outer(E[0], E[1]), np.outer(E[0], E[2])]
    B = [M.T for M in A]
    assert all(roth.is_similar(a, b, over=over) for a, b in zip(A, B, strict=True))
    found = roth.is_similar(A, B, proof=True, over=over)
    assert not found and found.verify() and roth.similarity(A, B, over=over) is None
    pairs = (A, A), (A, B), (B, B)  # nor do these dimensions tell them apart
    assert [roth.intertwiners(*pair, over=over).dimension for pair in pairs] == [3, 3, 3]
    assert not dataclasses.replace(found, maps=(E, E)).verify()
    assert not dataclasses.replace(found, _B=found._A, maps=(0 * E, 0 * E)).verify()
    assert not dataclasses.replace(found, _B=found._A, maps=(E, E)).verify()
    assert not dataclasses.replace(found, maps=None).verify()


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("over", [2, 3, 4, 251, roth.QQ], ids=str)
def test_planted_similarity(over, shape):
    o = Oracle(roth.QQ if over is roth.QQ else roth.GF(over), 5)
    for n in (7, 12) if over is roth.QQ else (9, 33):
        A = [member(o, shape, n) for _ in range(2)]
        found = roth.is_similar(A, conjugated(o, A), proof=True, over=over)
        assert found and found.verify()


def test_many_summands_over_gf2():
    """A random intertwiner is invertible once in 2^64 tries."""
    o = Oracle(roth.GF(2))
    A = [np.diag(np.arange(64) >> k & 1) for k in range(6)]
    B = conjugated(o, A)
    Q = roth.similarity(A, B, over=2)
    assert roth.rank(Q, over=2) == 64 and all(
        same(a @ Q % 2, Q @ b % 2) for a, b in zip(A, B, strict=True)
    )
    assert roth.centralizer(B, over=2).dimension == 64


def test_a_no_that_only_the_last_summand_shows():
    o, E = Oracle(roth.GF(2)), np.eye(3, dtype=int)
    common = [member(o, "nilpotent", 8) for _ in range(2)]
    ends = [np.outer(E[0], E[1]), np.outer(E[0], E[2])]
    A, B = (
        [
            np.block([[M, o.zeros(8, 3)], [o.zeros(3, 8), side(N)]])
            for M, N in zip(common, ends, strict=True)
        ]
        for side in (np.array, np.transpose)
    )
    found = roth.is_similar(A, conjugated(o, B), proof=True, over=2)
    assert not found and found.maps[0].any() and found.verify()


def test_the_answers_do_not_rest_on_luck(monkeypatch):
    """With the poorest words, sketches of one row and tiny batches, only the checks are left."""
    o = Oracle(roth.GF(2), 8)
    sets = [[member(o, shape, 7) for _ in range(2)] for shape in SHAPES]

    def one_row(self, rng, wanted):
        return [self.ring.random(rng, 1, self.m) for _ in self.A]

    def zero_word(ring, rng, count, products):
        return presentation.Word(ring.zeros(1, count))

    monkeypatch.setattr(relations.Relations, "random_rows", one_row)
    monkeypatch.setattr(relations, "IMAGE_ENTRIES", 100)
    monkeypatch.setattr(presentation.Word, "random", zero_word)
    monkeypatch.setattr(isomorphism, "PATIENCE", 1)
    for A in sets:
        check_equations(o, A, B := conjugated(o, A))
        assert intertwines(o, A, B, roth.similarity(A, B, over=2))


def test_rationals_without_lifting_and_with_unlucky_primes(monkeypatch):
    o, p = Oracle(roth.QQ), next(homs.fields(31)).order
    A = [np.array([[0, p], [0, 0]], object), np.array([[0, 0], [p, 0]], object)]
    assert roth.centralizer(A, over=roth.QQ).dimension == 1
    monkeypatch.setattr(homs, "MOST_LIFTED_ENTRIES", 0)
    for shape in SHAPES:
        A = [member(o, shape, 5) for _ in range(2)]
        check_equations(o, A, conjugated(o, A))


@pytest.mark.slow
def test_structured_sets_are_no_cliff():
    n = 300
    assert roth.centralizer([np.eye(n, dtype=int)] * 2, over=2).dimension == n * n
    orbits = [np.kron(np.eye(k, dtype=int), np.eye(2, dtype=int)[::-1]) for k in (100, 60)]
    A = [
        np.block(
            [
                [M, np.zeros((len(M), n - len(M)), int)],
                [np.zeros((n - len(M), len(M)), int), np.eye(n - len(M), dtype=int)],
            ]
        )
        for M in orbits
    ]
    for q in (2, 3):
        assert roth.is_similar(A, conjugated(Oracle(roth.GF(q)), A), over=q)
    assert roth.centralizer(A, over=3).dimension == 200**2 + 60**2 + 40**2


def test_too_many_unknowns_are_refused(monkeypatch):
    o = Oracle(roth.GF(3))
    A = [member(o, "square zero", 12) for _ in range(3)]
    monkeypatch.setattr(roth.GF(3)._ring, "kronecker_limit", 10)
    monkeypatch.setattr("roth._sets.homs.without_scalars", lambda *_: None)
    with pytest.raises(roth.LimitError, match=r"leave \d+ unknowns"):
        roth.centralizer(A, over=3)


def test_invariant_complements_by_exhaustive_search():
    rng, answers = np.random.default_rng(4), set()
    for _ in range(60):
        A = rng.integers(0, 2, (2, 4, 4)) * (rng.random((2, 4, 4)) < 0.5)
        A[:, 2:, :2] = 0
        bases = (np.vstack([X, np.eye(2, dtype=int)]) for X in all_matrices(2, 2))
        exists = any(all(same(M @ V % 2, V @ M[2:, 2:] % 2) for M in A) for V in bases)
        V = roth.invariant_complement(A, np.eye(4, 2, dtype=int), over=2)
        assert (V is not None) == exists
        assert V is None or all(roth.rank(np.hstack([V, M @ V]) % 2, over=2) == 2 for M in A)
        answers.add(exists)
    assert len(answers) == 2
    with pytest.raises(roth.HypothesisError, match=r"not invariant under A\[1\]"):
        roth.invariant_complement([UP, DOWN], [1, 0], over=2)


def test_triangular_forms_and_their_certificates():
    J, over = [[0, -1], [1, 0]], roth.QQ
    found = roth.pairs.triangularize([J, [[1, -2], [2, 1]]], over=over)
    assert not found and found.needs_extension and found.factor.degree == 2 and found.verify()
    assert not dataclasses.replace(found, factor=roth.Poly("x^2 + 7", over)).verify()
    assert not dataclasses.replace(found, certificate=(np.eye(2), np.eye(2))).verify()
    found = roth.pairs.triangularize([J, [[1, -2], [2, 1]]], extend=True, over=over)
    assert found and found.verify() and found.domain.degree == 2
    found = roth.pairs.triangularize([J, UP], extend=True, over=over)
    assert not found and not found.needs_extension and found.verify()
    assert not dataclasses.replace(found, _A=found._A[:1] * 2).verify()
    assert not dataclasses.replace(found, certificate=(np.eye(2), np.eye(2))).verify()
    assert not dataclasses.replace(found, certificate=(np.zeros((2, 0)), np.eye(2, 1))).verify()
    o = Oracle(roth.GF(3))
    A = [member(o, "triangular", 40) for _ in range(3)]
    assert roth.pairs.triangularize(conjugated(o, A), over=3).verify()
    A[0][20:22, 20:22], A[1][20:22, 20:22] = UP, DOWN
    found = roth.pairs.triangularize(conjugated(o, A), over=3)
    assert not found and found.verify() and not found.needs_extension


def test_upper_triangular_takes_any_pair():
    A, Z = np.diag([1, 1, 2]), np.triu(np.ones((3, 3), int), 1) + np.diag([3, 4, 3])
    found = roth.pairs.upper_triangular(A, Z, over=7)
    assert found and found.verify()
    twice = [np.kron(np.eye(2, dtype=int), M) for M in (UP, DOWN, [[0, -1], [1, 0]])]
    found = roth.pairs.upper_triangular(*twice[:2], over=7)
    assert not found and found.verify() and not dataclasses.replace(found, _Z=found._A).verify()
    with pytest.raises(roth.NotSplitError, match="extend=True"):
        roth.pairs.upper_triangular(twice[2], twice[2], over=7)
    assert roth.pairs.upper_triangular(twice[2], twice[2], extend=True, over=7).domain.order == 49


@pytest.mark.parametrize("over", FEW_FIELDS, ids=label)
def test_singular_commuting_equations(over):
    o, N = Oracle(over, 9), np.eye(3, k=1, dtype=object)
    x, y = o.kron(N, o.eye(2)), o.kron(o.eye(3), UP)
    J = o.kron(o.eye(3), [[0, 1], [1, 1]])
    shifted = o.kron(np.diag([0, 1]), o.eye(6))
    families = [
        [x, y],
        [x, o.mul(x, x)],
        [np.diag([0, 0, 1, 1, 1]), np.diag([0, 1, 0, 1, 1])],
        [o.add(o.kron(o.eye(2), x), shifted), o.kron(o.eye(2), y)],
        [
            o.kron(UP, J[:4, :4]),
            o.add(o.kron(o.eye(2), J[:4, :4]), o.kron(UP, o.kron(UP, o.eye(2)))),
        ],
    ]
    for A, (q, r) in itertools.product(families, ((3, 3), (2, 3), (3, 2))):
        A, p = conjugated(o, A), len(A[0])
        terms = {(0, 0): o.mul(o.random(q, 1), o.random(1, r))}
        terms |= {key: o.random(q, r) for key in ((1, 0), (0, 1), (1, 2))}
        operator = roth.CommutingSylvester(A, terms, over=over)
        K = operator.matrix()
        rank, space = roth.rank(K, over=over), operator.solutions(operator(o.random(p, q)))
        assert space.dimension == p * q - rank and space.verify()
        basis = np.array([np.ravel(X.T) for X in space.basis], object).reshape(-1, p * q)
        assert roth.rank(basis, over=over) == len(basis)
        assert not roth.matmul(K, basis.T, over=over).any()
        C = o.random(p, r)
        if roth.rank(np.hstack([K, C.T.reshape(-1, 1)]), over=over) > rank:
            with pytest.raises(roth.InconsistentError) as caught:
                operator.solve(C)
            y = np.reshape(caught.value.certificate, (1, -1))
            assert not o.mul(y, K).any() and o.mul(y, C.T.reshape(-1, 1)).any()


def test_a_singular_commuting_equation_past_the_kronecker_limit():
    rng, N = np.random.default_rng(0), np.eye(10, k=1, dtype=int)
    A = [np.kron(N, np.eye(10, dtype=int)), np.kron(np.eye(10, dtype=int), N)]
    D = np.triu(rng.integers(0, 7, (120, 120)), 1) + np.diag([1] * 119 + [0])
    D[:, -1] = 0
    E = np.diag([0] * 119 + [1])
    operator = roth.CommutingSylvester(A, {(0, 0): D, (1, 1): E}, over=7)
    C = operator(rng.integers(0, 7, (100, 120)))
    assert operator.nullity == 19 and same(operator(operator.solve(C)), C)


def results():
    A, B, C = [UP, DOWN], [DOWN, UP], [[[0, 1], [0, 0]], [[0, 0], [0, 0]]]
    return [
        roth.is_similar(A, B, proof=True, over=5),
        roth.is_similar(A, [UP, UP], proof=True, over=5),
        roth.is_similar(A, [UP, UP], proof=True, over=roth.QQ),
        roth.is_similar(A, [[[1]], [[1]]], proof=True, over=5),
        roth.roth_check(A, A, C, over=5),
        roth.roth_check(A, A, [[[0, 4], [0, 0]], [[0, 0], [1, 0]]], over=5),
        roth.centralizer(A, over=4),
        roth.pairs.triangularize([UP, [[1, 2], [0, 3]]], over=5),
        roth.pairs.triangularize(A, over=5),
        roth.pairs.triangularize([[[0, -1], [1, 0]]], over=roth.QQ),
    ]


def test_results_are_saved_and_pickled(tmp_path):
    assert list(map(bool, results())) == [1, 0, 0, 0, 0, 1, 1, 1, 0, 0]
    for found in results():
        roth.io.save(tmp_path / "found.json", found)
        for copy in (roth.io.load(tmp_path / "found.json"), pickle.loads(pickle.dumps(found))):
            assert copy == found and copy.verify() and repr(copy) and copy._repr_latex_()
        assert b"roth._" not in pickle.dumps(found)


def test_proofs_that_were_changed_fail():
    yes, by_word, _, sizes, no, removed, space = results()[:7]
    assert not dataclasses.replace(yes, transform=np.eye(2)).verify()
    assert not dataclasses.replace(yes, transform=np.zeros((2, 2))).verify()
    assert not dataclasses.replace(yes, transform=None).verify()
    assert not dataclasses.replace(by_word, word=0 * by_word.word).verify()
    assert not dataclasses.replace(by_word, word=by_word.word[1:]).verify()
    assert not dataclasses.replace(sizes, _B=sizes._A).verify()
    assert not dataclasses.replace(no, _C=removed._C).verify()
    assert not dataclasses.replace(no, certificate=(np.transpose(UP), np.zeros((2, 2)))).verify()
    assert not dataclasses.replace(removed, _C=no._C).verify()
    assert not dataclasses.replace(space, _size=2).verify()


def test_arguments():
    F = roth.GF(5)
    held = [roth.Matrix(M, over=F) for M in (UP, DOWN)]
    assert isinstance(roth.similarity(held, held[::-1]), roth.Matrix)
    assert roth.is_similar(np.array([UP, DOWN]), (np.array(DOWN), UP), over=F) is True
    assert roth.is_similar([UP], [DOWN], over=F) and roth.centralizer([UP], over=F).dimension == 2
    empty = np.zeros((2, 0, 0), int)
    assert roth.is_similar(empty, empty, proof=True, over=F).verify()
    assert roth.intertwiners(empty, held).dimension == 0 and roth.pairs.triangularize(empty, over=F)
    assert roth.roth_check(empty, held, np.zeros((2, 0, 2), int)).verify()
    for call, message in [
        (lambda: roth.similarity(held, UP), "A is a set of matrices, and B is not"),
        (lambda: roth.intertwiners(held, [UP]), "A has 2 matrices and B has 1"),
        (lambda: roth.roth_check(held, held, [UP]), "A has 2 matrices and C has 1"),
        (lambda: roth.roth_check(held, held, [UP, [[1]]]), r"C\[1\] is 1 x 1"),
        (lambda: roth.roth_check(held, held, held, method="coprime"), "leave method out"),
        (lambda: roth.centralizer([UP, [[1]]], over=F), r"A\[1\] is 1 x 1"),
        (lambda: roth.centralizer([[[1, 2]]], over=F), "must be square"),
        (lambda: roth.centralizer([UP, UP], over=roth.ZZ), "needs a field"),
        (lambda: roth.pairs.triangularize([], over=F), "A is empty"),
    ]:
        with pytest.raises(roth.InputError, match=message):
            call()


def test_the_commands_take_sets(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    np.savetxt("up.txt", UP, "%d")
    np.savetxt("down.txt", DOWN, "%d")
    np.save("both.npy", [UP, DOWN])
    np.save("zero.npy", np.zeros((2, 2, 2), int))
    for line, status, words in [
        ("similar up.txt down.txt down.txt up.txt -o yes.json", 0, "sets A and B are similar"),
        ("similar both.npy zero.npy -o no.json", 1, "The reason"),
        ("check both.npy both.npy zero.npy", 0, "are removable together"),
        ("check zero.npy zero.npy both.npy -o Y.json", 1, "Y[1]"),
        ("similar up.txt down.txt up.txt", 2, "3 files cannot be shared equally"),
        ("similar both.npy up.txt", 2, "A has 2 matrices and B has 1"),
        ("rank both.npy", 2, "a matrix has rows and columns"),
    ]:
        assert main([*line.split(), "--over", "3"]) == status
        assert words in "".join(capsys.readouterr())
    assert [main(["verify", name]) for name in ("yes.json", "no.json", "Y.json")] == [0, 0, 0]


@pytest.mark.skipif(not shutil.which("gap"), reason="needs GAP")
def test_against_the_meataxe():
    o, cases, lines = Oracle(roth.GF(3), 2), [], []
    for shape, flip in itertools.product(SHAPES, (np.array, np.transpose)):
        A = [o.add(member(o, shape, 10), o.eye(10)) for _ in range(2)]
        B = conjugated(o, list(map(flip, A)))
        cases.append([roth.intertwiners(A, B, over=3).dimension, roth.is_similar(A, B, over=3)])
        for name, side in (("A", A), ("B", B)):
            lines.append(f"{name} := GModuleByMats({np.array(side).tolist()} * Z(3)^0, GF(3));;")
        found = "Length(MTX.BasisModuleHomomorphisms(A, B)), MTX.IsomorphismModules(A, B) <> fail"
        lines.append(f'Print([{found}], "\\n");')
    done = subprocess.run(
        ["gap", "-q", "-b"], input="\n".join(lines), capture_output=True, text=True, timeout=120
    )
    assert [json.loads(line) for line in done.stdout.splitlines()] == cases
