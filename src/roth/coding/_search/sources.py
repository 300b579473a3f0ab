"""Where a search gets its codes: from the kernels of a family, or from any iterable."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

from ..._api.context import Context, naming
from ..._api.documents import DamagedError
from ..._arithmetic.scalars import shown
from ..._errors import InputError, InputTypeError
from ..._rings.base import Dense
from ..._rings.sparse import Sparse
from .._codes.code import Code
from .._codes.linear import LinearCode
from .._running.checkpoint import identity_of
from .._running.options import Options
from .._running.packing import digest
from .._running.runner import Runner, TimeIsUpError
from .family import Family
from .findings import Finding, league_of
from .fronts import Classes, Front, Wanted, is_time_up, with_finding
from .scan_states import restored_finding, restored_state, stored_finding, stored_state
from .scans import Scan


@contextmanager
def _as_checkpoint() -> Iterator[None]:
    try:
        yield
    except (AttributeError, LookupError, TypeError, ValueError):
        raise DamagedError("it is damaged: a part of it has the wrong form") from None


class Source(ABC):
    name: str
    context: Context
    is_over: bool

    @abstractmethod
    def advance(self, options: Options, runner: Runner) -> None:
        """Takes one action, after which its state is whole again."""

    @property
    @abstractmethod
    def fronts(self) -> list[Front]: ...

    @property
    @abstractmethod
    def candidates(self) -> int: ...

    @property
    @abstractmethod
    def has_gaps(self) -> bool:
        """Whether a code was dropped whose class was out of reach."""

    @abstractmethod
    def findings(self) -> list[Finding]:
        """Those that have only bounds too."""

    @abstractmethod
    def stored(self) -> dict[str, Any]:
        """The part of a checkpoint that every later release reads."""

    def place(self) -> Any:
        """The rest of it."""
        return None

    @abstractmethod
    def resume(self, stored: dict[str, Any], place: Any) -> None: ...

    def outlook(self) -> tuple[str, float, float]:
        """What it is doing, and the cycles of screening that are done and that are left."""
        return "", 0, inf

    def _proved(self) -> list[Finding]:
        return [found for front in self.fronts for kept in front.values() for found in kept]


class FamilySource(Source):
    def __init__(self, family: Family, wanted: Wanted, options: Options) -> None:
        self.name, self.context, self._seed = repr(family), family._context, options.seed
        self._scans = {n: Scan(n, family._parts(n, self._seed), wanted) for n in family._lengths}
        self._open = [scan for scan in self._scans.values() if not scan.is_over]
        self._scan, self._earlier = self._scans[family._lengths[0]], 0  # candidates
        is_finite = all(scan.is_finite for scan in self._open)
        if not is_finite and options.timeout == inf and wanted.stop_after is None:
            raise InputError(
                f"{self.name} is too large to go through, so it is sampled; give a timeout, or a "
                "number of codes to stop after"
            )
        # Where the time may run out, every length gets its share. The findings are the same.
        self._is_in_turn = is_finite and (options.timeout == inf or wanted.stop_after is not None)

    @property
    def is_over(self) -> bool:  # type: ignore[override]
        return not self._open

    def advance(self, options: Options, runner: Runner) -> None:
        # Efforts count by their powers of two, so that a length keeps its turn for a while. A long
        # one starts late, since it has nothing to show for its first steps.
        self._scan = scan = min(
            self._open[: 1 if self._is_in_turn else None],
            key=lambda x: (x.effort + 100 * x.n**3).bit_length(),
        )
        scan.advance(options, runner, self._is_in_turn or len(self._open) == 1)
        if scan.is_over:
            self._open.remove(scan)

    @property
    def fronts(self) -> list[Front]:
        return [scan.state.front for scan in self._scans.values()]

    @property
    def candidates(self) -> int:
        return self._earlier + sum(scan.state.candidates for scan in self._scans.values())

    @property
    def has_gaps(self) -> bool:
        return any(scan.state.has_gaps for scan in self._scans.values())

    def findings(self) -> list[Finding]:
        return [found for scan in self._scans.values() for found in scan.findings()]

    def stored(self) -> dict[str, Any]:
        return {
            "findings": list(map(stored_finding, self._proved())),
            "candidates": self.candidates,
            "finished": self.is_over and not self.has_gaps,
        }

    def place(self) -> Any:
        begun = {str(n): stored_state(x.state) for n, x in self._scans.items() if x.effort}
        return {"seed": str(self._seed), "lengths": begun}

    def resume(self, stored: dict[str, Any], place: Any) -> None:
        """With another seed or release it keeps the findings, and goes through the family anew."""
        with _as_checkpoint():
            for found in map(restored_finding, stored["findings"]):
                scan = self._scans[found.code.n]
                scan.state = scan.state._replace(front=with_finding(scan.state.front, found))
            if place is not None and place["seed"] == str(self._seed):
                for n, state in place["lengths"].items():
                    scan = self._scans[int(n)]
                    scan.state = restored_state(state, scan.state.front)
            self._earlier = int(stored["candidates"]) - self.candidates
            self._open = [x for x in self._open if not (stored["finished"] or x.is_over)]

    def outlook(self) -> tuple[str, float, float]:
        scan = self._scan
        if left := scan.screening_left:
            return f"n = {scan.n}", scan.screening, left
        return f"n = {scan.n}, {sum(map(len, scan.state.waiting.values())):,} to prove", 0, inf


def _fingerprint(code: Code[Any]) -> str:
    if isinstance(code, LinearCode):
        return digest(identity_of("", f"checks: {code._is_check}", [code._given]))
    matrices = [part for part in code._stored() if isinstance(part, Dense | Sparse)]
    return digest(identity_of("", type(code).__name__, matrices))


class _Passed(NamedTuple):
    """The state of a search through an iterable. Each code replaces it."""

    taken: int
    digest: str  # of the codes so far, if there is a checkpoint
    fronts: dict[Any, Front]  # by league
    has_gaps: bool = False


class IterableSource(Source):
    """Each code is settled before the next one is taken."""

    name, context, is_over = "the given codes", Context(2), False

    def __init__(self, codes: Iterable[Any], wanted: Wanted, options: Options) -> None:
        self._codes, self._wanted = enumerate(codes), wanted
        self._is_saved = options.resources.folder is not None
        self._passed, self._classes = _Passed(0, "", {}), dict[Any, Classes]()
        self._cut_short: list[Finding] = []

    def _next(self) -> Code[Any] | None:
        number, code = next(self._codes, (None, None))
        if number is not None and not isinstance(code, Code):
            raise InputTypeError(
                f"family[{number}] is {shown(code)}; give a code, such as LinearCode(G, over=2)"
            )
        if number == 0 and code is not None:
            self.context = code._context
        return code

    def _judged(self, code: Code[Any], options: Options) -> _Passed:
        passed, league = self._passed, league_of(code)
        front = passed.fronts.get(league, {})
        if (bar := int(self._wanted.bars(code.n, front)[code.k])) > code.n:
            return passed
        distance = code._distance(replace(options, at_least=bar))
        if distance.upper < bar:
            return passed
        found, point = Finding(code._context, code, distance), (code.k, distance.upper)
        if distance.distance is None:
            self._cut_short = [found] * (point not in front)
            raise TimeIsUpError if is_time_up(options) else AssertionError("it has not ended")
        is_new = self._classes.setdefault(league, Classes()).is_new(front, point, code, options)
        fronts = passed.fronts | ({league: with_finding(front, found)} if is_new else {})
        return passed._replace(fronts=fronts, has_gaps=passed.has_gaps or is_new is None)

    def advance(self, options: Options, runner: Runner) -> None:
        if (code := self._next()) is None:
            self.is_over = True
            return
        with naming(f"family[{self._passed.taken}]"):
            passed = self._judged(code, options)
        total = digest([passed.digest, _fingerprint(code)]) if self._is_saved else ""
        self._passed = passed._replace(taken=passed.taken + 1, digest=total)

    @property
    def fronts(self) -> list[Front]:
        return list(self._passed.fronts.values())

    @property
    def candidates(self) -> int:
        return self._passed.taken

    @property
    def has_gaps(self) -> bool:
        return self._passed.has_gaps

    def findings(self) -> list[Finding]:
        found = self._proved()
        for last in self._cut_short:  # Its lower bound may beat others already.
            point, league = (last.code.k, last.distance.lower), league_of(last.code)
            bars = self._wanted.bars(last.code.n, [point])
            found = [
                x
                for x in found
                if league_of(x.code) != league or x.distance.upper >= bars[x.code.k]
            ]
        return found + self._cut_short

    def stored(self) -> dict[str, Any]:
        """It is never finished, since the same codes may come again with more after them."""
        # A proof that leaves out some faults of a circuit needs more than this, so it is made anew.
        findings = [
            {"code": _fingerprint(x.code)} | ({} if x.distance._matrices[2:] else x._checkpointed)
            for x in self._proved()
        ]
        passed = {"candidates": self.candidates, "digest": self._passed.digest}
        return passed | {"findings": findings, "has_gaps": self.has_gaps, "finished": False}

    def resume(self, stored: dict[str, Any], place: Any) -> None:
        """The codes so far are taken again, and must be the same."""
        with _as_checkpoint():
            kept = {entry["code"]: entry for entry in stored["findings"]}
            passed = _Passed(int(stored["candidates"]), stored["digest"], {}, stored["has_gaps"])
        total, fronts, codes = "", dict[Any, Front](), list[tuple[Code[Any], Any]]()
        for _ in range(passed.taken):
            if (code := self._next()) is None:
                break
            total = digest([total, name := _fingerprint(code)])
            codes += [(code, kept.pop(name))] if name in kept else []
        if total != passed.digest:
            raise InputError("it belongs to a search through other codes; use another folder")
        for code, entry in codes:
            job = code._job(Options())
            found = Finding(
                code._context, code, job.restored(entry) if "lower" in entry else job.finish()
            )
            fronts[league_of(code)] = with_finding(fronts.get(league_of(code), {}), found)
        self._passed = passed._replace(fronts=fronts)
