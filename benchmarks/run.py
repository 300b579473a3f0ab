"""Runs the benchmarks, and prints each figure beside its peer's and its target."""

import argparse
import importlib
import os
import platform
import re
from pathlib import Path

SECTIONS = (
    "peers",
    "matrices",
    "main_job",
    "large",
    "extremes",
    "peaks",
    "domains",
    "number_fields",
    "codes",
    "real_codes",
    "lasting_searches",
    "sparse",
    "integers",
    "structured",
    "polynomials",
    "sets",
    "searches",
    "forms",
    "equations",
    "batches",
    "files",
)
PAGE = Path(__file__).parent.parent / "docs/performance.md"


def processor():
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.processor() or platform.machine()


def write_section(name, text):
    before, rest = PAGE.read_text().split(mark := f"<!-- {name} -->\n")
    PAGE.write_text(f"{before}{mark}\n{text}\n\n{rest[rest.index('<!-- end -->') :]}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--write", action="store_true", help=f"put the figures into {PAGE.name}")
    parser.add_argument("--plot", action="store_true", help="draw the plot of that page again")
    options = parser.parse_args()
    chosen = options.sections or (() if options.plot else SECTIONS)
    if unknown := set(chosen) - set(SECTIONS):
        parser.error(f"no section is called {', '.join(unknown)}")
    for name in ("ROTH_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ[name] = "1"
    from harness import table

    import roth

    print(processor())
    roth.show_config()
    for name in chosen:
        section = importlib.import_module(name)
        print(f"\n{section.__doc__}\n")
        rows = []
        for row in section.run():
            print(row, row.target(), flush=True)
            rows.append(row)
        if options.write and name != "peaks":  # that one is for tuning, and compares no peer
            write_section(name, table(rows))
    if options.plot:
        importlib.import_module("plot").draw(PAGE.with_name("time-against-n.png"))


if __name__ == "__main__":
    main()
