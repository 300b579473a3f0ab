"""Joins the Cython files of each folder of kernels into one extension module: a unity build.

Cython writes some 6,000 lines of support code into every module, and reads all its declarations
again. With a module for each file, that took longer than the kernels themselves.

The files are written as modules of their own. Their copies lose the cimports within the folder, and
keep their line numbers, so that errors and tracebacks fit the originals.
"""

import builtins
import re
from graphlib import TopologicalSorter
from pathlib import Path

SIBLING = re.compile(r"^from \.(\w+) cimport (?:\([^)]*\)|.*)", re.MULTILINE)
OTHER_FOLDER = re.compile(r"^from \.\.(\w+)\.\w+ cimport", re.MULTILINE)
PYTHON_NAMES = re.compile(r"^(?:def|class) (\w+)|^(\w+(?:, \w+)*) = ", re.MULTILINE)


def _write_if_changed(path: Path, text: str) -> None:
    """Leaves an unchanged file its date, by which the build skips it."""
    if not path.exists() or path.read_text("utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")


def _check_names(texts: dict[Path, str]) -> None:
    """The compilers refuse a C name that two files define, but a Python name would be replaced."""
    owners = dict.fromkeys(dir(builtins), "Python")
    for path, text in texts.items():
        for name in re.findall(r"\w+", " ".join(map("".join, PYTHON_NAMES.findall(text)))):
            if owners.setdefault(name, path.name) != path.name:
                raise ValueError(f"{path} defines {name}, as {owners[name]} does; rename it")


def _includes(stems: list[str], suffix: str) -> str:
    return "".join(f'include "{stem}{suffix}"\n' for stem in stems)


def join_folder(folder: Path, target: Path) -> Path:
    """Writes joined.pyx, joined.pxd and the copies that they include. Returns the first."""
    texts = {path: path.read_text("utf-8") for path in sorted(folder.glob("*.p[yx][xd]"))}
    _check_names(texts)
    order: TopologicalSorter[str] = TopologicalSorter()
    for path, text in texts.items():
        order.add(path.stem, *SIBLING.findall(text))
        text = SIBLING.sub(lambda found: "\n" * found[0].count("\n"), text)
        _write_if_changed(target / path.name, OTHER_FOLDER.sub(r"from ..\1.joined cimport", text))
    stems = list(order.static_order())
    headers = [stem for stem in stems if folder / f"{stem}.pxd" in texts]
    modules = [stem for stem in stems if folder / f"{stem}.pyx" in texts]
    names = f"MODULES = {modules}\n"  # for _kernels/__init__.py
    _write_if_changed(target / "joined.pxd", _includes(headers, ".pxd"))
    _write_if_changed(target / "joined.pyx", _includes(modules, ".pyx") + names)
    return target / "joined.pyx"


def join_kernels(sources: Path, target: Path) -> list[Path]:
    """Joins every folder of .pyx files under `sources`, in a like tree of packages at `target`."""
    joined = []
    for folder in sorted({path.parent.relative_to(sources) for path in sources.rglob("*.pyx")}):
        for package in folder, *folder.parents[:-1]:
            _write_if_changed(target / package / "__init__.py", "")
        joined.append(join_folder(sources / folder, target / folder))
    return joined


def module_name(source: Path, root: Path) -> str:
    return ".".join(source.relative_to(root).with_suffix("").parts)


def outdated(sources: list[Path], root: Path, version: str) -> list[Path]:
    """Those whose C is older than their folder, a .pxd, these steps or this version of Cython."""
    _write_if_changed(root / "version", version)
    shared = [root / "version", *root.rglob("*.pxd"), *Path(__file__).parent.glob("*.py")]

    def is_current(source: Path) -> bool:
        newest = max(path.stat().st_mtime_ns for path in [*shared, *source.parent.glob("*.pyx")])
        return (target := source.with_suffix(".c")).exists() and target.stat().st_mtime_ns > newest

    return [source for source in sources if not is_current(source)]
