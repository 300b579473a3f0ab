"""The Python call that builds a code, as text. It is read by a parser, and never by `eval`."""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any

from ..._api.domains import Domain
from ..._api.finite_fields import GF
from ..._arithmetic.scalars import shown
from ..._errors import InputError
from ..._groups.permutation_group import PermutationGroup
from ..._rings.sparse import Sparse, Stored
from .._circuits.error_models import ErrorModel
from .._codes.code import Code
from .._codes.css import CSSCode
from .._codes.cyclic_codes import CyclicCode
from .._codes.linear import LinearCode
from .._families.circulants import quasi_cyclic
from .._families.group_codes import bivariate_bicycle, lifted_product, two_block

MOST_SPELT = 2**20  # entries of a sparse matrix that is written out in full
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "roth.GF": GF,
    "roth.coding.LinearCode": LinearCode,
    "roth.coding.PermutationGroup": PermutationGroup,
    "roth.coding.PermutationGroup.abelian": PermutationGroup.abelian,
    "roth.coding.PermutationGroup.metacyclic": PermutationGroup.metacyclic,
    "roth.coding.bivariate_bicycle": bivariate_bicycle,
    "roth.coding.lifted_product": lifted_product,
    "roth.coding.quasi_cyclic": quasi_cyclic,
    "roth.coding.two_block": two_block,
}


def call_text(name: str, *arguments: str) -> str:
    return f"roth.coding.{name}({', '.join(arguments)})"


def field_text(field: Domain) -> str:
    """The value of `over=`."""
    assert isinstance(field, GF) and field.order
    if field == GF(field.order):
        return str(field.order)
    return f"roth.GF({field.order}, {str(field.modulus)!r})"


def group_text(group: PermutationGroup) -> str:
    name, arguments = group._recipe
    if name:
        return call_text(f"PermutationGroup.{name}", *map(str, arguments))
    return call_text("PermutationGroup", str([images.tolist() for images in arguments]))


def _value(node: ast.expr) -> Any:
    if not isinstance(node, ast.Call):
        return ast.literal_eval(node)
    keywords = {str(keyword.arg): _value(keyword.value) for keyword in node.keywords}
    return _FUNCTIONS[ast.unparse(node.func)](*map(_value, node.args), **keywords)


def rebuilt(recipe: str) -> Code[Any]:
    """The code of a family's recipe, which may come from a file."""
    try:
        if isinstance(code := _value(ast.parse(recipe, mode="eval").body), Code):
            return code
    except (SyntaxError, KeyError, ValueError, TypeError, RecursionError):
        pass
    raise InputError(f"{shown(recipe)} is no recipe of a code")


def _matrix_text(A: Stored) -> str:
    if isinstance(A, Sparse) and A.shape[0] * A.shape[1] > MOST_SPELT:
        entries = A.values.entries()[0].tolist(), (A.i.tolist(), A.j.tolist())
        return f"scipy.sparse.coo_array({entries}, shape={A.shape})"
    return str(A.dense().entries().tolist() or [[0] * A.shape[1]])


def _model_text(model: ErrorModel) -> str:
    H, L, probabilities, circuit = model._stored()
    if circuit:
        return f"stim.Circuit({circuit!r})"
    lines = [f"error({p!r}) {x}" for p, x in zip(probabilities.tolist(), model.faults, strict=True)]
    lines += [f"detector D{H.shape[0] - 1}"] * bool(H.shape[0])
    lines += [f"logical_observable L{L.shape[0] - 1}"] * bool(L.shape[0])
    text = "\n".join(lines)
    return f"stim.DetectorErrorModel({text!r})"


def written_out(code: Code[Any]) -> str:
    """The recipe of a code that came from no family."""
    if isinstance(code, ErrorModel):
        return call_text("ErrorModel", _model_text(code))
    over, first = f"over={field_text(code.domain)}", code._stored()[0]
    if isinstance(code, CyclicCode):
        constant, order = first.entries().item(), f"order={code._order!r}"
        coefficients = str([int(c) for c in code._g.coeffs])
        return call_text("CyclicCode", coefficients, str(code.n), str(constant), order, over)
    if isinstance(code, LinearCode):
        matrix = "check_matrix=" * code._is_check + _matrix_text(code._given)
        return call_text("LinearCode", matrix, over)
    matrices = (code._x, code._z) if isinstance(code, CSSCode) else (first,)
    return call_text(type(code).__name__, *map(_matrix_text, matrices), over)
