"""Programs and pickles of the release keep working."""

import json
import pickle
import zipfile
from functools import cache
from pathlib import Path

import numpy as np
from released import interface, samples

import roth

STORED = Path(__file__).parent / "stored"
RELEASED = json.loads((STORED / "interface-0a3d1a1.json").read_text())
with zipfile.ZipFile(STORED / "pickles-0a3d1a1.zip") as archive:
    PICKLES = {name.removesuffix(".pickle"): archive.read(name) for name in archive.namelist()}

made_today = cache(samples)


def accepts_every_call(now, then):
    """Positions and defaults stay, and whatever is new has a default."""
    positional = [p for p in then if p[1] != "KEYWORD_ONLY"]
    kept = {name: default for name, _, default in now}
    added = [p for p in now if p[0] not in {name for name, _, _ in then}]
    return (
        [p[:2] for p in now[: len(positional)]] == [p[:2] for p in positional]
        and all(name in kept and default in (None, kept[name]) for name, _, default in then)
        and all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    )


def test_the_comparison_of_signatures_can_fail():
    A, over = ["A", "POSITIONAL_OR_KEYWORD", None], ["over", "KEYWORD_ONLY", "None"]
    assert accepts_every_call([A, over, ["fast", "KEYWORD_ONLY", "False"]], [A, over])
    for broken in ([A], [["B", *A[1:]], over], [A, [*over[:2], "7"]], [A, ["B", *A[1:]], over]):
        assert not accepts_every_call(broken, [A, over])


def test_every_name_signature_and_flag_remains():
    today = interface()
    assert set(RELEASED["names"]) - set(today["names"]) == set()
    for name, parameters in RELEASED["names"].items():
        assert parameters is None or accepts_every_call(today["names"][name], parameters), name
    for part in ("errors", "flags"):
        for name, values in RELEASED[part].items():
            assert set(values) <= set(today[part][name]), name


def assert_same(loaded, expected):
    assert type(loaded) is type(expected)
    if isinstance(loaded, Exception):
        assert len(loaded.args) == 1 and repr(vars(loaded)) == repr(vars(expected))
    elif isinstance(loaded, dict):
        assert loaded.items() <= expected.items()
    elif isinstance(loaded, roth.Realization) or type(loaded).__name__ == "Generators":
        assert np.array_equal(list(loaded), list(expected))
    else:
        assert loaded == expected and repr(loaded) == repr(expected)
    if hasattr(loaded, "verify"):
        assert loaded.verify()
    if hasattr(loaded, "matrix") and callable(loaded.matrix):
        ours, theirs = loaded.matrix(), expected.matrix()
        assert (type(ours), ours.dtype) == (type(theirs), theirs.dtype)
        assert np.array_equal(ours, theirs)


def test_pickles_of_the_release_open():
    assert len(PICKLES) == 86
    for name, data in PICKLES.items():
        assert_same(pickle.loads(data), made_today()[name])
