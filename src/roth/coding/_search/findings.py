"""What a search through a family gives."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack, overload

from ..._api.context import Context
from ..._api.display import latex_text
from ..._api.result import Result, result
from ..._errors import InputError
from ..._rings.sparse import Sparse
from .._circuits.circuit_search import CircuitDistance
from .._circuits.error_models import ErrorModel
from .._codes.code import Code
from .._distance.report import Distance, stored_bounds
from .._proofs.steps import Proof
from .._running.keywords import TimeOptions, takes
from .._running.options import Options
from .overviews import Row, draw_merits, write_table
from .recipe_text import rebuilt, written_out

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def league_of(code: Code[Any]) -> tuple[Any, ...]:
    """Two codes are compared only if they agree in this: classical or not, field and length."""
    return code._width, code.domain, code.n


@result
class Finding(Result):
    """One code that a search has kept.

    Attributes:
        code: The code.
        distance: Its distance, with the proof. Where the time ran out it has only bounds.
    """

    code: Code[Any]
    distance: Distance[Any]
    _recipe: str | None = None

    @property
    def recipe(self) -> str:
        """The Python call that builds the code. It needs only `import roth`, unless it spells out a
        large sparse matrix with `scipy.sparse`, or an error model with `stim`."""
        return self._recipe or written_out(self.code)

    @cached_property
    def _checkpointed(self) -> dict[str, Any]:
        found = self.distance
        proof = found.proof and Proof._read(found.proof)
        return stored_bounds(found.lower, found.upper, found._word, found.side, proof)

    def _stored(self) -> list[Any]:
        """A recipe stands for the matrices, which would make up nearly all of a file."""
        if self._recipe is None:
            return [self.code, self.distance, None, None]
        return [None, None, self._recipe, self._checkpointed]

    @classmethod
    def _loaded(cls, context: Context, *parts: Any) -> Finding:
        code, distance, recipe, bounds = parts
        if [x is None for x in parts] not in (
            [False, False, True, True],
            [True, True, False, False],
        ):
            raise InputError("a finding has a code and its distance, or else a recipe and bounds")
        return cls(context, code, distance) if recipe is None else cls._restored(recipe, bounds)

    @classmethod
    def _restored(cls, recipe: str, bounds: Any) -> Finding:
        """Its word is checked here, and its proof by `verify()`."""
        code = rebuilt(recipe)
        return cls(code._context, code, code._job(Options()).restored(bounds), recipe)

    def _is_about_its_code(self) -> bool:
        job, found = self.code._job(Options()), self.distance
        pairs = zip(job.matrices, found._matrices, strict=False)
        return (
            found.domain == self.code.domain
            and (job.subject == found._subject or isinstance(found, CircuitDistance))
            and isinstance(found, CircuitDistance) == isinstance(self.code, ErrorModel)
            and all(Sparse.of(A) == Sparse.of(B) for A, B in pairs)
        )

    def _holds(self) -> bool:
        is_built = self._recipe is None or rebuilt(self._recipe) == self.code
        return is_built and self.code._holds() and self._is_about_its_code()

    def _cause_of_failure(self, lower: bool, options: Options) -> str | None:
        if not super().verify():
            return "the recipe, the code and the distance do not belong together"
        return self.distance._cause_of_failure(lower, options)

    @takes(TimeOptions)
    def verify(self, lower: bool = True, **options: Unpack[TimeOptions]) -> bool:
        """Check that the recipe builds the code, and that the distance is that code's and holds.

        Args:
            lower: Whether to check the lower bound too, as `Distance.verify` does.
            **options: Those of any long work.

        Returns:
            True if all that was checked holds.

        Raises:
            LimitError: At the timeout.

        Examples:
            >>> roth.coding.search([roth.coding.golay(24)])[0].verify()
            True
        """
        return self._cause_of_failure(lower, Options.read(**options)) is None

    def _parameters(self, below: str = "<=") -> str:
        lower, upper = self.distance.lower, self.distance.upper
        d = upper if lower == upper else f"{lower} {below} d {below} {upper}"
        brackets = max(1, self.code._width)
        return f"{'[' * brackets}{self.code.n}, {self.code.k}, {d}{']' * brackets}"

    def _summary(self) -> str:
        return self._parameters()

    def _latex(self) -> str:
        return self._parameters(r"\le")

    def _row(self, has_recipe: bool) -> Row:
        code, found = self.code, self.distance
        return Row(code.n, code.k, found.lower, found.upper, self.recipe if has_recipe else "")


@result
class Findings(Result, Sequence[Finding]):
    """The best codes of a family, as a sequence of `Finding` with the greatest distance first.

    Attributes:
        candidates: How many members were tried. Those that a symmetry of the family makes the same
            as another are not tried.
        is_complete: Whether the family is exhausted, and every distance is exact.
    """

    _family: str
    _k: int
    _at_least: int
    _found: tuple[Finding, ...]
    candidates: int
    is_complete: bool

    def __len__(self) -> int:
        return len(self._found)

    @overload
    def __getitem__(self, index: int) -> Finding: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Finding, ...]: ...
    def __getitem__(self, index: int | slice) -> Finding | tuple[Finding, ...]:
        return self._found[index]

    def _holds(self) -> bool:
        """Whether the codes are what was asked for, and none is proved to beat another."""
        points = {(league_of(x.code), x.code.k, x.distance.lower, x.distance.upper) for x in self}
        return all(
            k >= self._k
            and upper >= self._at_least
            and (lower == upper or not self.is_complete)
            and not any(
                other[0] == league and other[1] >= k and other[2] >= upper + (other[1] == k)
                for other in points
            )
            for league, k, lower, upper in points
        )

    def _cause_of_failure(self, lower: bool, options: Options) -> str | None:
        if not super().verify():
            return "one of its codes should not have been kept"
        for number, found in enumerate(self):
            if cause := found._cause_of_failure(lower, options):
                return f"in code {number}, {cause}"
        return None

    @takes(TimeOptions)
    def verify(self, lower: bool = True, **options: Unpack[TimeOptions]) -> bool:
        """Check every finding, and that none beats another.

        That no code is missing has no proof but the search itself.

        Args:
            lower: Whether to check the lower bounds too, as `Distance.verify` does.
            **options: Those of any long work.

        Returns:
            True if all that was checked holds.

        Raises:
            LimitError: At the timeout.

        Examples:
            >>> roth.coding.search(roth.coding.families.Bicycles(36), k=4).verify()
            True
        """
        return self._cause_of_failure(lower, Options.read(**options)) is None

    def _summary(self) -> str:
        state = "complete" if self.is_complete else "not complete"
        first = f", the first {self[0]._summary()}" if self._found else ""
        codes = f"{len(self):,} code{'s' * (len(self) != 1)}"
        return f"{codes} of {self.candidates:,} tried{first}, {state}"

    def _latex(self) -> str:
        return latex_text(self._summary())

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a row for each code, whole or not at all.

        The columns are n, k, d, lower, upper, kd2_over_n and recipe. Those that need the exact
        distance are empty where there are only bounds.

        Args:
            path: The file.

        Returns:
            Nothing.

        Raises:
            OSError: If the file cannot be written.

        Examples:
            >>> roth.coding.search(roth.coding.families.Bicycles(36), k=4).to_csv("found.csv")
        """
        write_table(_read_path(path), [found._row(True) for found in self])

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw k d^2 / n against n. A code with only bounds is a bar between those.

        Args:
            path: A file to save it in, whose name ends in .png, .svg or .pdf.

        Returns:
            The figure of matplotlib.

        Raises:
            InputError: If the name has another ending.
            ImportError: If matplotlib is not installed.

        Examples:
            >>> family = roth.coding.families.Bicycles(range(12, 50))
            >>> figure = roth.coding.search(family, k=4).plot("found.png")
        """
        rows = [found._row(False) for found in self]
        return draw_merits(None if path is None else _read_path(path), self._family, rows)


def _read_path(path: Any) -> str:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise InputError(f"path is {path!r}; give the name of a file")
    return os.fsdecode(path)
