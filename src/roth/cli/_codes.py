"""The commands on codes."""

import json
import sys
from argparse import Namespace
from math import inf
from typing import Any

import numpy as np

from .._api.context import Context
from .._api.triples import Triples
from .._arithmetic.scalars import decimal, shown
from .._errors import InputError
from ..coding._code import Code, read_code
from ..coding._css import CSSCode
from ..coding._distance import Distance, DistanceJob, classical_job
from ..coding._search import Options, list_words
from ..coding._symmetry import Group
from ..coding._words import listed_counts, weights_of
from ..io import write_matrix
from ..io.saved.encoding import domain_to_json
from . import _plot
from ._commands import report
from ._display import SEARCH_NOTE, working
from ._inputs import read_matrices


def _read(options: Namespace) -> CSSCode | tuple[Context, Code]:
    if (options.G is None) == (options.css is None) or (options.css and options.check_matrix):
        raise InputError("give one matrix, or --css with the files of HX and HZ")
    if options.side and not options.css:
        raise InputError("--side goes with --css")
    if options.logicals and options.css:
        raise InputError("--logicals goes with one matrix; a CSS code has its own")
    files = options.css or [options.G] + [options.logicals] * bool(options.logicals)
    A, *others = read_matrices(options, files, are_different=True)
    with working("preparing"):
        if options.css:
            return CSSCode(A, *others, over=options.over)
        G, H = (None, A) if options.check_matrix else (A, None)
        return read_code(f"roth {options.command}", G, H, next(iter(others), None), options.over)


def _job(options: Namespace) -> DistanceJob:
    if options.goal == "upper" and options.timeout is None and options.at_least is None:
        raise InputError("--goal upper needs --timeout, or --at-least, to say when it should stop")
    if options.goal == "decide" and options.at_least is None:
        raise InputError("--goal decide needs --at-least, the distance to prove or refute")
    limits = Options.read(options.goal, options.at_least, options.timeout, options.seed)
    given = _read(options)
    with working("preparing"):
        if isinstance(given, CSSCode):
            return given._job(options.side, None, limits)
        return classical_job(given[0], Group(given[1]), limits)


def _word_line(found: Distance) -> str:
    places = np.flatnonzero(found.codeword).tolist()
    is_binary = found.domain.order == 2
    items = [str(j) if is_binary else f"{j}:{shown(int(found.codeword[j]))}" for j in places]
    what = f"A logical {found.side} operator" if found.side else "A word"
    where = "positions" if is_binary else "position:value"
    return f"{what} of weight {found.upper} ({where}, from 0): {' '.join(items)}"


def distance(options: Namespace) -> int:
    job, is_interrupted = _job(options), False
    try:
        job.search.run(sys.stderr.isatty())
    except KeyboardInterrupt:
        is_interrupted = True
    found = job.report()
    size = f"[{found.codeword.size}, {job.dimension}]"
    title = f"A {f'[{size}]' if options.css else size} code over {options.over!r}"
    lines = [f"{title}: {found._bounds(found._name, '<=')}", _word_line(found)]
    is_too_light = options.at_least is not None and found.upper < options.at_least
    if found.distance is None:
        is_decided = is_too_light or (
            options.goal != "exact" and found.lower >= (options.at_least or inf)
        )
        why = "Ctrl-C" if is_interrupted else "--at-least" if is_decided else "--timeout"
        lines.append(f"{why} stopped the search, so these are only bounds.")
    report(options, found, lines, "The word was checked", SEARCH_NOTE)
    if is_interrupted:
        raise KeyboardInterrupt
    if options.goal == "upper" and options.at_least is None:
        return 0
    return int(is_too_light or found.lower < (options.at_least or found.upper))


def weights(options: Namespace) -> int:
    if options.css and not options.side:
        raise InputError("--css needs --side, to say which logical operators are counted")
    given, progress = _read(options), sys.stderr.isatty()
    code = given._side(options.side) if isinstance(given, CSSCode) else given[1]
    if options.words or (code.logicals is not None and options.up_to is None):
        words = list_words(Group(code), options.up_to, progress)
        counts = listed_counts(code, words, options.up_to or max(words.counts(), default=0))
        if options.words:
            found = words.matrix()
            listed: Any = Triples(found.shape, found.i, found.j, found.values.entries()[0])
            write_matrix(options.words, listed, over=options.over)
            print(f"roth: wrote {found.shape[0]:,} words to {options.words}", file=sys.stderr)
    else:
        counts = weights_of(code, options.up_to, progress)
    if options.json:
        document = {"domain": domain_to_json(options.over), "weights": list(map(decimal, counts))}
        print(json.dumps(document))
    else:
        print(
            "weight  words", *(f"{w:>6}  {decimal(c)}" for w, c in enumerate(counts) if c), sep="\n"
        )
    if options.plot:
        _plot.draw_weights(options.plot, f"Weights of a code over {options.over!r}", counts)
    return 0
