#!/usr/bin/env bash
# Cross-compiles the package for aarch64, and tests it with Debian's arm64 Python under qemu-user.
# The arguments go to pytest. `make check-arm-package` calls this.
set -euo pipefail
place=$PWD/build/arm root=$PWD/build/arm/root

if [ ! -x "$root/usr/bin/python3" ]; then
    mkdir -p "$place"
    mmdebstrap --quiet --variant=extract --architectures=arm64 \
        --include=python3-minimal,libpython3-stdlib,libpython3-dev,libstdc++6 bookworm "$root"
fi
[ -d "$place/site" ] || pip install -q --target "$place/site" --python-version 3.11 \
    --only-binary :all: --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
    numpy python-flint scipy sympy pytest

CC=aarch64-linux-gnu-gcc LDSHARED="aarch64-linux-gnu-gcc -shared" \
    CFLAGS="-DNDEBUG -I$root/usr/include/python3.11 -idirafter $root/usr/include" \
    SETUPTOOLS_EXT_SUFFIX=.cpython-311-aarch64-linux-gnu.so \
    python setup.py -q build --build-lib "$place/package" --build-temp "$place/objects"

# It names itself as the program, so that the processes that Python starts are emulated too.
cat > "$place/python" <<END
#!/bin/sh
PYTHONHOME=$root/usr exec qemu-aarch64 -L "$root" -0 "\$0" "$root/usr/bin/python3" "\$@"
END
chmod +x "$place/python"
export PYTHONPATH=$place/package:$place/site
"$place/python" tests/smoke.py neon
"$place/python" -m pytest -q -p no:cacheprovider -o faulthandler_timeout=0 "$@"
