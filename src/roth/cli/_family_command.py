"""The command `roth code`, which builds a code by the function of that name in `roth.coding`."""

import ast
import inspect
import json
import os
import re
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from .. import coding
from .._api.context import naming
from .._arithmetic.scalars import shown
from .._errors import InputError
from .._progress import working
from ..io import load, read_matrix, save, write_matrix
from ..io._files import extension
from ..io.saved.result_files import to_document
from ._targets import check_targets

_FUNCTIONS = (
    "bch quadratic_residue hamming golay reed_muller reed_solomon goppa construction_x "
    "quasi_cyclic surface_code toric_code color_code bivariate_bicycle two_block "
    "lifted_product hypergraph_product"
)
FAMILIES: dict[str, Callable[..., Any]] = {
    "cyclic": coding.CyclicCode,
    "from_zeros": coding.CyclicCode.from_zeros,
    **{name: getattr(coding, name) for name in _FUNCTIONS.split()},
}
_POLYNOMIALS = "g", "a", "b"
_FILES = "code", "subcode", "auxiliary", "H1", "H2"
_LISTS = "exponents", "points", "multipliers", "polynomials"
_GROUP = re.compile(r"\s*(?:PermutationGroup\.)?(abelian|metacyclic)\s*\((.*)\)\s*")


def _literal(word: str) -> Any:
    """A number, or nested lists of numbers and quoted text. Any other word stays as it is."""
    try:
        return ast.literal_eval(word.strip())
    except (ValueError, SyntaxError, TypeError, RecursionError):
        return word


def _listed(word: str) -> list[Any]:
    if span := re.fullmatch(r"(\d{1,7})\.\.(\d{1,7})", word):
        return list(range(int(span[1]), int(span[2]) + 1))
    value = _literal(word)
    return list(value) if isinstance(value, list | tuple) else [value]


def argument_value(name: str, word: str, over: str | None) -> Any:
    if name in _FILES:
        return load(word) if extension(word) == ".json" else read_matrix(word, over or 2)
    if name in _POLYNOMIALS or name == "polynomials":
        if word.lstrip().startswith("["):
            return _literal(word)
        return word if name in _POLYNOMIALS else word.split(",")
    if name in _LISTS:
        return _listed(word)
    if found := _GROUP.fullmatch(word):
        numbers = _listed(found[2])
        if found[1] == "metacyclic" and len(numbers) != 3:
            raise InputError("metacyclic takes three numbers: m, n and r")
        return getattr(coding.PermutationGroup, found[1])(*numbers)
    is_group = name in ("group", "size") and isinstance(_literal(word), list | tuple)
    return coding.PermutationGroup(_literal(word)) if is_group else _literal(word)


def _arguments(family: str, words: list[str], over: str | None) -> dict[str, Any]:
    parameters = inspect.signature(FAMILIES[family]).parameters
    known = {name: p for name, p in parameters.items() if name not in ("over", "dtype")}
    usage = " ".join(name if p.default is p.empty else f"[{name}=...]" for name, p in known.items())
    places = [name for name, p in known.items() if p.kind is not p.KEYWORD_ONLY]
    plain = [word for word in words if "=" not in word]
    if places[-1] in ("orders", "exponents") and (rest := plain[len(places) - 1 :]):
        plain[len(places) - 1 :] = [",".join(rest)]  # These may be written as several words.
    pairs = [
        *zip(places, plain, strict=False),
        *(word.partition("=")[::2] for word in words if "=" in word),
    ]
    given, needed = dict(pairs), {name for name, p in known.items() if p.default is p.empty}
    has_more = len(plain) > len(places) or len(given) < len(pairs)
    if has_more or not needed <= given.keys() <= known.keys():
        raise InputError(f"the arguments of {family} are: {usage}")
    return {name: argument_value(name, word, over) for name, word in given.items()}


def build(options: Namespace) -> int:
    wanted = options.family.lower().replace("-", "_")
    spellings = wanted, f"{wanted}_code", f"bivariate_{wanted}"
    if (family := next((name for name in spellings if name in FAMILIES), None)) is None:
        raise InputError(f"no family is called {shown(options.family)}; use {', '.join(FAMILIES)}")
    files = [word.rpartition("=")[2] for word in options.arguments]
    check_targets([options.output], list(filter(os.path.isfile, files)), None)
    arguments = _arguments(family, options.arguments, options.over)
    are_matrices = family in ("quasi_cyclic", "hypergraph_product")
    has_codes = any(isinstance(value, coding.Code) for value in arguments.values())
    over = options.over or (2 if are_matrices and not has_codes else None)
    with working("building"), naming(family):
        code = FAMILIES[family](**arguments, over=over)
        if family == "quasi_cyclic":
            code = coding.LinearCode(code, over=over)
            code._name = "quasi-cyclic code"
        is_whole = extension(options.output or "") in (".json", "")
        if options.output:
            (save if is_whole else write_matrix)(options.output, code)
    done = f", saved to {options.output}" if is_whole else f"; its matrix is in {options.output}"
    print(
        json.dumps(to_document(code), indent=1)
        if options.json
        else f"A {code}{done * bool(options.output)}"
    )
    return 0
