"""What a release promised: its interface, and the objects that were pickled with it.

The files in stored/ were written from these two functions, with the release installed.
"""

import argparse
import importlib
import inspect
import json
from io import StringIO
from pathlib import Path

import numpy as np

import roth
from roth.cli._main import _parser

MODULES = ("roth", "roth.batch", "roth.coding", "roth.io", "roth.pairs")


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
        if not name.startswith("_"):
            if ours or not hasattr(Exception, name):
                yield name, _parameters(member) if ours else None
        elif name in ("__init__", "__new__"):
            if ours and not hasattr(cls, "verify"):
                yield name, _parameters(member)
        elif ours and name.endswith("__") and "state" not in name and "init" not in name:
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


def _stored_results():
    lines = (Path(__file__).parent / "stored/results-1.jsonl").read_text().splitlines()
    for number, line in enumerate(lines):
        yield f"result {number} {json.loads(line)['kind']}", roth.io.load(StringIO(line))


def samples():
    """Objects that are the same in every version: no answer here depends on a choice."""
    import galois

    A, B, L = [[2, 1], [0, 2]], [[1, 1], [1, 0]], roth.companion("x^2", 1, over=7)
    domains = [
        roth.GF(2), roth.GF(7), roth.GF(9), roth.GF(256, 0x11B), roth.GF(2**89 - 1), roth.GF(3**20),
        roth.QQ, roth.ZZ, roth.Zmod(12), roth.Zmod(7),
    ]  # fmt: skip
    found = dict(_stored_results())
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
