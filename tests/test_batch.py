import dataclasses
import multiprocessing
import pickle
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import galois
import numpy as np
import pytest
from support import DOMAINS, Oracle, all_matrices, label, same

import roth
from roth import batch
from roth._kernels.batch import stack_loops as kernels
from roth._kernels.batch.stack import Stack
from roth._kernels.runtime.field import Arithmetic, available_isas
from roth.batch import _engine


def mixed_stack(o, n, count=11):
    members = [o.structured(n) if i % 2 else o.random(n, n) for i in range(count)]
    return np.array(members, object).reshape(count, n, n)


def padded(f, n):
    return f.coeffs + (0,) * (n - f.degree)


@pytest.mark.parametrize("over", DOMAINS, ids=label)
def test_equal_to_the_single_functions(over):
    o = Oracle(over)
    for n in (0, 1, 2, 5):
        A, B = mixed_stack(o, n), o.random(11, n, 2)
        assert same(batch.det(A, over=over), [o.det(M) for M in A])
        assert same(batch.charpoly(A, over=over), [roth.charpoly(M, over=over).coeffs for M in A])
        products, chains = batch.matmul(A, B, over=over), batch.krylov(A, B, 3, over=over)
        inverses = batch.inv(A, over=over)
        checks = batch.roth_check(A, A[1, :2, :2], B[..., :n], over=over)
        assert inverses.verify() and checks.verify()
        for i, M in enumerate(A):
            assert same(products[i], o.mul(M, B[i]))
            assert same(chains[i], roth.krylov(M, B[i], 3, over=over))
            assert bool(checks[i]) == bool(roth.roth_check(M, A[1, :2, :2], B[i, :, :n], over=over))
            assert not (checks.certificate if checks[i] else checks.solution)[i].any()
            if inverses.invertible[i]:
                assert same(inverses[i], roth.inv(M, over=over))
            else:
                with pytest.raises(roth.SingularError):
                    inverses[i]
        if over.is_field:
            assert same(batch.rank(B, over=over), [o.rank(M) for M in B])
            expected = [roth.invariant_factors(M, over=over) for M in A]
            assert list(batch.invariant_factors(A, over=over)) == expected
            assert same(
                batch.minpoly(A, over=over), [padded(roth.minpoly(M, over=over), n) for M in A]
            )
            forms = batch.cyclic_decomposition(A, over=over)
            assert [form.invariant_factors for form in forms] == expected and forms.verify()
            assert isinstance(forms[-1], roth.CyclicDecomposition)


@pytest.mark.parametrize("isa", available_isas())
@pytest.mark.parametrize("p", [2, 3, 7, 251, 65521, 8388593, 8388617])
def test_small_kernels_against_flint(p, isa):
    """Around the sizes where words and lanes switch, with entries that make the largest sums."""
    rng, field = np.random.default_rng(17), Arithmetic(p, isa)
    for n in (1, 2, 3, 4, 7, 16, 17, 28, 29, 32, 33, 64, 65):
        A = rng.integers(0, p, (19, n, n))
        A[0], A[1], A[2], A[3, :, n // 2 :] = p // 2, p // 2 + 1, np.eye(n), 0
        A[4] = np.triu(A[4] % 2)
        outputs = {}
        for name, shape in {"charpoly": n + 1, "minpoly": n + 1, "det": 1, "rank": 1}.items():
            outputs[name] = np.zeros((19, 1, shape), np.int64)
            getattr(kernels, name.upper()).run(
                field, [Stack(A)], [Stack(outputs[name], None, True)]
            )
        for i, M in enumerate(flint.nmod_mat(member.tolist(), p) for member in A):
            assert flint.nmod_poly(outputs["charpoly"][i, 0].tolist(), p) == M.charpoly()
            assert flint.nmod_poly(outputs["minpoly"][i, 0].tolist(), p) == M.minpoly()
            assert (outputs["det"][i, 0, 0], outputs["rank"][i, 0, 0]) == (int(M.det()), M.rank())


@pytest.mark.parametrize(("q", "n", "classes"), [(2, 4, 34), (3, 3, 39), (4, 2, 20)])
def test_census(q, n, classes):
    found = batch.invariant_factors(all_matrices(q, n), over=q)
    assert len(np.unique(np.hstack([found.degrees, found.coefficients]), axis=0)) == classes
    invertible = np.prod([q**n - q**i for i in range(n)])
    assert batch.inv(all_matrices(q, n), over=q).invertible.sum() == invertible


def test_broadcasting_and_indexing():
    rng = np.random.default_rng(18)
    A, B = rng.integers(-9, 9, (3, 1, 2, 4)), rng.integers(0, 7, (5, 4, 2))
    assert same(batch.matmul(A, B, over=7), A @ B % 7)
    assert same(batch.matmul(np.asfortranarray(A @ B), A[0, 0], over=7), A @ B @ A[0, 0] % 7)
    assert batch.krylov(B[:, :2], [1, 0], over=7).shape == (5, 2, 2)
    checks = batch.roth_check(A[..., :2], np.eye(4, dtype=int)[None], B.transpose(0, 2, 1), over=7)
    assert checks.shape == (3, 5) and len(checks) == 3 and checks.verify()
    assert checks[1].shape == (5,) and checks[..., 2].shape == (3,) and checks[:, ::2].verify()
    assert checks[1][2] == checks[1, 2] and isinstance(checks[1, 2], roth.RothCheck)
    assert checks[checks.removable].removable.all()
    assert batch.invariant_factors([[1]], over=2)[()] == (roth.Poly("x + 1", 2),)
    with pytest.raises(IndexError):
        checks[0, 0, 0]
    assert pickle.loads(pickle.dumps(checks)) == checks and len(repr(checks)) < 200
    assert not dataclasses.replace(checks, solution=checks.solution + 1).verify()


@pytest.mark.parametrize("over", [2, 251, "QQ"])
def test_empty_batches(over):
    A = np.zeros((2, 0, 3, 3), int)
    assert batch.charpoly(A, over=over).shape == (2, 0, 4) and batch.rank(A, over=over).shape == (
        2,
        0,
    )
    assert batch.cyclic_decomposition(A, over=over).transform.shape == A.shape
    assert batch.roth_check(np.eye(3), np.eye(3), A, over=over).verify()


def test_types_in_and_out(tmp_path):
    A = np.random.default_rng(19).integers(0, 4, (40, 3, 3))
    expected = batch.charpoly(A, over=4)
    np.save(tmp_path / "stack.npy", np.asfortranarray(A.astype(">i2")))
    for value in (A.tolist(), A.astype(float), A.astype(object), tmp_path / "stack.npy"):
        assert same(batch.charpoly(value, over=4), expected)
    assert (
        batch.charpoly(A, over=4, dtype=np.uint8).dtype == np.uint8 and expected.dtype == np.int64
    )
    assert same(batch.det(A, over=2, dtype=bool), batch.det(A, over=2) == 1)
    GF = galois.GF(4, compile="python-calculate")
    assert (
        type(batch.charpoly(GF(A))) is GF
        and type(batch.cyclic_decomposition(GF(A))[0].matrix) is GF
    )


def test_bad_stacks():
    A = np.zeros((3, 2, 2), int)
    for call, message in [
        (lambda: batch.det(A[:, :1], over=2), "square"),
        (lambda: batch.det([1, 2], over=2), "a stack has shape"),
        (lambda: batch.matmul(A, A[:2], over=2), "do not broadcast"),
        (lambda: batch.matmul(A, A[:, :1], over=2), "B has shape"),
        (lambda: batch.matmul(A, A + 4, over=4), "B: 4 is not an element"),
        (lambda: batch.det(A + 0.5, over=2), "A: the float"),
        (lambda: batch.invariant_factors(A, over="ZZ"), "needs a field"),
    ]:
        with pytest.raises(roth.RothError, match=message):
            call()


def transforms(p=2, n=9):
    return batch.cyclic_decomposition(
        np.random.default_rng(20).integers(0, p, (3000, n, n)), over=p
    ).transform


@pytest.mark.parametrize("p", [2, 5])
def test_threads_and_chunks_change_nothing(p, monkeypatch, threads):
    threads(1)
    expected = transforms(p)
    monkeypatch.setattr(_engine, "CHUNK_ENTRIES", 5000)
    threads(3)
    with ThreadPoolExecutor(4) as pool:
        assert all(same(found, expected) for found in pool.map(transforms, [p] * 4))


def large_and_small(seed):
    A = np.random.default_rng(seed).integers(0, 251, (600, 600))
    return roth.cyclic_decomposition(A, over=251).transform.tobytes() + transforms().tobytes()


@pytest.mark.skipif(sys.platform == "win32", reason="no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_after_fork_and_from_several_threads(threads):
    threads(2)
    expected = large_and_small(0)  # the pool's threads exist now
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(large_and_small, [0, 0]).get(120) == [expected] * 2
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(large_and_small, [0] * 3)) == [expected] * 3


def test_progress(capsys):
    batch.rank(np.zeros((5, 2, 2), int), over=2)
    assert not capsys.readouterr().err
    batch.rank(np.zeros((5, 2, 2), int), over=2, progress=True)
    assert re.search(r"100%.* 5/5 ", capsys.readouterr().err)
