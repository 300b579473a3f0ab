"""Settles as many cases of a folder as a budget of time allows, and checks each proof.

The folder is as for cases.py. Every case first gets a few seconds. Each later round gives the open
ones several times as long, and begins with those whose bounds are the closest.
"""

import argparse
import time
from pathlib import Path

from cases import from_folder
from harness import check
from run import processor

import roth

FIRST_SECONDS, GROWTH = 3, 8


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=3600, help="for all the searches")
    options = parser.parse_args()
    roth.set_threads(1)
    print(processor())
    problems = list(from_folder(options.folder))
    waiting, limit = [(0, problem) for problem in problems], FIRST_SECONDS
    left, checking, settled = options.seconds, 0, 0
    while waiting and left > 0:
        still_open = []
        for _, problem in sorted(waiting, key=lambda pair: pair[0]):
            if left <= 0:
                break
            start = time.perf_counter()
            found = problem.case.search(timeout=min(limit, left))
            left -= (seconds := time.perf_counter() - start)
            text = f"{problem.name:16} {found.lower:3} <= d <= {found.upper:<3} {seconds:7.2f} s"
            if found.distance is None:
                still_open.append((min(found.upper, problem.lightest) - found.lower, problem))
            else:
                start = time.perf_counter()
                check(found.verify(), problem.name)
                checking, settled = checking + (seconds := time.perf_counter() - start), settled + 1
                text += f"   check {seconds:.2f} s"
            print(text, flush=True)
        print(
            f"With {limit} s each: {settled} of {len(problems)} are settled, after "
            f"{options.seconds - left:.0f} s of searches and {checking:.0f} s of checks."
        )
        waiting, limit = still_open, GROWTH * limit


if __name__ == "__main__":
    main()
