import dataclasses
import itertools

import galois
import numpy as np
import pytest
from support import FEW_FIELDS, FIELDS, Oracle, all_matrices, label, same

import roth
from roth import Poly, coding
from roth.io.saved.result_files import from_document, to_document


def span(rows, q):
    """Every codeword, over a prime field."""
    messages = all_matrices(q, 1, len(rows))[:, 0] if len(rows) else np.zeros((1, 0), int)
    return frozenset(map(bytes, (messages @ rows % q).astype(np.uint8)))


@pytest.mark.parametrize(
    ("q", "n", "constant"),
    [(2, 7, 1), (2, 6, 1), (2, 8, 1), (3, 4, 2), (3, 6, 2), (5, 4, 3), (3, 1, 1)],
)
def test_all_invariant_subspaces_by_exhaustion(q, n, constant):
    """Each one is spanned by the shifts of a single word."""
    shift = np.eye(n, k=1, dtype=int)
    shift[-1, 0] = constant
    powers = [np.linalg.matrix_power(shift, t) for t in range(n)]
    expected = {span(np.vstack([word @ P for P in powers]), q) for word in all_matrices(q, 1, n)}
    codes = list(coding.cyclic_codes(n, constant=constant, over=q))
    assert {span(code.generator_matrix, q) for code in codes} == expected and len(codes) == len(
        expected
    )
    for code in codes:
        G, H = code.generator_matrix, code.check_matrix
        assert (
            code.verify() and not (G @ H.T % q).any() and Oracle(roth.GF(q)).rank(H) == n - len(G)
        )
    for k in range(n + 2):
        chosen = list(coding.cyclic_codes(n, dimension=k, constant=constant, over=q))
        assert sorted(map(repr, chosen)) == sorted(
            repr(code) for code in codes if code.dimension == k
        )


def test_codes_come_lazily():
    codes = list(itertools.islice(coding.cyclic_codes(1023, over=2), 5))  # of 2^107
    codes.append(next(coding.cyclic_codes(1023, dimension=513, over=2)))
    assert all(code.verify() for code in codes) and codes[-1].generator_matrix.shape == (513, 1023)
    document = to_document(codes[1])
    document["answer"]["check_polynomial"] = to_document(codes[2])["answer"]["check_polynomial"]
    assert not from_document(document).verify()
    with pytest.raises(roth.HypothesisError, match="damaged"):
        from_document(document).distance(progress=True)
    for options in ({"n": 0}, {"n": 3, "constant": 0}, {"n": 3, "order": "up"}, {"n": 10**9}):
        with pytest.raises(roth.RothError):
            coding.cyclic_codes(**options, over=2)


@pytest.mark.parametrize(("kind", "n", "k"), [(galois.BCH, 15, 7), (galois.ReedSolomon, 7, 4)])
def test_against_galois(kind, n, k):
    theirs = kind(n, k, systematic=False)
    codes = coding.cyclic_codes(n, dimension=k, order="desc", over=theirs.field)
    (ours,) = (code for code in codes if code.generator_polynomial == Poly(theirs.generator_poly))
    assert ours.check_polynomial == Poly(theirs.parity_check_poly)
    assert type(ours.generator_matrix) is theirs.field and same(ours.generator_matrix, theirs.G)
    assert same(roth.rref(ours.check_matrix), roth.rref(theirs.G.null_space()))
    found = coding.code_structure(theirs.G, np.roll(np.arange(n), -1), order="desc")
    assert (
        found.check_polynomials == (ours.check_polynomial,)
        and found.has_complement
        and found.verify()
    )


@pytest.mark.parametrize("over", FEW_FIELDS, ids=label)
def test_quasi_cyclic_codes(over):
    o, m = Oracle(over), 6
    x, permutation = Poly("x", over), [m * (i // m) + (i + 1) % m for i in range(3 * m)]
    M = o.eye(3 * m)[permutation]
    for h1, h2 in [(x**6 - 1, x**3 - 1), (x**2 - 1, x - 1), (x**6 - 1, x**6 - 1)]:
        g1, g2 = (((x**6 - 1) // h).coeffs for h in (h1, h2))
        words = o.zeros(2, 3 * m)
        words[0, : len(g1)] = words[0, 2 * m : 2 * m + len(g1)] = g1
        words[1, m : m + len(g2)] = g2
        rows = np.vstack([o.mul(words, o.power(M, t)) for t in range(m)])
        G = o.mul(o.conjugate(o.eye(12) + np.eye(12, k=1, dtype=object)), rows)
        found = coding.code_structure(G, permutation, over=over)
        assert found == coding.code_structure(G, M, over=over) and found.verify()
        assert found.check_polynomials == (h1, h2) and found.dimension == o.rank(G)
        for g, h in zip(found.generators, (h1, h2), strict=True):
            assert not o.mul([g], o.polyval(h, M)).any()
        # The ideal of g in F[x]/(g h) is a direct summand when g and h are coprime.
        assert found.has_complement == (h2.gcd((x**6 - 1) // h2).degree == 0)
        assert not dataclasses.replace(
            found, complement=None, certificate=o.random(18, 18)
        ).verify()
    with pytest.raises(roth.HypothesisError):
        coding.code_structure(G[:1], permutation, over=over)
    with pytest.raises(ValueError, match="no permutation"):
        coding.code_structure(G, [0] * 18, over=over)


def test_a_certificate_cannot_be_forged():
    """No Y passes where there is a complement, and one does where there is none."""
    for M, exists in [([[1, 0], [1, 0]], True), ([[1, 0], [1, 1]], False)]:
        found = coding.code_structure([[1, 0]], M, over=3)
        forged = (
            dataclasses.replace(found, complement=None, certificate=Y) for Y in all_matrices(3, 2)
        )
        assert found.has_complement == exists != any(claim.verify() for claim in forged)


@pytest.mark.parametrize("q", [2, 7, 16])
@pytest.mark.slow
def test_against_galois_registers(q):
    GF = galois.GF(q)
    f = galois.primitive_poly(q, 4)
    register = galois.FLFSR(f.reverse(), state=GF([1, 0, 1, 1]))
    sequence = register.step(60)
    assert coding.berlekamp_massey(sequence[:8]) == Poly(f) == Poly(register.characteristic_poly)
    jump = coding.jump_polynomial(roth.companion(f, 1), 50)
    assert roth.matmul(GF(list(jump.coeffs)), sequence[: jump.degree + 1]) == sequence[50]


def test_shortest_recurrences_by_exhaustion():
    for (bits,) in all_matrices(2, 1, 7):

        def fits(f, bits=bits):
            return not any(np.dot(f, bits[t : t + len(f)]) % 2 for t in range(8 - len(f)))

        f = coding.berlekamp_massey(bits, over=2)
        shorter = itertools.product((0, 1), repeat=max(0, f.degree - 1))
        assert fits(f.coeffs) and not (f.degree and any(fits((*g, 1)) for g in shorter))


@pytest.mark.parametrize("over", FIELDS, ids=label)
def test_every_field(over):
    o = Oracle(over)
    f = o.monic(5)
    sequence = roth.krylov(o.companion(f), o.eye(5)[0], 12, over=over)[-1]
    assert coding.berlekamp_massey(sequence, over=over) == f
    assert coding.berlekamp_massey([], over=over) == f**0
    A = o.with_factors([f * "x" + 1])
    assert same(o.mul(coding.jump_polynomial(A, -3, over=over)(A), o.power(A, 3)), o.eye(6))
    with pytest.raises(roth.SingularError):
        coding.jump_polynomial([[0]], -1, over=over)
