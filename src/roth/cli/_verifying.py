"""The commands that check a saved result, and that hand out the checker of a distance."""

import json
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from .._api.documents import DamagedError
from .._api.result import Result
from .._errors import InputError
from .._progress import working
from .._writing import writing
from ..coding._distance.report import Distance
from ..coding._proofs.checking import checker_source
from ..coding._proofs.statements import MOST_ORDER
from ..coding._running.options import Options
from ..coding._search.findings import Finding, Findings
from ..io import load
from ._targets import check_targets

CLAIM, CHECKER = "claim.txt", "check.c"


def _limits(options: Namespace) -> Options:
    return Options.read(timeout=options.timeout, progress=sys.stderr.isatty())


def _verdict(options: Namespace) -> tuple[bool, str]:
    with working("reading"):
        result = load(options.file)
    if not isinstance(result, Result):
        raise InputError(f"{options.file} holds plain values, and no proof to check")
    claim = repr(result)[1:-1]
    if not isinstance(result, Distance | Finding | Findings):
        if options.word_only or options.timeout is not None:
            raise InputError(f"--word-only and --timeout are for a distance, and this is: {claim}")
        with working("checking"):
            holds = result.verify()
        return holds, f"{'Verified' if holds else 'NOT verified, the proof fails'}: {claim}"
    if cause := result._cause_of_failure(not options.word_only, _limits(options)):
        return False, f"NOT verified, since {cause}: {claim}"
    if options.word_only:
        if not isinstance(result, Distance):
            return True, f"Each word holds, and no lower bound was checked: {claim}"
        return True, f"The word holds, so d <= {result.upper}. The lower bound was not checked."
    return True, f"Verified: {claim}"


def verify(options: Namespace) -> int:
    try:
        holds, text = _verdict(options)
    except DamagedError as error:
        holds, text = False, f"NOT verified: {error}"
    # Only what was checked is called verified.
    answer = {"word_verified" if options.word_only else "verified": holds, "detail": text}
    print(json.dumps(answer) if options.json else text)
    return 0 if holds else 1


def _distance_in(options: Namespace) -> Distance[Any]:
    with working("reading"):
        result = load(options.file)
    if isinstance(result, Findings):
        if not 0 <= (number := options.number or 0) < len(result):
            raise InputError(f"{options.file} has {len(result)} codes, and so no number {number}")
        result = result[number]
    elif options.number is not None:
        raise InputError(f"--number chooses a code of a search, and {options.file} holds none")
    result = result.distance if isinstance(result, Finding) else result
    if not isinstance(result, Distance):
        raise InputError(f"{options.file} holds no distance; `roth verify` checks other results")
    return result


def export(options: Namespace) -> int:
    result = _distance_in(options)
    if (result.domain.order or 0) > MOST_ORDER:
        raise InputError("check.c has fields of at most 2^62 elements; use `roth verify`")
    folder = Path(options.folder)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; give the name of a folder")
    statement = result._statement(_limits(options)) if result.verify(lower=False) else None
    if statement is None:
        print(f"The claim is false, so nothing was written: {repr(result)[1:-1]}")
        return 1
    contents = {folder / CLAIM: statement.text().encode(), folder / CHECKER: checker_source()}
    folder.mkdir(parents=True, exist_ok=True)
    check_targets(map(str, contents), [options.file], None)
    for path, content in contents.items():
        if path.exists() and not path.read_bytes().startswith(
            content[:10] if path.name == CLAIM else content[:60]
        ):
            raise InputError(f"{path} is not one that roth wrote, and would be overwritten")
    for path, content in contents.items():
        with writing(path) as file:
            file.write(content)
    command = f"cc -O2 {CHECKER} -o check && ./check {CLAIM}"
    text = f"Wrote {CLAIM} and {CHECKER}, which are not checked yet. In {folder}, run: {command}"
    print(
        json.dumps({"files": list(map(str, contents)), "command": command})
        if options.json
        else text
    )
    return 0
