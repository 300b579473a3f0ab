"""Codes with an automorphism, and linear generators.

As in coding theory, codewords are rows, and coordinate i is the coefficient of x^i. With
`order="desc"` the coordinates are reversed, which is galois's order. galois encodes and decodes.
"""

from .._api.pickling import publish as _publish
from ._cyclic import CyclicCode, cyclic_codes
from ._sequences import berlekamp_massey, jump_polynomial
from ._structure import CodeStructure, code_structure

__all__ = [
    "CodeStructure",
    "CyclicCode",
    "berlekamp_massey",
    "code_structure",
    "cyclic_codes",
    "jump_polynomial",
]

_publish(globals())
