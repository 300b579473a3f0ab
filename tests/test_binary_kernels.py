"""Over GF(2): transposition, gathering, chains by tables, and the threads that share them."""

import numpy as np
import pytest
from test_kernels import arithmetic, pack, unpack

import roth
from roth._kernels.echelon import elimination
from roth._kernels.frobenius import decomposition
from roth._kernels.runtime import work
from roth._kernels.runtime.field import available_isas


@pytest.mark.parametrize("isa", available_isas())
def test_transposes_and_columns(isa, threads):
    rng = np.random.default_rng(0)
    threads(2)
    for shape in (1, 65), (63, 64), (64, 129), (65, 513), (513, 255), (1030, 1100):
        A = pack(arithmetic(2, isa), bits := rng.integers(0, 2, shape))
        assert np.array_equal(unpack(A.transposed()), bits.T)
        assert A.transposed().transposed().combined(A, False).is_zero()
        n = shape[1]
        for columns in rng.permutation(n), rng.integers(0, n, 70), np.flatnonzero(bits[0]):
            assert np.array_equal(unpack(A.take_columns(columns.tolist())), bits[:, columns])


def reduced_rows(bits):
    """Gauss and Jordan, on Python's integers."""
    basis = {}
    for x in (int("".join(map(str, row[::-1])), 2) for row in bits):
        for pivot, row in basis.items():
            x ^= row * bool(x & pivot)
        if x:
            basis = {pivot: row ^ x * bool(row & x & -x) for pivot, row in basis.items()}
            basis[x & -x] = x
    return [[row >> j & 1 for j in range(bits.shape[1])] for _, row in sorted(basis.items())]


def test_echelon_forms_with_runs_and_gaps_in_the_pivots():
    rng = np.random.default_rng(1)
    random = rng.integers(0, 2, (600, 1300))
    for bits in (
        np.hstack([np.eye(600, dtype=int), random]),
        np.hstack([np.zeros((600, 500), int), np.tri(600, dtype=int)[::-1], random[:, :70]]),
        np.repeat(random[:300, :400], 3, axis=1),
        random * (rng.random(random.shape) < 0.004),
        np.vstack([random[:290], random[:290] ^ random[1:291]]),
    ):
        expected = reduced_rows(bits)
        for isa in available_isas():
            R, pivots = elimination.reduced_form(pack(arithmetic(2, isa), bits))
            assert unpack(R)[: len(pivots)].tolist() == expected


@pytest.mark.parametrize("sizes", [[257], [520], [1280], [1400], [900, 900], [1500, 300, 30, 30]])
def test_decompositions_are_the_same_everywhere(sizes, threads):
    """With two threads the next piece of a chain is spun ahead, in vain where the chain ends."""
    rng, n = np.random.default_rng(sizes[0]), sum(sizes)
    parts = {k: roth.Poly([*rng.integers(0, 2, k), 1], over=2) for k in sizes}
    A, at = roth.Matrix.zeros((n, n), 2), 0
    for k in sizes:
        A[at : at + k, at : at + k], at = roth.companion(parts[k], dtype=roth.Matrix), at + k
    while roth.rank(Q := roth.Matrix.random((n, n), 2, rng)) < n:
        pass
    form = roth.cyclic_decomposition(A := Q @ A @ Q**-1)
    assert form.verify() and np.prod(form.invariant_factors) == np.prod([parts[k] for k in sizes])
    for count, isa in enumerate(available_isas() * 2):
        threads(1 + count % 3)
        _, _, found = decomposition.frobenius(pack(arithmetic(2, isa), A.to_numpy()), True)
        assert form.transform == unpack(found)


def test_an_interrupt_leaves_the_threads_free(threads):
    threads(2)
    A = roth.Matrix.random((7000, 7000), 2, seed=0)[:5900, :5900]
    expected, calls = roth.charpoly(A), []

    def interrupt():
        calls.append(None)
        raise KeyboardInterrupt

    before = work.watch(interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            for _ in range(1000):
                roth.cyclic_decomposition(A)
    finally:
        work.watch(before)
    assert calls and roth.charpoly(A) == expected
