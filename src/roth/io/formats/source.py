"""The account of one file: what the caller said, what the file states, and every line left out.

A reader drops a line of text only through `Source.skip`. Once the matrix is known, `check_skipped`
refuses the file unless none of those lines can be data.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..._api.display import listed
from ..._api.domains import Domain, domain_for
from ..._api.over import field_with_modulus
from ..._arithmetic.scalars import shown
from ..._errors import InputError
from ..._rings.base import Ring
from ..._rings.catalogue import finite_field, prime_power
from .cells import Line, refuse
from .symbols import are_elements, glued, symbol_of

_PAIRS = {")": "(", "]": "[", "}": "{"}
# What is left of another format's heading, or an operation on the matrix below.
_MEANINGFUL = re.compile(
    r"Z\( *\d|Primitive polynomial|\d decimal\)|Integers mod|ZmodnZ|^\s*Columns \d+ through"
    r"|\bfield=\d|(\d\s*[*/]|=\s*-)\s*$"
)
_STATED_SIZE = re.compile(r"\b(rows|nor|cols|noc)=(\d{1,18})\b")
MODULUS_COMMENT = re.compile(
    r"^[#%] The digits of a value are its coefficients, modulo "
    r"(?P<modulus>x\^(?P<degree>\d{1,4})[\dx^+ ]*)(?:, over GF\((?P<p>\d{1,2500})\))?\.",
    re.M,
)
HEAD_LENGTH = 10_000

# What each option is for, and the formats to which it always applies.
_OPTIONS = {
    "header": "a table of text",
    "index": "a table of text",
    "key": "a file that has a matrix of that name",
    "exponents": "an alist with values",
    "one_based": "lists of positions, and Pauli strings such as X1*Z5",
}
_FORMATS_OF = {
    "header": "text csv algebraic shifts",
    "index": "text csv algebraic",
    "one_based": "positions",
    "decimals": "text csv algebraic brackets matlab mtx sms smf octave json",
}


def refuse_unused(options: set[str], format: str) -> None:
    for name in sorted(options):
        purpose = _OPTIONS.get(name, "numbers that are written as text")
        raise InputError(
            f"{name}= (--{name.replace('_', '-')}) is for {purpose}, and means nothing for this "
            f"file in the format {format}; leave it out"
        )


def has_open_bracket(text: str) -> bool:
    """Or a stray closing one, other than that of a heading such as "a)"."""
    opened: list[str] = []
    for mark in re.findall(r"[()\[\]{}]", text):
        if mark not in _PAIRS:
            opened.append(mark)
        elif opened.pop() != _PAIRS[mark] if opened else mark != ")":
            return True
    return bool(opened)


@dataclass
class Source:
    over: Domain | None
    header: bool | None = None
    index: bool | None = None
    decimals: bool = False
    key: str | None = None  # which of several named matrices
    exponents: bool | None = None  # whether the values of an alist are
    one_based: bool | None = None  # whether lists of positions are
    takes_sets: bool = False  # whether an array may have three axes
    is_square: bool = False  # whether only a square matrix will do

    format: str = ""  # that which was read
    carried: set[Domain] = field(default_factory=set)  # the domains that the file names
    shape: tuple[int, int] | None = None  # as a comment such as "# 3 x 4" states it
    has_residues: bool = False  # whether 3 is 1 + 1 + 1, as in GAP and Sage, and not x + 1
    has_shortest_floats: bool = False
    skipped: list[tuple[Line, str]] = field(default_factory=list)  # each with what it was taken for
    skipped_columns: int = 0
    names: list[str] = field(default_factory=list)  # of its matrices, if it has names
    letter: str | None = None  # what it calls the generator of its field
    rings: set[str] = field(default_factory=set)  # the variables that it defines as one
    text: str = ""  # with its comments
    remark: str = ""  # on how it was read
    obeyed: set[str] = field(default_factory=set)  # the options above that had a bearing on it

    # What it says of a code. roles.py weighs these.
    role: str | None = None  # as its content settles it
    name: str | None = None  # of the matrix that was read
    saved: str = ""  # the text, if it is that of a saved result
    head: str = ""  # the start of its text, with any titles and comments
    parameters: tuple[int, int] | None = None  # n and k

    def state(self, ring: Ring) -> None:
        """The file names its domain. A conflict comes out when the entries are converted."""
        self.carried.add(domain_for(ring))
        self.over = self.over or domain_for(ring)

    def state_order(self, order: int) -> None:
        """The file names a field but not its modulus, of which only GF(4) has no choice."""
        if self.over is None and order != 4 and prime_power(order)[1] > 1:
            raise InputError(
                f"it names GF({order}), and not its modulus; give over={order} (--over) if that is "
                f"Conway's, as by default in galois, or else over='GF({order}, modulus)'"
            )
        if not (self.over and self.over.is_field and self.over.order == order):
            self.state(finite_field(order))

    def state_modulus(self) -> None:
        """From the comment that `write_matrix` leaves. Over ZZ the digits are read as they are."""
        if not (found := MODULUS_COMMENT.search(self.head)) or (self.over and not self.over.order):
            return
        degree = int(found["degree"])
        p = int(found["p"]) if found["p"] else self.over.characteristic if self.over else None
        if p is not None:
            self.state(field_with_modulus(p**degree, found["modulus"]))

    def unused_options(self) -> set[str]:
        """Those that the caller gave, and that mean nothing for this file."""
        given = {name for name in _OPTIONS if getattr(self, name) is not None}
        given |= {"decimals"} if self.decimals else set()
        applying = {name for name, formats in _FORMATS_OF.items() if self.format in formats.split()}
        return given - applying - self.obeyed - ({"key"} if self.key in self.names else set())

    def choose(self, names: Iterable[str]) -> str:
        """Among the names of the file's matrices."""
        self.names = list(names)
        if self.key is None and len(self.names) != 1:
            raise InputError(
                f"it has the arrays {shown(self.names)}; choose one with key= (FILE:KEY)"
                if self.names
                else "it holds no matrix"
            )
        name = self.names[0] if self.key is None else self.key
        if name not in self.names:
            raise InputError(f"it has no array {name!r}, but {shown(self.names)}")
        if self.names.count(name) > 1:
            raise InputError(f"it has two arrays called {name!r}")
        self.name, self.remark = name, f"the array {name!r}" * (len(self.names) > 1)
        return name

    def skip(self, lines: Iterable[Line], taken_for: str = "title") -> None:
        self.skipped += [(line, taken_for) for line in lines]

    def _longest_row(self, text: str) -> int:
        """The most entries that stand side by side in a line."""
        words = re.split(r"""[\s,;|"'()\[\]{}]+|(?<!\d)[=:]|=""", glued(text))
        best, run, last = 0, 0, None
        for word in filter(None, words):
            is_entry = are_elements([word], self.over)
            letter = symbol_of(word) if is_entry else None
            if not is_entry or (letter and last not in (None, letter)):
                run, last = 0, None
            run += is_entry * (len(word) if self.format == "digits" else 1)
            best, last = max(best, run), letter or last
        return best

    def check_skipped(self, shape: tuple[int, ...]) -> None:
        for (line, text), taken_for in self.skipped:
            if taken_for != "title" or re.fullmatch(r"\s*(Column|Sheet|Table) \d+\s*", text):
                continue
            sizes = [
                (shape[key in ("cols", "noc")], int(n)) for key, n in _STATED_SIZE.findall(text)
            ]
            if has_open_bracket(text):
                cause = "has brackets that do not balance"
            elif _MEANINGFUL.search(text):
                cause = "seems to say how the entries are meant, in a way that cannot be read"
            elif any(found != stated for found, stated in sizes):
                cause = f"does not fit the {shape[0]} x {shape[1]} matrix below it"
            elif self._longest_row(text) >= max(shape[1], 1):
                cause = "may be a title, or hold a row of the matrix"
            elif any(
                text.split()[-k:] == list(map(str, range(k)))
                for k in range(max(2, shape[1] - 3), min(shape[1], len(text)))
            ):
                cause = "ends like pandas's header, whose index would be taken for entries"
            else:
                continue
            refuse(line, f"{shown(text.strip())} {cause}; mend it, or put # before a title")

    def report(self, shape: tuple[int, ...]) -> str:
        left_out = [
            f"line {line} ({what} {shown(text.strip())})"
            for (line, text), what in sorted(self.skipped)
        ]
        if self.skipped_columns:
            left_out.append(
                f"{self.skipped_columns} column{'s' * (self.skipped_columns > 1)} of row labels"
            )
        read = f"read {' x '.join(map(str, shape))} entries in the format {self.format}"
        read += f" ({self.remark})" * bool(self.remark)
        return read + f"; skipped {listed(left_out)}" * bool(left_out)


def count_titles(lines: list[Line], source: Source) -> int:
    """How many lines stand above the first that starts with an entry. The last is never one."""
    for place, (_, text) in enumerate(lines[:-1]):
        words = re.split(r"[\s,;|]+", glued(text).strip(", ;|\t"), maxsplit=2)[:2]
        if re.match(r"[-+]?\.?\d|\.( |$)", words[0]) or (
            len(words) > 1 and are_elements(words, source.over)
        ):
            return place
    return len(lines) - 1


def without_titles(lines: list[Line], source: Source) -> list[Line]:
    start = count_titles(lines, source)
    source.skip(lines[:start])
    return lines[start:]
