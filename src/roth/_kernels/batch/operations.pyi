from ..runtime.field import Arithmetic
from .stack import Stack

class Kernel:
    def run(self, field: Arithmetic, inputs: list[Stack], outputs: list[Stack]) -> None: ...

RANK: Kernel
DET: Kernel
INV: Kernel
MATMUL: Kernel
KRYLOV: Kernel
CHARPOLY: Kernel
MINPOLY: Kernel
INVARIANT_FACTORS: Kernel
CYCLIC_DECOMPOSITION: Kernel
ROTH_CHECK: Kernel
