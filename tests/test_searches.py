"""The lanes, and the batch functions that end a search, against the functions for one matrix."""

import itertools
import json
import math
import shutil

import dask.array as da
import flint
import numpy as np
import pytest
from codes import least_weight
from support import AES, Oracle, same

import roth
from roth import batch
from roth._arithmetic import factoring
from roth._kernels.batch import orders, stack_loops
from roth._kernels.batch.stack import Stack
from roth._kernels.runtime.field import Arithmetic, available_isas
from roth.batch import _searches

pytestmark = pytest.mark.usefixtures("no_short_cut")


def mixed(rng, q, count, m, n):
    """Members of every rank, with pivots anywhere."""
    A = rng.integers(0, q, (count, m, n))
    A *= rng.random((count, m, n)) < rng.choice([0, 0.1, 0.4, 1, 1, 1], (count, 1, 1))
    A[::5, -1], A[::7, :, 0] = A[::5, 0], 0
    return A


def arithmetic(over, isa):
    return Arithmetic(over.characteristic, isa, over.modulus and over.modulus.coeffs)


def in_pieces(kernel, field, inputs, shapes, piece, number=0):
    """A piece of one problem never fills the lanes."""
    outputs = [np.full((len(inputs[0]), *shape), piece) for shape in shapes]
    for first in range(0, len(inputs[0]), piece):
        given = [Stack(x[first : first + piece]) for x in inputs]
        kernel.run(
            field, given, [Stack(x[first : first + piece], None, True) for x in outputs], number
        )
    return outputs


@pytest.mark.parametrize(
    ("over", "sizes"),
    [
        (roth.GF(2), (1, 2, 8, 9, 33)), (roth.GF(3), (1, 3, 8, 13)), (roth.GF(4), (2, 9)),
        (roth.GF(8), (4,)), (roth.GF(16), (4,)), (roth.GF(128), (3,)), (AES, (1, 4, 9)),
        (roth.GF(5), (1, 4, 11)), (roth.GF(7), (3,)), (roth.GF(11), (2, 3, 5)),
        (roth.GF(251), (3, 8, 19)), (roth.GF(257), (8, 11)), (roth.GF(65521), (11,)),
        (roth.GF(2**23 - 15), (4, 30)),
    ],
    ids=str,
)  # fmt: skip
def test_lanes_against_one_at_a_time(over, sizes):
    rng, q = np.random.default_rng(over.order), over.order
    for n in sizes:
        count = 590 if n <= 8 else 75
        A, wide, tall = (mixed(rng, q, count, *shape) for shape in ((n, n), (n, n + 2), (n + 2, n)))
        A[1], A[2] = (q - 1) // 2, q // 2 + 1 if q > 2 else 1  # the largest centred residues
        sides = batch.matmul(tall, rng.integers(0, q, (count, n, 2)), over=over)
        sides[::3, 0] = 1
        full = rng.integers(1, q, (count, min(n, 3), min(n + 1, 4)))
        jobs = [
            *((stack_loops.RANK, [M], [(1, 1)]) for M in (A, wide, tall)),
            *((stack_loops.RREF, [M], [M.shape[1:]]) for M in (wide, tall)),
            (stack_loops.DET, [A], [(1, 1)]),
            (stack_loops.INV, [A], [(n, n), (1, 1)]),
            (stack_loops.SOLVE, [tall, sides], [(n, 2), (1, 1)]),
            (stack_loops.MATMUL, [wide, tall], [(n, n)]),
            (stack_loops.POWER, [A], [(n, n)]),
            *(
                (kernel, [A], [(1, n + 1)])
                for kernel in (stack_loops.CHARPOLY, stack_loops.MINPOLY)
            ),
            (stack_loops.INVARIANT_FACTORS, [A], [(1, n), (1, n)]),
            (stack_loops.IS_MDS, [full], [(1, 1)]),
        ]
        for kernel, inputs, shapes in jobs:
            expected = in_pieces(
                kernel, arithmetic(over, available_isas()[-1]), inputs, shapes, 1, 5
            )
            for isa in available_isas():
                found = in_pieces(kernel, arithmetic(over, isa), inputs, shapes, count, 5)
                assert all(map(np.array_equal, found, expected)), (n, isa, shapes)


@pytest.mark.parametrize("q", [8, 11, 251])
def test_a_last_eigenvalue_that_may_be_repeated(q):
    """diag(1, 2, h), conjugated, has a second invariant factor just when h is 1 or 2."""
    A = np.tile([[1, 0, 0], [1, 2, 0], [0, 0, 0]], (600, 1, 1))
    A[:, 2, 2] = h = np.arange(600) % q
    expected = [[2, 1, 0] if x in (1, 2) else [3, 0, 0] for x in h]
    assert batch.invariant_factors(A, over=q).degrees.tolist() == expected


@pytest.mark.parametrize("q", [5, 251])
def test_the_longest_sums_in_the_byte_lanes(q):
    A = np.random.default_rng(q).integers(0, q, (90, 100, 100))
    A[0] = q - 1
    polynomials = batch.charpoly(A, over=q)
    for i in (0, 1, 89):
        expected = flint.nmod_mat(A[i].tolist(), q).charpoly().coeffs()
        assert polynomials[i].tolist() == list(map(int, expected))


@pytest.mark.parametrize("n", [63, 64, 65, 127, 128, 129, 200, 201])
def test_binary_matrices_around_the_words(n):
    A = mixed(np.random.default_rng(n), 2, 70, n, n).astype(np.uint8)
    ranks, inverses = batch.rank(A, over=2), batch.inv(A, over=2)
    polynomials, factors = batch.charpoly(A, over=2), batch.invariant_factors(A[:9], over=2)
    for i in (*range(9), *np.flatnonzero(inverses.invertible)[:1]):
        M = flint.nmod_mat(A[i].tolist(), 2)
        assert ranks[i] == M.rank() == roth.rank(A[i], over=2)
        assert polynomials[i].tolist() == [int(c) for c in M.charpoly().coeffs()]
        assert ranks[i] < n or same(inverses[i], roth.inv(A[i], over=2))
    assert inverses.verify() and factors.verify()
    assert all(roth.cyclic_decomposition(M, over=2).verify() for M in A[:9])


@pytest.mark.parametrize(
    "over",
    [roth.GF(2), roth.GF(9), roth.GF(2**61 - 1), roth.GF(2**70), roth.Zmod(12), roth.QQ],
    ids=str,
)
def test_the_new_functions_against_the_single_ones(over):
    oracle, field = Oracle(over), {"over": over}
    A, B = oracle.random(2, 6, 3, 3), oracle.random(6, 3)
    A[0, ::2, 0] = A[0, ::2, 1]
    solved, powers = batch.solve(A, B, **field), batch.matrix_power(A, 11, **field)
    negative, is_mds = batch.matrix_power(A, -2, **field), batch.is_mds(A, **field)
    found_orders = batch.multiplicative_order(A, **field) if over.order != 2**70 else None
    assert solved.verify() and negative.verify() and not solved.solvable.all()
    for place in np.ndindex(2, 6):
        M, b = A[place], B[place[1]]
        assert same(powers[place], roth.matrix_power(M, 11, **field))
        assert not over.is_field or same(batch.rref(A, **field)[place], roth.rref(M, **field))
        if solved.solvable[place]:
            assert same(solved[place], roth.solve(M, b, **field))
        else:
            with pytest.raises(roth.InconsistentError):
                solved[place]
        if negative.invertible[place]:
            assert same(negative[place], roth.matrix_power(M, -2, **field))
        if found_orders is not None:
            expected = roth.multiplicative_order(M, **field) if negative.invertible[place] else 0
            assert found_orders[place] == expected
        subsets = [list(s) for k in (1, 2, 3) for s in itertools.combinations(range(3), k)]
        minors = [
            roth.det(M[r][:, c], **field) for r in subsets for c in subsets if len(r) == len(c)
        ]
        assert is_mds[place] == all(x if over.is_field else math.gcd(x, 12) == 1 for x in minors)
    assert same(batch.circulant(B, **field), [roth.circulant(c, **field) for c in B])
    assert same(batch.matrix_power(A[0], 0, **field), [np.eye(3, dtype=int)] * 6)


@pytest.mark.parametrize(
    ("q", "n"), [(2, 1), (2, 6), (2, 12), (3, 1), (3, 6), (4, 4), (9, 3), (17, 2)]
)
def test_the_counts_of_irreducible_and_primitive_polynomials(q, n):
    everything = np.indices((q,) * (n + 1)).reshape(n + 1, -1).T
    irreducible, primitive = (
        f(everything, over=q) for f in (batch.is_irreducible, batch.is_primitive)
    )
    degrees = n - (everything[:, ::-1] != 0).argmax(axis=1)
    for d in range(1, n + 1):
        moebius = sum(
            flint.fmpz(e).moebius_mu() * q ** (d // e) for e in range(1, d + 1) if d % e == 0
        )
        assert irreducible[degrees == d].sum() == (q - 1) * moebius // d
        assert primitive[degrees == d].sum() == (q - 1) * flint.fmpz(q**d - 1).euler_phi() // d
    assert not irreducible[degrees == 0].any() and not (primitive & ~irreducible).any()


@pytest.mark.parametrize(
    ("q", "n"), [(2, 63), (2, 64), (2, 65), (2, 128), (2, 130), (2**64 - 59, 2), (2**64, 2)]
)
def test_long_polynomials(q, n):
    rng, over = np.random.default_rng(n), roth.GF(q)
    f = rng.integers(0, q, (12 * n, n + 1), np.uint64)
    f[:, 0] = f[:, n] = 1
    irreducible, primitive = batch.is_irreducible(f, over=over), batch.is_primitive(f, over=over)
    assert irreducible.any()
    for i in (*range(20), *np.flatnonzero(irreducible)[:8]):
        one = roth.Poly(f[i], over)
        assert (irreducible[i], primitive[i]) == (one.is_irreducible(), one.is_primitive())
    halves = [
        g for g in (roth.Poly([1, *row[: n // 2 - 1], 1], over) for row in f) if g.is_irreducible()
    ]
    assert not batch.is_irreducible([(halves[0] * halves[-1]).coeffs], over=over).any()
    for isa in available_isas():
        verdicts = np.zeros((len(f), 1, 1), bool)
        orders.judge_polynomials(
            arithmetic(over, isa), Stack(f[:, None]), Stack(verdicts, None, True), None
        )
        assert np.array_equal(verdicts.ravel(), irreducible)


def test_a_long_number_is_factored_only_for_an_irreducible_member(monkeypatch):
    ones = np.eye(608, dtype=np.uint8)
    trinomials = ones[1:304] + ones[0] + ones[607]
    found = np.flatnonzero(batch.is_primitive(trinomials, over=2)) + 1
    assert found.tolist() == [105, 147, 273]  # Zierler's table of Mersenne exponents
    assert [roth.Poly(trinomials[k - 1], 2).is_primitive() for k in (105, 106)] == [True, False]
    assert not (roth.Poly(trinomials[104], 2) * roth.Poly(trinomials[146], 2)).is_irreducible()
    monkeypatch.setattr(_searches, "factor_power_less_one", None)
    monkeypatch.setattr(_searches, "factor_table", _searches.factor_table.__wrapped__)
    assert not batch.is_primitive(trinomials[:100], over=2).any()


def test_long_primes():
    assert [p for p in (4241, 4253, 4259, 4422, 4423) if factoring._is_prime(2**p - 1)] == [
        4253,
        4423,
    ]
    candidates = [k * 2**4001 + 1 for k in range(1, 9, 2)] + [3 * 2**4204 - 1, 3 * 2**4205 - 1]
    expected = [bool(flint.fmpz(n).is_probable_prime()) for n in candidates]
    assert list(map(factoring._is_prime, candidates)) == expected and any(expected)


def test_single_polynomials():
    x = roth.Poly("x", 3)
    assert [f.order() for f in (x**0, x + 1, (x + 1) ** 4, (x**2 + 1) * (x**3 - x + 1))] == [
        1,
        2,
        18,
        52,
    ]
    assert [f.is_primitive() for f in (x, x**0, x + 1, x + 2, 2 * (x**2 + x + 2))] == [
        0,
        0,
        1,
        0,
        1,
    ]
    assert (
        roth.Poly("x^2 + x + 1", roth.QQ).order() == 3
        and roth.Poly("x - 2", roth.QQ).order() == math.inf
    )
    for call in (x.order, (0 * x).order, roth.Poly("x + 1", roth.QQ).is_primitive):
        with pytest.raises(roth.RothError):
            call()


@pytest.mark.parametrize(("q", "n"), [(2, 3), (2, 20), (2, 70), (3, 7), (4, 6), (251, 9)])
def test_orders(q, n):
    rng = np.random.default_rng(n)
    A = np.concatenate(
        [mixed(rng, q, 14, n, n), np.triu(mixed(rng, q, 8, n, n), 1) + np.eye(n, dtype=int)]
    )
    found = batch.multiplicative_order(A, over=q)
    assert found.dtype == (np.int64 if q**n <= 2**63 else object)
    assert found.tolist() == [
        roth.det(M, over=q) and roth.multiplicative_order(M, over=q) for M in A
    ]


def test_a_degree_that_the_table_lacks(monkeypatch):
    monkeypatch.setattr(
        _searches, "factor_power_less_one", lambda *_: factoring.Factorisation(parts=[15])
    )
    monkeypatch.setattr(_searches, "factor_table", _searches.factor_table.__wrapped__)
    assert batch.is_primitive([[1, 1, 0, 0, 1], [1] * 5], over=2).tolist() == [True, False]
    assert batch.multiplicative_order([[[0, 1], [1, 1]]], over=2).tolist() == [3]


@pytest.mark.parametrize(
    ("q", "k", "n"), [(2, 12, 30), (2, 5, 140), (3, 8, 14), (4, 5, 12), (7, 4, 9), (256, 2, 5)]
)
def test_distances(q, k, n):
    G = mixed(np.random.default_rng(k), q, 14 if q < 99 else 4, k, n)
    exact = np.array([least_weight(M, q) if M.any() else 0 for M in G])
    assert np.array_equal(batch.minimum_distance(G, dimension=1, over=q), exact)
    ranks = batch.rank(G, over=q)
    assert np.array_equal(batch.minimum_distance(G, over=q), exact * (ranks == k))
    assert np.array_equal(batch.minimum_distance(G, dimension=2, over=q), exact * (ranks > 1))
    least = int(np.median(exact)) + 1
    found = batch.minimum_distance(G, least, dimension=1, over=q)
    assert (found >= exact).all() and np.where(exact >= least, found == exact, found < least).all()


@pytest.mark.parametrize(("q", "k", "n"), [(2, 26, 52), (65521, 3, 7)])
def test_distances_with_too_many_words(q, k, n):
    G = np.random.default_rng(0).integers(0, q, (4, k, n))
    G[3, 0] = G[3, 1]
    exact = [roth.coding.minimum_distance(M, over=q).distance for M in G[:3]] + [0]
    assert batch.minimum_distance(G, over=q).tolist() == exact
    assert np.array_equal(
        batch.minimum_distance(G, max(exact), over=q) >= max(exact), np.equal(exact, max(exact))
    )


@pytest.mark.parametrize(
    "over", [2, 9, 251, 65521, 2**16, 2**61 - 1, 2**70, roth.Zmod(12), roth.QQ]
)
def test_entry_by_entry(over):
    oracle = Oracle(roth.GF(over) if isinstance(over, int) else over)
    A, B = oracle.random(3, 1, 45), oracle.random(9, 1)
    a, b = oracle.lift(A), oracle.lift(B)
    for function, expected in ((roth.multiply, a * b), (roth.add, a + b), (roth.subtract, a - b)):
        assert same(function(A, B, over=over), oracle.lower(expected))
    assert (
        same(roth.negative(A, over=over), oracle.lower(-a)) and roth.multiply(1, 1, over=over) == 1
    )
    with pytest.raises(roth.InputError, match="broadcast"):
        roth.add(A, oracle.random(2), over=over)


JOBS = {
    "is-irreducible": (batch.is_irreducible, (4,), ()),
    "is-primitive": (batch.is_primitive, (4,), ()),
    "circulant": (batch.circulant, (3,), ()),
    "is-mds": (batch.is_mds, (2, 3), ()),
    "rref": (batch.rref, (2, 3), ()),
    "multiplicative-order": (batch.multiplicative_order, (3, 3), ()),
    "minimum-distance --at-least 3": (batch.minimum_distance, (2, 5), (3,)),
    "matrix-power --exponent 9": (batch.matrix_power, (2, 2), (9,)),
    "matrix-power --exponent -3": (batch.matrix_power, (2, 2), (-3,)),
    "solve": (lambda M, over: batch.solve(M[..., :2], M[..., 2:], over=over), (2, 3), ()),
}


@pytest.mark.parametrize("job", JOBS)
def test_on_threads_on_dask_and_from_the_command(job, command, tmp_path, threads):
    function, shape, more = JOBS[job]
    stack = np.random.default_rng(0).integers(0, 5, (3, 30, *shape))
    np.save("in.npy", stack)
    threads(1)
    expected = function(stack, *more, over=5)

    def is_expected(found):
        return (
            found == expected and found.verify()
            if hasattr(found, "verify")
            else same(found, expected)
        )

    threads(3)
    assert is_expected(function(stack, *more, over=5))
    assert is_expected(function(da.from_array(stack, (2, 20, *shape)), *more, over=5).compute())
    line = f"batch {job} in.npy --over 5 -o out --chunk-size 40"
    assert command(line)[0] == 0
    (tmp_path / "out/chunk-0000001.npz").unlink()
    status, _, errors = command(line)
    assert status == 0 and "50 of 90" in errors and is_expected(roth.io.load("out"))


def test_the_indices_of_the_members_that_pass(command, tmp_path):
    stack = np.random.default_rng(0).integers(0, 2, (4, 25, 3, 7))
    np.save("in.npy", stack)
    line = "batch minimum-distance in.npy --over 2 -o out --chunk-size 30 --at-least"
    assert command(f"{line} 3 --indices good.npy")[0] == 0
    assert same(np.load("good.npy"), np.argwhere(batch.minimum_distance(stack, over=2) >= 3))
    assert "options has changed" in command(f"{line} 4")[2]
    assert "overwrite" in command(f"{line} 3 --indices in.npy")[2]
    assert "members pass" in command("batch det in.npy --over 2 -o dets --indices x.npy")[2]
    np.save("big.npy", big := np.random.default_rng(0).integers(0, 2, (12, 70, 70)))
    assert (
        command(
            "batch multiplicative-order big.npy --over 2 -o big --at-least 999 --indices i.txt"
        )[0]
        == 0
    )
    found = batch.multiplicative_order(big, over=2)
    assert same(roth.io.load("big"), found) and same(
        np.loadtxt("i.txt", int), np.flatnonzero(found > 998)
    )
    shutil.copytree("out", "damaged")
    manifest = json.loads((tmp_path / "out/manifest.json").read_text())
    (tmp_path / "damaged/manifest.json").write_text(
        json.dumps(manifest | {"options": {"at_least": "2"}})
    )
    assert command("verify damaged")[0] == 1
