"""Every example in the README, the docs, the docstrings and examples/ runs."""

import doctest
import importlib
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from released import MODULES

import roth
from roth.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pages(page, tmp_path, monkeypatch, capsys):
    """`console` blocks are run first, line by line, and then `pycon` blocks as one doctest."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for session in blocks(page, "console"):
        for line, expected in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", session, re.M):
            program, *arguments = shlex.split(line)
            assert program == "roth" and main(arguments) in (0, 1)
            assert doctest.OutputChecker().check_output(expected, capsys.readouterr().out, FLAGS)
    assert not blocks(page, "python"), "write examples as pycon, so that they are run"
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert not doctest.DocTestRunner(optionflags=FLAGS).run(test).failed


@pytest.mark.parametrize(
    "path", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name
)
def test_examples(path, capsys):
    runpy.run_path(path)  # each asserts its known fact
    assert capsys.readouterr().out


def test_the_map_of_the_papers_names_real_things():
    text = (ROOT / "docs/papers.md").read_text("utf-8")
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").glob("test_*.py"))
    named = re.findall(r"`(test_\w+)`", text)
    assert len(named) > 40 and [name for name in named if f"def {name}(" not in tests] == []


def test_the_reference_has_every_public_name():
    listed = set(re.findall(r"^::: (\S+)", (ROOT / "docs/reference.md").read_text("utf-8"), re.M))
    assert listed == {*MODULES, "roth.typing"}
    for module in map(importlib.import_module, listed):
        public = {name for name in dir(module) if not name.startswith("_")}
        assert public - {"cli", "formats", "saved"} == set(module.__all__) - {"__version__"}
        named = [getattr(module, name) for name in module.__all__]
        assert module is roth.typing or all(value.__doc__ for value in named)
