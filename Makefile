# Every target sets up what it needs in a local environment, .venv.

PYTHON ?= python3
BIN = .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
SOURCES = pyproject.toml setup.py $(shell find build_steps src/roth -type f \
	\( -name '*.py' -o -name '*.pyx' -o -name '*.pxd' -o -name '*.c' -o -name '*.h' \))

# With the flags of setup.py: the kernels read one buffer as words of several widths.
C_CHECK = -O3 -fwrapv -fno-strict-aliasing -Wall -Werror -Isrc/roth/_kernels/simd \
	$(wildcard tests/native/*.c src/roth/_kernels/simd/isa/*.c)
OLDEST = numpy==2.1.0 python-flint==0.8.0 charset-normalizer==3.3.0 filelock==3.13.0 tqdm==4.66.0
SANITIZED_TESTS ?= tests
PLATFORM_TESTS ?= tests/test_kernels.py tests/test_every_ring.py
COMPILERS ?= gcc clang "gcc -U__SIZEOF_INT128__"
ZIG ?= $(BIN)/python -m ziglang

.PHONY: demo test test-slow lint docs bench bench-peers sanitize check-c check-arm check-old-x86 \
	check-windows check-macos check-arm-package check-windows-package wheel \
	check-install tools clean

demo: .venv/roth.stamp
	$(BIN)/roth form examples/data/A.txt --over 7
	$(BIN)/roth check examples/data/A.txt examples/data/D.txt examples/data/C.txt --over 7

test: .venv/roth.stamp .venv/test.stamp
	$(BIN)/pytest -q -n auto --dist worksteal -m "not slow"

test-slow: .venv/roth.stamp .venv/test.stamp
	$(BIN)/pytest -q -n auto --dist worksteal -m slow

# The build joins the kernels' files. Cython takes each alone here, to find a missing cimport.
lint: .venv/roth.stamp .venv/lint.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint src/roth/_kernels/*/*.pyx src/roth/_kernels/*/*.pxd
	mkdir -p build/alone
	$(BIN)/cython -3 -Werror -I src -o build/alone src/roth/_kernels/*/*.pyx
	$(BIN)/clang-format --dry-run --Werror $(shell find src tests benchmarks -name '*.[ch]')
	$(BIN)/mypy

docs: .venv/roth.stamp .venv/docs.stamp
	$(BIN)/mkdocs build --strict --quiet

bench: .venv/roth.stamp .venv/bench.stamp
	$(BIN)/python benchmarks/run.py $(ARGS)

# Sage's LinBox and M4RI, and qldpc and ldpc, in environments of their own.
# PARI and GAP with GUAVA come from the system.
bench-peers:
	$(PYTHON) -m venv .venv-sage
	.venv-sage/bin/pip install -q --only-binary :all: numpy $(addprefix passagemath-,\
		linbox modules pari flint m4ri-m4rie repl gap groups combinat graphs)
	$(PYTHON) -m venv .venv-codes
	.venv-codes/bin/pip install -q qldpc ldpc "galois<=0.4.11"  # qldpc 0.4.1 fails with galois 0.4.13

# The tests under AddressSanitizer and UBSan, with GCC on Linux. New memory is filled with junk.
sanitize: build/sanitized/stamp .venv/test.stamp
	LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
	PYTHONPATH=$(CURDIR)/build/sanitized \
	ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:max_malloc_fill_size=100000000 \
	$(BIN)/pytest -q -n auto --dist worksteal $(SANITIZED_TESTS)

build/sanitized/stamp: $(SOURCES) | $(BIN)/pip
	ROTH_SANITIZE=1 CC=gcc $(BIN)/pip install -q --no-deps --upgrade --target build/sanitized .
	touch $@

# The C kernels alone: with GCC, with Clang, and without 128-bit integers.
# Instructions that the processor lacks are emulated (tests/native/emulator.c).
check-c:
	mkdir -p build
	for compiler in $(COMPILERS); do \
		$$compiler $(C_CHECK) -o build/check_kernels && build/check_kernels || exit 1; done

# These two need qemu-user, and the first gcc-aarch64-linux-gnu.
check-arm:
	mkdir -p build
	aarch64-linux-gnu-gcc -static $(C_CHECK) -o build/check_kernels_arm
	qemu-aarch64 build/check_kernels_arm

check-old-x86: .venv/roth.stamp
	OPENBLAS_CORETYPE=Nehalem qemu-x86_64 -cpu Nehalem $(BIN)/python tests/smoke.py portable

# Zig's Clang compiles for these. The first also needs Wine, and the second only links.
check-windows: .venv/cross.stamp
	mkdir -p build
	$(ZIG) cc -target x86_64-windows-gnu $(C_CHECK) -o build/check_kernels.exe
	WINEDEBUG=-all wine build/check_kernels.exe

check-macos: .venv/cross.stamp
	mkdir -p build
	for processor in x86_64 aarch64; do \
		$(ZIG) cc -target $$processor-macos $(C_CHECK) -o build/check_kernels_$$processor || exit 1; done

# The whole package on another platform: the smoke test, and then PLATFORM_TESTS.
check-arm-package: .venv/cross.stamp
	tests/platforms/arm.sh $(PLATFORM_TESTS)

check-windows-package: .venv/cross.stamp
	tests/platforms/windows.sh $(PLATFORM_TESTS)

# The wheel from the sdist, repaired by auditwheel.
wheel: .venv/wheel.stamp
	rm -rf dist wheelhouse
	$(BIN)/python -m build
	$(BIN)/auditwheel repair dist/*.whl

$(BIN)/pip:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --upgrade 'pip>=25.1'

.venv/roth.stamp: $(SOURCES) | $(BIN)/pip
	$(BIN)/pip install -q .
	touch $@

# One after the other, since they share an environment.
tools: | $(BIN)/pip
	$(MAKE) -j1 .venv/test.stamp .venv/lint.stamp .venv/docs.stamp

# The tools of a dependency group in pyproject.toml.
.venv/%.stamp: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q --group $*
	touch $@

# In clean environments outside the checkout: the wheel with the oldest dependencies that it
# allows, and an install from the git URL.
check-install: wheel
	set -e; place=$$(mktemp -d); trap 'rm -rf $$place' EXIT; cd $$place; \
	$(PYTHON) -m venv old; $(PYTHON) -m venv git; \
	old/bin/pip install -q $(CURDIR)/wheelhouse/*.whl $(OLDEST) \
		pytest pytest-xdist mypy pandas galois scipy sympy 'dask[array,distributed]' dask-jobqueue matplotlib stim; \
	old/bin/pytest -q -n auto $(CURDIR)/tests; \
	git/bin/pip install -q git+file://$(CURDIR); \
	git/bin/python $(CURDIR)/tests/smoke.py; \
	git/bin/roth form $(CURDIR)/examples/data/A.txt --over 7

clean:
	rm -rf .venv .venv-* build dist wheelhouse site src/*.egg-info
