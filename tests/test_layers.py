"""Imports point down, between folders and between the files of one folder.

Every import counts: those inside a function, those for the type checker, and Cython's cimports.
"""

import ast
import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "src/roth"
LAYERS = [
    {"_errors", "_version", "_progress", "_publishing", "_kernels"},
    {"_config", "_decoding", "_writing", "_arithmetic"},
    {"_figures", "_numbers"},
    {"_rings"},
    {"_polymat"},
    {"_api"},
    {"_linalg", "typing"},
    {"_structured", "_groups"},
    {"_forms"},
    {"_matrix", "_sets"},
    {"_modules"},
    {"_core"},
    {"_equations"},
    {"pairs", "coding"},
    {"batch"},
    {"io"},
    {"cli", "_migrations"},
    {"__init__", "__main__"},
]
HEIGHT = {name: height for height, layer in enumerate(LAYERS) for name in layer}
SOURCES = (".py", ".pyi", ".pyx", ".pxd")


def statements(path):
    """(level, module, names) for each import."""
    text = path.read_text("utf-8")
    if path.suffix in (".pyx", ".pxd"):
        for dots, module in re.findall(r"^ *(?:from|c?import) (\.*)([\w.]*)", text, re.M):
            yield len(dots), module, []
        return
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from ((0, alias.name, []) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.level, node.module or "", [alias.name for alias in node.names]


def imports(root):
    """Pairs of modules, each a tuple of the names on its path."""
    files = [path for path in root.rglob("*") if path.suffix in SOURCES]
    modules = {path: path.relative_to(root).with_suffix("").parts for path in files}
    known = set(modules.values())
    for path, module in modules.items():
        for level, name, members in statements(path):
            assert level or name.split(".")[0] != "roth", f"{path} imports roth by its full name"
            base = (*module[:-level], *filter(None, name.split(".")))
            for inner in [(*base, member) for member in members or [""]] if level else []:
                choices = inner, (*inner, "__init__"), base, (*base, "__init__")
                yield module, next(choice for choice in choices if choice in known)


def find_circle(edges):
    """Among the entries of one folder, where a subfolder counts as one entry."""
    graph = defaultdict(set)
    for upper, lower in edges:
        if upper != lower:
            depth = next(i for i, (a, b) in enumerate(zip(upper, lower, strict=False)) if a != b)
            graph[upper[: depth + 1]].add(lower[: depth + 1])
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_the_layers():
    edges = {(upper[0], lower[0]) for upper, lower in imports(PACKAGE) if upper[0] != lower[0]}
    assert ("_forms", "_rings") in edges
    assert [(upper, lower) for upper, lower in edges if HEIGHT[upper] <= HEIGHT[lower]] == []


def test_no_circle():
    assert find_circle(imports(PACKAGE)) is None


@pytest.mark.parametrize(
    "files",
    [
        {"a.py": "from .b import x", "b.py": "def f():\n from . import a"},
        {"a.py": "from .b import x", "b.py": "if TYPE_CHECKING:\n from .a import y"},
        {"p/a.pyx": "from ..q.b cimport x", "q/b.pxd": "", "q/c.pxd": "from ..p.a cimport y"},
    ],
)
def test_a_hidden_circle_is_found(files, tmp_path):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    assert find_circle(imports(tmp_path))


def test_every_kernel_has_a_stub():
    sources = list((PACKAGE / "_kernels").rglob("*.pyx"))
    assert sources and [path for path in sources if not path.with_suffix(".pyi").exists()] == []


# A kernel shares its name with the C loops below it, or the Python above it, for the same job.
SAME_JOB = {
    "bit_planes",
    "clusters",
    "relaxed_clusters",
    "convolutions",
    "cutoffs",
    "cycles",
    "elimination",
    "lookup",
    "peeling",
    "spinning",
    "syndromes",
    "table",
    "walks",
    "weights",
}


def test_one_name_is_one_job():
    places = defaultdict(set)
    for path in PACKAGE.rglob("*"):
        if path.suffix in (*SOURCES, ".c", ".h") and path.stem != "__init__":
            places[path.stem.lstrip("_")].add(path.parent)
    assert {name: len(x) for name, x in places.items() if len(x) > 1} == dict.fromkeys(SAME_JOB, 2)
