"""The public function `invariant_subspaces`, and the limit on how many are listed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from math import prod
from typing import Any, TypeVar

import numpy as np

from .._api.poly import coefficient_rows
from .._api.types import DomainLike, DTypeLike, Out
from .._arithmetic.scalars import whole_number
from .._errors import HypothesisError, LimitError
from .._forms.enumeration import lazy_product
from .._forms.frobenius import Frobenius
from .._groups.permutation_group import PermutationGroup
from .._progress import working
from .._rings.base import Dense
from .._sets.arguments import is_set
from .._sets.spinning import Action
from .._structured.companions import shifts
from .actions import ModuleLike, context_for, read_module, row_actions
from .irreducibility import SEED
from .lattice import Lattice

MOST_LISTED = 10_000
MOST_LISTED_KERNELS = 2**24  # Those of a cyclic matrix cost one product each.
PASSED_FOR_EACH = 16  # So many smaller subspaces may be passed for each one that may be listed.

_Item = TypeVar("_Item")


class Listing(Iterator[_Item]):
    """Gives the items one by one, and raises LimitError in place of the first one too many.

    `list`, `tuple` and `sorted` ask for a hint of the length before they start. If a lower bound is
    past the limit, they are refused then. A basis that is None was only passed on the way.
    """

    def __init__(
        self,
        bases: Iterator[Dense | None],
        make: Callable[[Dense], _Item],
        least_count: Callable[[], int],
        limit: int,
    ) -> None:
        self._bases, self._make, self._least_count, self._limit = bases, make, least_count, limit
        self._given = self._passed = 0

    def _refuse(self, found: str) -> LimitError:
        return LimitError(
            f"{found}, and the limit is {self._limit:,}; give a larger limit=, or take only the "
            "first ones, with itertools.islice"
        )

    def __length_hint__(self) -> int:
        if (least := self._least_count()) > self._limit:
            raise self._refuse(f"there are at least {min(least, 10**18):,} invariant subspaces")
        return 0

    def __next__(self) -> _Item:
        while (basis := next(self._bases)) is None:
            self._passed += 1
            if self._passed > PASSED_FOR_EACH * self._limit:
                raise self._refuse(f"over {self._passed - 1:,} smaller subspaces had to be tried")
        self._given += 1
        if self._given > self._limit:
            raise self._refuse("there are more invariant subspaces")
        return self._make(basis)


def read_limit(limit: Any, default: int = MOST_LISTED) -> int:
    return default if limit is None else whole_number(limit, "limit", 1)


def listed_submodules(
    matrices: tuple[Action, ...],
    make: Callable[[Dense], _Item],
    limit: int,
    dimension: int | None = None,
) -> Listing[_Item]:
    """`make` is given a basis of each, as rows."""
    with working("chopping"):
        lattice = Lattice(row_actions(matrices), np.random.default_rng(SEED))
    least_count = partial(lattice.least_count, dimension)
    return Listing(lattice.submodules(dimension), make, least_count, limit)


def _listed_kernels(form: Frobenius, make: Callable[[Dense], _Item], limit: int) -> Listing[_Item]:
    """For a cyclic matrix they are the kernels of the divisors of its polynomial."""
    f, factors = form.minimal, form.minimal.factor()

    def basis(exponents: list[int]) -> Dense:
        pairs = list(zip(factors, exponents, strict=True))
        if 2 * (degree := sum(p.degree * k for (p, _), k in pairs)) <= f.degree:
            cofactor = f // prod((p**k for (p, _), k in pairs), start=f**0)
        else:  # the shorter product, which over QQbar joins fewer fields
            cofactor = prod((p ** (e - k) for (p, e), k in pairs), start=f**0)
        return form.Q @ shifts(f, coefficient_rows(form.ring, [cofactor], f.degree), degree).T

    bases = map(basis, lazy_product([partial(iter, range(e + 1)) for _, e in factors]))
    return Listing(bases, make, lambda: prod(e + 1 for _, e in factors), limit)


def invariant_subspaces(
    A: ModuleLike[Out],
    *,
    limit: int | None = None,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Iterator[Out]:
    """A lazy iterator of all the subspaces that a matrix keeps, or that a set of matrices keeps.

    One cyclic matrix may be over any field. Its subspaces are the kernels of g(A), one for each
    monic divisor g of the minimal polynomial, and on each basis A acts as the companion matrix
    L(g). A larger field may have more divisors: use `over=roth.QQbar`, or `embed`. Everything else
    needs a finite field.

    Args:
        A: Shape (n, n), a list of such matrices, or a `coding.PermutationGroup`.
        limit: The most that are given. By default 10,000, or 2^24 for one cyclic matrix.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An iterator of bases of shape (n, d). The zero space is first, and each subspace comes once.

    Raises:
        LimitError: From the iterator, when it passes the limit. `list` of it raises this at once
            if there are evidently too many.
        HypothesisError: If one matrix over an infinite field is not cyclic.
        InputError: If an argument does not fit the domain, or that is not such a field.

    Examples:
        >>> [B.shape[1] for B in roth.invariant_subspaces([[1, 0], [0, 2]], over=7)]
        [0, 1, 1, 2]
        >>> len(list(roth.invariant_subspaces([[1, 0], [0, 1]], over=7)))
        10
    """
    context = context_for(A, over, dtype)
    context.ring.require_field("invariant_subspaces")
    if not (isinstance(A, PermutationGroup) or is_set(A)):
        form = Frobenius(context.square(A, "A"))
        if len(form.factors) <= 1:
            return _listed_kernels(form, context.out, read_limit(limit, MOST_LISTED_KERNELS))
        if not context.ring.order:
            raise HypothesisError(
                f"A has {len(form.factors)} invariant factors, so over {context.ring.name} it has "
                "infinitely many invariant subspaces; they are listed over finite fields only"
            )
    matrices = read_module(context, A, "invariant_subspaces of a set of matrices")
    return listed_submodules(matrices, lambda rows: context.out(rows.T), read_limit(limit))
