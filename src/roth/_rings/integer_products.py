"""Products of integer arrays, modulo as many primes as a bound on the result asks for."""

from .._arithmetic.lattices import times, to_array, to_flint
from .._arithmetic.remainders import Images, from_residues, height, narrowed
from .._arithmetic.scalars import Array
from .reductions import centred, field_past, fields_past, image

FEW_TERMS = 4000  # NumPy's own loop is done with these before a kernel is set up
LEAST_SIDE = 12  # of a product that pays for converting long entries
BITS_FOR_A_ROW = 40  # converting is quadratic in the length, and the product only linear
MOST_RESIDUES = 2**27


def suits_the_kernels(A: Array, B: Array, bound: int) -> bool:
    side, bits = min(*A.shape, B.shape[1]), bound.bit_length()
    is_modest = (
        bits <= BITS_FOR_A_ROW * side
        and max(A.size, B.size, len(A) * B.shape[1]) * bits < 23 * MOST_RESIDUES
    )
    return bits <= 61 or (side >= LEAST_SIDE and is_modest)


def rough_product(a: int, b: int) -> int:
    """At least a b. Python would take minutes over the product of very long numbers."""
    bits = a.bit_length() + b.bit_length()
    return a * b if bits < 2**14 else 1 << bits


def product_bound(A: Array, B: Array) -> int:
    """On the entries of the product, and on those of its factors."""
    return rough_product(max(1, height(A)), max(1, height(B))) * max(1, len(B))


def integer_product(A: Array, B: Array, bound: int | None = None) -> Array:
    """Of `narrowed` arrays. The result is int64, or Python's integers."""
    bound = product_bound(A, B) if bound is None else bound
    if bound < 2**63 and A.size * B.shape[1] <= FEW_TERMS:
        return narrowed(A) @ narrowed(B)
    if field := field_past(bound):
        return centred(image(field, A) @ image(field, B))
    if not suits_the_kernels(A, B, bound):
        is_lopsided = abs(height(A).bit_length() - height(B).bit_length()) > 2000
        left, right = to_flint(A), to_flint(B)
        return narrowed(to_array(times(left, right) if is_lopsided else left * right))
    first, second, chosen = Images(A), Images(B), fields_past(bound, 23)
    residues = [(image(field, first) @ image(field, second)).entries() for field in chosen]
    return from_residues(residues, [field.order for field in chosen])
