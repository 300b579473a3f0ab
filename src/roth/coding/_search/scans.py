"""Goes through the members of one length, and proves the best of them.

The kernels leave survivors, each with its dimension and an upper bound on its distance. An exact
distance costs a thousand times more, and most survivors are beaten later on. So the leader of each
dimension gets only a share of the work for its proof, and meanwhile the kernels take its upper
bound for its distance. Survivors that merely tie get a smaller share, and the rest wait to the end.

That hope may fail, when a lighter word turns up after all. So the scan remembers the highest bars
that it has used. If the proved codes do not reach them in the end, it goes through the members once
more, with proved bars alone.

Every choice follows from counted work, and never from the clock. The whole state is one value,
which each action replaces, so a checkpoint may be written at any moment.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from math import inf
from typing import Any

import numpy as np

from ..._arithmetic.scalars import Array
from ..._kernels.families.screens import MOST_TASKS
from .._codes.code import Code
from .._running.jobs import Rate, Step
from .._running.options import Options
from .._running.runner import Runner, TimeIsUpError
from .family import Part
from .findings import Finding
from .fronts import Classes, Point, Wanted, better_bounds, is_time_up, with_finding
from .recipe_text import rebuilt
from .scan_states import Cursor, State, Survivor
from .tie_proofs import tie_distances

# All of these are in cycles.
FIRST_BUDGET = 10**8  # for the proof of a new leader
PYTHON_COST = 3 * 10**7  # of building a code and setting up its search
STEP_COST = 10**6
LEAST_EFFORT = 2 * 10**9  # A step has its share of the work so far, or of this.
LONGEST_STEP = 10**13
FREE_TABLES = 2 * 10**8  # Dearer tables are made only after as much work on random members.
SHARED_BY_CODE = range(10**8, 3 * 10**10)  # A longer proof is shared out, and saved, by itself.

GROWTH = 4  # of a budget, and of the first steps
TIE_SHARE = 8  # The screens get so many times the work that ties get, until they have ended.
MOST_EARLY_TIES = 100  # classes with one k and d, while the screens have not ended
MOST_AT_ONCE = 128  # ties that are proved as one job
MOST_WAITING = 2**15  # survivors of one dimension


def _check_screen(is_right: bool, recipe: str) -> None:
    """The kernels share no code with the search for a distance, so each checks the other."""
    if not is_right:
        raise AssertionError(f"the screen has misjudged {recipe}")


class Scan:
    def __init__(self, n: int, parts: Sequence[Part], wanted: Wanted) -> None:
        self.n, self.parts, self._wanted = n, parts, wanted
        self.is_finite = all(part.table_cost < inf for part in parts)
        self._most_ties = max(MOST_EARLY_TIES, wanted.stop_after or 0)
        self.state = State((Cursor(),) * len(parts), {}, {}, (0,) * (n + 1), (0,) * (n + 1))
        self._classes, self._rates = Classes(), [Rate() for _ in parts]
        self._cut_short: list[Finding] = []  # by the timeout

    @property
    def screening(self) -> int:
        return sum(cursor.effort for cursor in self.state.cursors)

    @property
    def effort(self) -> int:
        return self.screening + self.state.proving + self.state.tying

    @property
    def screening_left(self) -> float:
        """An estimate, in cycles."""
        return sum(
            x.effort * (x.total - x.done) / (x.drawn + x.done) if x.done else inf
            for x in self.state.cursors
        )

    @property
    def _open_parts(self) -> list[int]:
        return [i for i, cursor in enumerate(self.state.cursors) if cursor.done < cursor.total]

    def _hoped_bars(self) -> Array:
        heads = [(k, rows[0].upper) for k, rows in self.state.waiting.items() if rows[0].budget]
        return self._wanted.bars(self.n, [*self.state.front, *heads])

    @property
    def is_over(self) -> bool:
        state = self.state
        if state.waiting or self._open_parts:
            return False
        return bool((self._wanted.bars(self.n, state.front) >= state.used).all())

    def findings(self) -> list[Finding]:
        """Those that are proved, and for each dimension the leader that has only its bounds."""
        state, leaders = self.state, dict[Point, Finding]()
        for k, rows in state.waiting.items():
            known = [(row.bounds, row.upper) for row in rows if row.bounds]
            known += [(x, rows[0].upper) for x in self._cut_short if x.code.k == k]
            if known:
                bounds, upper = max(reversed(known), key=lambda pair: pair[0].distance.lower)
                leaders[k, min(upper, bounds.distance.upper)] = bounds
        bars = self._wanted.bars(self.n, [*state.front, *leaders])
        found = [one for kept in state.front.values() for one in kept]
        found += [x for (k, d), x in leaders.items() if d >= bars[k] and (k, d) not in state.front]
        # The lower bound of a leader may beat a proved code already.
        bars = self._wanted.bars(self.n, {(x.code.k, x.distance.lower) for x in found})
        return [x for x in found if x.distance.upper >= bars[x.code.k]]

    def _tidied(self, state: State) -> State:
        """Sorts the survivors, and drops those that are beaten or that there is no room for."""
        bars, used, waiting = self._wanted.bars(self.n, state.front), list(state.used), {}
        for k, given in state.waiting.items():
            rows = sorted(
                (row for row in given if row.upper >= bars[k]),
                key=lambda row: (-row.upper, -row.budget, *row[1:4]),
            )
            if len(rows) > (room := self._room(rows)):
                used[k] = max(used[k], rows[room].upper + 1)
            shown = next((row for row in rows if row.bounds), None)  # Bounds take much memory.
            if rows:
                waiting[k] = tuple(
                    row._replace(bounds=None) if row.bounds and row is not shown else row
                    for row in rows[:room]
                )
        return state._replace(waiting=waiting, used=tuple(used))

    def _room(self, rows: Sequence[Survivor]) -> int:
        if self.state.is_second_pass:  # Each step's survivors are settled before the next one.
            return len(rows)
        most = MOST_WAITING if self.is_finite else 4 * self._most_ties
        return min(most, 64 * MOST_WAITING // len(rows[0].member)) if rows else most

    def _screen_bars(self, hoped: Array) -> Array:
        """Where no further tie would be kept, a member must do better."""
        bars, state = hoped.copy(), self.state
        for k, rows in state.waiting.items():
            if len(rows) >= self._room(rows):
                bars[k] = max(bars[k], rows[-1].upper + 1)
        for (k, d), kept in () if self.is_finite else state.front.items():
            bars[k] = max(bars[k], d + (len(kept) >= self._most_ties))
        return bars

    def _screen(self, bars: Array, options: Options, runner: Runner) -> None:
        """Takes a step in the part that has had the least work."""
        state = self.state
        number = min(self._open_parts, key=lambda i: state.cursors[i].effort)
        part, cursor = self.parts[number], state.cursors[number]
        is_listed = cursor.total < MOST_TASKS or part.table_cost <= max(FREE_TABLES, cursor.effort)
        each = max(1, cursor.effort // max(1, cursor.drawn + cursor.done))
        aim = min(LONGEST_STEP, max(LEAST_EFFORT, cursor.effort) // part.step_share)
        size = min(cursor.most, part.most_tasks, max(1, aim // each))
        screen = part.screen_at(first := cursor.done if is_listed else cursor.drawn)
        job = screen.job(bars, options.seed, is_listed, size * each)
        job.rate = self._rates[number]
        if is_listed:
            cursor = cursor._replace(total=job.built().task_count)
        tasks, found = range(first, min(first + size, cursor.total)), list[Any]()
        job.confirm(cursor.total)
        step = Step(job, tasks, 1, None, len(tasks) * each)
        outcome = runner.run(step, lambda *parts: found.append(parts))
        records, waiting = np.concatenate([rows for rows, _ in found]), dict(state.waiting)
        for k in np.unique(records[:, 0]).tolist():
            rows = records[records[:, 0] == k].tolist()
            fresh = (Survivor(upper, number, first, tuple(member)) for _, upper, *member in rows)
            waiting[k] = *waiting.get(k, ()), *fresh
        room = 16 * MOST_WAITING // records.shape[1]
        cursor = cursor._replace(
            effort=cursor.effort + STEP_COST + outcome.effort,
            most=max(1, min(GROWTH * len(tasks), len(tasks) * room // max(1, len(records)))),
            **{"done" if is_listed else "drawn": tasks.stop},
        )
        if cursor.done == cursor.total:
            screen.free_tables()
        self.state = self._tidied(
            state._replace(
                cursors=(*state.cursors[:number], cursor, *state.cursors[number + 1 :]),
                waiting=waiting,
                used=tuple(np.maximum(state.used, bars).tolist()),
                candidates=state.candidates + sum(int(tried[0]) for _, tried in found),
            )
        )

    def _recipe(self, row: Survivor) -> str:
        return self.parts[row.part].screen_at(row.task).recipe(row.member)

    def _examine(self, k: int, budget: float, options: Options, runner: Runner) -> None:
        """Proves the upper bound of the first survivor of this dimension, or lowers it, or spends
        the budget. The first, short try goes on past a lighter word, to get fair bounds."""
        state, rows = self.state, self.state.waiting[k]
        head, rest, point = rows[0], rows[1:], (k, rows[0].upper)
        code = rebuilt(recipe := self._recipe(head))
        is_tie, runner.inner_effort = point in state.front, 0.0
        is_new = self._classes.is_new(state.front, point, code, options)
        if is_new:
            is_first = budget == FIRST_BUDGET
            least = int(self._wanted.bars(self.n, state.front)[k]) if is_first else head.upper
            distance = code._distance(replace(options, at_least=least, budget=budget))
            _check_screen(code.k == k and distance.lower <= head.upper, recipe)
            found = Finding(code._context, code, distance, recipe)
            if is_time_up(options):
                self._cut_short = [better_bounds(head.bounds, found)]
                raise TimeIsUpError
            if distance.lower == head.upper == distance.upper:
                state = state._replace(front=with_finding(state.front, found))
                costs = *state.costs[:k], int(runner.inner_effort), *state.costs[k + 1 :]
                state = state._replace(costs=costs)
            else:
                upper, bounds = min(head.upper, distance.upper), better_bounds(head.bounds, found)
                spent = int(budget) if is_first or upper == head.upper else head.budget
                rest = head._replace(upper=upper, budget=spent, bounds=bounds), *rest
        effort = PYTHON_COST + int(runner.inner_effort)
        state = state._replace(
            waiting=state.waiting | {k: rest},
            proving=state.proving + effort * (not is_tie),
            tying=state.tying + effort * is_tie,
            has_gaps=state.has_gaps or is_new is None,
        )
        is_in_order = rest and is_tie and len(rest) < len(rows)
        self.state = state if is_in_order else self._tidied(state)

    def _settle_ties(self, k: int, options: Options, runner: Runner) -> None:
        """Does for many survivors at once what `_examine` does for one that ties."""
        state, rows = self.state, self.state.waiting[k]
        d, codes, forms = rows[0].upper, dict[str, Code[Any]](), set[Any]()
        taken = list(takewhile(lambda row: row.upper == d, rows[:MOST_AT_ONCE]))
        for row in taken:
            code = rebuilt(recipe := self._recipe(row))
            if is_new := self._classes.is_new(state.front, (k, d), code, options, forms):
                codes[recipe] = code
            state = state._replace(has_gaps=state.has_gaps or is_new is None)
        front, effort = state.front, PYTHON_COST * len(taken)
        if codes:
            distances, proving = tie_distances(codes, d, state.costs[k], options.seed, runner)
            effort += proving
            for (recipe, code), distance in zip(codes.items(), distances, strict=True):
                if distance.upper >= d:  # Any other is beaten.
                    _check_screen(code.k == k and distance.distance == d, recipe)
                    front = with_finding(front, Finding(code._context, code, distance, recipe))
        waiting = state.waiting | {k: rows[len(taken) :]}
        self.state = self._tidied(
            state._replace(front=front, waiting=waiting, tying=state.tying + effort)
        )

    def advance(self, options: Options, runner: Runner, is_alone: bool) -> None:
        """Takes one action. Unless the scan is alone, no proof may keep the others waiting."""
        state, bars, screening = self.state, self._hoped_bars(), self.screening
        heads = {k: rows[0] for k, rows in state.waiting.items() if rows[0].upper >= bars[k]}
        ties = [k for k, head in heads.items() if (k, head.upper) in state.front]
        # A greater dimension goes first, since its codes may beat those of a smaller one.
        leaders = sorted(heads.keys() - ties, key=lambda k: (heads[k].budget, -k))
        is_screened = not self._open_parts
        is_eager = is_screened or state.is_second_pass or self._wanted.stop_after is not None
        if not is_screened and not state.is_second_pass:
            ties = [k for k in ties if len(state.front[k, heads[k].upper]) < self._most_ties]
        if leaders:
            budget = max(FIRST_BUDGET, GROWTH * heads[leaders[0]].budget)
            is_due = (state.proving + budget) * (GROWTH if self.is_finite else 1) <= screening
            if is_eager and is_alone and (heads[leaders[0]].budget or not is_screened):
                return self._examine(leaders[0], inf, options, runner)
            if is_eager or is_due or not heads[leaders[0]].budget:
                return self._examine(leaders[0], budget, options, runner)
        is_last = is_screened and self._wanted.stop_after is None
        if ties and is_last and state.costs[max(ties)] in SHARED_BY_CODE:
            return self._settle_ties(max(ties), options, runner)
        if ties and (is_eager or TIE_SHARE * state.tying <= screening):
            return self._examine(max(ties), inf, options, runner)
        if not is_screened:
            return self._screen(self._screen_bars(bars), options, runner)
        fresh = tuple(Cursor(total=cursor.total) for cursor in state.cursors)
        self.state = state._replace(cursors=fresh, used=(0,) * (self.n + 1), is_second_pass=True)
        return None
