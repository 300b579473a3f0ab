"""Builds the Cython kernels. Everything else about the package is in pyproject.toml."""

import os
import platform
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNELS = Path("src/roth/_kernels")
SIMD = KERNELS / "simd"

# No -march: the C files name their own instruction sets, and one is chosen at run time.
FLAGS = ["-O3", "-g0", "-fno-strict-aliasing", "-Wno-unused-function"]
if sys.platform == "win32":
    FLAGS = ["/O2"]
SANITIZE = os.environ.get("ROTH_SANITIZE") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if SANITIZE else []
if SANITIZE:
    # With more optimisation, or with its checks inlined, GCC takes three times as long.
    FLAGS += [*SANITIZERS, "-Og", "-g1", "--param=asan-instrumentation-with-call-threshold=0"]
    FLAGS += ["-DROTH_SANITIZE"]


def instruction_flags(source: Path) -> list[str]:
    """MSVC takes any intrinsic, but vectorises plain loops only as far as a flag says."""
    if sys.platform != "win32" or platform.machine() != "AMD64":
        return []
    if source.stem.startswith("avx512"):
        return ["/arch:AVX512"]
    return ["/arch:AVX2"] if source.stem.startswith(("avx", "gfni")) else []


class BuildKernels(build_ext):
    """Compiles the innermost loops apart, each with its own flags, and links them into `field`."""

    def build_extensions(self) -> None:
        def compiled(source: Path) -> list[str]:
            return self.compiler.compile(
                [source.as_posix()],
                self.build_temp,
                include_dirs=[SIMD.as_posix()],
                extra_postargs=FLAGS + instruction_flags(source),
            )

        first, *others = sorted(SIMD.rglob("*.c"), reverse=True)
        objects = compiled(first)  # alone, since MSVC's driver sets itself up on first use
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects += chain.from_iterable(pool.map(compiled, others))
        (field,) = (x for x in self.extensions if x.name.endswith(".field"))
        field.extra_objects = objects
        super().build_extensions()


def extension(source: Path) -> Extension:
    patterns = ["*.h", "*.c"] if source.stem == "field" else ["*.h"]
    return Extension(
        ".".join(source.with_suffix("").parts[1:]),
        [source.as_posix()],
        include_dirs=[SIMD.as_posix()],
        depends=sorted(path.as_posix() for x in patterns for path in SIMD.rglob(x)),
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
    cmdclass={"build_ext": BuildKernels},
    options={
        "build": {"build_base": "build/sanitizing" if SANITIZE else "build"},
        "build_ext": {"parallel": os.cpu_count() or 1},
    },
)
