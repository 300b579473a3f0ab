"""A claim about a distance, and the text of it that check.c reads."""

from __future__ import annotations

from typing import NamedTuple

from ..._api.over import ring_of
from ..._arithmetic.scalars import decimal
from ..._rings.base import Dense
from ..._rings.sparse import Stored
from .steps import Proof, extension_text, matrix_text

MOST_ORDER = 2**62  # of a field that check.c has
# For each subject of a distance, the word that stands before each of its matrices.
KINDS = {
    "generator matrix": ["generators"],
    "check matrix": ["checks"],
    "generator matrix and logicals": ["generators", "logicals"],
    "check matrix and logicals": ["checks", "logicals"],
    "check matrix, logicals and excluded faults": ["checks", "logicals", "excluded"],
    "CSS": ["css", ""],
    "CSS X": ["css-x", ""],
    "CSS Z": ["css-z", ""],
    "stabilizers": ["stabilizers"],
    "gauge": ["gauge"],
    "gauge, bare": ["bare"],
}


class Statement(NamedTuple):
    subject: str
    matrices: tuple[Stored, ...]
    lower: int
    upper: int
    word: Dense
    side: str | None
    proof: Proof

    def text(self) -> str:
        field, named = self.word.ring, zip(KINDS[self.subject], self.matrices, strict=True)
        extension = extension_text(ring_of(field.characteristic), field)
        lines = ["roth-claim 1", f"field {decimal(field.characteristic)} {extension}", "code"]
        lines += [f"{name} {matrix_text(A)}".lstrip() for name, A in named]
        lines += [str("XZ".index(self.side))] if self.side else []
        lines += [f"bounds {self.lower} {self.upper}", f"word {matrix_text(self.word)}", "proof"]
        return "\n".join([*lines, *self.proof._tokens(), ""])
