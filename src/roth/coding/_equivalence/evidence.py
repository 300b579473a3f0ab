"""What is known to be kept by every isometry of a system, and the search that uses it.

The evidence has a group of its own, which contains that of the system. If the two are equal, a
canonical order for the evidence is one for the system. If the index is small, the search can tell
the cosets apart by the system's normal form at each leaf. Both conditions belong to the class of
the system, so equivalent systems stop at the same evidence and get the same form.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from hashlib import blake2b
from math import inf, prod

import numpy as np

from ..._arithmetic.scalars import Array
from ..._kernels.symmetry.labelling import label_graph
from ..._rings.sparse import Sparse
from .._symmetry.tanner_graphs import Graph, binary_field
from .alphabets import MOST_ORDER
from .code_spaces import Subspace, normal_form
from .code_systems import Labelling, System
from .invariants import Invariant, hashed

MOST_BINARY_CODES = 8
MOST_SYMBOLS = 2**23  # nonzero ones, in the words of one weight


class _IndexIsLargeError(Exception):
    pass


class Evidence:
    def __init__(self, system: System, listen: Callable[[], None]) -> None:
        self._system, self._listen = system, listen
        self._graph = Graph(system.colours)
        if system.alphabet:
            self._graph.add_edges(*system.alphabet.edges(system.n))
        self._is_covered = np.zeros(system.n, bool)
        self._binary: list[Subspace] = []
        self._witnesses: list[Subspace] = []  # the spaces that the invariants come from
        self._invariants: list[Invariant] = []
        self.pieces = self.edges = 0

    def add_words(self, words: Sparse, weight: int, are_pairs: bool) -> bool:
        """Adds a vertex for each word, unless they are too many. Returns whether it did.

        Where the scalars are free or many, only the support of a word counts.
        """
        system, q = self._system, self._system.field.order
        alphabet = system.alphabet if are_pairs else None
        units = range(1, 2 if system.is_scaled or q > MOST_ORDER else q)
        each = alphabet.size if alphabet and not alphabet.is_whole else 1
        if words.shape[0] * weight * len(units) * each > MOST_SYMBOLS:
            return False
        self.pieces += 1
        self._is_covered[words.j // (2 if alphabet else system.points_each)] = True
        self.edges += words.shape[0] * weight * len(units) * each
        for unit in units:
            rows = words.with_values(words.values.scaled(unit)) if unit > 1 else words
            if alphabet:
                rows = (
                    alphabet.symbols(rows)
                    if alphabet.is_whole
                    else Sparse.of(alphabet.expanded(rows))
                )
            self._graph.add_rows(rows, self.pieces, rows.values.entries()[0] if units[1:] else None)
        return True

    def add_binary(self, space: Subspace) -> None:
        """Adds all the words of its smaller side."""
        if len(self._binary) < MOST_BINARY_CODES:
            self._binary.append(space)
            self._is_covered[:], self.pieces = True, self.pieces + 1

    def add_invariant(self, space: Subspace, invariant: Invariant) -> None:
        self._invariants.append(invariant)
        self._witnesses += [space] * (space not in self._witnesses)
        self._is_covered[:], self.pieces = True, self.pieces + 1

    def determines(self, space: Subspace) -> bool:
        return space in self._binary or space in self._witnesses

    @property
    def is_thin(self) -> bool:
        """Whether it leaves most of the positions untouched."""
        return 2 * int(self._is_covered.sum()) < len(self._is_covered)

    def _refine(self, colours: Array, is_new_node: bool) -> Array:
        self._listen()
        keys = np.zeros(len(colours), np.uint64)
        for invariant in self._invariants:
            keys = keys * np.uint64(0x9E3779B97F4A7C15) + hashed(invariant(colours, is_new_node))
        return keys

    def _search(self, form: Callable[[Array, int], int] | None) -> Labelling:
        codes = []
        for space in self._binary:
            bits = space.smaller.basis.entries(np.intp)
            codes.append(((1 << np.arange(len(bits))) @ bits, len(bits)))
        colours, edges = self._graph.arrays()
        refine = self._refine if self._invariants else None
        order, generators, sizes, _ = label_graph(
            binary_field().arithmetic,
            colours,
            self._system.points,
            edges,
            codes,
            refine,
            form,
            None,
        )
        assert order is not None
        alphabet = self._system.alphabet
        return Labelling(alphabet.regular(order) if alphabet else order, generators, prod(sizes))

    def _search_with_forms(self, most_index: float) -> Labelling:
        """Every leaf of one class of the evidence is met, up to the system's group.

        So the search stops early just when the index is over the limit.
        """
        system, seen, indices = self._system, dict[int, bytes](), Counter[tuple[int, bytes]]()
        others = [space for space in self._witnesses if space not in system.expanded]
        own = [space for space in self._witnesses if space in system.expanded]
        leaves = set[tuple[int, int]]()

        def digest_of(spaces: list[Subspace], order: Array) -> bytes:
            return blake2b(b"".join(normal_form([x], order).key for x in spaces)).digest()

        def form(order: Array, rest: int) -> int:
            self._listen()
            known = digest_of(others, order)
            whole = blake2b(known + system.form(order).key).digest()
            short = int.from_bytes(whole[:8], "little")
            if seen.setdefault(short, whole) != whole:
                raise ArithmeticError("two different orders of the positions have one digest")
            if most_index < inf and (rest, short) not in leaves:
                leaves.add((rest, short))
                indices[key := (rest, known + digest_of(own, order))] += 1
                if indices[key] > most_index:
                    raise _IndexIsLargeError
            return short

        return self._search(form)

    def labelling(self, most_index: float) -> Labelling | None:
        """None if the system's group has a greater index than this in that of the evidence."""
        system = self._system
        if not self._witnesses:
            found = self._search(None)
            is_whole = all(map(self.determines, system.expanded))
            if is_whole or all(map(system.is_kept_by, found.generators)):
                return found
        try:
            return self._search_with_forms(most_index)
        except _IndexIsLargeError:
            return None
