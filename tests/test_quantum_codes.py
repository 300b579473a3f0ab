"""Quantum codes as objects, and their families."""

from itertools import product

import numpy as np
import paulis
import pytest
import stim
from codes import all_words
from paulis import FIVE, commutant, products, qudit_weights

import roth
from roth import coding
from roth.coding import CSSCode, LinearCode, PermutationGroup, StabilizerCode, SubsystemCode

GROSS = "x^3 + y + y^2", "y^3 + x + x^2", (12, 6)


def bare(code):
    """The same code, with nothing known about it. Its constructor checks that it commutes."""
    return CSSCode(*code.checks(), over=code.domain)


def parameters(code):
    found = code.distance()
    assert found.verify() and code.verify() and bare(code) == code
    return code.n, code.k, found.distance


@pytest.mark.parametrize("q", [2, 3, 4])
def test_lattices(q):
    for d in range(1, 8):
        cases = [(coding.surface_code, d * d, 1), (coding.toric_code, 2 * d * d, 2)]
        for family, n, k in cases + [(coding.color_code, (3 * d * d + 1) // 4, 1)] * (d % 2):
            code = family(d, over=q)
            assert parameters(code) == (n, k, d)
            assert [bare(code).distance(side).distance for side in "XZ"] == [d, d]
    assert coding.color_code(3).stabilizer_weights() == (1, 0, 0, 0, 21, 0, 42, 0)


def test_panteleev_and_kalachev():
    """B1 of "Degenerate quantum LDPC codes with good finite length performance", and their A2."""
    row = ["x^27", 0, 0, 0, 0, 1, "x^54"]
    A = [row[-i:] + row[:-i] for i in range(7)]
    code = coding.lifted_product(A, [["1 + x^-1 + x^-6"]], 63)  # HX has B*, and theirs has b.
    assert (code.n, code.k) == (882, 24) and code.verify()
    assert set(code.HX.sum(axis=1)) == {6} and set(code.HZ.sum(axis=0)) == {3}
    code = coding.bivariate_bicycle(
        "1 + x + x^14 + x^16 + x^22", "1 + x^3 + x^13 + x^20 + x^42", 63
    )
    assert parameters(code) == (126, 28, 8)


def test_twisted_tori():
    """From Liang, Liu, Song and Chen, "Generalized toric codes on twisted tori"."""
    code = coding.bivariate_bicycle("1 + x + x^{-2}y", "1 + y + xy^2", ((0, 10), (6, 4)))
    assert parameters(code) == (120, 8, 12)
    assert parameters(coding.bivariate_bicycle("1 + x", "1 + y", ((2, 3), (-3, 2)))) == (26, 2, 5)
    plain = coding.bivariate_bicycle(*GROSS)
    assert coding.bivariate_bicycle(*GROSS[:2], [[12, 6], [-24, -6]]) == plain
    three = coding.bivariate_bicycle("x^3*y^3 + z + z^2", "z^3 + x*y + x^2*y^2", (4, 3, 6))
    assert parameters(three) == (144, 12, 12)


def test_every_spelling_of_a_polynomial():
    expected = coding.bivariate_bicycle("1 + x^11*y^3", "x^3*y^5 + x^11*y", (12, 6)).HX
    for a, b in [("1+x^{-1}y^3", "x^3/y + x^-1*y"), ("1 + y**3/x", "x^3 y^(-1) + y/x")]:
        assert np.array_equal(coding.bivariate_bicycle(a, b, (12, 6)).HX, expected)
    code = coding.bivariate_bicycle("w^2 + a*x", "1 + y/w", (2, 2), over=4)
    assert code.HX[0].tolist() == [3, 0, 2, 0, 1, 3, 0, 0] and code.verify()


def by_definition(generators, a, b):
    """The two-block code, from products of permutations. A sum is a list of words."""

    def times(g, h):
        return tuple(h[i] for i in g)

    members = [tuple(range(len(generators[0])))]
    for g in members:
        members += {times(g, h) for h in generators} - set(members)
    blocks = np.zeros((2, len(members), len(members)), int)
    for block, terms, step in zip(blocks, (a, b), (1, -1), strict=True):
        for word, (row, h) in product(terms, enumerate(members)):
            g = members[0]
            for letter in word:
                g = times(g, generators["xy".index(letter)])
            block[row, members.index(times(*(g, h)[::step]))] ^= 1
    A, B = blocks
    return CSSCode(np.hstack([A, B]), np.hstack([B.T, A.T]), over=2)


@pytest.mark.parametrize(
    ("group", "generators"),
    [
        (PermutationGroup.metacyclic(7, 3, 2), [[1, 2, 3, 4, 5, 6, 0], [0, 4, 1, 5, 2, 6, 3]]),
        (PermutationGroup.metacyclic(6, 2, -1), [[1, 2, 3, 4, 5, 0], [0, 5, 4, 3, 2, 1]]),
        (PermutationGroup([[1, 2, 3, 0], [1, 0]]), [[1, 2, 3, 0], [1, 0, 2, 3]]),
    ],
)
def test_two_blocks_on_groups_that_are_not_abelian(group, generators):
    rng, seen = np.random.default_rng(0), set()
    for _ in range(12):
        a, b = ([""] + ["".join(rng.choice(["x", "y"], 1 + i)) for i in range(1, 4)] for _ in "ab")
        texts = [" + ".join("*".join(word) or "1" for word in terms) for terms in (a, b)]
        code, expected = coding.two_block(*texts, group), by_definition(generators, a, b)
        assert code.k == expected.k and code == bare(code) and code.verify()
        for side in "XZ" * bool(code.k):
            assert code.weight_distribution(side, 4) == expected.weight_distribution(side, 4)
        assert coding.two_block(*texts, PermutationGroup(group.generators)).k == code.k
        seen.add(code.k)
    assert len(seen) > 1


def test_two_blocks_of_lin_and_pryadko():
    """Their table of codes on dihedral groups, in "Quantum two-block group algebra codes"."""
    cases = [
        (6, "1 + x^4", "1 + y x^4 + x^3 + x^4 + y x^2 + x", (24, 8, 3)),
        (8, "1 + x^2", "1 + y x^5 + y x^4 + x^2 + y x^7 + y x^6", (32, 8, 4)),
    ]
    for m, a, b, expected in cases:
        assert parameters(coding.two_block(a, b, PermutationGroup.metacyclic(m, 2, -1))) == expected


@pytest.mark.parametrize("q", [2, 3, 4])
def test_lifted_products(q):
    shifts, texts = [[0, 1, -1], [2, 4, 3]], [[1, "x", 0], ["x^2", "1/x", roth.Poly("x^3", q)]]
    code = coding.lifted_product(shifts, shifts, 5, over=q)
    assert coding.lifted_product(texts, shifts, PermutationGroup.abelian(5), over=q) == code
    as_array = np.array([["1", "x", "0"], ["x^2", "x^4", "x^3"]])
    assert coding.lifted_product(as_array, texts, 5, over=q) == code
    group = PermutationGroup.metacyclic(4, 2, 3)
    code = coding.lifted_product([["1 - x", "y"]], [["x*y", "1 + y"], [0, "x"]], group, over=q)
    assert code.n == 48 and code == bare(code) and code.verify() and code._symmetries


@pytest.mark.parametrize("q", [2, 3])
def test_the_distances_of_a_product_come_from_its_factors(q):
    rng, count = np.random.default_rng(q), 0
    for _ in range(80):
        A, B = (rng.integers(0, q, rng.integers(1, 6, 2)) for _ in "AB")
        code = coding.hypergraph_product(A, LinearCode(check_matrix=B, over=q))
        for side in ["X", "Z", None] * bool(code.k):
            found, count = code.distance(side), count + 1
            assert found.distance == bare(code).distance(side).distance and found.verify()
    assert count > 100
    code = coding.hypergraph_product(coding.bch(63, 15), coding.quadratic_residue(47))
    assert [code.distance(side, timeout=60).distance for side in "XZ"] == [11, 15]


def test_codes_from_hermitian_ones():
    hexacode = LinearCode([[1, 0, 0, 1, 2, 2], [0, 1, 0, 2, 1, 2], [0, 0, 1, 2, 2, 1]], over=4)
    code = StabilizerCode.from_hermitian(hexacode)
    assert (code.n, code.k, code.distance().distance, code.domain) == (6, 0, 4, roth.GF(2))
    assert code.stabilizer_weights() == (1, 0, 0, 0, 45, 0, 18) == hexacode.weight_distribution()
    for q in (3, 4, 5):  # These are quantum MDS codes.
        code = StabilizerCode.from_hermitian(coding.reed_solomon(q * q, q - 1, over=q * q))
        assert (code.k, code.distance().distance, code.verify()) == (q * q - 2 * q + 2, q, True)
    with pytest.raises(roth.HypothesisError, match="Hermitian dual"):
        StabilizerCode.from_hermitian([[1, 0]], over=4)


def test_equal_groups_are_equal_codes():
    css = CSSCode(coding.hamming(3), coding.hamming(3))
    S = StabilizerCode(css).stabilizers
    mixed = roth.matmul(np.tril(np.ones((6, 6), int)), S, over=2)
    same = [
        css,
        StabilizerCode(css),
        StabilizerCode(mixed, over=2),
        StabilizerCode(css.to_paulis()),
    ]
    assert len({*same, SubsystemCode(css)}) == 1 and same[1].distance().distance == 3
    assert css != StabilizerCode(S[:5], over=2) and css != StabilizerCode(
        np.roll(S, 1, 1)[:3], over=2
    )
    surface = coding.surface_code(3)
    assert surface != CSSCode(surface.HZ, surface.HX, over=2)
    assert SubsystemCode(["XI", "ZI"]) != StabilizerCode(["XI"])


def all_logicals(G, q, is_bare):
    members = all_words(G, q)
    centre = members[~products(members, G, q).any(axis=1)]
    words, inside = all_words(commutant(G if is_bare else centre, q), q), set(map(bytes, members))
    return words[[bytes(word) not in inside for word in words]], centre


@pytest.mark.parametrize(("q", "n"), [(2, 6), (3, 4), (4, 3)])
def test_lists_and_counts_against_every_operator(q, n, monkeypatch):
    rng = np.random.default_rng(q)
    for trial in range(8):
        monkeypatch.setattr("roth.coding._distance.pauli_words.QUICK_MEMBERS", trial % 2 * 2**28)
        monkeypatch.setattr(
            "roth.coding._distance.pauli_words.prefers_errors", lambda _, t=trial: t > 3
        )
        G = paulis.random_gauge(rng, q, n, 1, 1)
        S = paulis.random_stabilizers(rng, q, n, 1 + trial % 2)
        cases = [(S, StabilizerCode(S, over=q), {})]
        cases += [(G, SubsystemCode(G, over=q), {"bare": flag}) for flag in (False, True)]
        for A, code, options in cases:
            words, centre = all_logicals(A, q, options.get("bare"))
            if not len(words):
                assert not code.k and not any(code.weight_distribution(**options))
                continue
            counts = tuple(np.bincount(qudit_weights(words), minlength=n + 1))
            assert code.weight_distribution(**options) == counts
            assert code.weight_distribution(2, **options) == counts[:3]
            assert code.stabilizer_weights() == tuple(
                np.bincount(qudit_weights(centre), minlength=n + 1)
            )
            for up_to in (None, 3):
                found = code.low_weight_words(up_to, **options)
                light = words[qudit_weights(words) <= (up_to or qudit_weights(words).min())]
                leading = light[np.arange(len(light)), (light != 0).argmax(axis=1)]
                assert sorted(found.tolist()) == sorted(light[leading == 1].tolist())


def test_lists_and_counts_of_a_css_code():
    code = coding.surface_code(3)
    words, _ = all_logicals(StabilizerCode(code).stabilizers, 2, False)
    assert code.weight_distribution() == tuple(np.bincount(qudit_weights(words), minlength=10))
    only_x = words[~words[:, 9:].any(axis=1)]
    assert code.weight_distribution("X") == tuple(np.bincount(qudit_weights(only_x), minlength=10))
    assert code.low_weight_words().shape == (24, 18) and len(code.low_weight_words("X", 3)) == 8
    assert coding.bivariate_bicycle(*GROSS).weight_distribution("Z", 12)[12] == 1884
    nothing = StabilizerCode(["XX", "ZZ"])
    assert nothing.low_weight_words().shape == (0, 4) and nothing.weight_distribution() == (0, 0, 0)


@pytest.mark.parametrize("q", [2, 3, 4])
def test_the_lightest_operators_of_a_css_code_come_from_its_sides(q, monkeypatch):
    rng, codes = (
        np.random.default_rng(q),
        [coding.color_code(3, over=q), coding.toric_code(2, over=q)],
    )
    for _ in range(10):
        HX = rng.integers(0, q, (3, 7))
        codes.append(CSSCode(HX, coding.dual(HX, over=q)[:2], over=q))
    found = [[code.low_weight_words(up_to=w).tolist() for w in (None, 1, 2)] for code in codes]
    assert coding.toric_code(25, over=q).low_weight_words().shape == (100, 2500)
    assert coding.toric_code(3, over=2**127 - 1).low_weight_words().shape == (12, 36)
    monkeypatch.setattr("roth.coding._distance.pauli_words.is_css", lambda _: False)
    assert found == [
        [code.low_weight_words(up_to=w).tolist() for w in (None, 1, 2)] for code in codes
    ]


@pytest.mark.parametrize("q", [2, 3, 4])
@pytest.mark.slow
def test_light_logicals_are_paired(q):
    rng = np.random.default_rng(q)
    css = coding.hypergraph_product(coding.hamming(2, over=q), [[1, 1, 0, 1], [0, 1, 1, 1]])
    codes = [StabilizerCode(paulis.random_stabilizers(rng, q, 9, k), over=q) for k in (0, 1, 4)]
    codes += [SubsystemCode(paulis.random_gauge(rng, q, 8, 2, 2), over=q), StabilizerCode(css)]
    for code in codes:
        L, generators = code.light_logicals(), getattr(code, "gauge", code.stabilizers)
        assert np.array_equal(products(L, L, q), products(code.logicals, code.logicals, q))
        assert not products(L, generators, q).any()
    LX, LZ = css.light_logicals()
    assert np.array_equal(roth.matmul(LX, LZ.T, over=q), np.eye(css.k))
    assert not any(roth.matmul(H, L.T, over=q).any() for H, L in ((css.HZ, LX), (css.HX, LZ)))


def test_light_logicals_are_light():
    LX, LZ = coding.bivariate_bicycle(*GROSS).light_logicals()
    assert set(np.vstack([LX, LZ]).sum(axis=1)) <= {12, 14}
    assert set(qudit_weights(StabilizerCode(coding.toric_code(8)).light_logicals())) == {8}
    assert set(np.vstack(coding.surface_code(31).light_logicals()).sum(axis=1)) == {31}
    product_code = coding.hypergraph_product(coding.hamming(4), coding.hamming(4))
    assert np.vstack(product_code.light_logicals()).sum() <= np.vstack(product_code.logicals).sum()


def test_stim_reads_the_strings():
    code = StabilizerCode([[1, 1, 0, 0], [0, 0, 1, 1], [1, 1, 1, 1]], over=2)
    assert code.to_paulis() == ["XX", "ZZ", "-YY"] and StabilizerCode(code.to_paulis()) == code
    stim.Tableau.from_stabilizers(
        list(map(stim.PauliString, code.to_paulis())), allow_redundant=True
    )
    for code in (StabilizerCode(FIVE), coding.color_code(5)):
        checks = list(map(stim.PauliString, code.to_paulis()))
        X, Z = map(stim.PauliString, code.to_paulis(code.light_logicals()))
        (word,) = map(stim.PauliString, code.to_paulis(found := code.distance()))
        assert all(S.commutes(L) for S in checks for L in (X, Z, word)) and not X.commutes(Z)
        assert word.weight == found.distance
    assert set("".join(code.to_paulis(side="Z"))) == set("IZ")
    long = coding.surface_code(71)
    texts = long.to_paulis()
    assert len(texts[100]) < 50 and len(stim.PauliString(texts[100])) == 71**2
    assert StabilizerCode(texts) == long


def test_large_checks_are_given_only_sparse():
    code = coding.bivariate_bicycle(*GROSS[:2], (120, 120))
    HX, HZ = code.checks(sparse=True)
    assert HX.shape == (14400, 28800) and HZ.nnz == 6 * 14400 and not ((HX @ HZ.T).data % 2).any()
    for dense in (
        lambda: code.HX,
        lambda: code.checks(False),
        lambda: StabilizerCode(code).stabilizers,
    ):
        with pytest.raises(roth.LimitError, match=r"checks\(sparse=True\)"):
            dense()


def test_how_they_print():
    code = coding.bivariate_bicycle(*GROSS)
    assert str(code) == "[[144, 12]] bivariate bicycle code over GF(2)"
    assert "bicycle" in code._repr_latex_() and repr(code) == "<CSSCode over GF(2): [[144, 12]]>"
    assert (
        str(SubsystemCode(["XI", "ZI"])) == "[[2, 1]] subsystem code over GF(2), with 1 gauge qudit"
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PermutationGroup([[0, 0, 1]]), r"generators\[0\] .* not a permutation"),
        (lambda: PermutationGroup([[1, 0], [2, 3, 1]]), r"generators\[1\] .* not a permutation"),
        (lambda: PermutationGroup("(1 2)"), "list of permutations"),
        (lambda: PermutationGroup.abelian(), "at least one order"),
        (lambda: PermutationGroup.abelian(2**20, 2**20), "limit"),
        (lambda: PermutationGroup.metacyclic(7, 3, 3), "no such group"),
        (
            lambda: coding.two_block("1 + z", "1", PermutationGroup.abelian(3, 3)),
            "'z' is not known",
        ),
        (lambda: coding.two_block("1/(1 + x)", "1", 5), "divides by a sum"),
        (lambda: coding.two_block(None, "1", 5), "give text"),
        (lambda: coding.two_block("1", "1", [[1, 0]]), "give a PermutationGroup"),
        (lambda: coding.bivariate_bicycle("1", "1", ((1, 2), (2, 4))), "dependent"),
        (lambda: coding.bivariate_bicycle("1", "1", (2, 2, 2, 2)), "one or three orders"),
        (lambda: coding.bivariate_bicycle([1, 1], "1", (2, 2)), "an axis for each order"),
        (lambda: coding.lifted_product([["x", -1]], [[0]], 3), "shift or a coefficient"),
        (lambda: coding.lifted_product([["x"]], [[0, 1]], 3), "shifts or coefficients"),
        (lambda: coding.lifted_product([["x"], ["x", 1]], [[0]], 3), "one length"),
        (lambda: coding.color_code(4), "odd distance"),
        (lambda: coding.surface_code(10**5), "limit"),
        (lambda: StabilizerCode(coding.hamming(3)), "classical code"),
        (lambda: StabilizerCode(3.5), "give a quantum code"),
        (lambda: StabilizerCode(coding.toric_code(2), interleaved=True), "a code already"),
        (lambda: StabilizerCode(SubsystemCode(["X", "Z"])), "do not commute"),
        (lambda: CSSCode(coding.toric_code(2), [[1]]), "give a linear code"),
        (lambda: coding.toric_code(2).low_weight_words(3), "up_to="),
        (lambda: coding.toric_code(2).to_paulis([1] * 8), "give side="),
        (lambda: (C := coding.toric_code(2)).to_paulis(C.distance("X"), "Z"), "has the type X"),
        (lambda: coding.toric_code(2, over=3).to_paulis(), "for qubits"),
    ],
)
def test_bad_parameters(call, message):
    with pytest.raises(roth.RothError, match=message):
        call()
