"""roth.Matrix itself. NumPy says what an index means, and python-flint what an operator gives."""

import copy
import operator
import pickle
import tracemalloc
from fractions import Fraction

import flint
import numpy as np
import pytest
from support import DOMAINS, PRIMES, label, same

import roth
from roth import Matrix

SOME = [roth.GF(2), roth.GF(7), roth.GF(9), roth.GF(3**20), roth.GF(2**255 - 19), roth.ZZ, roth.QQ]
every_domain = pytest.mark.parametrize("over", [*DOMAINS, roth.QQbar], ids=label)
some_domains = pytest.mark.parametrize("over", SOME, ids=label)


def holds(M, expected, over):
    return type(M) is Matrix and M.domain == over and same(M.to_numpy(), expected)


@every_domain
@pytest.mark.parametrize("n", [1, 5, 33])
def test_operators_are_the_functions_on_arrays(over, n):
    """Up to 32 the operators have their own path. The arrays here take the general one."""
    n = n if over.order else min(n, 4)
    A, B, C = (
        Matrix.random(shape, over, seed) for seed, shape in enumerate([(n, n)] * 2 + [(n, 3)])
    )
    a, b, c = (M.to_numpy(object) for M in (A, B, C))
    k, options = a[0, 0], {"over": over}
    for found, expected in [
        (A + B, roth.add(a, b, **options)),
        (A - B, roth.subtract(a, b, **options)),
        (-C, roth.negative(c, **options)),
        (A @ C, roth.matmul(a, c, **options)),
        (k * C, roth.multiply(k, c, **options)),
        (C * 0, np.zeros((n, 3), int)),
        (C.T, c.T),
        (+C, c),
        (sum([A, B]), roth.add(a, b, **options)),
        (C + C[0], roth.add(c, c[0], **options)),
        (A @ C[:, 1], roth.matmul(a, c[:, 1], **options)),
        (A[0] @ C, roth.matmul(a[0], c, **options)),
        (k * A[0] - B[0], roth.subtract(roth.multiply(k, a[0], **options), b[0], **options)),
        *((A**e, roth.matrix_power(a, e, **options)) for e in (0, 1, 2, 3, 4, 7, 10)),
    ]:
        assert holds(found, expected, over)
    assert A[0] @ B[0] == roth.matmul(a[0], b[0], **options)
    assert (a == A) is (a == A) is (A + B - B == A) is True and (A != C) is True


@pytest.mark.parametrize("p", [*PRIMES, 2**64 - 59])
def test_small_calls_against_flint(p):
    rng = np.random.default_rng(p % 1000)
    for n in (1, 2, 3, 7, 8, 9, 15, 16, 17, 32, 33):
        full = np.full((n, n), p - 1, np.uint64)
        random = rng.integers(0, p, (n, n), np.uint64)
        sparse = random * (rng.random((n, n)) < 2 / n)
        for a in full, random, sparse, random[rng.integers(0, n, n)], full - np.eye(n, dtype="u8"):
            F, A = flint.nmod_mat(a.tolist(), p), Matrix(a, p)
            for found, right in [
                (A @ A, F * F),
                (roth.matmul(a, a, over=p), F * F),
                (A + A.T, F + F.transpose()),
                (A - A.T, F - F.transpose()),
                ((p - 1) * A, -F),
                (-A, -F),
                (A**5, F**5),
            ]:
                assert found.tolist() == [list(map(int, row)) for row in right.tolist()]
            assert roth.rank(A) == roth.rank(a, over=p) == F.rank()
            assert (
                roth.rank(A[1:])
                == roth.rank(a[1:].T.copy(), over=p)
                == flint.nmod_mat(n - 1, n, a[1:].ravel().tolist(), p).rank()
            )
            assert roth.det(A) == roth.det(a, over=p) == int(F.det())
            if F.rank() == n:
                assert A**-1 == roth.inv(A) == F.inv() and roth.inv(a, over=p) == A**-1
            else:
                with pytest.raises(roth.SingularError):
                    roth.inv(A)


def test_small_arrays_of_every_layout():
    a = np.array([[-8, 3, 100], [2, -1, 5], [0, 127, -128]])
    expected = (a @ a) % 7
    crooked = np.zeros(73, "u1")[1:].view("i8").reshape(3, 3)
    crooked[:] = a
    layouts = [np.asfortranarray(a), a[::-1].copy()[::-1], np.repeat(a, 2, 1)[:, ::2], crooked]
    for x in [a.astype(kind) for kind in ("i1", "i2", ">i4", "i8", "f8", "O")] + layouts:
        product = roth.matmul(x, x, over=7)
        assert product.dtype == np.int64 and np.array_equal(product, expected)
    assert roth.rank(np.eye(2, dtype=int), over=4) == 2
    with pytest.raises(roth.InputError, match="4 is"):
        roth.rank(np.array([[4]]), over=4)
    with pytest.raises(roth.InputError, match="masked"):
        roth.rank(np.ma.masked_equal(a, 3), over=7)
    with pytest.raises(roth.InputError, match="needs a field"):
        roth.rank(Matrix(a, roth.Zmod(4)))


def indices():
    mask = np.arange(6) % 3 == 0
    wide = np.arange(70) % 7 < 3
    grid = np.arange(6 * 70).reshape(6, 70)
    along = [2, -1, np.int64(3), slice(None), slice(1, 5), slice(None, None, -2), slice(4, 2)]
    down, across = [*along, [5, 0, -2], [], mask], [*along, [69, 3, 64], slice(3, 67), wide]
    yield from down
    yield from ((i, j) for i in down for j in across if not (np.ndim(i) and np.ndim(j)))
    yield from [([0, 1, 5], [3, 69, 0]), np.ix_([4, 1], [0, 66, 2]), np.ix_(mask, wide), (), ...]
    yield from [(..., 1), (1, ...), (0, None), grid % 11 == 0, ([[0, 1], [2, 3]], [[4], [5]])]
    yield from [(1, 2, None), ([[1], [2]], 3), (np.array(1), np.array(2)), ([3], 4), (3, [4])]


@some_domains
def test_indexing_and_assignment_are_numpys(over):
    A, rng = Matrix.random((6, 70), over, seed=1), np.random.default_rng(2)
    v, spare = A[0], Matrix.random(420, over, rng).to_numpy(object)
    of_vectors = [3, -1, slice(2, 68, 5), [69, 1], None, (slice(None), None), np.arange(70) > 60]
    for M, index in [(A, x) for x in indices()] + [(v, x) for x in of_vectors]:
        a = M.to_numpy(object)
        part, shape = M[index], np.shape(a[index])
        assert holds(part, a[index], over) if shape else part == a[index], index
        for sides in {shape, shape[-1:], ()}:
            value = rng.choice(spare, sides) if sides else spare[0]
            changed, a[index] = M.copy(), value
            changed[index] = Matrix(value, over) if sides and rng.random() < 0.5 else value
            assert holds(changed, a, over), (index, sides)


def test_bad_indices_and_values():
    A = Matrix([[1, 2], [3, 4]], 7)
    for index in (
        2,
        (0, -3),
        (0, 0, 0),
        [0, 2],
        0.5,
        "a",
        [True],
        None,
        (2**70, 0),
        ([0, 1], [0] * 3),
    ):
        with pytest.raises(IndexError):
            A[index]
        with pytest.raises(IndexError):
            A[index] = 1
    for value, message in [
        ([1, 2, 3], "must fit a part of shape"),
        ([[1], [2]], "must fit"),
        (0.5, "not an integer"),
        (Matrix([1, 2], 5), "disagree"),
    ]:
        with pytest.raises(roth.InputError, match=message):
            A[0] = value
    Z = Matrix([[1, 2]], roth.ZZ)
    with pytest.raises(roth.InputError, match="1/2 is not an integer"):
        Z[0] = Matrix([Fraction(1, 2), 1], roth.QQ)
    A[0, 0], A[1, 1] = -1, 2**70
    assert A.tolist() == [[6, 2], [3, 2**70 % 7]] and Z.tolist() == [[1, 2]]
    A[::-1] = A
    assert A.tolist() == [[3, 2**70 % 7], [6, 2]]


@some_domains
def test_nothing_sees_an_assignment_but_the_matrix_itself(over):
    A = Matrix([[1, 1], [0, 1]], over)
    times_A, form = roth.Sylvester(A, [[0]]), roth.smith_form(A)
    others = [A.copy(), copy.copy(A), copy.deepcopy(A), Matrix(A), 1 * A, A**1, +A]
    parts = [A[:], A.T.T]
    others += [roth.matrix_power(A, 1), roth.add(A, 0), Matrix.block([[A]])]
    A[0, 1] = 0
    assert all(M == [[1, 1], [0, 1]] for M in others + parts)
    assert form.verify() and times_A([[0], [1]]) == [[1], [1]]
    for M in others:
        M[1, 0] = 1
    assert A == [[1, 0], [0, 1]]
    for stored in form, pickle.loads(pickle.dumps(form)):
        with pytest.raises(roth.InputError, match="read-only"):
            stored.left[0, 0] = 0
        with pytest.raises(roth.InputError, match="read-only"):
            operator.iadd(stored.left, A)
        stored.left.copy()[0, 0] = stored.left.T.copy()[0, 0] = 0
        assert stored.verify()
    source = np.array([[1, 1]])
    B = Matrix(source, over)
    source[0, 0] = B.to_numpy()[0, 1] = 0
    assert B == [[1, 1]]


def test_operators_in_place():
    A = alias = Matrix([[1, 2], [3, 4]], 7)
    before = A.copy()
    A += A
    A @= before
    A -= [[1, 0], [0, 1]]
    A *= 3
    A **= 2
    assert A is alias and (3 * (2 * before**2 - before**0)) ** 2 == A and before[0, 0] == 1
    with pytest.raises(roth.InputError, match="another shape"):
        A @= [[1], [1]]


def test_other_libraries_operands():
    import galois
    import pandas as pd
    import scipy.sparse
    import sympy

    a = np.array([[5, 6], [4, 3]])
    A = Matrix(a, 7)
    kinds = np.array, np.ndarray.tolist, galois.GF(7), scipy.sparse.csr_array, np.matrix
    others = [kind(a) for kind in (*kinds[:4], scipy.sparse.coo_matrix, sympy.Matrix)]
    for other in [*others, flint.nmod_mat(a.tolist(), 7), a.astype(float), a.astype("u1")]:
        assert holds(A @ other, a @ a % 7, roth.GF(7)) and holds(other @ A, a @ a % 7, roth.GF(7))
        assert holds(other + A, 2 * a % 7, roth.GF(7)) and not (A - other).any() and other == A
    L = roth.Companion("x^2 + 2", over=7)
    assert type(L @ A) is type(A @ L) is Matrix
    assert L.matrix() @ A == L @ A and A @ L.matrix() == A @ L
    assert np.int64(3) * A == galois.GF(7)(3) * A == A * 10 == 3 * a
    assert pd.DataFrame(a) + A == 2 * A
    with pytest.raises(roth.InputTypeError, match="plain integers"):
        pd.DataFrame(a) @ A
    for sparse in scipy.sparse.csr_array(a), scipy.sparse.csr_matrix(a):
        with pytest.raises(TypeError):
            sparse * A


def test_domains_meet_as_in_a_function():
    Z, half = Matrix([[2]], roth.ZZ), Matrix([[Fraction(1, 2)]], roth.QQ)
    assert holds(Z @ half, [[1]], roth.QQ) and holds(Z + half, [[Fraction(5, 2)]], roth.QQ)
    assert (roth.QQbar("sqrt(2)") * half) ** 2 == half
    assert Matrix([[1]], 5) != Matrix([[1]], 7) and Matrix([[1]], 4) != [[9]] and Z != None  # noqa: E711
    for bad in (lambda: Z + Matrix([[1]], 7), lambda: roth.rank(Z, over=7), lambda: Matrix(Z, 7)):
        with pytest.raises(roth.InputError, match="domains disagree"):
            bad()


def test_nothing_computes_in_plain_integers():
    A, a = Matrix([[1, 2], [3, 4]], 7), np.array([[1, 2], [3, 4]])
    for call in [
        *(lambda f=f: f(A, A) for f in (np.dot, np.matmul, np.add, np.kron, np.inner, np.outer)),
        *(lambda f=f: f(A) for f in (np.sum, np.trace, np.linalg.det, np.linalg.matrix_rank)),
        *(lambda f=f: f(A) for f in (np.cumsum, np.negative, abs, bool, hash, int)),
        *(lambda f=f: f(A, A) for f in (operator.mul, operator.truediv, operator.lt, operator.pow)),
        *(lambda f=f: f(A, 1) for f in (operator.add, operator.eq, operator.mod, operator.xor)),
        lambda: a * A,
        lambda: 2**A,
        lambda: pow(A, 2, 5),
        lambda: A**0.5,
        lambda: operator.iadd(a, A),
        lambda: np.einsum("ij,jk", A, a),
        lambda: np.sum(A[0]),
    ]:
        with pytest.raises(TypeError):
            call()


def test_numpy_may_look_and_rearrange():
    A, a = Matrix([[1, 2], [0, 4]], 7), np.array([[1, 2], [0, 4]])
    assert np.count_nonzero(A) == 3 and np.array_equal(A, a) and np.shape(A) == (2, 2)
    assert np.asarray(A).dtype == np.int64 and np.array(A, float).tolist() == a.tolist()
    assert holds(np.hstack([A, -a]), np.hstack([a, -a % 7]), A.domain)
    assert holds(np.roll(A, 1, axis=1), np.roll(a, 1, axis=1), A.domain)
    assert holds(np.diag(A), [1, 4], A.domain) and Matrix(list(A)) == A
    assert [1, 2] in A and [2, 1] not in A and 8 in A[0] and list(A[1]) == [0, 4]
    with pytest.raises(roth.InputError, match="cannot hold"):
        np.asarray(Matrix([[300]], 65521), np.uint8)
    with pytest.raises(roth.InputError, match="disagree"):
        np.vstack([A, Matrix(a, 5)])


@pytest.mark.parametrize("bitorder", ["big", "little"])
@pytest.mark.parametrize("width", [0, 1, 7, 8, 63, 64, 65, 513])
def test_bits(width, bitorder):
    packed = np.random.default_rng(width).integers(0, 256, (5, -(-width // 8)), np.uint8)
    bits = np.unpackbits(packed, axis=1, bitorder=bitorder)[:, :width]
    for given in packed, np.asfortranarray(packed), packed.astype(int):
        A = Matrix.from_bits(given, width, bitorder)
        assert Matrix(bits, 2) == A and np.array_equal(A.T @ A, bits.T.astype(int) @ bits % 2)
    assert np.array_equal(A.to_bits(bitorder), np.packbits(bits, axis=1, bitorder=bitorder))
    assert Matrix.from_bits(A[0].to_bits().tobytes(), width) == A[0]


def test_bad_constructions():
    A = Matrix([[1, 2]], 7)
    for call, message in [
        (lambda: Matrix([[1]]), "over= is missing"),
        (lambda: Matrix([[[1]]], 7), "needs rows and columns"),
        (lambda: Matrix(3, 7), "needs rows and columns"),
        (lambda: Matrix.zeros((1, 2, 3), 7), "shape is"),
        (lambda: Matrix.zeros((-1, 2), 7), "0 or more"),
        (lambda: Matrix.zeros((2**70, 2), 7), "the limit"),
        (lambda: Matrix.identity(10**5, roth.QQ), "the limit"),
        (lambda: Matrix.random((1, 1), 7, seed=-1), "seed is"),
        (lambda: Matrix.from_bits([[1, 1]], 8), "rows of 1 bytes"),
        (lambda: Matrix.from_bits([[256]], 8), "no bytes"),
        (lambda: Matrix.from_bits([[1]], 8, "middle"), "bitorder"),
        (A.to_bits, r"for GF\(2\)"),
        (lambda: Matrix.block([A, A]), "lists of matrices"),
        (lambda: Matrix.block([[A, A.T]]), r"heights \[1, 2\]"),
        (lambda: Matrix.block([[A], [A.T]]), r"widths \[1, 2\]"),
        (lambda: Matrix.block([[A, 0], [A, 0]]), "column 1 has only zero blocks"),
        (lambda: A @ A, "must have 2"),
        (lambda: A + A[:, [0, 0, 0]], "must be the same"),
        (lambda: A**2, "must be square"),
    ]:
        with pytest.raises(roth.RothError, match=message):
            call()
    with pytest.raises(MemoryError):
        Matrix.zeros((10**9, 10**9), 7)


@every_domain
def test_constructions_and_pickles(over):
    A, one = Matrix.random((2, 3), over, seed=4), Matrix.identity(2, over)
    a = A.to_numpy(object)
    whole = np.block([[a, np.eye(2, dtype=int)], [np.zeros((3, 3), int), a.T]])
    assert holds(Matrix.block([[A, one], [0, a.T]]), whole, over)
    assert holds(Matrix.zeros((2, 1), over), [[0], [0]], over)
    assert A == Matrix.random((2, 3), over, seed=4) != Matrix.random((2, 3), over, seed=5)
    for M in A, A[0], A[:0], A[:, :0], A[0, :0]:
        data = pickle.dumps(M)
        assert holds(pickle.loads(data), M.to_numpy(), over) and b"roth._" not in data
        assert repr(M).startswith("Matrix") and str(M)[0] == "[" and M._repr_latex_()[0] == "$"


@pytest.mark.parametrize("q", [2, 3, 256, 2**64 - 59, 2**127 - 1])
def test_random_entries_are_uniform(q, monkeypatch):
    monkeypatch.setattr("roth._matrix.making.BAND_ENTRIES", 1000)
    entries = Matrix.random((101, 99), q, seed=0).to_numpy(object)
    assert abs(entries.sum() / entries.size / (q - 1) - 0.5) < 0.02
    assert len(set(map(tuple, entries))) == 101


def test_printing():
    A = Matrix([[1, Fraction(-1, 2)], [30, 4]], roth.QQ)
    assert str(A) == "[ 1 -1/2]\n[30    4]"
    assert repr(A[1]) == "Matrix([30, 4], over=QQ)" and r"\frac{1}{2}" in A._repr_latex_()
    B = Matrix.random((3, 4), 11, seed=0)
    assert eval(repr(B), vars(roth)) == B and eval(repr(B[:0]), vars(roth)) == B[:0]
    lines = repr(large := Matrix.identity(5000, 2)).splitlines()
    assert len(lines) == 9 and lines[0] == "Matrix([[  1,   0,   0,   0, ...,   0,   0,   0,   0],"
    assert lines[-1].endswith("1]], shape=(5000, 5000), over=GF(2))")
    assert r"\ddots" in large._repr_latex_() and len(large._repr_latex_()) < 600


def test_no_array_is_made_on_the_way(tmp_path):
    """NumPy reports its memory to tracemalloc, and the kernels do not."""
    n = 3000
    roth.io.write_matrix(
        tmp_path / "H.mtx", roth.coding.lift([[0, 1], [2, 3]], n // 2, sparse=True)
    )
    calls = [
        lambda: roth.io.read_matrix(tmp_path / "H.mtx", 2, dtype=Matrix),
        lambda: roth.null_space(A[: n // 2]),
        lambda: roth.cyclic_decomposition(A).verify(),
        lambda: roth.solve(A, A),
        lambda: roth.rref(Matrix.block([[A, A @ A - A.T]])),
        lambda: roth.add(A, A[0]) == 1 * A,
        lambda: (repr(A), Matrix.zeros((n, n), 2), Matrix.identity(n, 2)),
    ]
    A = Matrix.random((n, n), 2, seed=0)
    for number, call in enumerate([lambda: Matrix.random((n, n), 2), *calls]):
        tracemalloc.start()
        call()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < n * n // 2, number
