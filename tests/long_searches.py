"""Searches that between them use every kernel, and ways to watch them and to stop them."""

import json
import time
from contextlib import suppress
from functools import cache, partial

import circuit_families
import code_families as families
import numpy as np
from codes import random_word

import roth
from roth import coding
from roth.coding._distance.planner import Planner
from roth.coding._running.jobs import Job


def _dense(q, k, n, seed=0):
    return np.random.default_rng(seed).integers(0, q, (k, n))


def _distance(case, **fixed):
    def run(**options):
        found = case().search(**fixed, **options)
        assert found.verify()
        return found.lower, found.upper, found.side, found.codeword.tolist()

    return run


def _words(function, *arguments, **fixed):
    return lambda **options: np.asarray(function(*arguments, **fixed, **options)).tolist()


def _logicals(a, b):
    code = coding.bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2", (a, b))
    return lambda **options: code.low_weight_words("Z", **options).tolist()


_CIRCUIT = "color_code:memory_xyz", 5, 5
SEARCHES = {
    "binary": _distance(partial(families.random_code, 100, 45)),
    "longer": _distance(partial(families.random_code, 120, 52)),
    "ternary": _distance(partial(families.random_code, 60, 28, 3)),
    "large field": _distance(partial(families.random_code, 22, 7, 65521)),
    "bicycle": _distance(partial(families.bicycle, 12, 6)),
    "long bicycle": _distance(partial(families.bicycle, 12, 12, "x^3 + y^2 + y^7")),
    "low rate": _distance(partial(families.random_code, 400, 19)),
    "surface": _distance(partial(families.surface, 9, 9)),
    "CRC": _distance(partial(families.crc, 600, 5)),
    "stabilizers": _distance(partial(families.random_stabilizers, 40, 8)),
    "subsystem": _distance(partial(families.bacon_shor, 5, 6)),
    "circuit": _distance(partial(families.memory, *_CIRCUIT)),
    "long CRC": _distance(partial(families.crc, 2974, 5)),
    "preimages": _distance(partial(circuit_families.superdense, 7, 3)),
    "decide": _distance(partial(families.random_code, 100, 45), goal="decide", at_least=13),
    "upper": _distance(partial(families.random_code, 200, 100), goal="upper", at_least=27),
    "words": _words(coding.low_weight_words, _dense(2, 35, 80), up_to=16, over=2),
    "words over GF(4)": _words(coding.low_weight_words, _dense(4, 12, 30), up_to=11, over=4),
    "logical words": _logicals(9, 6),
    "weights": _words(coding.weight_distribution, _dense(2, 26, 70), over=2),
    "weights by positions": _words(coding.weight_distribution, _dense(65521, 6, 24), over=65521),
    "light weights": _words(coding.weight_distribution, _dense(2, 40, 90), up_to=16, over=2),
}


@cache
def undisturbed(name):
    return SEARCHES[name]()


def planted(k, n, weight):
    """A random binary code, and its one word that is far lighter than the others."""
    G = _dense(2, k, n, seed=5)
    G[0] = word = random_word(np.random.default_rng(6), 2, n, weight)
    return roth.matmul(_dense(2, k + 20, k, seed=7), G, over=2), word


class Tally:
    """Of the ranges that this process runs. Ctrl-C comes in place of the one after `limit`.

    The rows of a first generator matrix are weighed before a search begins, and are left out.
    """

    def __init__(self, monkeypatch, limit=None):
        self.ranges, self.limit, search = [], limit, Job.search
        start, starting = Planner._set_up_urgent, []

        def uncounted(planner):
            starting.append(planner)
            try:
                start(planner)
            finally:
                starting.pop()

        def counted(job, tasks, bound, stop_weight, listener):
            if starting:
                return search(job, tasks, bound, stop_weight, listener)
            if self.limit is not None and len(self.ranges) >= self.limit:
                raise KeyboardInterrupt
            outcome = search(job, tasks, bound, stop_weight, listener)
            self.ranges.append((job, tasks, outcome))
            return outcome

        monkeypatch.setattr(Job, "search", counted)
        monkeypatch.setattr(Planner, "_set_up_urgent", uncounted)


def stored(folder):
    for _ in range(100):
        with suppress(PermissionError):  # on Windows, while it is being replaced
            return json.loads((folder / "search.json").read_text())
        time.sleep(0.001)
    raise PermissionError(folder)


def unfinished_steps(folder):
    """Those that the checkpoint holds in part."""
    steps = stored(folder)["work"]["journal"]["steps"]
    whole = {name: [list(map(int, name.split()[1:3]))] for name in steps}
    return [name for name, (done, _, rank, *_) in steps.items() if done != whole[name] and not rank]
