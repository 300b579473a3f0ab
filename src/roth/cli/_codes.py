"""The commands on codes."""

import json
import sys
from argparse import Namespace
from math import inf
from typing import Any

import numpy as np

from .._arithmetic.scalars import decimal, shown
from .._errors import InputError
from .._progress import working
from .._rings.sparse import Sparse
from ..coding._circuits.circuit_search import CircuitDistance
from ..coding._circuits.error_models import ErrorModel
from ..coding._codes.code import Code
from ..coding._codes.css import CSSCode
from ..coding._codes.linear import LinearCode
from ..coding._codes.stabilizer import StabilizerCode, SubsystemCode
from ..coding._distance.automorphisms import Automorphisms
from ..coding._distance.enumerators import listed_counts, weights_of, words_of
from ..coding._distance.pauli_words import qudit_weights
from ..coding._distance.reductions.pauli_problems import concatenated
from ..coding._distance.report import Distance, DistanceJob
from ..coding._paulis.strings import pauli_text
from ..coding._running.options import Options
from ..io import write_matrix
from ..io.saved.encoding import domain_to_json
from . import _plot
from ._answers import SEARCH_NOTE
from ._code_files import check_code_flags, read_given
from ._commands import report
from ._scheduler import search_resources


def _job(options: Namespace, resources: dict[str, Any]) -> tuple[DistanceJob, str]:
    """And what its code is called."""
    if options.goal == "upper" and options.timeout is None and options.at_least is None:
        raise InputError("--goal upper needs --timeout, or --at-least, to say when it should stop")
    if options.goal == "decide" and options.at_least is None:
        raise InputError("--goal decide needs --at-least, the distance to prove or refute")
    limits = Options.read(
        goal=options.goal, at_least=options.at_least, seed=options.seed, **resources
    )
    check_code_flags(options)
    code, logicals, _ = read_given(options)
    with working("preparing"):
        if isinstance(code, LinearCode):
            job = code._job(limits, logicals)
        elif isinstance(code, CSSCode):
            job = code._job(limits, options.side)
        elif isinstance(code, SubsystemCode):
            job = code._job(limits, bool(options.bare))
        else:
            job = code._job(limits)
        is_plain = not (code._name or isinstance(code, SubsystemCode | ErrorModel))
        return job, f"A {code._parameters} code over {code.domain!r}" if is_plain else f"A {code}"


def _word_line(found: Distance) -> str:
    if isinstance(found, CircuitDistance):
        faults = "".join(f"\n    error(1) {fault}" for fault in found.word_faults)
        return f"A logical error of weight {found.upper}, as stim writes it:{faults}"
    word, is_binary, places = found._word, found.domain.order == 2, found._support.tolist()
    if found._parts == 2 and is_binary:
        return f"An operator of weight {found.upper} (qubits from 0): {pauli_text(word)}"
    values = [",".join(shown(int(x)) for x in word.reshape(found._parts, -1)[:, j]) for j in places]
    items = [str(j) if is_binary else f"{j}:{x}" for j, x in zip(places, values, strict=True)]
    what = f"A logical {found.side} operator" if found.side else "A word"
    where = "positions" if is_binary else "qudit:x,z" if found._parts == 2 else "position:value"
    return f"{what} of weight {found.upper} ({where}, from 0): {' '.join(items)}"


def distance(options: Namespace) -> int:
    with search_resources(options) as resources:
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


def _write_words(options: Namespace, found: Sparse) -> None:
    listed: Any = found.numbers()
    write_matrix(options.words, listed, over=options.over)
    print(f"roth: wrote {found.shape[0]:,} words to {options.words}", file=sys.stderr)


def _counts(
    options: Namespace, group: Automorphisms, limits: Options, scale: int = 1
) -> tuple[int, ...]:
    """It writes the words too, if they are asked for.

    With `scale` q the code is `concatenated`, and its weights are q times those that are wanted.
    """
    code, up_to = group.code, None if options.up_to is None else options.up_to * scale
    if not options.words and (code.logicals is None or up_to is not None):
        return weights_of(code, up_to, limits, group)[::scale]
    words = words_of(group, up_to, limits)
    if options.words:
        width = code.n if scale == 1 else 2 * code.n // (scale + 1)
        _write_words(options, words.matrix().picked_columns(np.arange(width)))
    return listed_counts(code, words, up_to or max(words.counts(), default=0))[::scale]


def _logical_counts(options: Namespace, code: Code[Any], limits: Options) -> tuple[int, ...]:
    if not options.words:
        return code._weights(options.up_to, limits)
    _write_words(options, found := code._words(options.up_to, limits))
    counts = np.bincount(qudit_weights(found), minlength=(options.up_to or 0) + 1)
    return tuple((options.over.order - 1) * count for count in counts.tolist())


def _error_counts(
    options: Namespace, model: ErrorModel, limits: Options
) -> tuple[tuple[int, ...], dict[str, Any]]:
    """And the leading order, unless a weight is given."""
    if options.words:
        _write_words(options, model._words(options.up_to, limits))
    if options.up_to is not None:
        return model._weights(options.up_to, limits), {}
    found = model._leading_order(limits)
    leading = {"distance": found.distance, "count": decimal(found.count)}
    return (0,) * found.distance + (found.count,), leading | {"probability": found.probability}


def weights(options: Namespace) -> int:
    check_code_flags(options)
    if options.css and not options.side:
        raise InputError("--css needs --side, to say which logical operators are counted")
    code, logicals, is_saved = read_given(options)
    if isinstance(code, SubsystemCode) and not is_saved:
        raise InputError("it holds gauge operators; the weights are those of a code's stabilizers")
    with search_resources(options) as resources:
        limits, leading = Options.read(**resources), dict[str, Any]()
        if isinstance(code, ErrorModel):
            print("roth: counting the logical errors, by their faults", file=sys.stderr)
            counts, leading = _error_counts(options, code, limits)
        elif is_saved and not (options.side or isinstance(code, LinearCode)):
            print("roth: counting the logical operators, by their qudits", file=sys.stderr)
            counts = _logical_counts(options, code, limits)
        elif isinstance(code, StabilizerCode):
            print("roth: counting the stabilizers, by the qudits they act on", file=sys.stderr)
            group = Automorphisms(concatenated(code._paulis))
            counts = _counts(options, group, limits, options.over.order)
            counts = counts[: code.n + 1] if options.up_to is None else counts
        elif isinstance(code, CSSCode):
            counts = _counts(options, code._group(code._side(options.side), limits), limits)
        else:
            assert isinstance(code, LinearCode)
            counts = _counts(options, code._group(limits, logicals), limits)
    if options.json:
        document = {"domain": domain_to_json(options.over), "weights": list(map(decimal, counts))}
        print(json.dumps(document | leading))
    else:
        print(
            "weight  words", *(f"{w:>6}  {decimal(c)}" for w, c in enumerate(counts) if c), sep="\n"
        )
        if leading:
            print(f"Their probability is {leading['probability']:.6g}, to the leading order.")
    if options.plot:
        _plot.draw_weights(options.plot, f"Weights of a code over {options.over!r}", counts)
    return 0
