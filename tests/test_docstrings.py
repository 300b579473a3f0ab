"""Every public function explains itself, in its docstring and in its types."""

import doctest
import inspect
import re
import subprocess
import sys
import typing
from pathlib import Path

import numpy as np
import pytest
from released import public_objects

import roth

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
SHAPED = re.compile("(Matrix|Vector|Stack)Like|Matrices")


def is_written_in_python(member):
    """A method or a class method."""
    return inspect.isfunction(getattr(member, "__func__", member))


def callables():
    """Pairs of what has the docstring, and the function that takes the arguments."""
    for _, value in public_objects():
        if inspect.isfunction(value):
            yield value, value
        elif inspect.isclass(value) and not issubclass(value, Exception | tuple):
            is_code = issubclass(value, roth.coding.Code) and value is not roth.coding.Code
            made_by_roth = issubclass(value, roth.Result | roth.Generators) and not is_code
            for name, member in inspect.getmembers(value, is_written_in_python):
                if name in ("__init__", "__new__") and not made_by_roth:
                    yield value, member
                elif member.__module__.startswith("roth") and (
                    name[0] != "_" or (name == "__call__" and ">>>" in (member.__doc__ or ""))
                ):
                    yield member, member


CALLABLES = {f"{owner.__module__}.{owner.__qualname__}": (owner, f) for owner, f in callables()}


def arguments(function):
    return [
        p for p in inspect.signature(function).parameters.values() if p.name not in ("self", "cls")
    ]


@pytest.mark.parametrize("name", CALLABLES)
def test_docstring(name, tmp_path, monkeypatch):
    owner, function = CALLABLES[name]
    text = inspect.getdoc(owner)
    _, *rest = re.split(r"^(Args|Returns|Raises|Examples):\n", text, flags=re.M)
    sections, given = dict(zip(rest[::2], rest[1::2], strict=True)), arguments(function)
    described = dict(re.findall(r"^    (\w+): (.+(?:\n {8}.+)*)", sections.get("Args", ""), re.M))
    assert list(described) == [p.name for p in given]
    for p in given:
        is_passed_on = p.kind is p.VAR_KEYWORD
        assert is_passed_on or p.annotation not in (p.empty, "Any", typing.Any)
        if SHAPED.search(str(p.annotation)):
            assert re.search("[Ss]hape", described[p.name]), p.name
    assert inspect.isclass(owner) or sections["Returns"].strip()
    assert not given or re.match(r"    \w+Error: ", sections["Raises"])
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(text, {"roth": roth, "np": np}, name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(example)
    assert outcome.attempted and not outcome.failed


def test_every_example_in_the_source_is_one_of_those():
    def count(texts):
        return sum(text.count(">>> ") for text in texts)

    sources = (path.read_text("utf-8") for path in Path(roth.__file__).parent.rglob("*.py"))
    assert count(sources) == count(owner.__doc__ for owner, _ in CALLABLES.values())


def test_every_error_and_result_class_is_exported():
    exported = {value for _, value in public_objects() if inspect.isclass(value)}
    pending = [roth.RothError, roth.Result, roth.LinearOperator, roth.Domain]
    while pending:
        cls = pending.pop()
        pending += cls.__subclasses__()
        assert cls in exported or inspect.isabstract(cls), cls


@pytest.mark.slow
def test_mypy_on_user_code(tmp_path):
    """An unused `type: ignore` is an error, so each wrong line must really be caught."""
    sample = Path(__file__).with_name("typed_sample.py")
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", sample]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
