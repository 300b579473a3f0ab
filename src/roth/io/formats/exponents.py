"""Elements of a finite field that a file gives as powers of a primitive one."""

from ..._api.arrays import exact_array
from ..._arithmetic.scalars import Array
from ..._errors import LimitError
from ..._rings.finite import FiniteField
from .symbols import check_primitive

MOST_LOGARITHM_ORDER = 2**16


def _base(field: FiniteField) -> int:
    """x, or in a prime field the least primitive root, as in GAP."""
    return field.characteristic if field.degree > 1 else field.primitive_element


def from_exponents(field: FiniteField, exponents: Array) -> Array:
    """-1 stands for zero."""
    root = field.element(_base(field))
    powers = {
        e: field.encode(root ** (int(e) % (field.order - 1))) for e in set(exponents.tolist())
    }
    return exact_array([0 if e == -1 else powers[e] for e in exponents.tolist()])


def to_exponents(field: FiniteField, values: Array) -> Array:
    """The logarithms of nonzero elements."""
    if field.order > MOST_LOGARITHM_ORDER:
        raise LimitError("exponents are written only for fields up to the limit of 2^16 elements")
    check_primitive(1, "an entry", field)
    root, power, logarithms = field.element(_base(field)), field.element(1), {}
    for e in range(field.order - 1):
        logarithms[field.encode(power)], power = e, power * root
    return exact_array([logarithms[x] for x in values.tolist()])
