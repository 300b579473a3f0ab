"""Imports point down the layers."""

import ast
import re
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "src/roth"
LAYERS = [
    {"_errors", "_version", "_progress", "_kernels"},
    {"_config"},
    {"_domains"},
    {"_structured"},
    {"_forms"},
    {"_equations"},
    {"_pairs", "_codes", "batch"},
    {"pairs", "coding", "io"},
    {"cli"},
    {"__init__", "__main__"},
]
HEIGHT = {name: height for height, layer in enumerate(LAYERS) for name in layer}


def imported_parts(path):
    package = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            assert not any(alias.name.split(".")[0] == "roth" for alias in node.names), path
        elif isinstance(node, ast.ImportFrom) and node.level > len(package):
            yield from [node.module.split(".")[0]] if node.module else (x.name for x in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            assert node.module.split(".")[0] != "roth", path


def test_python_modules():
    edges = {
        (path.relative_to(PACKAGE).parts[0].removesuffix(".py"), part)
        for path in PACKAGE.rglob("*.py")
        for part in imported_parts(path)
    }
    assert ("_forms", "_domains") in edges
    assert [(upper, lower) for upper, lower in edges if HEIGHT[upper] <= HEIGHT[lower]] == []


def test_kernels_know_nothing_above_them_and_have_stubs():
    sources = list((PACKAGE / "_kernels").rglob("*.pyx"))
    assert sources
    for path in sources:
        assert not re.search(r"^\s*(from|c?import) (\.\.\.|roth\b)", path.read_text("utf-8"), re.M)
        assert path.with_suffix(".pyi").exists()
