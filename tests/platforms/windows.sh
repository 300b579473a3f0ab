#!/usr/bin/env bash
# Builds the Windows wheel with conda-forge's Windows Python under Wine, installs it, and tests it.
# The arguments go to pytest. `make check-windows-package` calls this.
set -euo pipefail
place=$PWD/build/windows
export WINEPREFIX=$place/wine WINEDEBUG=-all
# NumPy needs more of the C runtime than Wine's has, and Python comes with Microsoft's.
export WINEDLLOVERRIDES="ucrtbase=n,b;winedbg.exe=d"
unset PYTHONPATH

# Under Wine, Python cannot start with a file as its standard input or output.
windows_python() { wine "$place/python/python.exe" "$@" < <(:) 2>&1 | cat; }

if [ ! -f "$place/stamp" ]; then
    micromamba create -q -y -p "$place/python" --platform win-64 -c conda-forge python=3.11
    # This pip is Linux's, and so leaves out what is needed only on Windows: colorama and tzdata.
    pip install -q --upgrade --target "$place/python/Lib/site-packages" --python-version 3.11 \
        --only-binary :all: --platform win_amd64 \
        --group test pip setuptools Cython numpy python-flint colorama tzdata
    touch "$place/stamp"
fi

packages=$place/python/Lib/site-packages
cp tests/platforms/zig_under_wine.py "$packages/ziglang.py"
LINUX_ZIG=$(python -c "import ziglang; print(ziglang.__path__[0])")/zig
export LINUX_ZIG ZIG_SCRATCH=Z:$place

rm -rf "$place/source" "$place/wheel"
mkdir "$place/source"
git ls-files src build_steps setup.py pyproject.toml README.md LICENSE | xargs cp --parents -t "$place/source"
windows_python -m pip wheel --no-index --no-deps --no-build-isolation \
    -w build/windows/wheel build/windows/source
windows_python -m pip install -q --no-index --no-deps --force-reinstall build/windows/wheel/*.whl
windows_python tests/smoke.py
windows_python -m pytest -q -p no:cacheprovider "$@"
