"""Distances that theorems give, and the checks of their proofs. cases.py has the other checks."""

import numpy as np
from harness import Row, check, timed

from roth import coding


def _bare(code):
    G, field = code.generator_matrix, code.domain
    return lambda: coding.LinearCode(G, over=field)


def _simplex_product():
    """The circulant of x^6 + x + 1 checks the [63, 6, 32] code."""
    H = sum(np.roll(np.eye(63, dtype=int), shift, 1) for shift in (0, 1, 6))
    return coding.hypergraph_product(H, H, over=2)


def _codes():
    yield "BCH [255, 191]", lambda: coding.bch(255, 17), 17
    yield "BCH [255, 191], bare", _bare(coding.bch(255, 17)), 17
    yield "Reed-Solomon [255, 223]", lambda: coding.reed_solomon(255, 223, over=256), 33
    yield "Reed-Solomon [255, 223], bare", _bare(coding.reed_solomon(255, 223, over=256)), 33
    yield "The product [[7938, 72]]", _simplex_product, 32


def targets():
    for name, make, d in _codes():
        seconds, found = timed(lambda make=make: make().distance())
        checking, holds = timed(found.verify)
        check(found.distance == d and holds, name)
        yield Row(f"{name}: d = {d}", seconds, "the target", 1, within=1)
        yield Row(f"{name}: its check", checking, "the target", 1, within=1)
