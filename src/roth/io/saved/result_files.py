"""Results as versioned JSON. docs/formats.md describes the format."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._api.context import Context, naming
from ..._api.documents import DamagedError, as_damage, check_version, expect, parse_json
from ..._api.result import Result
from ..._arithmetic.scalars import decimal, shown
from ..._decoding import decode
from ..._equations.commuting import CommutingSylvester
from ..._equations.equivalence import RothEquivalence
from ..._equations.general import MatrixEquation
from ..._equations.polynomial import PolynomialSylvester
from ..._equations.roth import RothCheck, SetRothCheck
from ..._equations.spaces import NoSolution, SolutionSpace
from ..._equations.sylvester_system import SylvesterSystem
from ..._equations.two_sided import Bivariate, Stein, Sylvester
from ..._errors import InputError, InputTypeError
from ..._forms.cyclic import CyclicDecomposition, Similarity
from ..._forms.integer_forms import HermiteForm, SmithForm
from ..._forms.popov import PopovForm
from ..._forms.primary import JordanForm, PrimaryForm
from ..._matrix.matrix import Matrix
from ..._modules.block_forms import CompositionFactor, CompositionSeries, ModuleDecomposition
from ..._modules.irreducibility import Irreducibility
from ..._rings.base import Dense, Ring
from ..._rings.integers import INTEGERS
from ..._rings.sparse import Sparse
from ..._sets.similarity import SetSimilarity
from ..._version import __version__
from ...batch._results import (
    CyclicDecompositions,
    InvariantFactors,
    Inverses,
    RothChecks,
    Solutions,
)
from ...coding._circuits.circuit_search import CircuitDistance
from ...coding._circuits.error_models import ErrorModel, LeadingOrder
from ...coding._codes.css import CSSCode
from ...coding._codes.cyclic_codes import CyclicCode
from ...coding._codes.linear import LinearCode
from ...coding._codes.stabilizer import StabilizerCode, SubsystemCode
from ...coding._codes.structure import CodeStructure
from ...coding._distance.report import Distance
from ...coding._equivalence.isometry import AutomorphismGroup, Isometry
from ...coding._proofs.steps import Proof
from ...coding._search.findings import Finding, Findings
from ...pairs._commuting_form import CommutingForm
from ...pairs._forms import PairForm
from ...pairs._triangularize import Triangularization
from .._files import Readable, file_name, read_bytes, write_bytes
from .claims import claim_from_json, claim_to_json
from .encoding import (
    array_from_json,
    array_to_json,
    domain_from_json,
    domain_to_json,
    elements_out,
    numbers_from_json,
    numbers_to_json,
    poly_from_json,
    poly_to_json,
    signed_from_json,
    sparse_from_json,
    stored_to_json,
)
from .folder import load_folder

FORMAT, VERSION = "roth-result", 1
_DISTANCE = "subject TEXT, matrices CODE, lower count, upper count, codeword vector, side text?"
_DISTANCE += ", proof proof?"
_KNOWN = "name text?, claims claims?"  # These are left out of a file where they are empty.
_NORTON = "word array?, polynomial poly?, vectors array?"
_MAP = "permutation counts, local array?, frobenius count"

# For each kind, its class and its fields in order, as "key type". Types in capitals are inputs:
# two letters are the shape of a matrix, where equal letters are equal sizes. "?" allows null.
# "+" is a list of one or more. What is "listed" may list its entries.
KINDS: dict[str, tuple[Any, str]] = {
    "cyclic_decomposition": (CyclicDecomposition, "A NN, invariant_factors polys, transform array"),
    "primary_form": (PrimaryForm, "A NN, blocks blocks, transform array"),
    "jordan_form": (JordanForm, "A NN, blocks blocks, transform array"),
    "hermite_form": (HermiteForm, "A MN, matrix array, transform array?"),
    "popov_form": (PopovForm, "A MN, shift SHIFT, matrix array, transform array?"),
    "smith_form": (SmithForm, "A LISTED, matrix listed, left listed?, right listed?"),
    "similarity": (Similarity, "A MM, B NN, invariant_factors poly_lists, transforms pair"),
    "roth_check": (RothCheck, "A MM, D NN, C MN, solution array?, certificate certificate?"),
    "roth_equivalence": (
        RothEquivalence,
        "A MK, B LN, C MN, solution pair?, certificate certificate?",
    ),
    "solution_space": (
        SolutionSpace,
        "operator OPERATOR, C RS, particular array, generators count",
    ),
    "no_solution": (NoSolution, "operator OPERATOR, C RS, certificate certificate"),
    "pair_form": (
        PairForm,
        "A MM, Z MM, form TEXT, diagonals KM?, transform array?, matrices pair?, reason text?",
    ),
    "commuting_form": (CommutingForm, "A MATRICES, transform array, matrices arrays"),
    "triangularization": (
        Triangularization,
        "A MATRICES, transform array?, matrices arrays?, certificate pair?, factor poly?",
    ),
    "set_similarity": (
        SetSimilarity,
        "A MM+, B NN+, transform array?, word array?, maps pair?",
    ),
    "irreducibility": (Irreducibility, f"A ROWS+, {_NORTON}, submodule array?"),
    "composition_factor": (CompositionFactor, f"A ROWS+, {_NORTON}, multiplicity count"),
    "composition_series": (
        CompositionSeries,
        "A ROWS+, transform array, factors factors, blocks sizes",
    ),
    "module_decomposition": (ModuleDecomposition, "A ROWS+, transform array, dimensions sizes"),
    "set_roth_check": (SetRothCheck, "A MM+, D NN+, C MN+, solution array?, certificate arrays?"),
    "cyclic_code": (
        CyclicCode,
        "constant KK, order TEXT, length count, generator_polynomial poly, check_polynomial poly, "
        + _KNOWN,
    ),
    "linear_code": (LinearCode, f"subject TEXT, matrix ROWS, {_KNOWN}"),
    "css_code": (CSSCode, f"HX ROWS, HZ ROWS, {_KNOWN}"),
    "stabilizer_code": (StabilizerCode, f"generators ROWS, {_KNOWN}"),
    "subsystem_code": (SubsystemCode, f"generators ROWS, {_KNOWN}"),
    "isometry": (Isometry, f"source NESTED, target NESTED, {_MAP}"),
    "automorphism_group": (
        AutomorphismGroup,
        "code NESTED, by TEXT, order number, generators maps",
    ),
    "code_structure": (
        CodeStructure,
        "G KN, automorphism NN, check_polynomials polys, generator_matrix array, "
        "complement array?, certificate array?",
    ),
    "distance": (Distance, _DISTANCE),
    "circuit_distance": (CircuitDistance, _DISTANCE),
    "error_model": (
        ErrorModel,
        "detectors ROWS, observables ROWS, probabilities REALS, circuit TEXT?",
    ),
    "leading_order": (
        LeadingOrder,
        "model NESTED, distance nested, count number, probability real",
    ),
    "finding": (Finding, "code NESTED?, distance nested?, recipe text?, bounds bounds?"),
    "findings": (
        Findings,
        "family TEXT, k COUNT, at_least COUNT, found findings, candidates number, is_complete flag",
    ),
    "batch_inverses": (Inverses, "stacks STACKS, inverse stack, invertible flags"),
    "batch_solutions": (Solutions, "stacks STACKS, solution stack, solvable flags"),
    "batch_invariant_factors": (
        InvariantFactors,
        "stacks STACKS, degrees counts, coefficients stack",
    ),
    "batch_cyclic_decompositions": (
        CyclicDecompositions,
        "stacks STACKS, degrees counts, coefficients stack, transform stack",
    ),
    "batch_roth_checks": (
        RothChecks,
        "stacks STACKS, removable flags, solution stack, certificate certificates",
    ),
}
_OPERATORS: dict[str, tuple[Any, str]] = {
    "Sylvester": (Sylvester, "A array, B array"),
    "Stein": (Stein, "A array, B array"),
    "Bivariate": (Bivariate, "A array, B array, f array"),
    "PolynomialSylvester": (PolynomialSylvester, "A array, D arrays"),
    "CommutingSylvester": (CommutingSylvester, "A arrays, exponents exponents, D arrays"),
    "SylvesterSystem": (SylvesterSystem, "A arrays, B arrays"),
    "MatrixEquation": (MatrixEquation, "A arrays, B arrays"),
}


def _fields(layout: str) -> list[list[str]]:
    return [field.split() for field in layout.split(", ")]


def _write(ring: Ring, kind: str, value: Any) -> Any:
    if value is None or kind.lower() in (
        "text",
        "text?",
        "count",
        "proof?",
        "real",
        "flag",
        "bounds?",
    ):
        return value
    if kind == "ROWS":
        return stored_to_json(value, ring)
    if kind.upper().startswith("NESTED"):
        return to_document(value)
    if kind == "REALS":
        return value.tolist()
    if kind == "number":
        return decimal(value)
    if isinstance(value, Sparse):
        return numbers_to_json(value)
    if (kind := kind.removesuffix("?")).endswith("+"):
        return [_write(ring, kind[:-1], x) for x in value]
    if kind == "poly":
        return poly_to_json(value)
    if kind == "OPERATOR":
        name = type(value).__name__
        parts = zip(_fields(_OPERATORS[name][1]), value._parts, strict=True)
        return {"type": name} | {key: _write(ring, part, x) for (key, part), x in parts}
    array = partial(array_to_json, ring=ring.fractions if kind.startswith("cert") else ring)
    writers: dict[str, Callable[[Any], Any]] = {
        "polys": poly_to_json,
        "poly_lists": lambda polys: _write(ring, "polys", polys),
        "blocks": lambda block: {"polynomial": poly_to_json(block[0]), "exponent": block[1]},
        "exponents": lambda key: array_to_json(np.array(key, object), INTEGERS),
        "SHIFT": str,
        "maps": lambda parts: {
            key: _write(ring, part, x) for (key, part), x in zip(_fields(_MAP), parts, strict=True)
        },
        "claims": claim_to_json,
        **dict.fromkeys(("findings", "factors"), to_document),
        "sizes": int,
        **dict.fromkeys(("arrays", "pair", "STACKS", "MATRICES"), array),
        "CODE": partial(stored_to_json, ring=ring),
    }
    return list(map(writers[kind], value)) if kind in writers else array(value)


def _nested(value: Any, what: str, *endings: str) -> Any:
    """A result inside another, whose kind must have one of the endings."""
    if not str(expect(value, dict, f"a {what}").get("kind")).endswith(endings):
        raise DamagedError(f"it is not a {what}")
    return from_document(value)


class _Reader:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.sizes: dict[str, int] = {}

    def _fit(self, letters: str, shape: tuple[int, ...]) -> None:
        if any(
            self.sizes.setdefault(x, size) != size for x, size in zip(letters, shape, strict=True)
        ):
            raise DamagedError("the shapes of the inputs do not fit together")

    def _operator(self, value: Any) -> Any:
        name = expect(expect(value, dict, "the operator").get("type"), str, "its type")
        if name not in _OPERATORS:
            raise DamagedError(f"no operator is called {shown(name)}")
        cls, layout = _OPERATORS[name]
        parts = [self.read(kind, value.get(key)) for key, kind in _fields(layout)]
        if cls in (CommutingSylvester, MatrixEquation):
            if len(parts[-1]) != len(parts[-2]):
                raise DamagedError("the terms of the operator do not pair up")
            if cls is CommutingSylvester and len(set(parts[1])) < len(parts[1]):
                raise DamagedError("a term of the operator is given twice")
            pairs = list(zip(*parts[-2:], strict=True))
            parts = [pairs] if cls is MatrixEquation else [parts[0], dict(pairs)]
        operator = cls(
            *(parts[2:] + parts[:2] if cls is Bivariate else parts), over=self.context.domain
        )
        self._fit("RS", operator._target)
        return operator

    def _block(self, value: Any) -> Any:
        polynomial = poly_from_json(self.context, expect(value, dict, "a block").get("polynomial"))
        return polynomial, expect(value.get("exponent"), int, "an exponent")

    def _matrix(self, letters: str, value: Any) -> Dense:
        A = self.context.matrix(array_from_json(value, self.context.ring), "an input")
        self._fit(letters, A.shape)
        return A

    def _of_one_width(self, value: Any) -> Dense | Sparse:
        self.sizes.pop("K", None)
        if "entries" in expect(value, dict, "a matrix"):
            self._fit("KN", (A := sparse_from_json(value, self.context)).shape)
            return A
        return self._matrix("KN", value)

    def read(self, kind: str, value: Any) -> Any:
        if kind.endswith("?"):
            return None if value is None else self.read(kind[:-1], value)
        if kind.endswith("+"):
            if not expect(value, list, "a list"):
                raise DamagedError("a list is empty")
            return tuple(self.read(kind[:-1], x) for x in value)
        if kind.lower() == "listed":
            ring = self.context.ring
            is_listed = "entries" in expect(value, dict, "a matrix")
            if is_listed and ring.characteristic == (ring.order or 0):
                return numbers_from_json(value, self.context)
            return self.read("MN" if kind.isupper() else "array", value)
        items: dict[str, Callable[[Any], Any]] = {
            "polys": lambda x: poly_from_json(self.context, x),
            "poly_lists": lambda x: self.read("polys", x),
            "blocks": self._block,
            "exponents": lambda x: tuple(array_from_json(x).reshape(-1).tolist()),
            "SHIFT": signed_from_json,
            "maps": lambda x: [
                self.read(part, expect(x, dict, "a map").get(key)) for key, part in _fields(_MAP)
            ],
            "claims": claim_from_json,
            "findings": lambda x: _nested(x, "finding", "finding"),
            "factors": lambda x: _nested(x, "factor", "composition_factor"),
            "sizes": lambda x: expect(x, int, "a size"),
            "MATRICES": lambda x: self._matrix("NN", x),
            "CODE": self._of_one_width,
            "STACKS": lambda x: self.read("stack", x),
            **dict.fromkeys(("arrays", "pair"), lambda x: self.read("array", x)),
        }
        if kind in items:
            if len(expect(value, list, "a list")) != 2 and kind in ("pair", "poly_lists"):
                raise DamagedError(f"expected two items, and found {len(value)}")
            return tuple(map(items[kind], value))
        if kind.lower() in ("text", "count"):
            return expect(value, int if kind.lower() == "count" else str, "a field")
        if kind == "poly":
            return poly_from_json(self.context, value)
        if kind == "ROWS":
            return self._of_one_width(value)
        if kind.upper() == "NESTED":
            is_code = kind.isupper()
            return _nested(value, *("code", "_code", "_model") if is_code else ("distance",) * 2)
        if kind in ("flag", "bounds"):
            return expect(value, bool if kind == "flag" else dict, "a field")
        if kind == "real":
            return expect(value, float, "a probability")
        if kind == "REALS":
            return np.array([self.read("real", x) for x in expect(value, list, "a list")])
        if kind == "proof":
            return Proof._read(value)
        if kind == "number":
            return signed_from_json(value)
        if kind.isupper():
            return self._operator(value) if kind == "OPERATOR" else self._matrix(kind, value)
        context = self.context.over_fractions() if kind.startswith("cert") else self.context
        values = array_from_json(value, None if kind in ("flags", "counts") else context.ring)
        if kind in ("flags", "counts"):
            if (
                values.dtype == object
                or values.min(initial=0) < 0
                or (kind == "flags" and values.max(initial=0) > 1)
            ):
                raise DamagedError(f"the {kind} are out of range")
            return values.astype(bool if kind == "flags" else np.int64)
        if kind in ("array", "certificate") and values.ndim != 2:
            raise DamagedError(f"a matrix has the shape {values.shape}")
        return elements_out(context, values)


def to_document(result: Result) -> dict[str, Any]:
    kind = next((kind for kind, (cls, _) in KINDS.items() if type(result) is cls), None)
    if kind is None:
        raise InputTypeError(
            f"result is a {type(result).__name__}; save takes what has a verify(), and "
            "write_matrix takes a matrix"
        )
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"roth {__version__}",
    }
    document |= {"kind": kind, "domain": domain_to_json(result.domain), "inputs": {}, "answer": {}}
    if not (result._context.gives_arrays or kind.startswith("batch")):
        document["opens_as"] = "Matrix"
    for (key, part), value in zip(_fields(KINDS[kind][1]), result._stored(), strict=True):
        if key not in ("name", "claims") or value:
            section = document["inputs" if part.isupper() else "answer"]
            section[key] = _write(result._context.ring, part, value)
    return document


def from_document(document: Any) -> Any:
    if not isinstance(document, dict) or not (
        document.get("format") == FORMAT or {"kind", "inputs", "answer"} <= document.keys()
    ):
        raise InputError("it is not a result that roth saved; read a matrix with read_matrix")
    check_version(document, FORMAT, VERSION)
    with as_damage():
        kind = expect(document.get("kind"), str, "the kind")
        if kind not in KINDS:
            raise DamagedError(f"no kind of result is called {shown(kind)}")
        cls, layout = KINDS[kind]
        is_matrix = document.get("opens_as") == "Matrix" and not kind.startswith("batch")
        context = Context(domain_from_json(document.get("domain")), Matrix if is_matrix else None)
        reader, values = _Reader(context), []
        for key, part in _fields(layout):
            section = "inputs" if part.isupper() else "answer"
            with naming(key):
                values.append(
                    reader.read(part, expect(document.get(section), dict, section).get(key))
                )
        return cls._loaded(reader.context, *values)


def save(path: str | os.PathLike[str], result: Result) -> None:
    """Save a result with its domain, inputs and proof, as JSON; whole or not at all.

    A name that ends in .gz is compressed.

    Args:
        path: The file.
        result: Anything that has a `verify()`, such as a code.

    Returns:
        Nothing.

    Raises:
        InputTypeError: If it is no result.
        OSError: If the file cannot be written.

    Examples:
        >>> roth.io.save("form.json", roth.cyclic_decomposition([[1, 1], [0, 1]], over=2))
    """
    write_bytes(path, (json.dumps(to_document(result), indent=1) + "\n").encode())


def load(path: Readable) -> Any:
    """A result from `save`, or the output folder of `roth batch`. Call `verify()` to recheck it.

    Args:
        path: A file or folder name, an open file, or "-" for standard input.

    Returns:
        The result; for a folder of plain values, such as ranks, their array.

    Raises:
        DamagedError: If the file or the folder is damaged.
        InputError: If it is no saved result, is of a later version, or is an unfinished folder.
        OSError: If the file cannot be read.

    Examples:
        >>> roth.io.save("check.json", roth.roth_check([[1]], [[2]], [[3]], over=7))
        >>> roth.io.load("check.json").verify()
        True
    """
    with naming(file_name(path)):
        if not hasattr(path, "read") and os.path.isdir(path):
            return load_folder(path)
        try:
            text = decode(read_bytes(path))
        except InputError as error:
            raise DamagedError(str(error)) from None
        if text.strip()[:1] not in ("{", "") and FORMAT not in text[:200]:
            raise InputError("it is not valid JSON for a result; read a matrix with read_matrix")
        return from_document(parse_json(text))
