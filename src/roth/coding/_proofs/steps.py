"""A proof as a tree of rules. check.c says what each rule reads, and why it is sound.

A search builds `Step`s, which only refer to its arrays. They are written out as a `Proof` when
someone asks, so a search that nobody checks pays nothing for the text.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._api.documents import DamagedError, expect
from ..._api.extension import coordinates
from ..._arithmetic.scalars import Array, decimal, shown
from ..._rings.base import Dense, Ring
from ..._rings.sparse import Sparse

DEEPEST = 100
# For each rule, the names of its fields, and what it says. A field in braces is its first number.
RULES = {
    "empty": ("", "No word is that light, since none that counts is zero."),
    "both": ("", "The X and the Z operators are taken one after the other."),
    "exchange": ("kept isometry", "An isometry exchanges X and Z, so one type is enough."),
    "types": ("", "Each operator is an X and a Z operator, of which one counts."),
    "errors": ("", "Each error on one qudit becomes a position of a classical code."),
    "symmetry": ("isometries", "The code has symmetries, given by {isometries} generators."),
    "congruence": ("modulus residue", "Every weight is {residue} modulo {modulus}."),
    "restate": ("checks labels", "The words pass {checks} checks that the proof lists."),
    "images": ("count", "Dropping and adding up checks gives easier codes: {count}."),
    "image": ("merging labels", "One has {merging} checks."),
    "lift": ("", "Its light words are listed, and no light word lies above any."),
    "shortened": ("placing", "The words within {placing} positions go first, and then the others."),
    "relabel": ("sums", "Some checks are added to the labels."),
    "product": ("A B", "It is a hypergraph product, so its classical factors decide."),
    "inside": (
        "are_checks matrix placing further",
        "It is made from a code by changing its length.",
    ),
    "tail": ("length bound", "It is made by Construction X, with a tail of {length}."),
    "vandermonde": (
        "extension run count offsets multipliers points second_points",
        "It has {count} x {run} checks that are powers, as in the bounds of BCH and of Roos.",
    ),
    "polynomials": (
        "variables degree multipliers points",
        "Its words are values of polynomials of degree {degree}, which have few zeros.",
    ),
    "sets": ("sets", "A light word is light on an information set. All such are tried, on {sets}."),
    "words": ("", "All the light words are gone through."),
    "syndromes": ("order", "No two sums of a few columns of the checks are equal."),
    "clusters": ("heaviest", "Every light support is grown along the checks, and none closes."),
    "relaxation": (
        "trivial",
        "Supports are grown along the checks, until a linear programme shows them too heavy.",
    ),
    "cycles": ("", "The checks form a graph, which has no shorter cycle that counts."),
}


class Step(NamedTuple):
    """A field is a number, an array of them, a matrix, a row of `Elements`, or a list of those."""

    rule: str
    fields: Sequence[Any] = ()
    parts: Sequence[Step] = ()


EMPTY, ALL_WORDS = Step("empty"), Step("words")


class Elements(NamedTuple):
    """Those of a row, which may be over an extension of the code's field."""

    row: Dense


class Known(NamedTuple):
    """A lower bound that needs no search, with its reason. Both hold for any subcode too."""

    lower: int = 1
    step: Step = EMPTY


def best_of(*bounds: Known) -> Known:
    return max((Known(), *bounds), key=lambda known: known.lower)


def numbers_text(values: Array) -> str:
    return " ".join(map(decimal if values.dtype == object else str, values.tolist()))


def matrix_text(A: Dense | Sparse) -> str:
    """Its shape; and for each row its weight, and its columns, with their values unless binary."""
    S = Sparse.of(A)
    each, values = 1 + (S.ring.order > 2), S.values.entries()[0]
    listed = np.zeros(each * S.count + S.shape[0], object if S.ring.order > 2**63 else np.int64)
    places = each * np.arange(S.count) + S.i + 1
    listed[places + each - 1], listed[places] = values, S.j
    listed[each * S.starts[:-1] + np.arange(S.shape[0])] = np.diff(S.starts)
    return f"{S.shape[0]} {S.shape[1]} {numbers_text(listed)}".rstrip()


def digits_over(field: Ring, row: Dense) -> Array:
    """Each element as the number whose digits are its coordinates over that subfield."""
    digits, q = coordinates(field, row)[0].astype(object), field.order or 0
    return digits @ np.array([q**i for i in range(digits.shape[1])], object)


def extension_text(field: Ring, larger: Ring) -> str:
    """The degree m, and if that is over 1, the m-th power of the larger field's generator."""
    if (degree := larger.degree // field.degree) == 1:
        return "1"
    top = larger.encode(larger.element(larger.characteristic) ** degree)
    return f"{degree} {numbers_text(digits_over(field, larger.row([top])))}"


def _text_of(value: Any, field: Ring) -> str:
    if isinstance(value, Elements):
        return numbers_text(digits_over(field, value.row))
    if isinstance(value, list):
        return " ".join(filter(None, (_text_of(x, field) for x in value)))
    if isinstance(value, Dense | Sparse):
        return matrix_text(value)
    if isinstance(value, Ring):
        return extension_text(field, value)
    return numbers_text(np.atleast_1d(value))


class Proof(dict[str, Any]):
    """Why no word is lighter than a lower bound, as plain data.

    It has a `"rule"`, that rule's fields as text, and the proofs that it rests on in `"parts"`.
    `str(proof)` is the argument in English.
    """

    @classmethod
    def _of(cls, step: Step, field: Ring) -> Proof:
        texts = (_text_of(value, field) for value in step.fields)
        proof = cls(rule=step.rule, **dict(zip(RULES[step.rule][0].split(), texts, strict=True)))
        if step.parts:
            proof["parts"] = [cls._of(part, field) for part in step.parts]
        return proof

    @classmethod
    def _read(cls, value: Any, depth: int = 0) -> Proof:
        """Checks only the form of data from a file."""
        value = value if isinstance(value, Proof) else expect(value, dict, "a proof")
        rule = expect(value.get("rule"), str, "its rule")
        if rule not in RULES or depth > DEEPEST:
            raise DamagedError(f"a proof has the unknown rule {shown(rule)}, or is too deep")
        proof = cls(rule=rule)
        for name in RULES[rule][0].split():
            proof[name] = expect(value.get(name), str, f"the field {name}")
            if re.search("[^0-9 ]", proof[name]):
                raise DamagedError(f"the field {name} of a proof is not a list of numbers")
        if parts := expect(value.get("parts", []), list, "the parts of a proof"):
            proof["parts"] = [cls._read(part, depth + 1) for part in parts]
        return proof

    def _tokens(self) -> Iterator[str]:
        """Its lines, as the checker reads them."""
        name = "" if self["rule"] == "image" else self["rule"]
        yield " ".join(filter(None, [name, *(self[x] for x in RULES[self["rule"]][0].split())]))
        for part in self.get("parts", ()):
            yield from Proof._tokens(part)

    def _sentences(self, depth: int) -> Iterator[str]:
        names, sentence = RULES[self["rule"]]
        firsts = {name: self[name][:30].partition(" ")[0] for name in names.split()}
        yield "  " * depth + sentence.format(**firsts)
        for part in (parts := self.get("parts", ())):
            yield from Proof._sentences(part, depth + (len(parts) > 1))

    def __str__(self) -> str:
        return "\n".join(self._sentences(0))

    def __repr__(self) -> str:
        def rules(proof: dict[str, Any]) -> list[str]:
            return [proof["rule"], *(x for part in proof.get("parts", ()) for x in rules(part))]

        return f"<Proof: {', '.join(dict.fromkeys(rules(self)))}>"
