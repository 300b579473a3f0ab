"""The few small modules, if any, of which a large one is many copies.

They are only proposals: seeding.py checks each copy that it splits off.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

import numpy as np

from .._api.domains import Domain, domain_for
from .._api.extension import embedding, restriction, splitting_degree, splitting_domain
from .._progress import StatusLine
from .._rings.base import Dense
from .belitskii import Reduction
from .parts import Kernels, coprime_parts
from .seeding import maps_from
from .spinning import closure

LEAST_COPIES = 4
MOST_CUTS, MOST_BLOCKS, MOST_SYSTEM_ENTRIES = 256, 2**16, 2**25
MOST_DEGREE = 12  # of the extension that holds the eigenvalues
MOST_PRIME_DEGREE = 96  # and over its prime field; beyond that an embedding may take many seconds
ENDOMORPHISMS = 32  # about one in three splits two copies over GF(2)


def _summand(A: list[Dense], rng: np.random.Generator) -> list[Dense]:
    """One copy out of a small sum of them. A primary part of an endomorphism is a summand."""
    for E in islice(maps_from(A, A, rng), ENDOMORPHISMS):
        kernels = Kernels(E)
        if len(parts := coprime_parts(kernels.form.minimal)) > 1:
            span = closure(A, kernels.basis(min(parts, key=kernels.dimension)))
            return _summand(list(map(span.inside, A)), rng)
    return A


def _is_too_fine(work: Reduction) -> bool:
    """To clear a block of a class of t strips takes a system of t^4 entries for each matrix."""
    entries = len(work.A) * int(np.bincount(work.classes).max()) ** 4
    return work.cuts > MOST_CUTS or work.reduced.size > MOST_BLOCKS or entries > MOST_SYSTEM_ENTRIES


def _reduced(A: Sequence[Dense], budget: int) -> tuple[Domain, list[list[Dense]]]:
    """Belitskii's reduction. It starts again in a larger field whenever it lacks an eigenvalue."""
    ring, work = A[0].ring, Reduction(A, LEAST_COPIES)
    field, degree = domain_for(ring), 1
    with StatusLine.on_terminal() as line:
        while not work.is_done:
            line.show(f"looking for small summands: {work.reduced.sum():,} blocks are reduced")
            if degree * work.spent > budget or _is_too_fine(work):
                return field, []
            if (unsplit := work.step()) is not None:
                degree *= splitting_degree(p for p, _ in unsplit.factor())
                if not ring.order or degree > min(MOST_DEGREE, MOST_PRIME_DEGREE // ring.degree):
                    return field, []
                field = splitting_domain([unsplit])
                work = Reduction(list(map(embedding(ring, field), A)), LEAST_COPIES)
    return field, work.modules()


def small_summands(A: Sequence[Dense], budget: int, rng: np.random.Generator) -> list[list[Dense]]:
    """The matrices of each. There are none if the search passes its budget of steps, or a limit."""
    ring, (field, modules) = A[0].ring, _reduced(A, budget)
    if field._ring is ring or not modules:
        return modules
    restricted = restriction(ring, field)
    sums = (list(map(restricted, module)) for module in modules)  # each is a few copies
    return [_summand(B, rng) for B in sums if B[0].shape[0] ** 2 <= 2 * ring.kronecker_limit]
