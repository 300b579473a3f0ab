"""Builds the kernels, with GCC or Clang. Everything else about the package is in pyproject.toml."""

import gc
import os
import platform
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.modified import newer_group

KERNELS = Path("src/roth/_kernels")
SIMD = KERNELS / "simd"
CORES = os.cpu_count() or 1

# No -march: the C files name their own instruction sets, and one is chosen at run time.
FLAGS = ["-O3", "-g0", "-fwrapv", "-fno-strict-aliasing", "-Wno-unused-function"]
SANITIZE = os.environ.get("ROTH_SANITIZE") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if SANITIZE else []
if SANITIZE:
    # With more optimisation, or with its checks inlined, GCC takes three times as long.
    FLAGS += [*SANITIZERS, "-Og", "-g1", "--param=asan-instrumentation-with-call-threshold=0"]
    FLAGS += ["-DROTH_SANITIZE"]

# Most of the C that Cython writes is glue: it parses arguments, counts references and sets up the
# module. Optimising that took half of the build, so it is done only in the modules that handle a
# Python object for each entry, or whose calls take nanoseconds.
HOT_GLUE = {"handle", "short_path", "python_ints", "object_table", "mat", "work"}
COLD_GLUE_MACROS = [
    (f"CYTHON_{feature}", "0")
    for feature in ("USE_PYLONG_INTERNALS", "USE_FREELISTS", "USE_DICT_VERSIONS", "USE_AM_SEND")
]
FUNCTION = re.compile(r"^static [^;{]*\{\n.*?^\}$", re.DOTALL | re.MULTILINE)
OWN_CODE = "/* #### Code section: module_code ### */"
GLUE_CODE = "/* #### Code section: module_exttypes ### */"


def mark_glue(source: Path) -> None:
    """Tells the compiler which functions of a generated file it need not optimise.

    Those are the wrappers that parse arguments, the functions on Python objects that have no loop
    over C integers, and all that follows the module's own code. A file whose sections are not found
    is left alone, and only builds more slowly.
    """

    def marked(function: re.Match[str]) -> str:
        text = function[0]
        is_wrapper = "__pyx_pw_" in text[: text.index("{")]
        has_loop = re.search(r"for \((?!;;)|while \(1\)", text)
        is_glue = is_wrapper or ("__Pyx_RefNannySetupContext" in text and not has_loop)
        return f"ROTH_GLUE {text}" if is_glue else text

    text = source.read_text("utf-8")
    if "ROTH_GLUE" in text or OWN_CODE not in text or GLUE_CODE not in text:
        return
    first, last = text.index(OWN_CODE), text.index(GLUE_CODE)
    own = FUNCTION.sub(marked, text[first:last])
    parts = text[:first], '#include "glue.h"', own, "ROTH_GLUE_FROM_HERE", text[last:]
    source.write_text("\n".join(parts), "utf-8")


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
    """Compiles the innermost loops apart, and links them into `field`."""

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

        (field,) = (x for x in self.extensions if x.name.endswith(".field"))
        with ThreadPoolExecutor(CORES) as pool:  # the longest jobs go first
            objects = pool.map(compiled, sorted(SIMD.rglob("*.c")))
            others = pool.map(self.build_extension, [x for x in self.extensions if x is not field])
            field.extra_objects = list(objects)
            last = pool.submit(self.build_extension, field)
            list(others), last.result()


def extension(source: Path) -> Extension:
    patterns = ["*.h", "*.c"] if source.stem == "field" else ["*.h"]
    return Extension(
        ".".join(source.with_suffix("").parts[1:]),
        [source.as_posix()],
        include_dirs=[SIMD.as_posix()],
        define_macros=[] if source.stem in HOT_GLUE else COLD_GLUE_MACROS,
        depends=sorted(path.as_posix() for x in patterns for path in SIMD.rglob(x)),
        extra_compile_args=FLAGS,
        extra_link_args=SANITIZERS,
    )


def translated() -> list[Extension]:
    gc.set_threshold(100_000, 1000)  # or Cython spends 40% of its time looking for garbage
    extensions = cythonize(
        [extension(source) for source in sorted(KERNELS.rglob("*.pyx"))],
        build_dir="build/cython",
        include_path=["src"],
        nthreads=min(CORES, 8) if sys.platform == "linux" else 0,
        compiler_directives={
            "language_level": 3,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,
            "emit_code_comments": False,
        },
    )
    for source in (Path(x.sources[0]) for x in extensions):
        if source.stem not in HOT_GLUE:
            mark_glue(source)
    return extensions


if __name__ == "__main__":
    setup(
        ext_modules=translated(),
        cmdclass={"build_ext": BuildKernels},
        options={"build": {"build_base": "build/sanitizing" if SANITIZE else "build"}},
    )
