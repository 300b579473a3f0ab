"""The command `roth search`, which finds the best codes of a family."""

import json
import re
from argparse import ArgumentParser, Namespace
from itertools import groupby
from typing import Any

from .._arithmetic.scalars import shown
from .._errors import InputError
from .._figures import require_matplotlib
from .._progress import working
from ..coding import families
from ..coding._running.options import Options
from ..coding._search.family import Family
from ..coding._search.family_search import FamilySearch, read_wanted
from ..coding._search.findings import Findings
from ..io import save
from ..io.saved.result_files import to_document
from ._family_command import argument_value
from ._scheduler import search_resources
from ._targets import check_targets

# For each family: its class, the flags that it needs, and those that it may have.
_FAMILIES: dict[str, tuple[Any, str, str]] = {
    "bicycles": (families.Bicycles, "n", "weight"),
    "two-block": (families.TwoBlock, "group", "weight"),
    "lifted-products": (families.LiftedProducts, "shape size", ""),
    "quasi-cyclic": (families.QuasiCyclic, "n k", "constant over"),
}
_FAMILY_FLAGS = {
    "n": "the length; for bicycles also a list or a range, as in 72,144 or 12..300",
    "weight": "that of a check; 6 by default",
    "group": "an order, 'abelian(12, 6)', 'metacyclic(7, 3, 2)', or a list of permutations",
    "shape": "that of the table of a lifted product, as in 3,5",
    "size": "that of its circulants, or a group",
    "constant": "for quasi-twisted codes",
    "over": "the field of quasi-cyclic codes; 2 by default",
}


def add_arguments(sub: ArgumentParser) -> None:
    sub.add_argument(
        "family",
        type=lambda name: name.lower().replace("_", "-"),
        choices=[*_FAMILIES],
        metavar="FAMILY",
        help=", ".join(_FAMILIES),
    )
    own = sub.add_argument_group("the family")
    for name, about in _FAMILY_FLAGS.items():
        own.add_argument(f"--{name}", help=about)
    about = "the least dimension; for quasi-cyclic codes, the dimension"
    sub.add_argument("--k", type=int, help=about)
    sub.add_argument("--at-least", type=int, default=1, metavar="D", help="the least distance")
    sub.add_argument("--stop-after", type=int, metavar="N", help="stop once N codes are kept")
    sub.add_argument("--timeout", type=float, metavar="S", help="stop after S seconds")
    sub.add_argument("--seed", type=int, default=0, metavar="N", help="for the random choices")
    sub.add_argument("-o", "--output", metavar="FILE.json", help="save the codes and their proofs")
    sub.add_argument("--csv", metavar="FILE.csv", help="write a row for each code")
    sub.add_argument("--plot", metavar="FILE.png", help="draw k d^2 / n against n")


def _flag_value(name: str, word: Any) -> Any:
    if name == "n" and (span := re.fullmatch(r"\s*(\d{1,9})\.\.(\d{1,9})\s*", word)):
        return range(int(span[1]), int(span[2]) + 1)
    return word if name in ("k", "over") else argument_value(name, word, None)


def _family(options: Namespace) -> Family:
    kind, needed, allowed = _FAMILIES[options.family]
    own = f"{needed} {allowed}".split()
    for name in _FAMILY_FLAGS:
        if name not in own and (word := getattr(options, name)) is not None:
            raise InputError(f"--{name} is {shown(word)}, but {options.family} have no such option")
    given = {name: word for name in own if (word := getattr(options, name)) is not None}
    if missing := [f"--{name}" for name in needed.split() if name not in given]:
        raise InputError(f"{options.family} need {' and '.join(missing)}")
    family: Family = kind(**{name: _flag_value(name, word) for name, word in given.items()})
    return family


def _table(found: Findings) -> list[str]:
    """A line for each n, k and d, with the number of its classes and the first recipe."""
    rows = [("code", "classes", "recipe of the first")]
    in_order = sorted(found, key=lambda x: (x.code.n, x.code.k))
    for name, group in groupby(in_order, lambda x: x._summary()):
        first, *others = group
        rows.append((name, str(1 + len(others)), first.recipe))
    width = max(len(name) for name, _, _ in rows)
    return [f"{name:{width}}  {count:>7}  {recipe}" for name, count, recipe in rows]


def _conclusion(options: Namespace, found: Findings, is_interrupted: bool) -> str:
    text = f"Kept {len(found):,} of {found.candidates:,} candidates. "
    if found.is_complete:
        return text + "The family is exhausted, and every distance is exact."
    has_enough = len(found) == options.stop_after and all(x.distance.distance for x in found)
    if is_interrupted or has_enough or options.timeout is not None:
        why = "Ctrl-C" if is_interrupted else "--stop-after" if has_enough else "--timeout"
        text += f"{why} stopped the search, so there may be better codes."
        goes_on = f" The same command goes on from {options.checkpoint}."
        return text + goes_on * bool(options.checkpoint and not has_enough)
    return text + "Some ties were dropped, since their canonical forms are out of reach."


def search(options: Namespace) -> int:
    check_targets((options.output, options.csv, options.plot), [], options.checkpoint)
    if options.plot:
        require_matplotlib(options.plot)
    k = 1 if options.k is None else options.k
    family, wanted = _family(options), read_wanted(k, options.at_least, options.stop_after)
    with search_resources(options) as resources:
        job = FamilySearch(family, wanted, Options.read(seed=options.seed, **resources))
        try:
            job.run()
            is_interrupted = False
        except KeyboardInterrupt:
            is_interrupted = True
    found = job.report()
    lines = [*(_table(found) if found else ()), _conclusion(options, found, is_interrupted)]
    writers = lambda path: save(path, found), found.to_csv, found.plot
    with working("writing"):
        for path, write in zip((options.output, options.csv, options.plot), writers, strict=True):
            if path:
                write(path)
                lines.append(f"Saved to {path}.")
    print(json.dumps(to_document(found), indent=1) if options.json else "\n".join(lines))
    if is_interrupted:
        raise KeyboardInterrupt
    return int(not found)
