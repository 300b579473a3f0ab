"""The commands on codes."""

import json
import sys
from argparse import Namespace

import numpy as np

from .._arithmetic.scalars import decimal, shown
from .._errors import InputError
from ..coding._code import read_code
from ..coding._css import CSSCode
from ..coding._distance import Distance, DistanceJob, classical_job
from ..coding._weights import weight_distribution
from ..io.saved.encoding import domain_to_json
from . import _plot
from ._commands import report
from ._display import SEARCH_NOTE, working
from ._inputs import read_matrices


def _job(options: Namespace) -> DistanceJob:
    if (options.G is None) == (options.css is None) or (options.css and options.check_matrix):
        raise InputError("give one matrix, or --css with the files of HX and HZ")
    if options.side and not options.css:
        raise InputError("--side goes with --css")
    matrices = read_matrices(options, options.css or [options.G], are_different=True)
    limits = None, options.at_least, options.timeout
    with working("preparing"):
        if options.css:
            return CSSCode(*matrices, over=options.over)._job(options.side, *limits)
        G, H = (None, matrices[0]) if options.check_matrix else (matrices[0], None)
        return classical_job(*read_code("a distance", G, H, options.over), *limits)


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
        why = "Ctrl-C" if is_interrupted else "--at-least" if is_too_light else "--timeout"
        lines.append(f"{why} stopped the search, so these are only bounds.")
    report(options, found, lines, "The word was checked", SEARCH_NOTE)
    if is_interrupted:
        raise KeyboardInterrupt
    return int(is_too_light or found.lower < (options.at_least or found.upper))


def weights(options: Namespace) -> int:
    (A,) = read_matrices(options)
    given = {"check_matrix" if options.check_matrix else "G": A}
    counts = weight_distribution(**given, progress=sys.stderr.isatty(), over=options.over)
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
