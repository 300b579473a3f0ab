"""The commands on codes."""

import json
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from math import inf
from typing import Any

from .._api.context import Context
from .._api.triples import Triples
from .._arithmetic.scalars import decimal, seconds, shown
from .._errors import InputError
from .._progress import working
from ..coding._circuits import CircuitDistance
from ..coding._code import Code, read_code
from ..coding._codewords import listed_counts, weights_of, words_of
from ..coding._css import CSSCode
from ..coding._distance import Distance, DistanceJob, classical_job
from ..coding._options import Options, Resources
from ..coding._pauli_strings import pauli_text
from ..coding._symmetry import Group
from ..io import write_matrix
from ..io.saved.encoding import domain_to_json
from . import _plot
from ._answers import SEARCH_NOTE
from ._commands import report
from ._inputs import check_targets, read_matrices
from ._quantum import quantum_job
from ._scheduler import connected


def _read(options: Namespace) -> CSSCode | tuple[Context, Code]:
    if options.over is None and (options.G or options.css):
        raise InputError("--over is missing; give the field, as in --over 2")
    if (options.G is None) == (options.css is None) or (options.css and options.check_matrix):
        others = "; or --stabilizers, --gauge or --circuit" * (options.command == "distance")
        raise InputError(f"give one matrix, or --css with the files of HX and HZ{others}")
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


@contextmanager
def _resources(options: Namespace) -> Iterator[tuple[Any, ...]]:
    """The arguments of `Resources.read`. Meanwhile warnings are printed as the command's own."""
    if options.checkpoint_every is not None and options.checkpoint is None:
        raise InputError("--checkpoint-every goes with --checkpoint")
    every = 60 if options.checkpoint_every is None else options.checkpoint_every
    with (
        connected(options.scheduler) if options.scheduler else nullcontext() as client,
        warnings.catch_warnings(),
    ):
        warnings.showwarning = lambda text, *_: print(f"roth: warning: {text}", file=sys.stderr)
        yield options.checkpoint, seconds(every, "--checkpoint-every"), client


def _job(options: Namespace, resources: tuple[Any, ...]) -> tuple[DistanceJob, str]:
    """And what its code is called."""
    if options.goal == "upper" and options.timeout is None and options.at_least is None:
        raise InputError("--goal upper needs --timeout, or --at-least, to say when it should stop")
    if options.goal == "decide" and options.at_least is None:
        raise InputError("--goal decide needs --at-least, the distance to prove or refute")
    limits = Options.read(options.goal, options.at_least, options.timeout, options.seed, *resources)
    quantum = [options.stabilizers, options.gauge, options.circuit]
    if options.bare and not options.gauge:
        raise InputError("--bare goes with --gauge")
    if options.interleaved is not None and not any(quantum[:2]):
        raise InputError("--interleaved goes with --stabilizers or --gauge")
    if any(quantum):
        others = options.G, options.css, options.side, options.logicals, options.check_matrix
        if sum(map(bool, [*quantum, *others])) > 1:
            raise InputError("--stabilizers, --gauge and --circuit each give the whole code")
        return quantum_job(options, limits)
    given = _read(options)
    with working("preparing"):
        if isinstance(given, CSSCode):
            job, size = given._job(options.side, None, limits), f"[[{given.n}, {given.k}]]"
        else:
            context, code = given
            job, size = classical_job(context, Group(code), limits), f"[{code.n}, {code.k}]"
    return job, f"A {size} code over {options.over!r}"


def _word_line(found: Distance) -> str:
    if isinstance(found, CircuitDistance):
        faults = "".join(f"\n    error(1) {fault}" for fault in found.word_faults)
        return f"A logical error of weight {found.upper}, as stim writes it:{faults}"
    word, is_binary, places = found.codeword, found.domain.order == 2, found._support.tolist()
    if found._parts == 2 and is_binary:
        return f"An operator of weight {found.upper} (qubits from 0): {pauli_text(word)}"
    values = [",".join(shown(int(x)) for x in word.reshape(found._parts, -1)[:, j]) for j in places]
    items = [str(j) if is_binary else f"{j}:{x}" for j, x in zip(places, values, strict=True)]
    what = f"A logical {found.side} operator" if found.side else "A word"
    where = "positions" if is_binary else "qudit:x,z" if found._parts == 2 else "position:value"
    return f"{what} of weight {found.upper} ({where}, from 0): {' '.join(items)}"


def distance(options: Namespace) -> int:
    with _resources(options) as resources:
        (job, title), is_interrupted = _job(options, resources), False
        try:
            job.run(sys.stderr.isatty())
        except KeyboardInterrupt:
            is_interrupted = True
    found = job.report()
    lines = [f"{title}: {found._bounds(found._name, '<=')}", _word_line(found)]
    is_too_light = options.at_least is not None and found.upper < options.at_least
    if found.distance is None:
        is_decided = is_too_light or (
            options.goal != "exact" and found.lower >= (options.at_least or inf)
        )
        why = "Ctrl-C" if is_interrupted else "--at-least" if is_decided else "--timeout"
        lines.append(f"{why} stopped the search, so these are only bounds.")
        if options.checkpoint and not is_decided:
            lines.append(f"The same command goes on from {options.checkpoint}.")
    report(options, found, lines, "The word was checked", SEARCH_NOTE)
    if is_interrupted:
        raise KeyboardInterrupt
    if options.goal == "upper" and options.at_least is None:
        return 0
    return int(is_too_light or found.lower < (options.at_least or found.upper))


def _counts(options: Namespace, code: Code, resources: Resources) -> tuple[int, ...]:
    """It writes the words too, if they are asked for."""
    if not options.words and (code.logicals is None or options.up_to is not None):
        return weights_of(code, options.up_to, resources, sys.stderr.isatty())
    words = words_of(Group(code), options.up_to, resources, sys.stderr.isatty())
    if options.words:
        found = words.matrix()
        listed: Any = Triples(found.shape, found.i, found.j, found.values.entries()[0])
        write_matrix(options.words, listed, over=options.over)
        print(f"roth: wrote {found.shape[0]:,} words to {options.words}", file=sys.stderr)
    return listed_counts(code, words, options.up_to or max(words.counts(), default=0))


def weights(options: Namespace) -> int:
    if options.css and not options.side:
        raise InputError("--css needs --side, to say which logical operators are counted")
    check_targets([options.words, options.plot], [])
    given = _read(options)
    code = given._side(options.side) if isinstance(given, CSSCode) else given[1]
    with _resources(options) as chosen:
        counts = _counts(options, code, Resources.read(*chosen))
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
