"""The one grammar of numbers and polynomials in text. It gives a tree, and evaluates nothing.

    sum     = product {("+" | "-") product} [("where a =" | "@") root]
    product = signed {["*" | "/"] signed}     with no operator, a name or a bracket must follow
    signed  = ("+" | "-") signed | atom [("^" | "**") signed | superscripts]
    atom    = number | name | root | ["sqrt"] "(" sum ")"
    root    = "root(" polynomial "," point ")"

terms.py gives a tree its value in a domain.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple, NoReturn

from .._errors import InputError
from .scalars import shown

MOST_DEPTH = 100
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
DIGITS = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)"
EXPONENT = r"(?:[eE][+-]?[0-9]++)"

_LOWERED = str.maketrans(SUPERSCRIPTS, "0123456789-")
_WORD = re.compile(r"[^\W\d]\w*+")
_TOKEN = re.compile(
    rf"\s*+(?:(?P<root>root\([^(),]*+,[^(),]*+\))|(?P<where>where\s+a\s*=|@)"
    rf"|(?P<number>{DIGITS})(?P<exponent>{EXPONENT})?|(?P<raised>⁻?[{SUPERSCRIPTS[:-1]}]++)"
    rf"|(?P<name>[^\W\d][^\W{SUPERSCRIPTS}]*+)|(?P<mark>\*\*|\S))"
)
_MARKS = {"**": "^", "\N{MIDDLE DOT}": "*", "\N{DOT OPERATOR}": "*"}
_BRACED_EXPONENT = re.compile(r"\^\s*\{([^{}]*)\}")  # as in TeX


class Tree(NamedTuple):
    """A leaf has its `text`. The parts of a sum may be "minus", and those of a product "over"."""

    kind: Literal[
        "number", "name", "root", "sum", "minus", "product", "over", "power", "sqrt", "where"
    ]
    text: str = ""
    parts: tuple[Tree, ...] = ()

    @property
    def is_arithmetic(self) -> bool:
        """Whether it has only numbers and operators."""
        is_plain = self.kind not in ("name", "root", "sqrt", "where")
        return is_plain and all(part.is_arithmetic for part in self.parts)


class UnreadableError(Exception):
    """With the cause alone. `refusal` makes the error that users see."""

    def refusal(self, what: str, text: str) -> InputError:
        return InputError(f"cannot read the {what} {shown(text)}: {self}")


def refuse(cause: str) -> NoReturn:
    raise UnreadableError(cause)


def _tokens(text: str, names: Collection[str], has_exponents: bool) -> Iterator[tuple[str, str]]:
    """Pairs of a kind and a text. A known name wins over every other reading of its letters."""

    def known_at(place: int) -> str | None:
        word = _WORD.match(text, place) if names else None
        return word[0] if word and word[0] in names else None

    at = 0
    while token := _TOKEN.match(text, at):
        kind, at = str(token.lastgroup), token.end()
        start, word = token.start(kind), token[kind]
        if kind == "exponent":
            if not has_exponents or known_at(start):
                at = start
            yield "number", text[token.start("number") : at]
        elif kind in ("name", "raised") and (name := known_at(start)):
            at = start + len(name)
            yield "name", name
        elif kind == "raised":
            digits = word.translate(_LOWERED)
            yield from [("^", "^"), *[("-", "-")] * (digits[0] == "-")]
            yield "number", digits.lstrip("-")
        elif kind == "name" and all(letter in names for letter in word):  # xy is x times y
            yield from (("name", letter) for letter in word)
        else:
            yield _MARKS.get(word, word) if kind == "mark" else kind, word


class _Parser:
    def __init__(self, tokens: list[tuple[str, str]]) -> None:
        self._stack, self._depth = [("end", ""), *reversed(tokens)], 0

    def _takes(self, *kinds: str) -> str | None:
        return self._stack.pop()[0] if self._stack[-1][0] in kinds else None

    def whole(self) -> Tree:
        tree = self._sum()
        return tree if self._takes("end") else refuse(f"{self._stack[-1][1]!r} is out of place")

    def _sum(self) -> Tree:
        parts = [self._product()]
        while sign := self._takes("+", "-"):
            parts.append(self._product() if sign == "+" else Tree("minus", "", (self._product(),)))
        tree = Tree("sum", "", tuple(parts)) if parts[1:] else parts[0]
        if not self._takes("where"):
            return tree
        kind, root = self._stack.pop()
        return Tree("where", root, (tree,)) if kind == "root" else refuse("root(...) must follow")

    def _product(self) -> Tree:
        parts = [self._signed()]
        while (mark := self._takes("*", "/")) or self._stack[-1][0] in ("name", "root", "("):
            parts.append(Tree("over", "", (self._signed(),)) if mark == "/" else self._signed())
        return Tree("product", "", tuple(parts)) if parts[1:] else parts[0]

    def _signed(self) -> Tree:
        self._depth += 1
        if self._depth > MOST_DEPTH:
            refuse("it is nested too deeply")
        if sign := self._takes("+", "-"):
            tree = Tree("minus", "", (self._signed(),)) if sign == "-" else self._signed()
        else:
            tree = self._atom()
            if self._takes("^"):
                tree = Tree("power", "", (tree, self._signed()))
        self._depth -= 1
        return tree

    def _bracketed(self) -> Tree:
        tree = self._sum()
        return tree if self._takes(")") else refuse("a bracket is not closed")

    def _atom(self) -> Tree:
        kind, text = self._stack.pop()
        if kind == "(":
            return self._bracketed()
        if text == "sqrt" and self._takes("("):
            return Tree("sqrt", "", (self._bracketed(),))
        if kind in ("number", "name", "root"):
            return Tree(kind, text)  # type: ignore[arg-type]
        refuse("it ends too soon" if kind == "end" else f"{text!r} is out of place")


def parse(text: str, names: Collection[str] = (), has_exponents: bool = False) -> Tree:
    """With `has_exponents`, 2e-1 is a fifth; but not if e is a name, known or used in the text."""
    text = text.replace("\N{MINUS SIGN}", "-")
    text = _BRACED_EXPONENT.sub(r"^(\1)", text) if "{" in text else text
    tokens = list(_tokens(text, names, has_exponents))
    used = [letter for letter in "eE" if has_exponents and ("name", letter) in tokens]
    return _Parser(list(_tokens(text, [*names, *used], True)) if used else tokens).whole()
