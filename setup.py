"""Builds the kernels, with GCC or Clang. Everything else about the package is in pyproject.toml."""

import os
import platform
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.modified import newer_group

sys.path.insert(0, str(Path(__file__).parent))
from build_steps.joining import join_kernels, module_name
from build_steps.translation import translate

SIMD = Path("src/roth/_kernels/simd")
CHECKER = Path("src/roth/coding/_proofs/check.c")
JOINED = Path("build/cython")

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
        # Only now: pip runs this file twice before, for the metadata.
        translate([Path(x.sources[0]).with_suffix(".pyx") for x in self.extensions], JOINED)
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
        with ThreadPoolExecutor(os.cpu_count() or 1) as pool:
            objects = pool.map(compiled, sorted(SIMD.rglob("*.c")))
            built = pool.map(self.build_extension, others)
            runtime.extra_objects = list(objects)
            self.build_extension(runtime)  # the longest of them, so it does not queue
            list(built)


def extension(source: Path) -> Extension:
    patterns = ["*.h", "*.c"] if source.parent.name == "runtime" else ["*.h"]
    included = [CHECKER] * (source.parent.name == "proofs")
    included += sorted(path for pattern in patterns for path in SIMD.rglob(pattern))
    return Extension(
        module_name(source, JOINED),
        [source.with_suffix(".c").as_posix()],
        include_dirs=[SIMD.as_posix()],
        depends=["setup.py", *(path.as_posix() for path in included)],
        extra_compile_args=[*FLAGS, "-w"],  # warnings on generated code only cost time
        extra_link_args=SANITIZERS,
    )


if __name__ == "__main__":
    setup(
        ext_modules=[extension(source) for source in join_kernels(Path("src"), JOINED)],
        cmdclass={"build_ext": BuildKernels},
        options={"build": {"build_base": "build/sanitizing" if SANITIZE else "build"}},
    )
