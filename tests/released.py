"""What a release promised: the interface of the last one, and the objects that each one pickled.

The files in stored/ were written from `interface`, `samples` and `encoder_checks`, with the release
installed.
"""

import argparse
import importlib
import inspect
import json
import re
from io import StringIO
from pathlib import Path

import numpy as np

import roth
from roth.cli._main import _parser

MODULES = ("roth", "roth.batch", "roth.coding", "roth.coding.families", "roth.io", "roth.pairs")


def public_objects():
    for name in MODULES:
        module = importlib.import_module(name)
        for attribute in module.__all__:
            yield f"{name}.{attribute}", getattr(module, attribute)


def _parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def _members(cls):
    """Those of a result are made by roth alone, so its constructor is no part of the interface."""
    names = {*dir(cls), *getattr(cls, "__dataclass_fields__", ())}
    for name in sorted(names):
        member = inspect.getattr_static(cls, name, None)
        ours = inspect.isfunction(member) and member.__module__.startswith("roth")
        is_compiled = getattr(member, "__objclass__", object).__module__.startswith("roth")
        if not name.startswith("_"):
            if ours or not hasattr(Exception, name):
                yield name, _parameters(member) if ours else None
        elif name in ("__init__", "__new__"):
            if ours and (not hasattr(cls, "verify") or issubclass(cls, roth.coding.Code)):
                yield name, _parameters(member)
        elif (ours or is_compiled) and name.endswith("__") and not re.search("state|init", name):
            yield name, None


def _flags():
    (commands,) = (x for x in _parser()._actions if isinstance(x, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        for place, action in enumerate(x for x in command._actions if not x.option_strings):
            yield f"{name} {place}", list(action.choices or ())
        for action in command._actions:
            for flag in action.option_strings:
                yield f"{name} {flag}", list(action.choices or ())


def interface():
    names, bases = {}, {}
    for name, value in public_objects():
        names[name] = _parameters(value) if inspect.isfunction(value) else None
        if inspect.isclass(value):
            names |= {f"{name}.{member}": found for member, found in _members(value)}
            bases[name] = [base.__name__ for base in value.__mro__ if issubclass(base, Exception)]
    return {
        "names": names,
        "errors": {k: v for k, v in bases.items() if v},
        "flags": dict(_flags()),
    }


def _raised(function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except roth.RothError as error:
        return error
    raise AssertionError("it did not raise")


def _stored_results(part=""):
    lines = (Path(__file__).parent / f"stored/results-1{part}.jsonl").read_text().splitlines()
    for number, line in enumerate(lines):
        yield f"result{part} {number} {json.loads(line)['kind']}", roth.io.load(StringIO(line))


def _samples_since_5fb0e38():
    import galois

    found = {}
    for part in ("-distances", "-integer-forms", "-number-fields", "-searches"):
        found |= dict(_stored_results(part))
    fields = [
        roth.NumberField("x^3 - 2"), roth.NumberField("x^3 - 2", "b", -1 - 1j), roth.QQbar,
        roth.CyclotomicField(8), roth.Poly("x", "QQ(i)").domain,
        roth.Poly("x", "QQ(sqrt(2), i)").domain, roth.NumberField("x^4 + 3x^2 + 1"),
    ]  # fmt: skip
    for number, over in enumerate(fields):
        a = over("sqrt(2) + 2^(1/3)") if over is roth.QQbar else over.generator
        found[f"number field {number}"], found[f"algebraic {number}"] = over, a * a - a / 3
        found[f"algebraic poly {number}"] = roth.Poly([a, 0, 1], over)
        found[f"algebraic sylvester {number}"] = roth.Sylvester([[a]], [[1]], over=over)
    H, ring = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]], [[1, 2]]
    staircase = roth.coding.lift([[3, 41, 0, -1], [17, 8, 0, 0]], 300, sparse=True)
    return found | {
        "css": roth.coding.CSSCode(H, H, over=2, dtype=np.uint8),
        "css galois": roth.coding.CSSCode(H, H, over=galois.GF(4)),
        "bicycle": roth.coding.bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2", (6, 6)),
        "product": roth.coding.hypergraph_product(ring, ring, over=3),
        "dense system": roth.LinearSystem(H, over=2),
        "rational system": roth.LinearSystem([[1, "1/2", 3]], over=roth.QQ),
        "sparse system": roth.LinearSystem(staircase, over=2, dtype=np.uint8),
        "error limit": _raised(roth.CyclotomicField, 10**15),
        "error hypothesis": _raised(roth.coding.CSSCode, [[1]], [[1]], over=2),
    }


def _samples_since_45a6fb1():
    found = {}
    for part in ("-logicals", "-matrix", "-polynomials", "-quantum", "-sets", "-sparse-smith"):
        found |= dict(_stored_results(part))
    delays = roth.PolynomialRing(2, "D")
    for number, over in enumerate([2, 7, roth.GF(256, 0x11B), 2**89 - 1, roth.QQ, "QQ(i)", delays]):
        found[f"matrix {number}"] = roth.Matrix([[1, 0, 1], [0, 1, 1]], over)
        found[f"vector {number}"] = roth.Matrix([0, 1, 1], over)
    A, x = roth.Matrix([[2, 1], [0, 3]], over=4), roth.Poly("x", 7)
    return found | {
        "polynomial matrix": roth.Matrix([["1 + D", "D^2"]], delays),
        "polynomial ring": delays,
        "function field": delays.fractions,
        "rational function": roth.RationalFunction(x + 1, x**2 + 1),
        "matrix operator": roth.Sylvester(A, A),
        "sylvester system": roth.SylvesterSystem([A, A.T], [A, A.T]),
        "stabilizer code": roth.coding.StabilizerCode(["XZZX_", "_XZZX", "X_XZZ", "ZX_XZ"]),
        "ternary stabilizers": roth.coding.StabilizerCode([[1, 1, 1, 0, 0, 0]], over=3),
        "subsystem code": roth.coding.SubsystemCode(["XXII", "IIXX", "ZIZI", "IZIZ"]),
        "chosen system": roth.LinearSystem([[1, 1, 1, 0], [1, 0, 1, 1]], [1, 0], over=2),
    }


def encoder_checks():
    """Sparse check matrices, with their fields. Their cores take each path of the old peeling."""
    import scipy.sparse
    from sparse_families import FAMILIES

    for name, q in ("blocks, shuffled", 2), ("blocks, shuffled", 7), ("block tridiagonal", 7):
        yield f"{name} {q}", FAMILIES[name](3000).matrix[::-1][:2400], q
    rows = np.random.default_rng(0).permutation(12000) // 6
    regular = scipy.sparse.csr_array((np.ones(12000, int), (rows, np.arange(12000) // 3)))
    yield "regular 2", regular, 2


def samples():
    """Objects that are the same in every version: no answer here depends on a choice."""
    import galois

    A, B, L = [[2, 1], [0, 2]], [[1, 1], [1, 0]], roth.companion("x^2", 1, over=7)
    domains = [
        roth.GF(2), roth.GF(7), roth.GF(9), roth.GF(256, 0x11B), roth.GF(2**89 - 1), roth.GF(3**20),
        roth.QQ, roth.ZZ, roth.Zmod(12), roth.Zmod(7),
    ]  # fmt: skip
    found = dict(_stored_results()) | _samples_since_5fb0e38() | _samples_since_45a6fb1()
    for number, over in enumerate(domains):
        found[f"domain {number}"] = over
        found[f"poly {number}"] = roth.Poly("x^3 + x + 1", over)
        found[f"sylvester {number}"] = roth.Sylvester(B, B, over=over)
        found[f"roth_check {number}"] = roth.roth_check([[1]], [[0]], [[1]], over=over)
    return found | {
        "stein": roth.Stein(A, B, over=7, dtype=np.uint8),
        "bivariate": roth.Sylvester(A, B, over=7).inverse(),
        "polynomial_sylvester": roth.PolynomialSylvester(A, [A, B], over=7),
        "commuting_sylvester": roth.CommutingSylvester([A, A], {(1, 2): B}, over=7),
        "matrix_equation": roth.MatrixEquation([(A, B), (B, A)], over=7),
        "galois operator": roth.Sylvester(B, B, over=galois.GF(4)),
        "companion": roth.Companion("x^3 + x + 1", over=2).T ** 5,
        "generators": roth.centralizer([[1]], over=2).basis,
        "realization": roth.Realization(*[np.eye(2, dtype=int)] * 6),
        "equivalences": roth.pairs.equivalences(L, roth.companion("x^2", 3, over=7), over=7),
        "error input": _raised(roth.det, [[1, 2]], over=7),
        "error type": _raised(roth.det, None, over=7),
        "error division": _raised(divmod, roth.Poly("x", 7), 0),
        "error singular": _raised(roth.inv, [[0]], over=7),
        "error inconsistent": _raised(roth.solve, [[0]], [1], over=7),
        "error not split": roth.NotSplitError("outside", 2),
        "error damaged": _raised(roth.io.load, StringIO('{"format": "roth-result", "version": 1}')),
        "functions and classes": {
            name: value for name, value in public_objects() if callable(value)
        },
    }
