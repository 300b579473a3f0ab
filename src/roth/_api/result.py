"""What all results share: they are frozen, short when shown, and can recheck themselves."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, Self, TypeVar, dataclass_transform

import numpy as np

from .._errors import LimitError, RothError
from .._rings.base import Dense
from .._rings.sparse import Sparse
from .context import Context, freeze
from .domains import Domain
from .pickling import State, from_state, to_state

_Class = TypeVar("_Class")


@dataclass_transform(frozen_default=True, eq_default=False)
def result(cls: type[_Class]) -> type[_Class]:
    return dataclass(frozen=True, eq=False, repr=False)(cls)


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(np.asarray(a), np.asarray(b))
    if isinstance(a, tuple) and isinstance(b, tuple):
        return len(a) == len(b) and all(map(_same, a, b))
    return bool(b == a if isinstance(b, Sparse) else a == b)


@result
class Result(ABC):
    """An answer, together with its inputs and its proof."""

    _context: Context

    @property
    def domain(self) -> Domain:
        """The domain of the computation."""
        return self._context.domain

    def verify(self) -> bool:
        """Recheck the claim against the inputs, by products, ranks and polynomial division.

        Returns:
            True if the proof holds.

        Raises:
            LimitError: If the check is past a limit, so that it can say neither yes nor no.

        Examples:
            >>> roth.roth_check([[1]], [[2]], [[3]], over=7).verify()
            True
        """
        try:
            return bool(self._holds())
        except LimitError:
            raise
        except RothError:  # a part of the proof is not even a matrix of the right shape
            return False

    @abstractmethod
    def _holds(self) -> bool: ...

    @abstractmethod
    def _summary(self) -> str: ...

    @abstractmethod
    def _latex(self) -> str: ...

    def _stored(self) -> list[Any]:
        """The fields after the context."""
        return [vars(self)[field.name] for field in fields(self)[1:]]

    @classmethod
    def _loaded(cls, context: Context, *parts: Any) -> Self:
        """Makes it of what `_stored` gave, after that has been in a file."""
        return cls(context, *parts)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} over {self.domain!r}: {self._summary()}>"

    def _repr_latex_(self) -> str:
        return f"${self._latex()}$"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and all(
            _same(vars(self)[field.name], vars(other)[field.name]) for field in fields(self)
        )

    def __hash__(self) -> int:
        return hash((type(self), self.domain))

    def __getstate__(self) -> State:
        return to_state(self._context, Result._stored(self))

    def __setstate__(self, state: State | dict[str, Any]) -> None:
        if not isinstance(state, dict):  # version 0.1.0 pickled the attributes as they were
            state = dict(
                zip((field.name for field in fields(self)), from_state(state), strict=True)
            )
        self.__dict__.update(state)
        for value in state.values():
            for part in value if isinstance(value, tuple) else (value,):
                freeze(part)


def is_transform(A: Dense, Q: Dense, F: Dense) -> bool:
    """Whether Q is invertible, with A Q = Q F, over a field."""
    return A.shape == Q.shape == F.shape and A @ Q == Q @ F and Q.rank() == A.shape[0]
