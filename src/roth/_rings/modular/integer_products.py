"""Products of integer arrays, modulo as many primes as a bound on the result asks for."""

from ..._arithmetic.lattices import times, to_array, to_flint
from ..._arithmetic.remainders import digit_product, from_residues, height, narrowed
from ..._arithmetic.scalars import Array
from .moduli import centred, field_past, fields_past, image, images

FEW_TERMS = 4000  # NumPy's own loop is done with these before a kernel is set up
LEAST_SIDE = 12  # of a product that pays for converting long entries
BITS_FOR_A_ROW = 40  # converting is quadratic in the length, and the product only linear
MOST_RESIDUES = 2**27
MOST_SHIFTED = 2**23  # digits of the copies that `digit_product` makes


def suits_the_kernels(A: Array, B: Array, bound: int) -> bool:
    side, bits = min(*A.shape, B.shape[1]), bound.bit_length()
    is_modest = (
        bits <= BITS_FOR_A_ROW * side
        and max(A.size, B.size, len(A) * B.shape[1]) * bits < 23 * MOST_RESIDUES
    )
    return bits <= 61 or (side >= LEAST_SIDE and is_modest)


def _suits_digits(m: int, k: int, n: int, left_bits: int, right_bits: int) -> bool:
    """Whether a product by digits beats the estimates for primes and for python-flint."""
    a, b = (4 * (bits // 64 + 1) for bits in (left_bits, right_bits))
    if 0 in (m, k, n) or k * a * n * (a + b) > MOST_SHIFTED:
        return False
    modular = (a + b) * (8 + 42_000 / (m * n)) + k * (a + b) * (4 / m + 4 / n)
    cost = k * a * (a + b) * (1 / 25 + 1 / m)
    return cost < min(modular, 400 + k * (15 + a * b / 32))


def rough_product(a: int, b: int) -> int:
    """An upper bound on a b, since Python takes minutes over the product of huge numbers."""
    bits = a.bit_length() + b.bit_length()
    return a * b if bits < 2**14 else 1 << bits


def product_bound(A: Array, B: Array) -> int:
    """Bounds the entries of the product, and also those of its factors."""
    return rough_product(max(1, height(A)), max(1, height(B))) * max(1, len(B))


def integer_product(A: Array, B: Array, bound: int | None = None) -> Array:
    """The product of `narrowed` arrays, as int64 or as Python's integers."""
    bound = product_bound(A, B) if bound is None else bound
    if bound < 2**63 and A.size * B.shape[1] <= FEW_TERMS:
        return narrowed(A) @ narrowed(B)
    if field := field_past(bound):
        return centred(image(field, A) @ image(field, B))
    a, b = (height(M).bit_length() for M in (A, B))
    (m, k), n = A.shape, B.shape[1]
    if _suits_digits(m, k, n, a, b):
        return digit_product(narrowed(A), narrowed(B))
    if _suits_digits(n, k, m, b, a):
        return digit_product(narrowed(B.T), narrowed(A.T)).T
    if not suits_the_kernels(A, B, bound):
        left, right = to_flint(A), to_flint(B)
        return narrowed(to_array(times(left, right) if abs(a - b) > 2000 else left * right))
    chosen = fields_past(bound, 23)
    pairs = zip(images(A, chosen), images(B, chosen), strict=True)
    residues = [(left @ right).entries() for (_, left), (_, right) in pairs]
    return from_residues(residues, [field.order for field in chosen])
