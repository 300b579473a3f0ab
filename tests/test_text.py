"""One grammar reads every polynomial, number and domain, and reads back what is printed."""

import random
import tracemalloc
from fractions import Fraction

import pytest
import sympy
from support import DOMAINS, label, same
from test_reading import read

import roth
from roth import Algebraic, NumberField, Poly

NAMES = [
    "a",
    "e",
    "E",
    "e1",
    "e2x",
    "j",
    "X",
    "ax",
    "alpha",
    "\u03b1",
    "_",
    "b_2",
    "a\u00b2",
    "zeta",
    "o",
]
MODULI = ["x^2 - 2x - 1", "x^3 + 2x - 1", "3x^3 - 2x^2 + 5x + 1", "x^4 + 12x^3 + 2x + 2", "x - 2"]


def domain_of(text):
    return Poly("1", text).domain


@pytest.mark.parametrize("name", NAMES)
def test_a_field_reads_back_whatever_its_generator_is_called(name):
    rng = random.Random(name)
    for modulus in MODULI:
        K = NumberField(modulus, name, rng.choice([None, -9 + 1j, -1 - 9j]))
        assert domain_of(repr(K)) is K
        a = K.generator
        elements = [
            sum(a**k * Fraction(rng.randint(-3, 3), rng.choice([1, 1, 2])) for k in range(4))
            for _ in range(6)
        ] + [2 * a - 1, 2 * a + 1, a]
        assert [K(repr(x)) for x in elements] == elements
        assert Poly(str(f := Poly(elements, K)), K) == f


@pytest.mark.parametrize(
    ("modulus", "name"),
    [("x^2 + 1", "I"), ("x^2 + 1", "zeta4"), ("x^2 + 1", "sqrt(-1)"), ("x^2 - 8", "sqrt(8)"),
     ("x^2 + 3", "sqrt(-3)"), ("x - 2", "sqrt(4)"), ("x^4 + 1", "zeta8"), ("x + 1", "zeta2")],
)  # fmt: skip
def test_so_does_one_whose_generator_has_a_meaning(modulus, name):
    K = NumberField(modulus, name)
    assert domain_of(repr(K)) is K and K(repr(3 * K.generator - 1)) == 3 * K.generator - 1


@pytest.mark.parametrize("over", DOMAINS, ids=label)
def test_every_domain_has_the_same_grammar(over):
    x = Poly([0, 1], over)
    assert domain_of(repr(over)) is over
    assert Poly("x\u00b3 + x\u00b9\u2070 \u2212 1", over) == x**3 + x**10 - 1
    assert Poly("(x + 1)^2 (x - 1)", over) == (x + 1) * (x + 1) * (x - 1)
    assert Poly("e^2 + 1e - 1", over) == Poly("e**2+1e-1", over) == x * x + x - 1
    assert Poly("(t + 1)^40 * (t - 1)^30", over) == (x + 1) ** 40 * (x - 1) ** 30


def test_e_is_a_name_or_an_exponent():
    K = domain_of("QQ(e, e^2 - 2e - 1)")
    assert K is domain_of("QQ(e,e^2-2e-1)") and K.modulus.coeffs == (-1, -2, 1)
    assert K("2e-1") == 2 * K.generator - 1
    assert Algebraic("2e-1") == Fraction(1, 5) == Poly("x + 2e-1", "QQ(i)").coeffs[0]
    assert Poly("2e-1", 7).coeffs == (6, 2)
    assert Algebraic("root(e^2 - 2e-1, 2)") == Algebraic("1 + sqrt(2)")


def test_numbers_in_a_polynomial():
    assert Poly("2^3", "QQ").coeffs == (8,) and Poly("1.5x", "QQ").coeffs == (0, Fraction(3, 2))
    assert Poly("2^2 + 2*3x", 4).coeffs == (3, 1) and Poly("6x/2", 7).coeffs == (0, 3)
    for text, over in [("x/2", 7), ("1.5x", 7), ("1.5x", "ZZ"), ("2^-1", 7), ("sqrt(2)", "QQ")]:
        with pytest.raises(roth.InputError):
            Poly(text, over)


def test_generators_in_any_order():
    for text in ("QQ(i, sqrt(2))", "QQ(sqrt(2), i)", "QQ(zeta8, i)", "QQ(I, 1 + i, sqrt(-2))"):
        K = domain_of(text)
        assert K.degree == 4 and K("zeta8") ** 2 == K("i")
    assert domain_of("QQ(i, root(x^3 - 2, 1.26))").degree == 6
    for text in ("QQ(a, a^2 - 2 3)", "GF(2 3)", "1 3", "QQ(i, i^2 - 2, 5, 6, x)"):
        with pytest.raises(roth.InputError):
            domain_of(text)


def test_shifts_and_files_use_it_too():
    def checks(a):
        return roth.coding.bivariate_bicycle(a, "1", (4, 3), over=3).HX

    assert same(checks("x\u00b3 + xy\u207b\u00b9"), checks("x^3 + x*y^2"))
    assert same(checks("(1 + x)(1 - y)"), checks("1 + x - y - xy"))
    assert same(checks("(x + y)^(3^40)"), checks("x + 1"))
    assert same(read("a\u00b2 a+1\n1 2*a^2", 9), [[4, 4], [1, 8]])


@pytest.mark.parametrize("over", [2, 3, 16, 251, 2**89 - 1, "Zmod(10)"])
def test_integers_as_polynomials(over):
    rng, q = random.Random(1), domain_of(over).order
    for length in (0, 1, 5, 700):
        coefficients = [rng.randrange(q) for _ in range(length)]
        f, n = Poly(coefficients, over), sum(c * q**k for k, c in enumerate(coefficients))
        assert f.to_integer() == n and Poly.from_integer(n, over) == f
        assert Poly(hex(n), over) == Poly(bin(n), over) == Poly.from_integer(oct(n), over) == f


def test_crc_polynomials():
    assert Poly("0x11021", 2) == Poly("x^16 + x^12 + x^5 + 1", 2)
    assert not Poly("0x", 2)
    assert roth.GF(256, "0x11B") is roth.GF(256, 0x11B)
    for wrong in (
        lambda: Poly(0x11021, 2),
        lambda: Poly.from_integer(-1, 2),
        lambda: Poly.from_integer(5),
        lambda: Poly("0x11", "ZZ"),
        lambda: Poly("x", "QQ").to_integer(),
    ):
        with pytest.raises(roth.InputError):
            wrong()


def test_only_the_domains_of_sympy_that_are_ours():
    y = sympy.Symbol("y")
    for foreign in (sympy.ZZ_I, sympy.ZZ[y], sympy.QQ.frac_field(y), sympy.RR, sympy.CC, sympy.EX):
        with pytest.raises(roth.InputTypeError, match="no such ring"):
            roth.roth_check([[4]], [[2]], [[1]], over=foreign)
    A, D = (sympy.Matrix([[k]]).to_DM().convert_to(sympy.ZZ_I) for k in (4, 2))
    for C in ([[1]], sympy.Matrix([[1]]).to_DM()):
        with pytest.raises(roth.InputError, match="ZZ_I"):
            roth.roth_check(A, D, C)
    assert roth.roth_check(A, D, [[1]], over=sympy.QQ_I).solution[0, 0] == Fraction(1, 2)


@pytest.mark.parametrize(
    "call",
    [
        lambda: domain_of("QQ(a, a^4000000 - 2)"),
        lambda: domain_of("QQ(a, (a + 1)^4000000 - 2)"),
        lambda: NumberField("x^4000000 - 2"),
        lambda: Algebraic("root(x^4000000 - 2, 1)"),
        lambda: Algebraic("i^9^9^7"),
        lambda: Algebraic("3^(2^60)"),
        lambda: Algebraic("1 + sqrt(2)") ** 9**9**6,
        lambda: Poly("(x + 1)^9^9", 7),
        lambda: Poly("2^9^9^7", 7),
        lambda: Poly.from_integer(1 << 2**23, 2),
        lambda: roth.coding.lift([[0, 1]], 2**30, sparse=True),
    ],
)
def test_a_limit_comes_before_anything_is_expanded(call):
    tracemalloc.start()
    try:
        with pytest.raises(roth.LimitError):
            call()
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()


def test_a_root_of_unity_has_every_power():
    assert Algebraic("i") ** 9**9**6 == Algebraic("i^9^9^4") == 1j
    assert Algebraic("zeta7") ** -(7**99 + 1) == 1 / Algebraic("zeta7")
