"""Runs a folder of distance problems, and counts for each family how many are solved.

The proof of each solved case is checked, and that is timed too.

The folder has cases.json, a list of objects with `family`, `name`, `kind`, the `lightest` word that
is known, and the published `seconds`, or null if nobody solved it. A case's matrices are in
matrices.npz, as NAME.G, NAME.H, NAME.S, or NAME.HX and NAME.HZ. A circuit's name is that of its
file. Without a folder, it builds its own cases.
"""

import argparse
import json
import re
import time
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import code_families as codes
import numpy as np
from harness import check
from run import processor, write_table

import roth

MATRICES = {"generator": ["G"], "checks": ["H"], "css": ["HX", "HZ"], "stabilizer": ["S"]}
# A check may take a second, or so many times the search.
DENSE_CHECK, SPARSE_CHECK = 30, 5
SPEEDUPS = {"tables": 10}  # that are asked for; 30 for the other families


class Problem(NamedTuple):
    family: str
    name: str
    case: codes.Case
    lightest: int | None = None
    published: float | None = None

    @property
    def target(self):
        if self.published is not None:
            return max(1, self.published / SPEEDUPS.get(self.family, 30))


class Outcome(NamedTuple):
    problem: Problem
    seconds: float
    lower: int
    upper: int  # after the search for light words too
    is_solved: bool
    check_seconds: float = 0
    proof_bytes: int = 0
    is_dense: bool = False

    @property
    def is_check_slow(self):
        factor = DENSE_CHECK if self.is_dense else SPARSE_CHECK
        return self.check_seconds > max(1, factor * self.seconds)


def from_folder(folder):
    entries = json.loads((folder / "cases.json").read_text())
    has_codes = any(entry["kind"] in MATRICES for entry in entries)
    matrices = np.load(folder / "matrices.npz") if has_codes else {}
    for entry in entries:
        kind, name = entry["kind"], entry["name"]
        parts = [matrices[f"{name}.{x}"] for x in MATRICES[kind]] if kind in MATRICES else []
        case = codes.Case(kind, tuple(parts or [folder / name]))
        yield Problem(entry["family"], name, case, entry["lightest"], entry["seconds"])


def own_problems():
    families = {
        "random": (codes.random_code, [(n, n * 2 // 5) for n in (80, 100, 120, 140)]),
        "lifted products": (codes.lifted_product, [(7,), (16,), (31,), (58,)]),
        "quasi-cyclic LDPC": (codes.quasi_cyclic_ldpc, [(16,), (31,), (61,)]),
        "bicycles": (codes.bicycle, [(6, 6), (12, 6), (12, 12), (24, 18)]),
        "stabilizer codes": (codes.random_stabilizers, [(n, n // 5) for n in (30, 45, 60)]),
        "circuits": (codes.memory, [("color_code:memory_xyz", d, d) for d in (5, 7, 9)]),
    }
    for family, (make, sizes) in families.items():
        for case in (make(*size) for size in sizes):
            yield Problem(family, f"{family}, n = {case.n}", case, case.distance)


def solve(problem, limit, light_limit):
    start = time.perf_counter()
    found = problem.case.search(timeout=max(limit, 2 * (problem.target or 0)))
    seconds, upper = time.perf_counter() - start, found.upper
    check(found.verify(lower=False), problem.name)
    check(problem.published is None or found.lower <= problem.lightest <= upper, problem.name)
    if found.distance is None and problem.lightest:
        light = problem.case.search(
            goal="upper", timeout=light_limit, at_least=problem.lightest + 1
        )
        check(light.verify(lower=False), problem.name)
        upper = light.upper
    if found.distance is None:
        return Outcome(problem, seconds, found.lower, upper, False)
    start = time.perf_counter()
    check(found.verify(), problem.name)
    checking, proof = time.perf_counter() - start, json.dumps(found.proof)
    is_dense = any(f'"rule": "{rule}"' in proof for rule in ("sets", "syndromes"))
    return Outcome(problem, seconds, found.lower, upper, True, checking, len(proof), is_dense)


def line(outcome):
    problem, target = outcome.problem, outcome.problem.target
    text = (
        f"{problem.name:28} {outcome.lower:3} <= d <= {outcome.upper:<3} {outcome.seconds:7.2f} s"
    )
    if outcome.is_solved:
        text += f"   check {outcome.check_seconds:.2f} s of {outcome.proof_bytes:,} bytes"
        text += " SLOW" * outcome.is_check_slow
    if target is None:
        text += f"   known word: {problem.lightest}" * bool(problem.lightest)
        return text + " CONTRADICTED" * (outcome.lower > (problem.lightest or outcome.lower))
    is_missed = not outcome.is_solved or outcome.seconds > target
    return (
        text + f"   published {problem.published} s, target {target:.1f} s" + " MISSED" * is_missed
    )


def table(outcomes):
    rows = [
        "| Family | Cases | Solved there | Their time | Ours for those | Solved here "
        "| Of the rest, lightest word matched |",
        "|---" * 7 + "|",
    ]
    for family, members in groupby(outcomes, lambda outcome: outcome.problem.family):
        members = list(members)
        known = [one for one in members if one.problem.published is not None]
        rest = [one for one in members if not one.is_solved and one.problem.lightest]
        cells = (
            family,
            len(members),
            len(known),
            f"{sum(one.problem.published for one in known):,.1f} s",
            f"{sum(one.seconds for one in known):,.2f} s",
            sum(one.is_solved for one in members),
            f"{sum(one.upper <= one.problem.lightest for one in rest)} of {len(rest)}" * bool(rest),
        )
        rows.append("| " + " | ".join(map(str, cells)) + " |")
    return "\n".join(rows)


def table_of_checks(outcomes):
    """The ratio is of the cases whose check takes over a second."""
    rows = [
        "| Family | Solved | Searches | Checks | Worst ratio | Longest proof |",
        "|---" * 6 + "|",
    ]
    solved = (outcome for outcome in outcomes if outcome.is_solved)
    for family, members in groupby(solved, lambda outcome: outcome.problem.family):
        members = list(members)
        ratios = [one.check_seconds / one.seconds for one in members if one.check_seconds > 1]
        cells = (
            family,
            len(members),
            f"{sum(one.seconds for one in members):,.1f} s",
            f"{sum(one.check_seconds for one in members):,.1f} s",
            f"{max(ratios):.1f}x" if ratios else "",
            f"{max(one.proof_bytes for one in members) / 1000:,.1f} kB",
        )
        rows.append("| " + " | ".join(map(str, cells)) + " |")
    return "\n".join(rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", default="", help="a pattern for the names")
    parser.add_argument("--limit", type=float, default=10, help="seconds, for an unsolved case")
    parser.add_argument("--light-limit", type=float, default=30, help="and then for light words")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--write", action="store_true", help="put the tables into the docs")
    options, outcomes = parser.parse_args(), []
    roth.set_threads(options.threads)
    print(processor())
    codes.bicycle(6, 6).search()  # the imports are not timed
    for problem in from_folder(options.folder) if options.folder else own_problems():
        if re.search(options.only, problem.name):
            outcomes.append(solve(problem, options.limit, options.light_limit))
            print(line(outcomes[-1]), flush=True)
    tables = {"a-published-benchmark": table(outcomes), "proofs": table_of_checks(outcomes)}
    for name, text in tables.items():
        print(text)
        if options.write:
            write_table(name, text)


if __name__ == "__main__":
    main()
