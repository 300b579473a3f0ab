"""Builds the Cython kernels. Everything else about the package is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNELS = Path("src/roth/_kernels")
SIMD = KERNELS / "simd"

# No -march: the C files name their own instruction sets, and one is chosen at run time.
FLAGS = ["-O3", "-g0", "-fno-strict-aliasing", "-Wno-unused-function"]
if sys.platform == "win32":
    FLAGS = ["/O2"]
SANITIZE = os.environ.get("ROTH_SANITIZE") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if SANITIZE else []
if SANITIZE:
    FLAGS += [*SANITIZERS, "-O1", "-g1", "-DROTH_SANITIZE"]


def extension(source: Path) -> Extension:
    inner_loops = sorted(SIMD.rglob("*.c")) if source.stem == "field" else []
    return Extension(
        ".".join(source.with_suffix("").parts[1:]),
        [path.as_posix() for path in [source, *inner_loops]],
        include_dirs=[SIMD.as_posix()],
        depends=[path.as_posix() for path in sorted(SIMD.rglob("*.h"))],
        extra_compile_args=FLAGS,
        extra_link_args=SANITIZERS,
    )


setup(
    ext_modules=cythonize(
        [extension(source) for source in sorted(KERNELS.rglob("*.pyx"))],
        build_dir="build/cython",
        include_path=["src"],
        compiler_directives={
            "language_level": 3,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,
        },
    ),
    options={
        "build": {"build_base": "build/sanitizing" if SANITIZE else "build"},
        "build_ext": {"parallel": os.cpu_count() or 1},
    },
)
