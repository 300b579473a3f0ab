"""A light word of a circuit, from those of its faults that make a graph."""

import numpy as np

from ..bounds import Bounds, Inner
from ..lower.cycles import Cycles
from .subcodes import supported


def offer_graphlike_word(bounds: Bounds) -> None:
    """Offers the lightest of the words whose positions have at most two checks each."""
    H = bounds.code.sparse_checks
    if len(positions := np.flatnonzero(np.diff(H.T.starts) <= 2)):
        part = supported(bounds.code, H, positions)
        inner = Inner(part.code, bounds, part.embed)
        inner.follow()
        if not inner.is_settled:
            Cycles(inner, part.code.sparse_checks).step(inner.heaviest)
