"""The kernels for moduli of 33 to 64 bits, whose quotients are estimated in floating point."""

import itertools

import flint
import numpy as np
import pytest

import roth
from roth._kernels.product.multiply import kronecker, product
from roth._kernels.runtime.field import Arithmetic, available_isas
from roth._kernels.runtime.mat import Mat

# Around each change of method, with even ones, and ones whose weights are near half the modulus.
MODULI = [
    2**32 + 1, 2**41 + 2**40 + 1, 2**42 - 1, 2**42, 2**42 + 1, 2**43 - 1, 2**53 + 1, 2**61 - 1,
    2**63 - 1, 2**63, 2**63 + 1, 3 * 2**62 + 7, 2**85 // (2**21 + 1), 2**85 // (3 * 2**20 + 1),
    2**64 - 2**32 + 1, 2**64 - 2**42, 2**64 - 2, 2**64 - 1,
]  # fmt: skip


def times(kernel, m, isa, *factors):
    ring, packed = Arithmetic(m, isa, None, False), []
    for values in factors:
        packed.append(Mat.zeros(ring, *values.shape))
        assert packed[-1].load(np.ascontiguousarray(values, np.uint64), False)
    result = kernel(*packed)
    result.store(found := np.empty(result.shape, np.uint64))
    return found.astype(object)


def extremes(m):
    """Each limb of the centred entry at either end, or zero."""
    top, ends = m // 2 >> 42, (-(2**20), 0, 2**20 - 1)
    limbs = itertools.product(ends, ends, (-top, 1 - top, top - 1, top))
    values = [(a + (b << 21) + (c << 42)) % m for a, b, c in limbs]
    return np.array([*values, 0, 1, m - 1, m // 2, m // 2 + 1, 2**32 - 1], object)


@pytest.mark.parametrize("m", MODULI)
def test_products(m):
    rng, x = np.random.default_rng(m % 1000), extremes(m)
    noisy = (x[:, None] + rng.integers(-3, 4, (len(x), 256)).astype(object)) % m
    random = rng.integers(0, m, (37, 300), np.uint64).astype(object)
    cases = [(noisy[:, :k], noisy[:, :k].T) for k in (2, 128, 129, 256)] + [(random, random.T)]
    cases.append((same := np.repeat(x[:, None], 512, 1), same.T))
    for A, B in cases:
        expected = A @ B % m
        for isa in available_isas():
            assert np.array_equal(times(product, m, isa, A, B), expected), (isa, A.shape)
            for top in range(0, len(A), 3):  # so few rows go one by one
                found = times(product, m, isa, A[top : top + 3], B)
                assert np.array_equal(found, expected[top : top + 3]), (isa, A.shape)


@pytest.mark.parametrize("m", MODULI)
def test_rests_near_zero_and_near_half(m):
    """There the sign of the rest, and the way to find it, change."""
    rng = np.random.default_rng(1)
    A = rng.integers(0, m, (40, 256), np.uint64).astype(object)
    A[:, -1], B = 1, np.array([rng.choice(extremes(m), 23) for _ in range(256)])
    rests = np.array([(m * k // 4 + d) % m for k in range(4) for d in range(-3, 3)][:23], object)
    for i in range(0, 40, 8):
        B[-1] = (rests - A[i, :-1] @ B[:-1]) % m
        for isa, rows in itertools.product(available_isas(), (1, 8)):
            assert np.array_equal(times(product, m, isa, A[i : i + rows], B)[0], rests)


@pytest.mark.parametrize("m", MODULI)
def test_multiples_of_a_row(m):
    x = np.append(
        extremes(m), np.random.default_rng(2).integers(0, m, 41, np.uint64).astype(object)
    )
    for isa in available_isas():
        found = times(kronecker, m, isa, x[None], x[None])
        assert np.array_equal(found[0], np.outer(x, x).ravel() % m), isa


@pytest.mark.parametrize("p", [2**40 + 15, 2**61 - 1, 2**64 - 59])
def test_panels_in_groups(p):
    """From 500 columns on. Dependent rows end a group, and zero columns part its pivots."""
    rng = np.random.default_rng(3)
    random = rng.integers(0, p, (530, 530), np.uint64)
    gapped = random * (np.arange(530) % 90 > 0)
    for a in random, gapped, random[np.r_[:200, 150:480]], np.triu(random)[::-1]:
        A, F = roth.Matrix(a, p), flint.nmod_mat(a.tolist(), p)
        assert roth.rref(A) == F.rref()[0] and roth.det(A) == int(F.det())
        assert A @ roth.solve(A, A @ A) == A @ A
