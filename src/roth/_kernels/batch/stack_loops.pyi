from ..runtime.field import Arithmetic
from .stack import Stack

class Kernel:
    def lanes(self, field: Arithmetic, side: int) -> int: ...
    def run(
        self, field: Arithmetic, inputs: list[Stack], outputs: list[Stack], number: int = ...
    ) -> None: ...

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
RREF: Kernel
SOLVE: Kernel
POWER: Kernel
INVERSE_POWER: Kernel
CIRCULANT: Kernel
IS_MDS: Kernel
DISTANCE: Kernel
CANONICAL_FORM: Kernel
