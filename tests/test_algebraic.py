"""Algebraic numbers and their fields, against floating point, SymPy and python-flint."""

import cmath
import io
import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from support import NUMBER_FIELDS, Oracle, label, same

import roth
from roth import QQ, Algebraic, NumberField, Poly, QQbar

x = sympy.Symbol("x")
SAMPLES = {
    "1/2 + sqrt(5)/2": (1 + 5**0.5) / 2, "1 - 2i": 1 - 2j,
    "-1/2 + sqrt(3)*i/2": cmath.exp(2j * math.pi / 3),
    "2^(1/3)": 2 ** (1 / 3), "zeta5": cmath.exp(2j * math.pi / 5), "-3/7": -3 / 7,
    "sqrt(2) + sqrt(3)": 2**0.5 + 3**0.5,
    "root(x^3 - x - 1, -0.6624+0.5623i)": -0.662358978622373 + 0.562279512062301j,
}  # fmt: skip


def close(value, expected):
    return np.allclose(np.array(value, object).astype(complex), expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("text", SAMPLES)
def test_text_pickles_and_sympy(text):
    z = Algebraic(text)
    assert repr(z) == text and close(z, SAMPLES[text])
    assert close(z.conjugate(), np.conj(SAMPLES[text]))
    for y in (z, z * z - 3 * z, 1 / (z + 5)):
        copy = pickle.loads(pickle.dumps(y))
        assert copy == y == Algebraic(repr(y)) and copy.domain is y.domain
        assert y.minpoly()(y) == 0 and y.minpoly().is_irreducible()
    assert Algebraic(z.to_sympy()) == z and hash(Algebraic(z.to_sympy())) == hash(z)
    expected = sympy.Poly(sympy.minpoly(z.to_sympy(), x)).monic()
    assert z.minpoly() == Poly(expected, QQ)


def test_roots_of_unity_print_as_such():
    roots = [root for root, _ in Poly("x^3 - i", QQbar).roots() + Poly("x^2 - i", QQbar).roots()]
    assert [Algebraic(repr(root)) for root in roots] == roots
    assert {"zeta8", "zeta8^5", "-i"} <= set(map(repr, roots))


def test_fields_meet_in_their_compositum():
    for (s, u), (t, v) in itertools.combinations(SAMPLES.items(), 2):
        a, b = Algebraic(s), Algebraic(t)
        assert close([a + b, a - b, a * b, a / b], [u + v, u - v, u * v, u / v])
        assert a + b - b == a != b and hash(a * b / a) == hash(b) and a * b == b * a


def test_principal_roots():
    assert (
        Algebraic("sqrt(2)") * Algebraic("sqrt(3)") == Algebraic("sqrt(6)") != Algebraic("-sqrt(6)")
    )
    assert Algebraic("sqrt(-2)") * Algebraic("sqrt(-3)") == Algebraic("-sqrt(6)")
    assert Algebraic("sqrt(3 + 2sqrt(2))") == Algebraic("1 + sqrt(2)")
    assert Algebraic("sqrt(1 - sqrt(2))").conjugate() == -Algebraic("sqrt(1 - sqrt(2))")
    for text, z in {
        "-8": -8 + 0j,
        "i": 1j,
        "-1 - i": -1 - 1j,
        "1 - sqrt(2)": 1 - 2**0.5 + 0j,
    }.items():
        assert close(
            [Algebraic(f"({text})^({k}/3)") for k in (1, -2)], [z ** (1 / 3), z ** (-2 / 3)]
        )
    for value in (
        sympy.cos(sympy.pi / 7),
        sympy.GoldenRatio,
        sympy.exp(3 * sympy.pi * sympy.I / 5),
    ):
        assert close(Algebraic(value), complex(value))
    for k in range(3):
        root = sympy.CRootOf(x**3 - 4 * x - 16, k)
        assert close(Algebraic(root), complex(root)) and Algebraic(root).to_sympy() == root


def test_numbers_that_floats_cannot_tell_apart():
    tiny = (Algebraic("sqrt(2)") - 1) ** 400
    assert complex(tiny) == float(sympy.N((sympy.sqrt(2) - 1) ** 400, 30)) and tiny != 0
    assert complex(Algebraic("1 + i") * tiny + 1).imag == complex(tiny).real
    assert complex(Algebraic("zeta8") ** 2) == 1j and float(Algebraic("zeta8 + 1/zeta8")) == 2**0.5
    f = Poly(f"x^5 - 2({10**30}x - 1)^2", QQbar)  # two roots agree to 75 digits
    roots = [root for root, _ in f.roots()]
    assert len(set(roots)) == 5 and len({complex(root) for root in roots}) == 4
    assert [Algebraic(repr(root)) for root in roots] == roots == pickle.loads(pickle.dumps(roots))


def test_python_and_numpy_numbers():
    i = Algebraic("i")
    assert {1 + 2j: "z", Fraction(1, 2): "q", 3: "n"}.keys() == {1 + 2 * i, i / i / 2, 2 - i * i}
    assert np.int8(2) * i == 2j == i + i and (np.array([1j, 2]) * i).tolist() == [-1, 2j]
    assert int(i * i) == -1 and i**-1 == -i and (i + 1).coeffs == (1, 1)
    for wrong in (lambda: i + 0.5, lambda: i < i, lambda: i ** Fraction(1, 2)):
        with pytest.raises(TypeError):
            wrong()
    with pytest.raises(ZeroDivisionError):
        1 / (i - i)
    with pytest.raises(roth.LimitError):
        (1 + i) ** 10**12


def test_names_and_embeddings():
    K = NumberField("2x^3 - 4")
    assert K is Poly("x", "QQ(a, a^3 - 2)").domain and K.modulus == Poly("x^3 - 2", QQ)
    assert close(K.generator, 2 ** (1 / 3)) and K("a^2 + 1/2").coeffs == (Fraction(1, 2), 0, 1)
    L = NumberField("x^3 - 2", "b", -1 - 1j)
    assert close(L("b"), 2 ** (1 / 3) * cmath.exp(-2j * math.pi / 3)) and L.generator != K.generator
    assert close(NumberField("x^4 + 3x^2 + 1").generator, 1j * (1 + 5**0.5) / 2)
    for field in (
        K,
        L,
        QQbar,
        *map(roth.CyclotomicField, (1, 2, 4, 8)),
        Algebraic("sqrt(-12)").domain,
    ):
        assert Poly("x", repr(field)).domain is field is pickle.loads(pickle.dumps(field))
    assert roth.CyclotomicField(8)("sqrt(2)").coeffs == (0, 1, 0, -1)
    assert roth.det([[K.generator, 1], [Algebraic("i"), 1]]).domain.degree == 6
    assert roth.det(sympy.Matrix([[sympy.I, 1], [2, sympy.sqrt(2)]]), over=QQbar) == Algebraic(
        "sqrt(-2) - 2"
    )
    assert roth.det(np.array([[1j, 2], [3, 4 - 1j]]), over="QQ(i)") == -5 + 4j
    assert roth.to_sympy([["i", "1/2"]]) == sympy.Matrix([[sympy.I, sympy.S.Half]])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: NumberField("x^2 - 1"), "reducible"),
        (lambda: NumberField("3"), "positive degree"),
        (lambda: NumberField("x^2 - 2", "i"), "means something else"),
        (lambda: NumberField("x^2 - 2", embedding=1j), "equally near"),
        (lambda: NumberField("x^2 - 2", embedding=math.nan), "finite"),
        (lambda: roth.CyclotomicField(10**15), "limit"),
        (lambda: roth.det([["sqrt(2)"]], over="QQ(i)"), r"sqrt\(2\) is not in QQ\(i\)"),
        (lambda: roth.det([[Algebraic("i")]], over=QQ), "irrational"),
        (lambda: roth.det([[Algebraic("i")]], over=7), "irrational"),
        (lambda: roth.det([[0.5j]], over=QQbar), "not an integer"),
        (lambda: roth.det([[sympy.pi]], over=QQbar), "no algebraic number"),
        (lambda: roth.det([[1j]], over=QQ), "QQbar"),
        (lambda: Poly("x", "QQ(i)").to_flint(), "python-flint"),
        (lambda: roth.embed([1], 8, over=4), "no field that contains"),
        (lambda: roth.embed(["i"], "QQ(sqrt(2))", over="QQ(i)"), "is not in"),
        (lambda: roth.dft([1, 2, 3], over="QQ(i)"), "QQbar"),
        *(
            (lambda text=text: Algebraic(text), "cannot read|limit")
            for text in ("", "1 2", "a", "(1", "1/0", "2^i", "(" * 999, "2^(1/9999)", "9^9^9^9")
        ),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(roth.RothError, match=cause):
        call()


@pytest.mark.slow
def test_factors_agree_with_sympy():
    for root, f in itertools.product(
        (sympy.I, sympy.sqrt(2) + sympy.I, sympy.root(2, 3)),
        ((x**4 + 1) * (x**2 - 2) ** 2, x**6 - 4, x**4 - 10 * x**2 + 1),
    ):
        K, f = (
            NumberField(sympy.minpoly(root, x), embedding=complex(root)),
            f * (x**2 - root) * (x - root) ** 2,
        )
        expected = sympy.Poly(f, x, extension=root).factor_list()[1]
        assert dict(Poly(f, K).factor()) == {Poly(g.monic().as_expr(), K): e for g, e in expected}


@pytest.mark.parametrize(
    ("f", "over", "degree"),
    [
        ("x^3 - 2", QQ, 6), ("x^3 - 3x + 1", QQ, 3), ("x^4 - 2", "QQ(i)", 8), ("x^5 - 2", QQ, 20),
        ("x^4 - x - 1", QQ, 24), ("x^6 - 5x^4 + 6x^2", QQ, 4), ("x^3 - i", QQbar, 4),
        ("x^11 - 1", QQ, 10),
        ("x^5 - x - 1", QQ, 120), ("x^5 + x^4 + 1", 2, 6), ("x^3 + 2", 4, 6),
    ],
)  # fmt: skip
def test_splitting_fields(f, over, degree):
    f = Poly(f, over)
    g = roth.embed(f, L := roth.splitting_field(f))
    assert L.degree == degree and math.prod((Poly("x", L) - a) ** e for a, e in g.roots()) == g


def test_embed_is_a_homomorphism():
    for small, large in [(4, 64), (9, roth.GF(81, "smallest")), (roth.GF(8, 13), 512), (7, 49)]:
        A, B = Oracle(roth.GF(small) if isinstance(small, int) else small).random(2, 3, 3)
        a, b, c = (roth.embed(M, large, over=small) for M in (A, B, roth.matmul(A, B, over=small)))
        assert same(roth.matmul(a, b, over=large), c) and len(set(a.flat)) == len(set(A.flat))
    assert roth.embed("sqrt(2)", "QQ(zeta8)", over="QQ(sqrt(2))").coeffs == (0, 1, 0, -1)


@pytest.mark.parametrize(
    "K", [*NUMBER_FIELDS, NumberField("3x^2 - 1"), NumberField("x^7 - x - 1")], ids=label
)
def test_modular_images(K):
    """With the first prime in denominators and in a minor. Few primes split the last field."""
    oracle, p = Oracle(K), 2**62 - 57
    A = oracle.mul(oracle.random(6, 5), oracle.random(5, 7))
    for M in (A, A * Fraction(1, p), np.vstack([A[:4], A[0] + p * A[4]])):
        assert same(roth.rref(M, over=K), oracle.rref(M)[0]) and roth.rank(M, over=K) == 5
    f, g = oracle.monic(2), oracle.monic(1)
    for factors in [(f * g, f, f), (f * (f + p), f), (f * (f + p) * g,)]:
        found = roth.cyclic_decomposition(oracle.with_factors(factors), over=K)
        assert found.invariant_factors == factors and found.verify()
    unlucky = oracle.diagonal(*map(oracle.companion, (f, f + p, g)))
    assert roth.invariant_factors(unlucky, over=K) == (f * (f + p) * g,)


@pytest.mark.parametrize(
    "text",
    [
        "1 + 2i  sqrt(2)/2\n-i 3", "1+2i,sqrt(2)/2\r\n-i,3\r\n", '"1 + 2*I";"2^(-1/2)"\n"-I";3',
        "Matrix([[1 + 2*I, sqrt(2)/2], [-I, 3]])", "A = [1+2i, sqrt(2)/2; -1i, 3];",
        "# a title\n[[1. +2.j sqrt(2)/2]\n [0. -1.j 3.+0.j]]",
        " (1.0e+00+2.0e+00j) 1/sqrt(2)\n (-0.0e+00-1.0e+00j)  (3.0e+00+0.0e+00j)",
    ],
)  # fmt: skip
def test_reading_files(text):
    for over in (QQbar, "QQ(zeta8)"):
        A = roth.io.read_matrix(io.StringIO(text), over)
        assert A.tolist() == [[1 + 2j, Algebraic("sqrt(2)/2")], [-1j, 3]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("i 1\n2", "line 2: it has 1 entries"), ("i 1\n2 b", "line 2: cannot read"),
        ("i 0.5", "line 1: '0.5' is not an integer"), ("[[i, 1], 2]", "outside the rows"),
        ("[[i, 1], [2, 3]", "outside the rows"), ("i,,1", "cannot read"),
        ("sqrt(2) i", "is not in"), ("my matrix\ni 1\n2 3", "line 1: cannot read"),
        ("i,j\n1,2", "line 1: cannot read"),
    ],
)  # fmt: skip
def test_damaged_files(text, cause):
    with pytest.raises(roth.InputError, match=cause):
        roth.io.read_matrix(io.StringIO(text), "QQ(i)")


def test_files_and_proofs_come_back(tmp_path):
    A = [[0, 1, 0], [0, 0, 1], [1, "i", 0]]
    K = NumberField("x^6 + 3", "t", 1j)
    for over, M in [(QQbar, A), ("QQ(i)", A), (K, [[K("t"), 1], [2, K("t^4/3")]])]:
        form = roth.jordan_form(M, over=over)
        for name in ("Q.txt", "Q.csv"):
            roth.io.write_matrix(tmp_path / name, form.transform)
            assert same(roth.io.read_matrix(tmp_path / name, over), form.transform)
        stack = np.array([M, M], object)
        for found in (form, roth.roth_check(M, M, M, over=over), roth.batch.inv(stack, over=over)):
            roth.io.save(tmp_path / "proof.json", found)
            assert roth.io.load(tmp_path / "proof.json").verify()
            assert pickle.loads(pickle.dumps(found)).verify()
        roth.io.save(tmp_path / "proof.json", form)
        assert roth.io.load(tmp_path / "proof.json") == form
    with pytest.raises(roth.InputError, match="irrational"):
        roth.io.write_matrix(tmp_path / "Q.mtx", form.transform)


def test_the_command(command, tmp_path):
    (tmp_path / "A").write_text("1 1\n1 0")
    assert "--extend" in command("form A --over QQ --kind jordan")[1]
    status, out, _ = command("form A --over QQ --kind jordan --extend -o proof.json")
    assert status == 0 and "over QQbar" in out and "1/2 + sqrt(5)/2" in out and "~ 1.61803" in out
    assert command("verify proof.json")[0] == 0
    proof = tmp_path / "proof.json"
    proof.write_text(proof.read_text().replace("@2.2361", "@-2.2361", 1))
    assert command("verify proof.json")[0] == 1
    np.save(
        tmp_path / "stack.npy", np.array([[[1j, 1], [0, 1]], [[1, 0], [1, 1j]], [[0, 1], [1, 0]]])
    )
    for operation in ("cyclic-decomposition", "invariant-factors"):
        out = command(f"batch {operation} stack.npy --over QQ(i) -o {operation}")[1]
        assert "2  x^2 + (-1 - i)x + i" in out and command(f"verify {operation}")[0] == 0
