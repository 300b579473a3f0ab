"""Every recipe in docs/best-codes.md gives the code that its row claims."""

import re
from pathlib import Path

import numpy as np
import pytest

import roth.coding

PAGE = (Path(__file__).parents[1] / "docs" / "best-codes.md").read_text(encoding="utf-8")
NEW, BICYCLES = (
    [
        ((int(n), int(k), int(d)), int(second), recipe)
        for n, k, d, second, recipe in re.findall(
            r"^\| \[\[(\d+), (\d+), (\d+)\]\] \| (\d+) \|.*`(.*)` \|$", part, re.MULTILINE
        )
    ]
    for part in PAGE.split("## Every best bicycle of weight 6")
)


def built(recipe):
    return eval(recipe, dict(vars(roth.coding)))


def test_no_row_is_passed_over():
    assert len(NEW) + len(BICYCLES) == PAGE.count("\n| [[") > 150


def test_the_bicycles_up_to_100_qubits_are_what_a_search_gives():
    found = roth.coding.search(roth.coding.families.Bicycles(range(2, 101)), k=4)
    classes = [(one.code.n, one.code.k, one.distance.distance) for one in found]
    assert {name: classes.count(name) for name in classes} == {
        name: count for name, count, _ in BICYCLES if name[0] <= 100
    }


@pytest.mark.slow
def test_each_bicycle_has_its_parameters():
    for name, _, recipe in BICYCLES:
        code = built(recipe)
        assert (code.n, code.k, code.distance().distance) == name


@pytest.mark.slow
def test_each_new_code_has_its_parameters_and_a_proof():
    for name, weight, recipe in NEW:
        code = built(recipe)
        found = code.distance()
        assert (code.n, code.k, found.distance) == name
        assert max(np.count_nonzero(H, axis=1).max() for H in (code.HX, code.HZ)) == weight
        assert found.verify()
