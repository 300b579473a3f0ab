import math
import pickle
from fractions import Fraction

import flint
import numpy as np
import pytest
from support import DOMAINS, FIELDS, Oracle, label, same

import roth
from roth import Poly
from roth._arithmetic.factoring import factor_power_less_one


@pytest.mark.parametrize("over", DOMAINS, ids=label)
def test_ring_operations(over):
    o = Oracle(over)
    f, g, A = o.monic(7) * 3 + 1 if over.order != 2 else o.monic(7), o.monic(3), o.random(3, 3)
    assert same(f(A), o.polyval(f, A))
    assert same((f * g - f)(A), o.sub(o.mul(f(A), g(A)), f(A)))
    assert same(f(g)(A), o.polyval(f, o.polyval(g, A)))
    assert f(A[0, 0]) == o.polyval(f, A[:1, :1])[0, 0]
    quotient, remainder = divmod(f, g)
    assert quotient * g + remainder == f and remainder.degree < 3
    assert pow(f, 5, g) == f * f * f * f * f % g and pow(f, 0, g) == f**0 == Poly(1, over)
    assert (f * g).derivative() == f.derivative() * g + f * g.derivative()
    native = [] if isinstance(over, roth.NumberField) else [Poly(f.to_flint(), over)]
    for copy in (pickle.loads(pickle.dumps(f)), Poly(str(f), over), *native):
        assert copy == f and hash(copy) == hash(f)


@pytest.mark.parametrize("over", FIELDS, ids=label)
def test_gcd_and_factor(over):
    o = Oracle(over)
    f, g, h = o.monic(3), o.monic(2), o.monic(2)
    d, s, t = (f * h).xgcd(g * h)
    assert d == s * f * h + t * g * h == (f * h).gcd(g * h) and not d % h
    product = Poly(1, over)
    for factor, exponent in (f * h * h).factor():
        assert factor.is_irreducible() and factor.coeffs[-1] == 1
        product *= factor**exponent
    assert product == f * h * h


def test_text():
    assert Poly("x^3 + x + 1", over=2).coeffs == (1, 1, 0, 1)
    assert Poly("-2*t**2 + t + t - 7", over=5).coeffs == (3, 2, 3)
    assert Poly("x^2 - 3x", over=9).coeffs == (0, 6, 1)
    assert Poly("x^2/2 - 3/4 x", over="QQ").coeffs == (0, Fraction(-3, 4), Fraction(1, 2))
    assert str(Poly([Fraction(-1, 2), 0, Fraction(2, 3), -1], "QQ")) == "-x^3 + (2/3)x^2 - 1/2"
    assert (str(Poly([], 7)), Poly([0, 7], 7).degree) == ("0", -1)
    assert len(repr(Poly([1] * 999, 2))) < 200 < len(str(Poly([1] * 999, 2)))
    assert Poly(str(huge := Poly([10**5000, 1], "ZZ")), "ZZ") == huge
    assert np.int64(2) * Poly("x", 7) == Poly("2x", 7)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "x +",
        "x y",
        "x + y",
        "x^-1",
        "x^(1/2)",
        "1/x",
        "1/0",
        "__import__('os')",
        "x 2",
        "(x",
        "x^x",
    ],
)
def test_bad_text(text):
    with pytest.raises(roth.RothError, match="polynomial"):
        Poly(text, over="QQ")


def test_errors():
    x = Poly("x", over=7)
    with pytest.raises(ZeroDivisionError):
        x % 0
    with pytest.raises(ValueError, match="disagree"):
        x + Poly("x", over=5)
    with pytest.raises(AttributeError):
        x.coeffs = (1,)
    with pytest.raises(ValueError, match="no inverse"):
        pow(x, -1, x * x)
    for too_large in (lambda: x ** (10**12), lambda: Poly("x^1000000000000", 7)):
        with pytest.raises(roth.LimitError):
            too_large()
    with pytest.raises(ValueError, match="needs a field"):
        Poly("x", "Zmod(6)") // Poly("2x", "Zmod(6)")
    with pytest.raises(ValueError, match="needs a field"):
        Poly("x^2 + x", "Zmod(6)").factor()


def test_the_primes_of_the_fermat_numbers_are_known():
    found = factor_power_less_one(2, 4096)
    assert not found.parts and math.prod(found.primes.elements()) == 2**4096 - 1
    assert len(found.primes) == 25 and all(flint.fmpz(p).is_probable_prime() for p in found.primes)


def test_the_polynomial_of_xorshift1024_is_primitive():
    """Its step is from Vigna, "An experimental exploration of Marsaglia's xorshift generators"."""
    state, bits, mask = list(range(1, 17)), [], 2**64 - 1
    for p in range(2048):
        first, second = state[p % 16], state[(p + 1) % 16]
        second ^= second << 31 & mask
        state[(p + 1) % 16] = second ^ first ^ second >> 11 ^ first >> 30
        bits.append(state[(p + 1) % 16] & 1)
    f = roth.coding.berlekamp_massey(bits, over=2)
    assert f.degree == 1024 and f.is_primitive(timeout=0)
    cubes = roth.minpoly(roth.matrix_power(roth.companion(f), 3, over=2), over=2)
    assert cubes.is_irreducible() and not cubes.is_primitive(timeout=0)
