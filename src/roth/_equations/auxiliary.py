"""The row v of Wimmer's Theorem 2.5: D(z) with v below it has full column rank at every z.

That needs a kernel of dimension at most 1 at each z, on which v does not vanish. If det D is not
zero, finitely many z have one, and most v will do. Otherwise the kernel is spanned by a vector w(z)
of polynomials, and v w(z) must be a nonzero constant.
"""

from collections.abc import Iterator, Sequence
from itertools import count, product

import numpy as np

from .._errors import LimitError
from .._forms.frobenius import factors_of
from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .pencils import finite_part, has_left_inverse

RANDOM_ROWS, MOST_ROWS_SEARCHED = 300, 2**12


def completes(D: Sequence[Dense], v: Dense) -> bool:
    ring = v.ring
    below = [v] + [ring.zeros(*v.shape)] * (len(D) - 1)
    return has_left_inverse([ring.vstack(pair) for pair in zip(D, below, strict=True)])


def _kernel_coefficients(D: Sequence[Dense]) -> Dense:
    """The coefficients of a kernel vector w of least degree, as rows, from the top down."""
    ring, q = D[0].ring, D[0].shape[0]
    for length in count(1):
        T = ring.zeros((length + len(D) - 1) * q, length * q)
        for j in range(length):
            T.paste(j * q, j * q, ring.vstack(D))
        if (kernel := T.null_space()).shape[1]:
            break
    return kernel[:, :1].reshaped(length, q)[::-1, :]


def _candidates(D: Sequence[Dense]) -> Iterator[Dense]:
    ring, q, rng = D[0].ring, D[0].shape[0], np.random.default_rng(0)
    yield from (ring.identity(q)[[j], :] for j in range(min(q, 3)))
    if ring.order and ring.order**q <= MOST_ROWS_SEARCHED:
        yield from map(ring.row, product(range(ring.order), repeat=q))
        return
    for attempt in range(RANDOM_ROWS):
        yield (
            ring.random(rng, 1, q)
            if ring.order
            else ring.matrix(rng.integers(-attempt - 1, attempt + 2, (1, q)))
        )
    raise LimitError(
        f"a v exists over a larger field, but none of {RANDOM_ROWS} random rows over {ring.name} "
        "will do, and there are too many to try them all"
    )


def find_row(D: Sequence[Dense]) -> Dense | None:
    """For a square D over a field."""
    ring, q = D[0].ring, D[0].shape[0]
    if not q:
        return ring.zeros(1, 0)
    if (part := finite_part(D)) is None:
        W = _kernel_coefficients(D)
        v = W.try_solve(ring.identity(W.shape[0])[:, -1:])
        return v.T if v is not None and completes(D, v.T) else None
    if len(factors_of(inverse_of(part[0]) @ part[1])) > 1:
        return None
    return next((v for v in _candidates(D) if completes(D, v)), None)
