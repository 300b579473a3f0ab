"""What every quantum code has, since each is a group of Pauli operators."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Unpack

import numpy as np

from ..._api.arrays import exact_array
from ..._api.context import naming
from ..._api.types import MatrixLike, Out, VectorLike
from ..._arithmetic.scalars import Array
from ..._errors import HypothesisError, InputError
from ..._linalg.sparse.row_spaces import RowSpace, independent_rows
from ..._rings.base import Dense
from ..._rings.sparse import Sparse, Stored, compact, used_rows
from .._distance.automorphisms import lies_in
from .._distance.pauli_words import logical_weights, logical_words, member_weights
from .._distance.reductions.pauli_problems import is_css
from .._distance.report import Distance
from .._equivalence.alphabets import alphabet_of
from .._equivalence.code_spaces import Subspace
from .._equivalence.code_systems import System
from .._equivalence.isometry import Isometry
from .._equivalence.maps import Map
from .._paulis.signs import negated_rows
from .._paulis.strings import pauli_strings
from .._paulis.symplectic import PauliGroup, halves, symplectic_products, twisted
from .._running.keywords import CountOptions, takes
from .._running.options import Options
from .._symmetry.orbits import is_permutation, read_permutations
from .code import MOST_HASHED, Code, digest_of, read_up_to


def css_system(
    X: Stored, Z: Stored, maps: str, spaces: Sequence[RowSpace | None] = (None, None)
) -> System:
    """A scalar on the X part is its inverse on the Z part, and so is itself on that part's dual."""
    is_scaled = maps == "monomial"
    return System(
        [Subspace(X, False, is_scaled, spaces[0]), Subspace(Z, is_scaled, is_scaled, spaces[1])],
        True,
    )


class QuantumCode(Code[Out]):
    _paulis: PauliGroup
    _width, _default_by = 2, "clifford"

    @property
    def _parameters(self) -> str:
        return f"[[{self.n}, {self.k}]]"

    def _is_kept_by(self, permutation: Array) -> bool:
        A, columns = self._paulis.generators, np.append(permutation, self.n + permutation)
        return lies_in(A.picked_columns(columns), A, self._paulis.space)

    def _system(self, maps: str) -> System:
        paulis = self._paulis
        if maps != "clifford" and is_css(paulis):
            X, Z = (compact(A.picked_rows(used_rows(A))) for A in halves(paulis.generators))
            return css_system(X, Z, maps)
        rows = paulis.generators.picked_columns(np.arange(2 * self.n).reshape(2, -1).T.ravel())
        return System([Subspace(rows, False, False)], True, alphabet_of(paulis.field, maps))

    @property
    @abstractmethod
    def _logical_rows(self) -> Dense:
        """`logicals`, as 2 k rows with an X part and a Z part."""

    def logical_action(self, isometry: Isometry[Any] | VectorLike[Any]) -> Out:
        """The logical gate that an automorphism applies, up to Pauli operators.

        Args:
            isometry: One that keeps the code; or a permutation of the qudits, of shape (n,).

        Returns:
            A symplectic matrix of shape (2 k, 2 k). Row i has the image of logical operator i, as a
            combination of `logicals`. For a `CSSCode` those are the rows of LX and then of LZ.

        Raises:
            HypothesisError: If the map does not take the code to itself.

        Examples:
            >>> steane = roth.coding.color_code(3)
            >>> steane.logical_action(steane.automorphism_group("exchange").generators[-1]).tolist()
            [[0, 1], [1, 0]]
        """
        if isinstance(isometry, Isometry):
            isometry._check_fits(self, "the code")
            move = isometry._map
        else:
            with naming("isometry"):
                images = exact_array(isometry)
            if not is_permutation(images, self.n):
                raise InputError(
                    f"isometry is no Isometry, and no permutation of 0 to {self.n - 1}"
                )
            move = Map(images.astype(np.intp))
        if self._moved(move) != self:
            raise HypothesisError("the isometry does not take this code to itself")
        L = self._logical_rows
        # The product with one operator of a pair is the coefficient of the other, up to its sign.
        return self._context.out(twisted(symplectic_products(L, move.on_pairs(L)).T).dense())

    def _permutations(self, options: Options) -> list[Array]:
        """The user's come first, so that an error gives the right number."""
        return [*read_permutations(options.automorphisms, self.n), *self._symmetries]

    def _words(self, up_to: int | None, options: Options, is_bare: bool = False) -> Sparse:
        return logical_words(self._paulis, is_bare, up_to, self._permutations(options), options)

    def _weights(
        self, up_to: int | None, options: Options, is_bare: bool = False
    ) -> tuple[int, ...]:
        return logical_weights(self._paulis, is_bare, up_to, self._permutations(options), options)

    @takes(CountOptions)
    def stabilizer_weights(
        self, up_to: int | None = None, **options: Unpack[CountOptions]
    ) -> tuple[int, ...]:
        """How many stabilizers act on each number of qudits: Shor and Laflamme's enumerator A.

        Args:
            up_to: The greatest weight that is wanted.
            **options: Those of a count.

        Returns:
            n + 1 integers, or `up_to` + 1, from weight 0 up.

        Raises:
            LimitError: At the timeout; or at once, if there are too many to count.

        Examples:
            >>> code = roth.coding.StabilizerCode(["XZZX_", "_XZZX", "X_XZZ", "ZX_XZ"])
            >>> code.stabilizer_weights()
            (1, 0, 0, 0, 15, 0)
        """
        last = read_up_to(up_to, self.n)
        return member_weights(self._paulis.centre, last, Options.read(**options))

    def _operators(self, words: Any, width: int) -> Stored:
        """Reads a vector, a matrix, or the word of a distance."""
        words = words.codeword if isinstance(words, Distance) else words
        context = self._context.including(words=words)
        if (A := context.from_sparse(words, "words")) is None:
            columns, is_vector = context.columns(words, "words")
            A = columns.T if is_vector else columns
        if not A.shape[0] * A.shape[1]:
            return context.ring.zeros(0, width)
        if A.shape[1] != width:
            advice = "; for operators of one type give side=" * (
                2 * A.shape[1] == width and self._has_sides
            )
            raise InputError(
                f"words has {A.shape[1]} entries in a row, and must have {width}{advice}"
            )
        return A

    _has_sides = False

    def _strings(self, A: Stored | None) -> list[str]:
        if self._context.ring.order != 2:
            raise InputError(f"Pauli strings are for qubits, and this code is over {self.domain!r}")
        rows = Sparse.of(self._paulis.generators if A is None else A)
        negated = negated_rows(rows) if A is None else ()
        return ["-" * (i in negated) + text for i, text in enumerate(pauli_strings(rows))]

    def to_paulis(
        self, words: MatrixLike[Any] | VectorLike[Any] | Distance[Any] | None = None
    ) -> list[str]:
        """Pauli strings that stim reads. Those of a long code name only the qubits in use.

        Args:
            words: Shape (count, 2 n) or (2 n,), or a `Distance`. By default the generators, with
                a minus sign where they would otherwise have the product -1.

        Returns:
            One string for each.

        Raises:
            InputError: If the field is not GF(2), or the words have another length.

        Examples:
            >>> roth.coding.StabilizerCode([[1, 1, 0, 0], [0, 0, 1, 1]], over=2).to_paulis()
            ['XX', 'ZZ']
        """
        return self._strings(None if words is None else self._operators(words, 2 * self.n))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, QuantumCode):
            return NotImplemented
        if (self._context, self.n, self.k) != (other._context, other.n, other.k):
            return False
        ours, theirs = self._paulis, other._paulis
        is_as_large = ours.space.rank == theirs.space.rank
        return is_as_large and lies_in(theirs.generators, ours.generators, ours.space)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        A, space = self._paulis.generators, self._paulis.space
        is_small = space.rank * A.shape[1] <= MOST_HASHED
        return hash(
            (self.domain, self.n, self.k, is_small and digest_of(independent_rows(A, space)))
        )
