"""The covering radius: the least weight up to which the words have every syndrome."""

from __future__ import annotations

import numpy as np

from ..._api.extension import coordinates
from ..._errors import LimitError
from ..._kernels.codes.covering import Covering
from ..._rings.catalogue import finite_field
from .._running.options import Options
from .._running.runner import Runner, TimeIsUpError
from .._running.search_progress import SearchProgress
from .problem import Problem

MOST_WORDS = 2**26  # of 64 bits, in each of the kernel's two sets
MOST_MOVES = 2**24


def covering_radius(code: Problem, options: Options) -> int:
    field, checks = code.field, code.n - code.k
    if not code.k or not checks:
        return checks
    p, q = field.characteristic, field.order
    bits = max(p**e for e in range(7) if p**e <= 64)
    if q ** min(checks, 64) > MOST_WORDS * bits or code.n * q > MOST_MOVES:
        raise LimitError(
            f"this [{code.n}, {code.k}] code has {q}^{checks} syndromes, past the limit of a "
            "gigabyte for two sets of them, or over 2^24 words of weight 1"
        )
    units, prime = field.matrix(np.arange(1, q)[:, None]), finite_field(p)
    digits = coordinates(prime, units.kron(code.dual_generator.T))
    covering = prime.call_kernel(Covering, prime.matrix(digits.reshape(len(digits), -1)))
    radius = 1
    display = SearchProgress(Runner(), lambda _: f"the covering radius is {radius} or more")
    try:
        with display.running(options.progress, options.deadline(0)):
            while not covering.grow():
                radius += 1
    except TimeIsUpError:
        raise options.out_of_time(f"more was known than that it is {radius} or more") from None
    return radius
