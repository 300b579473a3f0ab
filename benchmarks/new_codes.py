"""Looks for codes that a table of known ones lacks, and prints them as the docs have them.

    python benchmarks/new_codes.py bicycles 3600 bicycles.jsonl
    python benchmarks/new_codes.py groups 3600 groups.jsonl
    python benchmarks/new_codes.py compare BOARD.csv bicycles.jsonl groups.jsonl

A search has so many seconds on one thread, and writes a line for each n, k and d that it proves.
The board has the columns n, k, d and check_weight.
"""

import csv
import json
import sys
import time
from collections.abc import Iterator
from math import gcd
from pathlib import Path
from typing import Any

import numpy as np

import roth
from roth.coding import PermutationGroup, families, search

ORDERS = range(18, 145)
# Groups that are not metacyclic: A4, S4, SL(2, 3), A5, and the Heisenberg group of order 27.
OTHER_GROUPS = [
    [[1, 2, 0, 3], [1, 0, 3, 2]],
    [[1, 2, 3, 0], [1, 0, 2, 3]],
    [[3, 7, 2, 6, 1, 5, 0, 4], [5, 2, 0, 6, 3, 1, 7, 4]],
    [[1, 2, 3, 4, 0], [1, 2, 0, 3, 4]],
    [[3, 4, 5, 6, 7, 8, 0, 1, 2], [0, 1, 2, 4, 5, 3, 8, 6, 7]],
]


def invariants(group: PermutationGroup) -> Any:
    """For each element, its order and how many commute with it. That tells most groups apart."""
    law, members = group._law, np.arange(group.order)
    table = law.times(members[:, None], members)
    orders, powers = np.ones(group.order, int), members
    while (powers != 0).any():
        orders, powers = orders + (powers != 0), np.where(powers, table[powers, members], 0)
    return tuple(sorted(zip(orders.tolist(), (table == table.T).sum(0).tolist(), strict=True)))


def groups() -> Iterator[PermutationGroup]:
    for order in ORDERS:
        for m in range(order // 2, 2, -1):
            for r in range(2, m) if order % m == 0 else ():
                if gcd(r, m) == 1 == pow(r, order // m, m):
                    yield PermutationGroup.metacyclic(m, order // m, r)
    for generators in OTHER_GROUPS:
        degree, order = len(generators[0]), PermutationGroup(generators).order
        for size in range(1, ORDERS.stop // order + 1):
            cycle = [*range(degree), *range(degree + 1, degree + size), degree]
            yield PermutationGroup(generators + [cycle] * (size > 1))


def hunt(kind: str, seconds: float, output: Path) -> None:
    """A family's share of the time grows with its length, and what it leaves goes to the rest."""
    if kind == "bicycles":
        jobs = [(families.Bicycles(n, 8), n, 8) for n in range(24, 217, 2)]
    else:
        different = {invariants(group): group for group in reversed(list(groups()))}.values()
        ordered = sorted(different, key=lambda group: group.order)
        jobs = [(families.TwoBlock(G, w), 2 * G.order, w) for G in ordered for w in (6, 8)]
    roth.set_threads(1)
    end, shares = time.monotonic() + seconds, [float(n) ** 2 for _, n, _ in jobs]
    with output.open("w") as file:
        for i, (family, n, weight) in enumerate(jobs):
            timeout = max(0, end - time.monotonic()) * shares[i] / sum(shares[i:])
            found = search(family, k=6 if weight == 6 else 8, at_least=5, timeout=timeout)
            proved = {
                (x.code.k, x.distance.distance): x for x in found[::-1] if x.distance.distance
            }
            for (k, d), one in proved.items():
                print(json.dumps([n, k, d, weight, one.recipe]), file=file, flush=True)
            print(family, found, flush=True)


def is_matched(code: Any, other: Any) -> bool:
    (n, k, d, weight, *_), (n2, k2, d2, weight2, *_) = code, other
    return bool(n2 <= n and k2 >= k and d2 >= d and weight2 <= weight)


def compare(board: Path, files: list[Path]) -> None:
    """Prints the codes that neither the board nor another of them matches, best first."""
    known = [list(map(int, row.values())) for row in csv.DictReader(board.read_text().splitlines())]
    lines = [json.loads(line) for file in files for line in file.read_text().splitlines()]
    codes = {tuple(code[:4]): code for code in reversed(lines)}.values()
    new = [x for x in codes if not any(is_matched(x, y) for y in known)]
    best = [x for x in new if not any(is_matched(x, y) for y in new if y is not x)]
    for n, k, d, weight, recipe in sorted(best, key=lambda x: (x[3], -x[1] * x[2] ** 2 / x[0])):
        call = recipe.replace("roth.coding.", "")
        print(f"| [[{n}, {k}, {d}]] | {weight} | {k * d * d / n:.1f} | `{call}` |")


if __name__ == "__main__":
    if sys.argv[1] == "compare":
        compare(Path(sys.argv[2]), list(map(Path, sys.argv[3:])))
    else:
        hunt(sys.argv[1], float(sys.argv[2]), Path(sys.argv[3]))
