"""Builds the kernels, with GCC or Clang. Everything else about the package is in pyproject.toml."""

import gc
import os
import platform
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.modified import newer_group

sys.path.insert(0, str(Path(__file__).parent))
from build_steps.glue import glue_macros, mark_glue
from build_steps.joining import join_kernels

SIMD = Path("src/roth/_kernels/simd")
JOINED = Path("build/cython")
CORES = os.cpu_count() or 1

# No -march: the C files name their own instruction sets, and one is chosen at run time.
FLAGS = ["-O3", "-g0", "-fwrapv", "-fno-strict-aliasing", "-Wno-unused-function"]
SANITIZE = os.environ.get("ROTH_SANITIZE") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if SANITIZE else []
if SANITIZE:
    # With more optimisation, or with its checks inlined, GCC takes three times as long.
    FLAGS += [*SANITIZERS, "-Og", "-g1", "--param=asan-instrumentation-with-call-threshold=0"]
    FLAGS += ["-DROTH_SANITIZE"]


def zig_compiler():
    """For Windows. Zig's Clang comes from PyPI, so a build needs no Visual Studio."""
    from distutils.unixccompiler import UnixCCompiler  # the copy that setuptools has put there

    processor = "aarch64" if platform.machine() == "ARM64" else "x86_64"
    zig = [sys.executable, "-m", "ziglang", "cc"]
    zig += ["-target", f"{processor}-windows-gnu", "-mcpu=baseline"]
    compiler = UnixCCompiler()
    compiler.set_executables(
        compiler_so=[*zig, "-DMS_WIN64", "-DNDEBUG"], linker_so=[*zig, "-O3", "-shared", "-s"]
    )
    return compiler


class BuildKernels(build_ext):
    """Compiles the innermost loops apart, and links them into `runtime`."""

    def build_extensions(self) -> None:
        if sys.platform == "win32":
            self.compiler = zig_compiler()
            self.compiler.set_include_dirs(self.include_dirs)
            self.compiler.set_library_dirs(self.library_dirs)

        def compiled(source: Path) -> str:
            (target,) = self.compiler.object_filenames([source.as_posix()], False, self.build_temp)
            if self.force or newer_group([source, *SIMD.rglob("*.h"), "setup.py"], target):
                self.compiler.compile(
                    [source.as_posix()], self.build_temp, None, [str(SIMD)], extra_postargs=FLAGS
                )
            return target

        (runtime,) = (x for x in self.extensions if ".runtime." in x.name)
        others = [x for x in self.extensions if x is not runtime]
        with ThreadPoolExecutor(CORES) as pool:
            objects = pool.map(compiled, sorted(SIMD.rglob("*.c")))
            built = pool.map(self.build_extension, others)
            runtime.extra_objects = list(objects)
            self.build_extension(runtime)  # the longest of them, so it does not queue
            list(built)


def extension(source: Path) -> Extension:
    patterns = ["*.h", "*.c"] if source.parent.name == "runtime" else ["*.h"]
    return Extension(
        ".".join(source.relative_to(JOINED).with_suffix("").parts),
        [source.as_posix()],
        include_dirs=[SIMD.as_posix()],
        define_macros=glue_macros(source.parent),
        depends=sorted(path.as_posix() for x in patterns for path in SIMD.rglob(x)),
        extra_compile_args=[*FLAGS, "-w"],  # warnings on generated code only cost time
        extra_link_args=SANITIZERS,
    )


def translated() -> list[Extension]:
    gc.set_threshold(100_000, 1000)  # or Cython spends 40% of its time looking for garbage
    extensions = cythonize(
        [extension(source) for source in join_kernels(Path("src"), JOINED)],
        include_path=[str(JOINED)],
        nthreads=min(CORES, 8) if sys.platform == "linux" else 0,
        compiler_directives={
            "language_level": 3,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,
            "emit_code_comments": False,
        },
    )
    for found in extensions:
        mark_glue(Path(found.sources[0]))
    return extensions


if __name__ == "__main__":
    setup(
        ext_modules=translated(),
        cmdclass={"build_ext": BuildKernels},
        options={"build": {"build_base": "build/sanitizing" if SANITIZE else "build"}},
    )
