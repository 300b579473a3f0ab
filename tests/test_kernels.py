"""Every instruction set against the portable one, where kernels switch or could overflow."""

import os
import subprocess
import sys

import numpy as np
import pytest
from support import PRIMES, Oracle, same
from workloads import from_flint, to_flint

import roth
from roth._kernels.echelon import elimination
from roth._kernels.frobenius import decomposition
from roth._kernels.product.multiply import product
from roth._kernels.runtime.field import Arithmetic, available_isas
from roth._kernels.runtime.mat import Mat

ORDERS = [*PRIMES, 4, 16, 256, 512, 9, 243, 2**16, 3**7, 251**2]
SHAPES = [
    (1, 1, 1), (1, 70, 513), (3, 257, 65), (4, 17, 31), (12, 64, 32), (13, 65, 33), (33, 129, 257),
    (5, 449, 17), (7, 1025, 9), (9, 2049, 70), (70, 3, 600), (40, 40, 1100), (2100, 9, 9),
    (31, 32, 33), (32, 33, 32), (63, 64, 65), (64, 513, 81),
]  # fmt: skip


def arithmetic(q, isa):
    field = roth.GF(q)
    return Arithmetic(field.characteristic, isa, field.modulus and field.modulus.coeffs)


def pack(field, values):
    A = Mat.zeros(field, *values.shape)
    assert A.load(np.ascontiguousarray(values), True)
    return A


def unpack(A):
    values = np.empty(A.shape, np.int64)
    A.store(values)
    return values


@pytest.mark.parametrize("q", ORDERS)
def test_products_agree_everywhere(q):
    rng = np.random.default_rng(q % 1000)
    fields = [arithmetic(q, isa) for isa in available_isas()]
    for m, k, n in SHAPES:
        A, B = rng.integers(0, q, (m, k)), rng.integers(0, q, (k, n))
        portable, *others = (unpack(product(pack(F, A), pack(F, B))) for F in fields)
        assert all(np.array_equal(portable, other) for other in others)
        if q in PRIMES:
            assert np.array_equal(portable, from_flint(to_flint(A, q) * to_flint(B, q)))
        else:
            assert same(portable[-2:, -3:], Oracle(roth.GF(q)).mul(A[-2:], B[:, -3:]))


@pytest.mark.parametrize("isa", available_isas())
@pytest.mark.parametrize("p", PRIMES)
def test_long_inner_products_of_extreme_entries(p, isa):
    """Extreme as they are stored, once centred, and in each limb."""
    F, k = arithmetic(p, isa), 100_003
    half = p // 2
    limbs = [half >> 8 << 8 | 128, (half >> 8 << 8) - 128, (half >> 16 << 16) - 2**15]
    extremes = [p - 1, half, half + 1, 2 ** (p.bit_length() - 1) - 1, *limbs, p - limbs[2]]
    top = (half >> 42) - 1 << 42
    extremes += [top + 2**41 - 2**20 - 1, -top - 2**41 - 2**20]
    extremes = [x % p for x in extremes]
    B = pack(F, np.tile(np.array(extremes), (k, 1)))
    expected = [[a * b * k % p for b in extremes] for a in extremes]
    assert unpack(product(B.transposed(), B)).tolist() == expected
    assert unpack(product(B.transposed().take_rows([0, 1, 2]), B)).tolist() == expected[:3]


@pytest.mark.parametrize("q", ORDERS)
def test_elimination_and_transforms_agree_bit_for_bit(q):
    rng = np.random.default_rng(1)
    A = np.kron(np.eye(3, dtype=np.int64), rng.integers(0, q, (67, 67)))
    A[:30, 100:] = rng.integers(0, q, (30, 101))
    outcomes = []
    for isa in available_isas():
        M = pack(arithmetic(q, isa), A)
        degrees, coefficients, Q = decomposition.frobenius(M, True)
        R, pivots = elimination.reduced_form(M.take_rows(range(0, 201, 2)))
        inverse = elimination.solve_left(Q)
        outcomes.append(
            [degrees, pivots, *(unpack(x).tolist() for x in (coefficients, Q, R, inverse))]
        )
    assert all(outcome == outcomes[0] for outcome in outcomes)


@pytest.mark.parametrize("isa", available_isas())
@pytest.mark.parametrize("p", [2, 251, 257, 2**31 - 1, 2**63 - 25])
def test_conversion_of_every_integer_type(p, isa):
    rng = np.random.default_rng(2)
    for kind in map(np.dtype, "bBhHiIqQ"):
        limits = np.iinfo(kind)
        values = rng.integers(limits.min, limits.max, (3, 1100), kind, endpoint=True)
        values[0, :2], values[2] = (limits.min, limits.max), values[2] & 1
        A = Mat.zeros(arithmetic(p, isa), 3, 1100)
        assert A.load(values, kind.kind == "i")
        assert same(unpack(A), values.astype(object) % p)
        assert same(unpack(A.transposed()), values.astype(object).T % p)


def run_python(code, **environment):
    return subprocess.run(
        [sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True
    )


@pytest.mark.parametrize("isa", available_isas())
def test_roth_isa_caps_the_instruction_set(isa):
    shown = run_python("import roth; roth.show_config()", ROTH_ISA=isa, ROTH_NUM_THREADS="3").stdout
    assert f"instruction set: {isa}\nthreads: 3\n" in shown


def test_settings_from_the_environment():
    code = "import roth; roth.show_config()"
    assert "threads: 5" in run_python(code, ROTH_NUM_THREADS="", OMP_NUM_THREADS="5,2").stdout
    assert "ROTH_ISA is 'mmx'" in run_python(code, ROTH_ISA="mmx").stderr
    assert "ROTH_NUM_THREADS is 'all'" in run_python(code, ROTH_NUM_THREADS="all").stderr
    with pytest.raises(ValueError, match="1 or more"):
        roth.set_threads(0)


def test_import_leaves_the_optional_packages_alone():
    code = "import sys, roth; roth.charpoly([[1]], over=4); print(*sys.modules)"
    loaded = set(run_python(code).stdout.split())
    assert "roth" in loaded
    assert not loaded & {"galois", "sympy", "scipy", "dask", "numba", "matplotlib"}
    assert not loaded & {"roth.io", "roth.batch", "roth._equations"}


@pytest.mark.parametrize("isa", available_isas())
@pytest.mark.parametrize("q", [2, 251, 256, 65521, 2**31 - 1, 2**63 - 25])
def test_strassen_with_ragged_edges(q, isa):
    rng, plain, halving = np.random.default_rng(3), arithmetic(q, isa), arithmetic(q, isa)
    halving.use_strassen_from(0)
    unit = 1024 // plain.bits
    for m, k, n in [(unit, unit, unit), (2 * unit + 3, 2 * unit + 9, 3 * unit - 1)]:
        A, B = rng.integers(0, q, (m, k)), rng.integers(0, q, (k, n))
        assert np.array_equal(*(unpack(product(pack(F, A), pack(F, B))) for F in (plain, halving)))


@pytest.mark.parametrize("isa", available_isas())
@pytest.mark.parametrize("p", [p for p in PRIMES if p > 2**23] + [2**27 - 39, 2**57 - 13])
def test_residue_products_at_their_bound(p, isa):
    """Sums of 0 and of 512 (p - 1)^2 are the two ends of the range that the moduli must cover.

    On AVX2 the sums have 448 terms.
    """
    F = arithmetic(p, isa)
    values = np.resize([p - 1, 0, 1, p // 2], 64)
    for depth in 896, 1024:
        B = pack(F, np.tile(values, (depth, 1)))
        expected = np.outer(values.astype(object), values.astype(object)) * depth % p
        assert same(unpack(product(B.transposed(), B)), expected)


@pytest.mark.parametrize("m", [2**42, 3**27, 2**56 + 1, 65536 * 4275 * 4273 * 4271, 2**63 - 1])
def test_sums_of_equal_terms_modulo_large_numbers(m):
    """Equal terms cannot cancel, so some sums of residues come close to the size of an integer."""
    a, b = np.random.default_rng(0).integers(0, m, (2, 300))
    A, B = np.tile(a[:, None], 448), np.tile(b, (448, 1))
    found = roth.Matrix(A, over=roth.Zmod(m)) @ roth.Matrix(B, over=roth.Zmod(m))
    assert same(np.asarray(found), np.outer(a.astype(object), b.astype(object)) * 448 % m)


@pytest.mark.parametrize("q", [9, 27, 49, 243, 3**7, 251**2, 2**12, 2**20, 257**2, 2**127 - 1])
def test_a_factor_that_is_split_once(q):
    """The block spin and the single chain both keep the planes of their right factors."""
    A = roth.Matrix.random((200, 200), over=q, seed=1)
    form = roth.cyclic_decomposition(A)
    assert form.verify()


@pytest.mark.parametrize("q", [2, 251, 3**5, 65521, 2**61 - 1])
def test_threads_change_nothing(q, threads):
    n = {2: 2500, 251: 900}.get(q, 460)
    A, outcomes = np.random.default_rng(4).integers(0, q, (n, n)), []
    for count in (1, 2, 5):
        threads(count)
        form = roth.cyclic_decomposition(A, over=q)
        outcomes.append([form.transform.tobytes(), roth.rref(A[: n // 2], over=q).tobytes()])
    assert outcomes[0] == outcomes[1] == outcomes[2] and form.verify()


@pytest.mark.parametrize("p", [3, 251, 65521, 8388593, 8388617, 2**32 - 5, 2**63 - 25])
def test_ranks_of_tiny_matrices(p):
    rng = np.random.default_rng(3)
    fields = [arithmetic(p, isa) for isa in available_isas()]
    for m, n, k in rng.integers(1, 18, (150, 3)):
        factors = (to_flint(rng.choice([0, 1, p // 2, p - 1], x), p) for x in ((m, k), (k, n)))
        low = next(factors) * next(factors)
        assert {elimination.rank(pack(F, from_flint(low))) for F in fields} == {low.rank()}


@pytest.mark.parametrize(
    "code",
    [
        "x = roth.coding.berlekamp_massey([1, 1], over=2)",
        "x = roth.batch.charpoly([[1]], over='QQ(i)')",
        "x = roth.Sylvester([[1]], [[2]], over=7).domain",
        "x = roth.pairs.companion_forms([[1]], [[2]], over=7)",
        "from roth.io import load as x",
    ],
)
def test_pickles_have_public_names_whatever_is_imported_first(code):
    done = run_python(f"import pickle, roth\n{code}\nprint(pickle.dumps(x))")
    assert "roth" in done.stdout and "._" not in done.stdout.replace("numpy._", ""), done.stderr
