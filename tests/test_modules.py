"""Composition factors, summands and submodules, against brute force, planted answers and GAP."""

import shutil
import subprocess
from collections import Counter
from itertools import islice

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from modules import (
    all_submodules,
    assembled,
    elements_of,
    factor_dimensions,
    hidden,
    irreducible_polynomial,
    on_subsets,
    projective_line_group,
    random_set,
    simple,
    summand_dimensions,
)

import roth
from roth import Matrix
from roth._modules import block_forms, chopping, pieces, summands
from roth._sets import recipes, spinning
from roth._sets.parts import smooth_part
from roth.coding import PermutationGroup

FIELDS = 2, 3, 4, 9, 251, 256, 65521, 2**16, 2**61 - 1, 2**127 - 1


@pytest.fixture(params=["kernel", "no kernel"])
def both_ways(request, monkeypatch):
    if request.param == "no kernel":
        monkeypatch.setattr(chopping, "SMALL_SIDES", [(np.inf, 0)])


def classes(series):
    assert series.verify()
    return sorted((x.dimension, x.multiplicity) for x in series.factors)


def split(matrices, **options):
    found = roth.decompose(matrices, **options)
    assert found.verify()
    return list(found.dimensions)


def small_sets(p, n, count):
    rng = np.random.default_rng([p, n])
    i, j = np.ogrid[:n, :n]
    for trial in range(count):
        masks = (
            True,
            i <= j,
            i < j,
            (i < n // 2) & (j >= n // 2),
            i // 2 <= j // 2,
            i // 2 == j // 2,
        )
        mask = masks[trial % 6] & (rng.random((n, n)) < rng.choice([0.4, 0.7, 1]))
        yield [A.to_numpy() for A in hidden(rng, random_set(rng, p, n, rng.integers(1, 4), mask))]


@pytest.mark.parametrize(("p", "n"), [(2, 2), (2, 3), (2, 4), (2, 5), (3, 2), (3, 3), (5, 2)])
def test_against_exhaustive_search(p, n, both_ways):
    for As in small_sets(p, n, 18):
        lattice = all_submodules(As, p)
        listed = [elements_of(B, p) for B in roth.invariant_subspaces(As, over=p)]
        assert Counter(listed) == Counter(lattice)
        series, verdict = (
            roth.composition_series(As, over=p),
            roth.acts_irreducibly(As, True, over=p),
        )
        assert sorted(series.dimensions) == factor_dimensions(lattice, p) and series.verify()
        assert bool(verdict) == (len(lattice) == 2) == roth.acts_irreducibly(As, over=p)
        assert verdict.verify() and (verdict or elements_of(verdict.submodule, p) in lattice)
        assert split(As, over=p) == summand_dimensions(lattice, p)
        v = As[0][0]
        least = min((U for U in lattice if tuple(v) in U), key=len)
        assert elements_of(roth.submodule(As, v, over=p), p) == least


@pytest.mark.parametrize("q", FIELDS)
def test_planted_factors_and_summands(q, both_ways):
    rng = np.random.default_rng(q % 1000)
    S, T, U = simple(rng, q, 3), simple(rng, q, 5), simple(rng, q, 12)
    other = simple(rng, q, 5)
    while roth.charpoly(other[0]) == roth.charpoly(T[0]):
        other = simple(rng, q, 5)
    parts = [S, T, hidden(rng, S), U, other, hidden(rng, T), S]
    expected = [(3, 3), (5, 1), (5, 2), (12, 1)]
    assert classes(roth.composition_series(hidden(rng, assembled(parts, rng)))) == expected
    As = hidden(rng, assembled(parts))
    assert classes(roth.composition_series(As)) == expected
    assert split(As) == [3, 3, 3, 5, 5, 5, 12]
    assert roth.acts_irreducibly(hidden(rng, U), proof=True).verify()


def test_the_blocks_are_what_the_result_says():
    rng = np.random.default_rng(1)
    S, T = simple(rng, 5, 2), simple(rng, 5, 3)
    As = [A.to_numpy() for A in hidden(rng, assembled([S, T, S], rng))]
    series = roth.composition_series(As, over=5)
    inverse, top = roth.inv(series.transform, over=5), 0
    for size, place in zip(series.dimensions, series.blocks, strict=True):
        for A, block in zip(As, series.factors[place].matrices, strict=True):
            B = inverse @ A @ series.transform % 5
            assert (B[top : top + size, top : top + size] == block).all()
            assert not B[top + size :, top : top + size].any()
        top += size
    found = roth.decompose(As := [A.to_numpy() for A in hidden(rng, assembled([T, S]))], over=5)
    for i, A in enumerate(As):
        blocks = scipy.linalg.block_diag(*(summand[i] for summand in found.summands))
        assert not ((A @ found.transform - found.transform @ blocks) % 5).any()


def test_nortons_certificate_as_the_manual_reads_it():
    As = [A.to_numpy() for A in simple(np.random.default_rng(2), 3, 7)]
    found = roth.acts_irreducibly(As, proof=True, over=3)
    pool, (*pairs, last) = list(As), found.word

    def combined(weights):
        return sum(c * M for c, M in zip(weights, pool, strict=False)) % 3

    for left, right in zip(pairs[::2], pairs[1::2], strict=True):
        pool.append(combined(left) @ combined(right) % 3)
    N, (v, u) = found.polynomial(combined(last)), found.vectors.T
    assert found.polynomial.is_irreducible() and roth.rank(N, over=3) == 7 - found.polynomial.degree
    assert not (N @ v % 3).any() and not (u @ N % 3).any()
    assert roth.submodule(As, v, over=3).shape == (7, 7)
    assert roth.submodule([A.T for A in As], u, over=3).shape == (7, 7)


def over_an_extension(rng, p, degree, n, twist):
    """Matrices [[M, N F], [0, M]] over GF(p^degree), as ones over GF(p). F is Frobenius's map."""
    L = roth.companion(irreducible_polynomial(rng, p, degree))
    powers = [roth.matrix_power(L, k, over=p) for k in range(degree)]
    F = np.column_stack([roth.matrix_power(L, p * k, over=p)[:, 0] for k in range(degree)])

    def draw():
        return sum(np.kron(rng.integers(0, p, (n, n)), P) for P in powers) % p

    pairs = [(draw(), twist * draw() @ np.kron(np.eye(n, dtype=int), F)) for _ in range(3)]
    return [Matrix(np.block([[M, N], [0 * M, M]]), over=p) for M, N in pairs]


@pytest.mark.parametrize(("p", "degree", "n"), [(2, 24, 1), (3, 14, 2), (65521, 3, 3)])
def test_ivanyos_and_lux_s_case(p, degree, n, monkeypatch):
    """The kernel of each prime is twice too large, and hardly meets the radical."""
    rng = np.random.default_rng(p)
    As = hidden(rng, over_an_extension(rng, p, degree, n, 1))
    used, plain = [], pieces.Seeds.commutator_image
    monkeypatch.setattr(pieces.Seeds, "commutator_image", lambda *x: used.append(1) or plain(*x))
    assert classes(roth.composition_series(As)) == [(degree * n, 2)] and 0 < len(used) < 8
    assert split(As) == [2 * degree * n]
    assert split(hidden(rng, over_an_extension(rng, p, degree, n, 0))) == [degree * n] * 2


@pytest.mark.parametrize("q", [2, 3, 65521])
def test_long_modules_with_many_equal_factors(q, both_ways):
    rng, n = np.random.default_rng(q), 600 if q == 2 else 280
    J = Matrix(np.eye(n, k=1, dtype=int), over=q)
    As = hidden(rng, [J, *random_set(rng, q, n, 1, np.triu(np.ones((n, n), int), 1))])
    assert classes(roth.composition_series(As)) == [(1, n)] and split(As) == [n]
    copies = hidden(rng, assembled([simple(rng, q, 4)] * 70))
    assert classes(roth.composition_series(copies)) == [(4, 70)] and split(copies) == [4] * 70


def test_a_chain_of_different_factors_has_one_series():
    rng, n, p = np.random.default_rng(5), 300, 65521
    As = hidden(rng, [Matrix(M, over=p) for M in (np.diag(range(n)), np.eye(n, k=1, dtype=int))])
    series = roth.composition_series(As)
    assert [int(series.factors[i].matrices[0][0, 0]) for i in series.blocks] == list(range(n))
    assert series.verify() and split(As) == [n]


@pytest.mark.parametrize("q", [2, 251])
def test_one_matrix_has_its_primary_blocks(q):
    rng = np.random.default_rng(q)
    f, x = irreducible_polynomial(rng, q, 70), roth.Poly("x", over=q)
    powers = [f, f**2, *(x**k for k in range(1, 9)), x + 1, x + 1]
    (A,) = hidden(rng, assembled([[Matrix(roth.companion(g), over=q)] for g in powers]))
    assert classes(roth.composition_series(A)) == [(1, 2), (1, 36), (70, 3)]
    assert split(A) == split([A, A @ A + A]) == sorted(g.degree for g in powers)


@pytest.mark.parametrize("q", [2, 3, 4])
def test_the_proof_by_all_the_endomorphisms(q, monkeypatch):
    """With no short quotient and only one random endomorphism, the proof alone tells the answer."""
    monkeypatch.setattr(summands, "FEW_REPEATS", np.inf)
    monkeypatch.setattr(summands, "ENDOMORPHISMS_TRIED", 1)
    verdicts, plain = [], summands.spans_local_ring
    monkeypatch.setattr(
        summands, "spans_local_ring", lambda *x: verdicts.append(plain(*x)) or verdicts[-1]
    )
    rng = np.random.default_rng(q)
    x, y = np.kron(np.eye(2, k=1), np.eye(3)), np.kron(np.eye(2), np.eye(3, k=1))
    ring = [Matrix(M.astype(int), over=q) for M in (x + x @ y, y)]
    dual = [M.T for M in simple(rng, q, 2)]
    cases = [([ring], [6]), ([ring, ring], [6, 6]), ([dual, dual], [2, 2])]
    for parts, expected in cases * 4:
        assert split(hidden(rng, assembled(parts))) == expected
    assert True in verdicts
    units = [Matrix(np.eye(4, dtype=int)[k].reshape(2, 2), over=q)._lend() for k in range(4)]
    assert not plain(units, rng) and not plain(units[::3], rng)
    assert plain([units[0] + units[3], units[1]], rng)


@pytest.mark.parametrize(
    ("q", "expected"),
    [
        (3, [(1, 2), (22, 2), (252, 1), (483, 1), (1243, 1)]),
        (2, [(1, 6), (11, 7), (11, 7), (44, 5), (44, 5), (120, 4), (220, 1), (220, 1), (252, 2)]),
    ],
)
def test_m24_on_its_triples(q, expected):
    """The values are those of GAP's MTX.CollectedFactors."""
    assert (
        classes(roth.composition_series(on_subsets(projective_line_group(), 3), over=q)) == expected
    )


def test_permutations_are_never_multiplied_as_dense_matrices(monkeypatch):
    group = on_subsets(projective_line_group(), 2)
    matrices = [np.eye(276, dtype=int)[g].T for g in group.generators]
    expected = classes(
        roth.composition_series(
            hidden(np.random.default_rng(0), [Matrix(A, over=5) for A in matrices])
        )
    )
    assert expected == [(1, 1), (23, 1), (252, 1)]
    kinds, plain = [], spinning.for_kernel

    def watched(actions):
        kinds.extend(type(A).__name__ for A in actions if A.shape[0] == 276)
        return plain(actions)

    monkeypatch.setattr(spinning, "for_kernel", watched)
    monkeypatch.setattr(recipes, "for_kernel", watched)
    given = group, matrices, np.array(matrices), list(map(scipy.sparse.csr_array, matrices))
    found = [roth.composition_series(As, over=5) for As in given]
    assert set(kinds) == {"Sparse"} and all(x == found[0] for x in found)
    assert classes(found[0]) == expected and split(group, over=5) == [1, 23, 252]
    matrices[0][:, 5] *= 2
    assert classes(roth.composition_series(matrices, over=5)) == [(276, 1)]


@pytest.mark.skipif(not shutil.which("gap"), reason="GAP is not installed")
def test_against_gap():
    cases = []
    for p in (2, 3, 5):
        groups = [PermutationGroup.metacyclic(*x) for x in ((15, 4, 2), (12, 2, -1), (9, 3, 4))]
        groups += [on_subsets([[1, 2, 3, 4, 5, 0], [1, 0, 2, 3, 4, 5]], k) for k in (2, 3)]
        cases += [(p, [np.eye(len(g), dtype=int)[g] for g in G.generators]) for G in groups]
        for As in small_sets(p, 9, 12):
            cases.append((p, [np.eye(9, dtype=int), *As]))
    script = "".join(
        f"M := GModuleByMats({[A.T.tolist() for A in As]} * One(GF({p})), GF({p}));;"
        "Print(SortedList(List(MTX.CollectedFactors(M), x -> [x[1].dimension, x[2]])),"
        'SortedList(List(MTX.Indecomposition(M), x -> x[2].dimension)), ";");\n'
        for p, As in cases
    )
    printed = subprocess.run(
        ["gap", "-q", "-A"], input=script, capture_output=True, text=True
    ).stdout
    ours = [
        f"{list(map(list, classes(roth.composition_series(As, over=p))))}{split(As, over=p)};"
        for p, As in cases
    ]
    assert "".join(printed.split()).split(";") == "".join(ours).replace(" ", "").split(";")


def test_chance_affects_only_the_time(monkeypatch, both_ways):
    group = PermutationGroup.metacyclic(21, 2, -1)
    for seed in range(12):
        monkeypatch.setattr(block_forms, "SEED", seed)
        series = roth.composition_series(group, over=2)
        assert classes(series) == [(1, 2), (2, 2), (6, 2), (12, 2)]
        assert split(group, over=2) == [2, 2, 2, 6, 6, 12, 12]


@pytest.mark.parametrize("q", FIELDS)
def test_the_kernels_against_plain_spinning_and_factoring(q):
    rng, n = np.random.default_rng(q % 997), 300 if q < 2**16 else 40
    i, j = np.ogrid[:n, :n]
    A = [M._lend() for M in random_set(rng, q, n, 2, (i // 7 >= j // 7) & (i < j + 9))]
    ring = A[0].ring
    seeds = ring.identity(n)[::5, :]
    basis, steps = spinning.spin_flag(A, seeds, list(range(1, seeds.shape[0] + 1)))
    spans = [spinning.Span.zero(ring, n)]
    for k in range(seeds.shape[0]):
        spans.append(spinning.spin(A, spans[-1], seeds[k : k + 1, :])[0])
    by_size = {len(span.pivots): span for span in spans}
    assert len(steps) > 4 and steps[-1][0] == max(by_size)
    assert all(by_size[size].reduced(basis[:size, :]).is_zero() for size, _ in steps)
    word = recipes.Word.random(ring, rng, 2, 3)
    assert word(A) == recipes._combination(word.weights[-1:, :].scalars(), word._pool(A))
    small = irreducible_polynomial(rng, q, 2) ** 9 * roth.Poly("x^3", over=q)
    assert smooth_part(small * irreducible_polynomial(rng, q, 33)) == small


def test_the_number_of_subspaces_of_one_matrix():
    assert len(list(roth.invariant_subspaces(np.eye(5, dtype=int), over=2))) == 374
    assert len(list(roth.invariant_subspaces(np.zeros((3, 3), int), over=4))) == 2 + 2 * 21
    # Two blocks of x^2 + x + 1 are a plane over GF(4), and the subgroups of Z/4 x Z/2 are eight.
    L = roth.companion("x^2 + x + 1", over=2)
    assert len(list(roth.invariant_subspaces(np.kron(np.eye(2, dtype=int), L), over=2))) == 7
    assert len(list(roth.invariant_subspaces([[0, 1, 0], [0, 0, 0], [0, 0, 0]], over=2))) == 8


def test_too_many_subspaces_are_refused_and_the_first_are_given():
    for A, q in (
        (np.eye(200, dtype=int), 2),
        (np.eye(2, dtype=int), 2**61 - 1),
        (np.diag(range(40)), 41),
    ):
        with pytest.raises(roth.LimitError, match=r"at least [\d,]+ invariant subspaces"):
            list(roth.invariant_subspaces(A, over=q))
        assert len(list(islice(roth.invariant_subspaces(A, over=q), 20))) == 20
    J = np.eye(6, k=1, dtype=int)
    assert len(list(roth.invariant_subspaces([J, J], limit=7, over=2))) == 7
    with pytest.raises(roth.LimitError, match="more invariant subspaces, and the limit is 6"):
        list(roth.invariant_subspaces([J, J], limit=6, over=2))
    with pytest.raises(roth.InputError, match="limit is 0"):
        roth.invariant_subspaces(J, limit=0, over=2)


def test_m23_keeps_golays_code():
    group = PermutationGroup([g[:23] for g in projective_line_group()[:2]])
    codes = sorted(roth.coding.invariant_codes(group, over=2), key=lambda code: code.k)
    assert [code.k for code in codes] == [0, 1, 11, 12, 22, 23]
    assert [code.distance().upper for code in codes[1:]] == [23, 8, 7, 2, 1]
    assert list(roth.coding.invariant_codes(group, over=2, dimension=12)) == [codes[3]]
    assert codes[3].equivalence(roth.coding.golay(23)) and codes[3].verify()
    assert not list(roth.coding.invariant_codes(group, over=2, dimension=99))


@pytest.mark.parametrize(("n", "q"), [(15, 2), (12, 2), (12, 3), (9, 4), (8, 9)])
def test_a_cyclic_group_keeps_the_cyclic_codes(n, q):
    def bases(codes):
        return sorted(roth.rref(code.generator_matrix, over=q).tolist() for code in codes)

    group = PermutationGroup.abelian(n)
    for k in (None, 3, 4):
        ours = roth.coding.invariant_codes(group, over=q, dimension=k)
        assert bases(ours) == bases(roth.coding.cyclic_codes(n, over=q, dimension=k))


def test_a_dimension_that_is_hard_to_reach_is_refused():
    with pytest.raises(roth.LimitError, match="smaller subspaces had to be tried"):
        next(roth.coding.invariant_codes(PermutationGroup.abelian(8, 8), dimension=64, limit=1))
    with pytest.raises(roth.LimitError, match="at least"):
        list(roth.coding.invariant_codes([list(range(12))], dimension=6))


FUNCTIONS = [
    roth.composition_series,
    roth.decompose,
    roth.acts_irreducibly,
    roth.invariant_subspaces,
    lambda As, over: roth.submodule(As, [1, 0], over=over),
]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_bad_input_is_refused_with_its_cause(function):
    A = [[0, 1], [1, 1]]
    for over in (roth.QQ, roth.QQbar, "QQ(i)"):
        with pytest.raises(roth.InputError, match="finite fields only"):
            function([A, A], over=over)
    for over in (roth.ZZ, roth.Zmod(4), "GF(2)[x]"):
        with pytest.raises(roth.InputError, match="is not one"):
            function([A, A], over=over)
    with pytest.raises(roth.InputError, match=r"As\[1\] is 1 x 1, and As\[0\] is 2 x 2"):
        function([A, [[1]]], over=2)
    with pytest.raises(roth.InputError, match="must be square"):
        function([[[1, 0]], [[1, 0]]], over=2)
    with pytest.raises(roth.InputError, match="over= is missing"):
        function(PermutationGroup([[1, 0]]), over=None)
    with pytest.raises(roth.LimitError, match="past the limit"):
        function(PermutationGroup.abelian(2**17), over=2)


def test_the_smallest_modules():
    with pytest.raises(roth.InputError, match="As is empty"):
        roth.composition_series([], over=2)
    nothing = np.zeros((2, 0, 0), int)
    assert classes(roth.composition_series(nothing, over=2)) == split(nothing, over=2) == []
    verdict = roth.acts_irreducibly(nothing, proof=True, over=2)
    assert not verdict and verdict.verify() and verdict.submodule is None
    assert [B.shape for B in roth.invariant_subspaces(nothing, over=2)] == [(0, 0)]
    verdict = roth.acts_irreducibly([[[0]], [[0]]], proof=True, over=2)
    assert verdict and verdict.verify() and verdict.word is None
    assert roth.submodule([[0, 1], [1, 0]], [0, 0], over=2).shape == (2, 0)
    assert roth.submodule([[0, 1], [1, 0]], np.zeros((2, 0), int), over=2).shape == (2, 0)
