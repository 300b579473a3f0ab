"""Groups, equivalences and canonical forms, against brute force, mass formulas and known orders."""

import itertools
from collections import Counter
from fractions import Fraction
from functools import cache
from math import factorial, prod

import numpy as np
import pytest
from moved_codes import (
    KINDS,
    local_maps,
    plant,
    random_code,
    random_quantum_code,
    tables,
    words_of,
)

import roth
from roth.coding import CSSCode, LinearCode, StabilizerCode, SubsystemCode, classify
from roth.coding._equivalence import schedule, symmetries, word_classes

c = roth.coding


def images(words, q, by, width):
    """The set of words under every map of that kind, each as sorted integers."""
    add, mul, frobenius = tables(q)
    n, base = words.shape[1] // width, q**width
    symbols = words if width == 1 else words[:, :n] * q + words[:, n:]
    each = np.arange(base)
    x, z = (each, 0 * each) if width == 1 else np.divmod(each, q)

    def table(M):
        if width == 1:
            return mul[x, M[0][0]]
        return add[mul[x, M[0][0]], mul[z, M[1][0]]] * q + add[mul[x, M[0][1]], mul[z, M[1][1]]]

    twists = [each]
    while by == "semilinear":
        following = frobenius[twists[-1] // q] * q + frobenius[twists[-1] % q]
        if np.array_equal(following, each):
            break
        twists.append(following)
    twists += [table([[0, 1], [add[1].tolist().index(0), 0]])] if by == "exchange" else []
    local = np.array([table(M) for M in local_maps(q, by, width)])
    choices = np.array(list(itertools.product(range(len(local)), repeat=n)))
    found = Counter()
    for twist, order in itertools.product(twists, itertools.permutations(range(n))):
        moved = local[choices[:, None, :], twist[symbols][None][:, :, order]]
        found.update(map(bytes, np.sort(moved @ base ** np.arange(n), axis=1)))
    return found


def key_of(words, q, width):
    n = words.shape[1] // width
    symbols = words if width == 1 else words[:, :n] * q + words[:, n:]
    return bytes(np.sort(symbols @ (q**width) ** np.arange(n)))


def closure(generators):
    found, new = set(generators), list(generators)
    while new:
        new = list({g @ h for g in new for h in generators} - found)
        found.update(new)
    return found


def check_against_brute_force(codes, q, by):
    width, classes = 1 + (not isinstance(codes[0], LinearCode)), {}
    for i, code in enumerate(codes):
        orbit, group = images(words_of(code), q, by, width), code.automorphism_group(by)
        assert group.order == orbit[key_of(words_of(code), q, width)]
        assert all(
            key_of(g(words_of(code)), q, width) == key_of(words_of(code), q, width)
            for g in group.generators
        )
        if 1 < group.order <= 24 and by != "exchange":
            assert len(closure(group.generators)) == group.order
        assert key_of(words_of(code.canonical_form(by)), q, width) in orbit
        first = classes.setdefault(min(orbit), [i])[0]
        classes[min(orbit)] += [i] * (first != i)
        g = code.equivalence(codes[first], by)
        assert key_of(g(words_of(code)), q, width) == key_of(words_of(codes[first]), q, width)
        assert g._map.is_of_kind(by)
        assert (code.equivalence(codes[0], by) is None) == (first != 0)
    assert classify(codes, by) == list(classes.values())


@pytest.fixture(params=["usual", "no small path", "words only"])
def means(request, monkeypatch):
    """Small codes would otherwise reach only a few of the sources of evidence."""
    if request.param != "usual":
        monkeypatch.setattr(schedule, "MOST_BINARY_RANK", -1)
        monkeypatch.setattr(symmetries, "SHORT_RANK", -1)
    if request.param == "words only":
        monkeypatch.setattr(schedule, "MOST_PAIRED", 0)
        monkeypatch.setattr(word_classes, "MOST_SPELT_ENTRIES", 0)


@pytest.mark.parametrize("by", KINDS[:3])
@pytest.mark.parametrize(("q", "n"), [(2, 6), (3, 5), (4, 4), (5, 4), (8, 4)])
def test_classical_codes_against_brute_force(q, n, by, means):
    if by == "semilinear" and q in (2, 3, 5):
        assert c.hamming(2, over=q).automorphism_group(by).order == prod(
            q**2 - q**i for i in (0, 1)
        )
        return
    rng = np.random.default_rng([q, KINDS.index(by)])
    codes = [
        random_code(rng, n, k, q, density=0.7) for k in ([2, 3, 2, n - 2, 1] if q < 8 else [2])
    ]
    check_against_brute_force(codes + [plant(rng, code, by) for code in codes[:2]], q, by)


@pytest.mark.parametrize("by", KINDS)
@pytest.mark.parametrize(("q", "n"), [(2, 4), (3, 3), (4, 2)])
def test_quantum_codes_against_brute_force(q, n, by, means):
    rng = np.random.default_rng([q, KINDS.index(by)])
    n -= (q, by) == (3, "clifford")
    kinds = CSSCode, StabilizerCode, SubsystemCode
    codes = [random_quantum_code(rng, kind, n, rank, q) for kind in kinds for rank in (n - 1, n)]
    check_against_brute_force(codes + [plant(rng, code, by) for code in codes[1::2]], q, by)


def gaussian(n, k, q):
    return prod(q ** (n - i) - 1 for i in range(k)) // prod(q ** (i + 1) - 1 for i in range(k))


@cache
def classes_of_codes(n, k, q, by):
    """Each code but the whole space has a column that can be left out."""
    if k > n:
        return []
    if k in (0, n):
        return [LinearCode(np.eye(n, dtype=int)[:k].reshape(k, n), over=q)]
    longer = [
        np.c_[code.generator_matrix, column]
        for code in classes_of_codes(n - 1, k, q, by)
        for column in itertools.product(range(q), repeat=k)
        if by == "permutation" or next(filter(None, column), 1) == 1
    ]
    return list({LinearCode(G, over=q).canonical_form(by) for G in longer})


@pytest.mark.parametrize(
    ("n", "k", "q", "by", "count"),
    [  # The counts are from Wild, "The asymptotic number of binary codes and binary matroids".
        (8, 4, 2, "monomial", 106),
        (6, 3, 3, "monomial", None),
        (5, 2, 3, "permutation", None),
        (5, 2, 4, "monomial", None),
        (5, 2, 9, "semilinear", None),
        pytest.param(10, 5, 2, "monomial", 705, marks=pytest.mark.slow),
        pytest.param(7, 3, 4, "semilinear", None, marks=pytest.mark.slow),
        pytest.param(6, 3, 7, "monomial", None, marks=pytest.mark.slow),
    ],
)
def test_the_classes_have_the_mass_of_all_subspaces(n, k, q, by, count):
    classes = classes_of_codes(n, k, q, by)
    maps = factorial(n) * (q - 1) ** (n * (by != "permutation"))
    maps *= roth.GF(q).degree if by == "semilinear" else 1
    assert sum(Fraction(maps, x.automorphism_group(by).order) for x in classes) == gaussian(n, k, q)
    assert count in (None, len(classes))


def stabilizer_classes(n, q):
    """For k from n down to 0. A code gains one logical operator of each orbit as a stabilizer."""
    level = [StabilizerCode(np.zeros((0, 2 * n), int), over=q)]
    for k in range(n, 0, -1):
        yield level
        choices = np.array(list(itertools.product(range(q), repeat=2 * k)))
        weights, following = q ** np.arange(2 * k)[::-1], set()
        for code in level:
            orbits = np.arange(len(choices))
            for g in code.automorphism_group().generators:
                moved = roth.matmul(choices, code.logical_action(g), over=q) @ weights
                orbits = roth.coding._symmetry.orbits.orbits_with(orbits, moved)
            for row in roth.matmul(choices[np.unique(orbits)[1:]], code.logicals, over=q):
                following.add(
                    StabilizerCode(np.vstack([code.stabilizers, row]), over=q).canonical_form()
                )
        level = list(following)
    yield level


@pytest.mark.parametrize(
    ("n", "q", "counts"),
    [  # Cross and Vandeth, "Small binary stabilizer subsystem codes"; for k = n down to 0
        (4, 2, [1, 4, 11, 13, 6]),
        (3, 3, None),
        (2, 5, None),
        pytest.param(7, 2, [1, 7, 48, 267, 852, 1075, 448, 59], marks=pytest.mark.slow),
        pytest.param(4, 3, None, marks=pytest.mark.slow),
        pytest.param(3, 4, None, marks=pytest.mark.slow),
    ],
)
def test_the_stabilizer_codes_have_the_mass_of_all_isotropic_spaces(n, q, counts):
    levels, maps = list(stabilizer_classes(n, q)), factorial(n) * (q**3 - q) ** n
    for rank, level in enumerate(levels):
        spaces = gaussian(n, rank, q) * prod(q ** (n - i) + 1 for i in range(rank))
        assert sum(Fraction(maps, code.automorphism_group().order) for code in level) == spaces
    assert counts in (None, list(map(len, levels)))


def general_linear(m, q):
    return prod(q**m - q**i for i in range(m))


def bicycle(orders, a, b):
    return c.two_block(a, b, c.PermutationGroup.abelian(*orders))


def direct_sum(*codes):
    blocks = [code.generator_matrix for code in codes]
    G = np.zeros(np.sum([B.shape for B in blocks], 0), int)
    for B, corner in zip(blocks, np.cumsum([(0, 0)] + [B.shape for B in blocks], 0), strict=False):
        G[corner[0] : corner[0] + len(B), corner[1] : corner[1] + B.shape[1]] = B
    return LinearCode(G, over=codes[0].domain)


def shor(d):
    blocks, line = np.eye(d, dtype=int), (np.eye(d, dtype=int) + np.eye(d, k=1, dtype=int))[:-1]
    return CSSCode(np.kron(line, np.ones((1, d), int)), np.kron(blocks, line), over=2)


def bacon_shor(d):
    pairs = [(d * i + j, d * i + j + 1) for i in range(d) for j in range(d - 1)]
    down = [(a % d * d + a // d, b % d * d + b // d) for a, b in pairs]
    return SubsystemCode([f"X{a}*X{b}" for a, b in pairs] + [f"Z{a}*Z{b}" for a, b in down])


def complete_graph(m, q=2):
    edges = np.array(list(itertools.combinations(range(m), 2)))
    H = np.zeros((m, len(edges)), int)
    H[edges.T, np.arange(len(edges))] = [[1], [q - 1]]
    return LinearCode(check_matrix=H, over=q)


def ghz(n):
    return StabilizerCode(["X" * n] + [f"Z{i}*Z{i + 1}" for i in range(n - 1)])


GROSS = "x^3 + y + y^2", "y^3 + x + x^2"
KNOWN = {
    "Golay": (lambda: c.golay(24), None, 244_823_040),
    "ternary Golay": (lambda: c.golay(12), None, 190_080),
    "hexacode": (lambda: hexacode(), None, 1080),
    "hexacode, semilinear": (lambda: hexacode(), "semilinear", 2160),
    "RM(2, 6)": (lambda: c.reed_muller(2, 6), None, 1_290_157_424_640),
    "RM(2, 8)": (lambda: c.reed_muller(2, 8), None, 256 * general_linear(8, 2)),
    "QR 48": (lambda: c.quadratic_residue(47).extend(), None, 51_888),
    "QR 73": (lambda: c.quadratic_residue(73), None, 73 * 36),
    # Berger and Charpin, "The automorphism groups of BCH codes and of some affine-invariant codes"
    "BCH [63, 51]": (lambda: c.bch(63, 5), None, 63 * 6),
    "BCH [63, 45]": (lambda: c.bch(63, 7), None, 3 * general_linear(2, 8)),
    "Hamming over GF(4)": (lambda: c.hamming(3, over=4), None, general_linear(3, 4)),
    "Hamming over GF(5)": (lambda: c.hamming(3, over=5), None, general_linear(3, 5)),
    "Hamming 1023": (lambda: c.hamming(10), None, general_linear(10, 2)),
    # The maps of the line that keep the units are x -> a x and x -> a / x (Duer).
    "RS [15, 7]": (lambda: c.reed_solomon(15, 7, over=16), None, 30 * 15),
    "RS [15, 7], moved only": (lambda: c.reed_solomon(15, 7, over=16), "permutation", 15),
    "RS [255, 223]": (lambda: c.reed_solomon(255, 223, over=256), "semilinear", 510 * 255 * 8),
    "cycles of K_20": (lambda: complete_graph(20), None, factorial(20)),
    "cycles of K_9 over GF(5)": (lambda: complete_graph(9, 5), None, 4 * factorial(9)),
    "zero": (lambda: LinearCode(np.zeros((0, 300), int), over=5), None, factorial(300) * 4**300),
    "everything": (lambda: LinearCode(np.eye(300, dtype=int), over=2), None, factorial(300)),
    "even": (lambda: LinearCode(check_matrix=[[1] * 999], over=3), None, 2 * factorial(999)),
    "repeated columns": (
        lambda: LinearCode(np.tile(c.hamming(3).generator_matrix, 30), over=2),
        None,
        168 * factorial(30) ** 7,
    ),
    "direct sum": (
        lambda: direct_sum(*[c.golay(24)] * 3, *[c.hamming(3)] * 20, c.hamming(3).dual()),
        None,
        244_823_040**3 * 6 * 168**21 * factorial(20),
    ),
    "bicycle 72": (lambda: bicycle((6, 6), *GROSS), None, 432),
    "bicycle 72, exchange": (lambda: bicycle((6, 6), *GROSS), "exchange", 864),
    "bicycle 144": (lambda: bicycle((12, 6), *GROSS), None, 144),
    "bicycle 144, exchange": (lambda: bicycle((12, 6), *GROSS), "exchange", 288),
    "bicycle 288": (lambda: bicycle((12, 12), "x^3 + y^2 + y^7", GROSS[1]), None, 864),
    "bicycle 288, exchange": (
        lambda: bicycle((12, 12), "x^3 + y^2 + y^7", GROSS[1]),
        "exchange",
        1728,
    ),
    "toric": (lambda: c.toric_code(12), None, 8 * 144),
    "Shor": (lambda: shor(12), None, factorial(12) ** 13),
    "Bacon-Shor": (lambda: bacon_shor(7), "permutation", factorial(7) ** 2),
    "Bacon-Shor, Clifford": (lambda: bacon_shor(7), None, 2 * factorial(7) ** 2),
    "Bacon-Shor, large": (lambda: bacon_shor(16), None, 2 * factorial(16) ** 2),
    "Shor, Clifford": (lambda: shor(9), "clifford", (factorial(9) * 2**8) ** 9 * factorial(9)),
    "Shor's own": (lambda: shor(3), "clifford", 82_944),
    "five qubits": (lambda: StabilizerCode(["XZZX_", "_XZZX", "X_XZZ", "ZX_XZ"]), None, 360),
    "Steane": (lambda: StabilizerCode(c.color_code(3)), None, 168 * 6),
    "GHZ": (lambda: ghz(40), None, factorial(40) * 2**39),
    "iceberg": (lambda: StabilizerCode(["X" * 100, "Z" * 100]), None, 6 * factorial(100)),
}


def hexacode():
    return LinearCode([[1, 0, 0, 1, 2, 2], [0, 1, 0, 2, 1, 2], [0, 0, 1, 2, 2, 1]], over=4)


@pytest.mark.parametrize("name", KNOWN)
def test_known_groups(name):
    make, by, order = KNOWN[name]
    code, rng = make(), np.random.default_rng(0)
    moved = plant(rng, code, by or code._default_by)
    assert moved.automorphism_group(by).order == order
    assert code.canonical_form(by) == moved.canonical_form(by)
    assert code.equivalence(moved, by)(code) == moved


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "order"),
    [(c.reed_muller(3, 7), 128 * general_linear(7, 2)), (c.bch(127, 21), 127 * 7)],
    ids=["RM(3, 7)", "BCH [127, 64]"],
)
def test_hard_groups(code, order):
    assert plant(np.random.default_rng(0), code, "monomial").automorphism_group().order == order


@pytest.mark.parametrize(
    ("n", "k", "q"),
    [
        (60, 30, 2),
        (128, 64, 2),
        (90, 70, 2),
        (40, 20, 3),
        (20, 10, 4),
        (18, 9, 5),
        (60, 4, 7),
        (14, 7, 256),
        (30, 3, 2**61 - 1),
        (9, 4, 2**127 - 1),
        (8, 3, 2**80),
    ],
)
@pytest.mark.parametrize("by", KINDS[:2])
def test_a_random_code_is_told_from_its_neighbour(n, k, q, by):
    """The hulls of these have the dimensions 0, 1 and 2, which take different ways."""
    rng = np.random.default_rng(n)
    for _ in range(6 if q <= 4 else 1):
        code = random_code(rng, n, k, q)
        moved, G = plant(rng, code, by), code.generator_matrix.copy()
        assert code.equivalence(moved, by)(G) in moved
        assert (
            code.canonical_form(by).generator_matrix.tolist()
            == moved.canonical_form(by).generator_matrix.tolist()
        )
        G[0, 0] = int(G[0, 0] == 0)
        assert LinearCode(G, over=q).equivalence(moved, by) is None


@pytest.mark.parametrize("kind", [CSSCode, StabilizerCode, SubsystemCode])
@pytest.mark.parametrize(("n", "rank", "q"), [(30, 22, 2), (9, 6, 3), (6, 4, 4), (4, 3, 7)])
def test_a_planted_map_of_quantum_codes_is_found(kind, n, rank, q):
    rng = np.random.default_rng(q)
    code = random_quantum_code(rng, kind, n, rank, q)
    for by in KINDS:
        moved = plant(rng, code, by)
        assert (g := code.equivalence(moved, by))(code) == moved and g._map.is_of_kind(by)


def test_codes_with_the_same_weights_are_told_apart():
    """The two doubly even self-dual codes of length 16."""
    e8, rows = c.hamming(3).extend(), [[0] * 2 * i + [1] * 4 + [0] * (12 - 2 * i) for i in range(7)]
    first, second = direct_sum(e8, e8), LinearCode([*rows, [1, 0] * 8], over=2)
    assert first.weight_distribution() == second.weight_distribution()
    assert first.equivalence(second) is None
    assert second.automorphism_group().order == 2**7 * factorial(8)


def test_the_answers_belong_to_the_code_and_not_to_its_checks():
    """The Tanner graph of three rows of Steane's code has 6 automorphisms, and the code has 168."""
    H = c.hamming(3).check_matrix
    assert CSSCode(H, H, over=2).automorphism_group().order == 168
    code, rng = bicycle((12, 6), *GROSS), np.random.default_rng(0)
    mixed = CSSCode(*(rng.integers(0, 2, (90, 72)) @ H % 2 for H in (code.HX, code.HZ)), over=2)
    for other in mixed, StabilizerCode(mixed), CSSCode(code.HX[:-1], code.HZ[1:], over=2):
        assert other == code and other.canonical_form("permutation") == code.canonical_form()
        assert other.automorphism_group("permutation").order == 144
    assert mixed.canonical_form("clifford") == StabilizerCode(code).canonical_form()


@pytest.mark.parametrize("q", [2, 3, 4])
@pytest.mark.parametrize(
    ("k", "n"), [(0, 3), (1, 1), (3, 9), (8, 24), (9, 12), (5, 4), (20, 70), (66, 70), (2, 0)]
)
def test_a_batch_has_the_forms_of_its_members(k, n, q):
    rng = np.random.default_rng(k)
    G = rng.integers(0, q, (40 if q == 2 else 3, k, n)) * (rng.random((1, k, n)) < 0.8)
    forms = roth.batch.canonical_form(G, over=q)
    assert np.array_equal(forms, roth.batch.canonical_form(G[..., rng.permutation(n)], over=q))
    assert np.array_equal(forms, roth.batch.rref(forms, over=q))
    for given, form in list(zip(G, forms, strict=True))[:6]:
        assert LinearCode(form, over=q) == LinearCode(given, over=q).canonical_form()
        assert LinearCode(form, over=q).equivalence(LinearCode(given, over=q)) is not None
