"""Translates the joined kernels into C, unless an earlier build has done so.

Cython's own test for that counts the dates of its declaration files, and those are new in each of
pip's build environments. Its version stands for them here.
"""

import gc
import os
import sys
from pathlib import Path

import Cython
from Cython.Build import cythonize
from setuptools import Extension

from .joining import module_name, outdated

DIRECTIVES = {
    "language_level": 3,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "emit_code_comments": False,
}


def translate(sources: list[Path], root: Path) -> None:
    """Writes the C beside each source. `root` is the top of their tree of packages."""
    gc.set_threshold(100_000, 1000)  # or Cython spends 40% of its time looking for garbage
    changed = outdated(sources, root, Cython.__version__)
    cythonize(
        [Extension(module_name(source, root), [source.as_posix()]) for source in changed],
        force=True,
        include_path=[str(root)],
        nthreads=min(os.cpu_count() or 1, 8) if sys.platform == "linux" else 0,
        compiler_directives=DIRECTIVES,
    )
