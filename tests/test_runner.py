"""A search's answer does not depend on how its steps are cut, nor on what befalls the pieces."""

import pickle
import re
import time
import uuid

import numpy as np
import pytest
from long_searches import SEARCHES, Tally, planted, undisturbed

import roth
from roth import _progress, coding
from roth._api.documents import DamagedError
from roth._api.over import domain_of
from roth.coding._distance import planner as _planner
from roth.coding._distance.upper import restarts as _restarts
from roth.coding._running import dask_worker as _dask_worker
from roth.coding._running import jobs as _jobs
from roth.coding._running import options as _options
from roth.coding._running import runner as _runner
from roth.coding._running.jobs import Job, Outcome, Step
from roth.coding._running.runner import Answer, Runner

pytestmark = pytest.mark.usefixtures("no_short_cut")


class Unreliable:
    """A pool that answers in any order, twice, or not at all. It runs the workers' own code."""

    threads, slots, shortest = 1, 4, 1e-4

    def __init__(self, seed, loses=None):
        self.rng, self.waiting, self.ready = np.random.default_rng(seed), [], None
        self.loses = loses or (lambda outcome: self.rng.random() < 0.15)
        self.lost, self.bounds, self.name = [], [], uuid.uuid4().hex

    def call(self, function, job, *message):
        recipe = job.kernel, domain_of(job.field), [name for name, _ in job.parts]
        return pickle.loads(pickle.dumps(function(pickle.dumps((self.name, recipe, *message)))))

    def greet(self, listen):
        listen()

    def close(self):
        _dask_worker.forget(self.name)

    def has_room(self, job):
        if self.ready is not job:
            job.confirm(self.call(_dask_worker.prepare, job, dict(job.parts), True))
            self.ready = job
        return len(self.waiting) < self.slots

    def start(self, step, tasks, bound):
        self.waiting.append((step, tasks, bound))
        self.bounds.append((step.bound, bound))

    def answers(self):
        if not self.waiting:
            return []
        step, tasks, bound = self.waiting.pop(self.rng.integers(len(self.waiting)))
        outcome, seconds = self.call(
            _dask_worker.search_range, step.job, tasks, bound, step.stop_weight
        )
        if self.loses(outcome):
            self.lost.append(outcome)
            return [Answer(tasks, None)]
        return [Answer(tasks, outcome, seconds)] * int(self.rng.integers(1, 3))

    def overdue(self):
        return self.waiting[0][1] if self.waiting and self.rng.random() < 0.1 else None

    def abandon(self):
        self.waiting.clear()


@pytest.fixture
def pools(monkeypatch):
    """`client=` then takes a pool, which gets every job, in random pieces."""
    rng = np.random.default_rng(1)
    monkeypatch.setattr(_options, "check_client", lambda client: None)
    monkeypatch.setattr(_options, "DaskPool", lambda pool: pool)
    monkeypatch.setattr(_runner, "REMOTE_COST", 0)
    monkeypatch.setattr(
        Runner, "_size", lambda _, step, *rest: 1 + int(rng.integers(1 + len(step.tasks) // 4))
    )


@pytest.mark.parametrize("name", SEARCHES)
def test_any_cut_in_any_order(name, pools):
    for seed in range(2):
        assert SEARCHES[name](client=(pool := Unreliable(seed))) == undisturbed(name)
        assert pool.bounds


def test_those_searches_use_every_kernel(monkeypatch):
    tally = Tally(monkeypatch)
    for search in SEARCHES.values():
        search()
    kinds = "Sum", "Span", "Cluster", "Cycle", "Syndrome", "Walk", "Preimage"
    wanted = {f"{kind}Search" for kind in kinds} | {"WordCount", "FlatCount"}
    assert wanted <= {job.kernel.__name__ for job, *_ in tally.ranges}


def test_the_range_with_the_only_light_word_is_lost(pools, monkeypatch):
    monkeypatch.setattr(_planner, "LIGHT_SHARE", 0)
    G, word = planted(50, 110, 11)
    pool = Unreliable(0, lambda one: bool(one.rank) and one.rank[0] == 11 and len(pool.lost) < 3)
    found = coding.minimum_distance(G, client=pool, over=2)
    assert len(pool.lost) == 3 and found.distance == 11 and np.array_equal(found.codeword, word)

    pool = Unreliable(1, lambda one: one.listed and len(pool.lost) < 3)
    words = coding.low_weight_words(G, up_to=11, client=pool, over=2)
    assert len(pool.lost) == 3 and words.tolist() == [word.tolist()]


def test_no_bound_is_proved_while_a_range_is_out(pools, monkeypatch):
    monkeypatch.setattr(_planner, "LIGHT_SHARE", 0)

    def loses(outcome):
        if len(pool.lost) == 20:
            raise _runner.TimeIsUpError
        return bool(outcome.rank) and outcome.rank[0] == 11

    pool = Unreliable(0, loses)
    found = coding.minimum_distance(planted(50, 110, 11)[0], client=pool, over=2)
    assert len(pool.lost) == 20 and found.lower <= 11 < found.upper


def test_a_lighter_word_reaches_the_later_ranges(pools):
    SEARCHES["binary"](client=(pool := Unreliable(0)))
    assert any(given < first for first, given in pool.bounds)


def test_restarts_of_the_search_for_light_words(pools, monkeypatch, threads):
    monkeypatch.setattr(_restarts, "FIRST_RUN_COST", 1)
    monkeypatch.setattr(_restarts, "RUN_COST", 1e7)
    monkeypatch.setattr(_restarts, "RUN_FORMS", 10)
    tally, search = Tally(monkeypatch), SEARCHES["upper"]
    expected = search()
    assert any(job.kernel is _restarts.Restarts and one.rank for job, _, one in tally.ranges)
    threads(1)
    assert search() == search(client=Unreliable(0)) == expected


def test_an_answer_counts_once():
    step = Step(None, range(10, 20), 9, 3, 0)
    outcome = Outcome().merged(step, Outcome(((12, 15),), 100))
    for tasks in (12, 15), (10, 13), (14, 20), (13, 14), (10, 20):
        assert outcome.merged(step, Outcome((tasks,), 7)) == outcome
    assert outcome.missing(step) == [range(10, 12), range(15, 20)]
    outcome = outcome.merged(step, Outcome(((15, 20),), 5)).merged(step, Outcome(((10, 12),), 1))
    assert outcome == Outcome(((10, 20),), 106) and not outcome.missing(step)


def test_answers_from_two_cuts_leave_no_gap(monkeypatch):
    """A range that was sent twice comes back in pieces that do not fit each other."""

    class Overlapping(Unreliable):
        def has_room(self, job):
            return not self.waiting

        def answers(self):
            _, tasks, _ = self.waiting.pop()
            cuts = [range(3), range(5, 10), tasks] if len(tasks) == 10 else [tasks]
            return [Answer(x, Outcome(((x.start, x.stop),), len(x))) for x in cuts]

    monkeypatch.setattr(Runner, "_size", lambda *_: 10)
    runner = Runner()
    runner.cluster, runner.deadline = Overlapping(0), time.monotonic() + 60
    outcome = runner.run(Step(Job(None, None, (), 1e10), range(10), 9, 3, 1e10), None)
    assert outcome == Outcome(((0, 10),), 10) and len(runner.cluster.bounds) == 2


def test_a_list_is_limited_as_a_whole(pools, monkeypatch):
    tally = Tally(monkeypatch)
    SEARCHES["words"](client=Unreliable(0))
    monkeypatch.setattr(_jobs, "MOST_INDICES", max(one.listed for *_, one in tally.ranges) // 2)
    with pytest.raises(roth.LimitError, match="up_to="):
        SEARCHES["words"](client=Unreliable(0))


def test_a_build_that_cuts_a_job_otherwise_is_refused():
    (job := Job(_restarts.Restarts, None, (), 0)).confirm(5)
    with pytest.raises(DamagedError, match="another build"):
        job.confirm(6)


@pytest.mark.parametrize(
    ("name", "start"),
    [("longer", r"\d+ <= d <= \d+"), ("words", r"listing [^\r]*"), ("weights", "counting weights")],
)
def test_progress(name, start, pools, monkeypatch, capsys):
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(_progress, "LOG_SECONDS", 0)
    SEARCHES[name](client=Unreliable(0), progress=True)
    pattern = rf"\r{start}, ([\d.]+)% done, about \d+ \w+ left, on 4 cores *(?=\r)"
    shares = list(map(float, re.findall(pattern, capsys.readouterr().err)))
    assert len(set(shares)) > 3 and 0 <= min(shares) < 50 < max(shares) <= 100
