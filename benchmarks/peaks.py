"""Products as a share of the instruction set's peak, in 10^9 field multiply-adds a second."""

import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from harness import PRIMES, Row, check_product, field_name, narrow, options, timed

import roth

# For each field, the instruction that limits the product, and the field's multiply-adds in one.
_BYTES = [("vpdpbusd", 64), ("vpdpwssd", 32 / 2), ("vpdpbusd", 64 / 9), ("vpdpbusd", 64 / 17)]
_NO_VNNI = [("vpmaddwd", 16), ("vpmaddwd", 8), ("vfmadd231pd", 2), ("vfmadd231pd", 4 / 5)]
KERNELS = {
    "avx512": [("vgf2p8affineqb $0,", 4096), *_BYTES],
    "avx512vnni": [("vpxord", 512 * 5), *_BYTES],
    "avx512bw": [("vpxord", 512 * 5), *[(name, 2 * terms) for name, terms in _NO_VNNI]],
    "avx2": [("vpxor", 256 * 5), *_NO_VNNI],
}


@cache
def rate(instruction, register):
    with tempfile.TemporaryDirectory() as folder:
        defines = [f'-DINSTRUCTION="{instruction}"', f'-DREGISTER="{register}"']
        source, program = Path(__file__).with_name("peak.c"), Path(folder, "peak")
        subprocess.run(["cc", "-O2", *defines, source, "-o", program], check=True)
        return float(subprocess.check_output([program]))


def targets():
    isa = roth._config.instruction_set()
    for i, p in enumerate(PRIMES):
        n = 8000 if p == 2 else 2000
        A = narrow(np.random.default_rng(0).integers(0, p, (n, n)), p)
        seconds, C = timed(lambda A=A, p=p: roth.matmul(A, A, **options(p)))
        check_product(A, A, C, p)
        name, peak = "the peak", None
        if isa in KERNELS and shutil.which("cc"):
            instruction, terms = KERNELS[isa][i]
            name = f"peak of {instruction.split()[0]}"
            peak = terms * rate(instruction, "ymm" if isa == "avx2" else "zmm") / 1e9
        yield Row(f"matmul, n = {n}, {field_name(p)}", n**3 / seconds / 1e9, name, peak, unit="G/s")
