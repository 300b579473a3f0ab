"""Minimum distances: the result, and the function for classical codes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._api.context import Context
from .._api.result import Result, result
from .._api.types import DomainLike, DTypeLike, MatrixLike, VectorLike
from .._arithmetic.scalars import Array
from .._errors import InputError
from .._rings.base import Matrix
from .._rings.finite import finite_field_of
from ._code import Code, RowSpace, read_code, weight_of
from ._search import Search
from ._symmetry import checked_orbits, read_permutations

# What a distance is of: how many matrices give the code, and the sides that its word may be on.
SUBJECTS: dict[str, tuple[int, tuple[str | None, ...]]] = {
    "generator matrix": (1, (None,)),
    "check matrix": (1, (None,)),
    "CSS": (2, ("X", "Z")),
    "CSS X": (2, ("X",)),
    "CSS Z": (2, ("Z",)),
}


@result
class Distance(Result):
    """Bounds on a minimum distance, and the lightest word that was found.

    `verify()` checks the word, which proves `upper`. There is no short proof of `lower`: it rests
    on the search, and is rechecked by running that again.

    Attributes:
        lower: No word is lighter.
        upper: The weight of `codeword`.
        codeword: Shape (n,). For a CSS code it is a logical operator.
        side: "X" or "Z", the type of that operator; None for a classical code.
    """

    _subject: str
    _matrices: tuple[Matrix, ...]
    lower: int
    upper: int
    codeword: Array
    side: str | None

    @property
    def distance(self) -> int | None:
        """The minimum distance, or None if the search stopped before the bounds met."""
        return self.upper if self.lower == self.upper else None

    def _holds(self) -> bool:
        count, sides = SUBJECTS.get(self._subject, (0, ()))
        if len(self._matrices) != count or self.side not in sides or self.codeword.ndim != 1:
            return False
        finite_field_of(self._context.ring, "a distance")
        A = self._matrices[0]
        word = self._context.matrix(self.codeword[None], "codeword", (1, A.shape[1]))
        if not 1 <= self.lower <= self.upper == weight_of(word):
            return False
        if self.side is None:
            return (
                (A @ word.T).is_zero() if self._subject == "check matrix" else word in RowSpace(A)
            )
        same, other = self._matrices if self.side == "X" else self._matrices[::-1]
        commute = (same @ other.T).is_zero() and (other @ word.T).is_zero()
        return commute and word not in RowSpace(same)

    def _bounds(self, name: str, below: str) -> str:
        if self.distance is None:
            return f"{self.lower} {below} {name} {below} {self.upper}"
        return f"{name} = {self.upper}"

    @property
    def _name(self) -> str:
        return f"d_{self.side}" if self._subject in ("CSS X", "CSS Z") else "d"

    def _summary(self) -> str:
        return f"length {self.codeword.size}, {self._bounds(self._name, '<=')}"

    def _latex(self) -> str:
        return self._bounds(self._name, r"\le")


@dataclass(frozen=True)
class DistanceJob:
    """A search, with what it takes to report it. The command reports after Ctrl-C too."""

    context: Context
    subject: str
    matrices: tuple[Matrix, ...]
    search: Search
    dimension: int

    def report(self) -> Distance:
        number, word = self.search.lightest
        codeword, side = self.context.frozen(word)[0], SUBJECTS[self.subject][1][number]
        lower, upper = self.search.lower, weight_of(word)
        return Distance(self.context, self.subject, self.matrices, lower, upper, codeword, side)

    def finish(self, progress: bool) -> Distance:
        self.search.run(progress)
        return self.report()


def classical_job(
    context: Context,
    A: Matrix,
    is_check: bool,
    automorphisms: Any,
    at_least: Any,
    timeout: Any,
    orbits: Array | None = None,
) -> DistanceJob:
    code = Code(A, is_check)
    if not code.k:
        raise InputError("the code has only the zero word, so it has no minimum distance")
    orbits = checked_orbits(code, read_permutations(automorphisms, code.n), orbits)
    search = Search([(code, orbits)], at_least, timeout)
    subject = "check matrix" if is_check else "generator matrix"
    return DistanceJob(context, subject, (A,), search, code.k)


def minimum_distance(
    G: MatrixLike | None = None,
    *,
    check_matrix: MatrixLike | None = None,
    automorphisms: MatrixLike | VectorLike | None = None,
    at_least: int | None = None,
    timeout: float | None = None,
    progress: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Distance:
    """The minimum distance of a linear code over a finite field, with a lightest word.

    The method is chosen by its estimated cost. A search that ends gives the same word on any
    number of threads. Cyclic and quasi-cyclic shifts are found in the matrix, and used.

    Args:
        G: Shape (k, n). Its rows span the code, and need not be independent.
        check_matrix: Shape (m, n), in place of G. The code is the c with H c = 0.
        automorphisms: Permutations of the positions that keep the code, of shape (count, n) or
            (n,). They are checked, and make the search shorter.
        at_least: Stop at the first word that is lighter than this. If there is none, the result
            is the exact distance.
        timeout: Stop after about so many seconds, with the bounds proved by then.
        progress: Whether to show the bounds and the time left, on standard error.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.
        dtype: The type of the word's entries. By default int64, or object where that is too small.

    Returns:
        The bounds and the word. Its `distance` is None if the search stopped early.

    Raises:
        InputError: If not exactly one matrix is given, the domain is no finite field, or the code
            has only the zero word.
        HypothesisError: If one of `automorphisms` does not keep the code.
        LimitError: If a check matrix stands for a generator matrix of over 2^28 entries.

    Examples:
        >>> G = roth.coding.quasi_cyclic(["1", "1 + x + x^3"], 5, over=2)
        >>> found = roth.coding.minimum_distance(G, over=2)
        >>> found.distance, int(found.codeword.sum()), found.verify()
        (4, 4, True)
    """
    given = read_code("minimum_distance", G, check_matrix, over, dtype)
    return classical_job(*given, automorphisms, at_least, timeout).finish(progress)
