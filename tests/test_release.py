"""Programs and pickles of the releases keep working."""

import importlib
import io
import json
import pickle
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from released import MODULES, encoder_checks, interface, samples

import roth

STORED = Path(__file__).parent / "stored"
RELEASES = {"0a3d1a1": 86, "5fb0e38": 136, "45a6fb1": 193}  # with the number of their pickles


@cache
def pickles(release):
    with zipfile.ZipFile(STORED / f"pickles-{release}.zip") as archive:
        return {name.removesuffix(".pickle"): archive.read(name) for name in archive.namelist()}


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


def test_every_name_signature_and_flag_of_the_last_release_remains():
    today, released = interface(), json.loads((STORED / "interface-45a6fb1.json").read_text())
    # How an object is pickled is free to change, and has its own tests.
    promised = {k: v for k, v in released["names"].items() if not k.endswith(".__reduce__")}
    assert set(promised) - set(today["names"]) == set()
    for name, parameters in promised.items():
        assert parameters is None or accepts_every_call(today["names"][name], parameters), name
    for part in ("errors", "flags"):
        for name, values in released[part].items():
            assert set(values) <= set(today[part][name]), name


def assert_same_array(ours, theirs):
    kind = "domain" if isinstance(ours, roth.Matrix) else "dtype"
    assert (type(ours), getattr(ours, kind)) == (type(theirs), getattr(theirs, kind))
    assert np.array_equal(ours, theirs)


def assert_same(loaded, expected):
    assert type(loaded) is type(expected)
    if isinstance(loaded, Exception):
        assert len(loaded.args) == 1 and repr(vars(loaded)) == repr(vars(expected))
    elif isinstance(loaded, dict):
        assert loaded.items() <= expected.items()
    elif isinstance(loaded, roth.Realization) or type(loaded).__name__ == "Generators":
        assert np.array_equal(list(loaded), list(expected))
    elif isinstance(loaded, roth.coding.CSSCode):
        assert repr(loaded) == repr(expected)
        assert loaded.distance().distance == expected.distance().distance
        for ours, theirs in ((loaded.HX, expected.HX), (loaded.HZ, expected.HZ)):
            assert_same_array(ours, theirs)
    elif isinstance(loaded, roth.coding.StabilizerCode | roth.coding.SubsystemCode):
        assert repr(loaded) == repr(expected) and loaded.distance() == expected.distance()
    elif isinstance(loaded, roth.LinearSystem):
        assert repr(loaded) == repr(expected)
        message = [1] * loaded.nullity
        assert_same_array(loaded.null_vectors(message), expected.null_vectors(message))
    else:
        assert loaded == expected and repr(loaded) == repr(expected)
    if hasattr(loaded, "verify"):
        assert loaded.verify()
    if hasattr(loaded, "matrix") and callable(loaded.matrix):
        assert_same_array(loaded.matrix(), expected.matrix())


@pytest.mark.parametrize("release", RELEASES)
def test_pickles_of_the_release_open(release):
    assert len(pickles(release)) == RELEASES[release]
    for name, data in pickles(release).items():
        assert_same(pickle.loads(data), made_today()[name])


@pytest.mark.parametrize("release", RELEASES)
def test_pickles_of_the_release_open_before_roth_is_imported(release):
    """And so before any of its subpackages is."""
    for name in ("poly 3", "equivalences", "error damaged", "functions and classes"):
        code = "import pickle, sys; pickle.load(sys.stdin.buffer)"
        subprocess.run([sys.executable, "-c", code], input=pickles(release)[name], check=True)


def test_an_encoder_of_5fb0e38_keeps_its_free_columns():
    """Its pickle does not list them. Beside it stand its columns, a message and its word."""
    moved = 0
    with zipfile.ZipFile(STORED / "encoders-5fb0e38.zip") as archive:
        for name, H, q in encoder_checks():
            encoder, free, message, word = pickle.loads(archive.read(f"{name}.pickle"))
            assert np.array_equal(encoder.free_columns, free)
            assert np.array_equal(encoder.null_vectors(message), word) and not (H @ word % q).any()
            moved += not np.array_equal(roth.LinearSystem(H, over=q).free_columns, free)
    assert moved >= 3  # or the migration would have had nothing to do


class PublicOnly(pickle.Unpickler):
    def find_class(self, module, name):
        if module.startswith("roth"):
            assert module in MODULES and name in importlib.import_module(module).__all__
        if (module, name) == ("builtins", "getattr"):
            return lambda owner, member: {"from_bits": roth.Matrix.from_bits}[member]
        return super().find_class(module, name)


@pytest.mark.parametrize("protocol", [2, pickle.HIGHEST_PROTOCOL])
def test_new_pickles_name_public_paths_only(protocol):
    for value in made_today().values():
        assert_same(PublicOnly(io.BytesIO(pickle.dumps(value, protocol))).load(), value)
    with pytest.raises(AssertionError):
        PublicOnly(io.BytesIO(pickles("0a3d1a1")["poly 0"])).load()
