"""Domains to test over, and an oracle that uses python-flint's scalars and nothing of roth's."""

import itertools
import operator
from fractions import Fraction

import flint
import numpy as np

import roth

# Both sides of every change of storage or kernel, and the Mersenne primes.
PRIMES = [
    2, 3, 251, 257, 4093, 4099, 65521, 65537, 8388593, 8388617, 2**31 - 1, 2**32 - 5, 2**32 + 15,
    2**42 - 11, 2**42 + 15, 2**52 - 47, 2**52 + 21, 2**61 - 1, 2**63 - 25,
]  # fmt: skip
AES = roth.GF(256, modulus="x^8 + x^4 + x^3 + x + 1")
GCM = roth.GF(2**128, modulus="x^128 + x^7 + x^2 + x + 1")
FEW_FIELDS = [roth.GF(2), roth.GF(3), roth.GF(4), roth.GF(9), roth.GF(65521), roth.QQ]
NUMBER_FIELDS = [roth.CyclotomicField(4), roth.CyclotomicField(5), roth.NumberField("x^3 - 2")]
FIELDS = [
    *FEW_FIELDS, roth.GF(251), roth.GF(2**31 - 1), roth.GF(2**63 - 25), AES, roth.GF(2**16),
    roth.GF(3**7), roth.GF(251**2), roth.GF(2**64 - 2**32 + 1), roth.GF(2**255 - 19),
    roth.GF(3**20), GCM, roth.Zmod(7), *NUMBER_FIELDS,
]  # fmt: skip
RINGS = [roth.ZZ, roth.Zmod(4), roth.Zmod(12), roth.Zmod(49), roth.Zmod(6**30)]
DOMAINS = FIELDS + RINGS


def label(value):
    return repr(value)[:24] if isinstance(value, roth.Domain) else None


def same(A, B):
    A, B = np.asarray(A, object), np.asarray(B, object)
    return A.shape == B.shape and A.tolist() == B.tolist()


def all_matrices(q, m, n=None):
    n = m if n is None else n
    return np.array(list(itertools.product(range(q), repeat=m * n))).reshape(-1, m, n)


class Residue:
    """A rational polynomial modulo an irreducible one."""

    def __init__(self, f, modulus):
        self.f, self.modulus = f % modulus, modulus

    def _like(self, f):
        return Residue(f, self.modulus)

    def __add__(self, other):
        return self._like(self.f + other.f)

    def __sub__(self, other):
        return self._like(self.f - other.f)

    def __mul__(self, other):
        return self._like(self.f * other.f) if isinstance(other, Residue) else NotImplemented

    def __neg__(self):
        return self._like(-self.f)

    def __pow__(self, e):
        return self._like(self.f**e)

    def __rtruediv__(self, one):
        return self._like(one * self.f.xgcd(self.modulus)[1])

    def __truediv__(self, other):
        return self * (1 / other)

    def __eq__(self, other):
        return self.f == getattr(other, "f", other)


def rational_polynomial(coefficients):
    return flint.fmpq_poly([flint.fmpq(int(c.numerator), int(c.denominator)) for c in coefficients])


class Oracle:
    """Schoolbook linear algebra on arrays of the users' scalars."""

    def __init__(self, domain, seed=0):
        self.domain, self.rng = domain, np.random.default_rng(seed)
        self.p, self.q = domain.characteristic, domain.order
        if isinstance(domain, roth.NumberField):
            modulus = rational_polynomial(domain.modulus.coeffs)
            powers = [domain.generator**k for k in range(domain.degree)]
            self.element = lambda x: Residue(
                rational_polynomial(getattr(x, "coeffs", [x])), modulus
            )
            self.scalar = lambda e: sum(map(operator.mul, powers, e.f.coeffs()), powers[0] * 0)
        elif domain is roth.QQbar:  # which has no arithmetic but roth's
            self.element = self.scalar = roth.QQbar
        elif self.q is None:
            self.element = lambda x: flint.fmpq(int(x.numerator), int(x.denominator))
            self.scalar = lambda e: Fraction(int(e.p), int(e.q))
        elif self.q == self.p:
            context = flint.fmpz_mod_ctx(self.q)
            self.element, self.scalar = lambda x: context(int(x)), int
        else:
            modulus = flint.fmpz_mod_poly_ctx(self.p)(list(domain.modulus.coeffs))
            context = flint.fq_default_ctx(modulus=modulus)
            places = [self.p**i for i in range(domain.degree)]
            self.element = lambda x: context([int(x) // place % self.p for place in places])
            self.scalar = lambda e: sum(map(lambda c, v: int(c) * v, e.to_list(), places))

    def _map(self, function, A):
        A = np.asarray(A, object)
        return np.fromiter(map(function, A.flat), object).reshape(A.shape)

    def lift(self, A):
        return self._map(self.element, A)

    def lower(self, A):
        return self._map(self.scalar, A)

    def random(self, *shape):
        size = int(np.prod(shape))
        if self.q is None:
            values = self.rng.integers(-4, 5, size).tolist()
            if self.domain.is_field:
                values = [Fraction(x, int(self.rng.choice([1, 1, 1, 2, 3]))) for x in values]
            if isinstance(self.domain, roth.NumberField):
                a, steps = self.domain.generator, self.rng.integers(-2, 3, size).tolist()
                values = [
                    x + k * a ** (1 + i % 3)
                    for i, (x, k) in enumerate(zip(values, steps, strict=True))
                ]
        else:
            values = [int.from_bytes(self.rng.bytes(40)) % self.q for _ in range(size)]
        return np.array(values, object).reshape(shape)

    def mul(self, first, *others):
        result = self.lift(first)
        for other in others:
            other = self.lift(other)
            result = (
                result.dot(other)
                if len(other)
                else self.lift(self.zeros(len(result), other.shape[1]))
            )
        return self.lower(result)

    def add(self, A, *others):
        return self.lower(sum(map(self.lift, others), self.lift(A)))

    def neg(self, A):
        return self.lower(-self.lift(A))

    def sub(self, A, B):
        return self.add(A, self.neg(B))

    def scale(self, c, A):
        return self.lower(self._map(lambda x: self.element(c) * self.element(x), A))

    def zeros(self, m, n):
        return np.zeros((m, n), object)

    def eye(self, n):
        return np.eye(n, dtype=object)

    def power(self, A, e):
        return self.mul(self.eye(len(A)), *[A] * e)

    def trace(self, A):
        return self.scalar(sum(self.lift(A).diagonal(), self.element(0)))

    def kron(self, A, B):
        if not np.size(A) or not np.size(B):
            return self.zeros(*np.multiply(np.shape(A), np.shape(B)))
        return self.lower(np.kron(self.lift(A), self.lift(B)))

    def polyval(self, f, A):
        result = self.zeros(len(A), len(A))
        for c in reversed(getattr(f, "coeffs", f)):
            result = self.add(self.mul(result, A), self.scale(c, self.eye(len(A))))
        return result

    def rref(self, A):
        M, rank = self.lift(A), 0
        for j in range(M.shape[1]):
            below = [i for i in range(rank, len(M)) if M[i, j] != 0]
            if below:
                M[[rank, below[0]]] = M[[below[0], rank]]
                M[rank] = M[rank] * np.array([1 / M[rank, j]], object)
                for i in set(range(len(M))) - {rank}:
                    M[i] = M[i] - M[rank] * M[i, j : j + 1]
                rank += 1
        return self.lower(M), rank

    def rank(self, A):
        return self.rref(A)[1]

    def inv(self, A):
        return self.rref(np.hstack([A, self.eye(len(A))]))[0][:, len(A) :]

    def det(self, A):
        """By Leibniz's formula."""
        M, total = self.lift(A), self.element(0)
        for order in itertools.permutations(range(len(M))):
            term = self.element(1)
            for i, j in enumerate(order):
                term = term * M[i, j]
            odd = sum(a > b for a, b in itertools.combinations(order, 2)) % 2
            total = total - term if odd else total + term
        return self.scalar(total)

    def conjugate(self, F):
        """By random elementary similarities, which exist over every ring."""
        M, n = self.lift(F), len(F)
        for _ in range(3 * n if n > 1 else 0):
            i, j = self.rng.choice(n, 2, replace=False)
            c = self.lift(self.random(1) if self.q else self.rng.choice([-1, 1], 1))
            M[i] = M[i] + c * M[j]
            M[:, j] = M[:, j] - c * M[:, i]
        return self.lower(M)

    def monic(self, degree):
        return roth.Poly([*self.random(degree), 1], over=self.domain)

    def companion(self, f):
        L = np.eye(f.degree, k=-1, dtype=object)
        if f.degree:
            L[:, -1] = self.neg(f.coeffs[:-1])
        return L

    def diagonal(self, *blocks):
        n, at = sum(len(block) for block in blocks), 0
        F = self.zeros(n, n)
        for block in blocks:
            F[at : at + len(block), at : at + len(block)] = block
            at += len(block)
        return F

    def with_factors(self, factors):
        return self.conjugate(self.diagonal(*map(self.companion, factors)))

    def factor_chain(self, n):
        """Random invariant factors of total degree n, with many repeated roots."""
        x = roth.Poly("x", over=self.domain)
        factors, f = [], x**0
        while (left := n - sum(g.degree for g in factors)) > 0:
            step = [x**0, x, x + 1, x * x + x + 1, self.monic(1)][self.rng.integers(5)]
            if f.degree > left:
                factors[-1] *= self.monic(left)
            elif 0 < (f * step).degree <= left:
                f *= step
                factors.append(f)
        return tuple(reversed(factors))

    def structured(self, n):
        return self.with_factors(self.factor_chain(n))
