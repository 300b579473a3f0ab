"""Chinese remaindering."""

from typing import Any

from .scalars import Scalar


class Remainders:
    """The integers of least magnitude with the residues given so far."""

    def __init__(self, size: int) -> None:
        self.values, self.modulus = [0] * size, 1

    def add(self, residues: list[Scalar], p: Any) -> bool:
        """Returns whether that changed nothing."""
        inverse, half = pow(self.modulus, -1, p), p // 2
        pairs = zip(residues, self.values, strict=True)
        steps = [((int(r) - x % p) * inverse + half) % p - half for r, x in pairs]
        self.values = [x + step * self.modulus for x, step in zip(self.values, steps, strict=True)]
        self.modulus *= p
        return not any(steps)
