"""Measures the tables of docs/performance.md, which hold roth against its peers."""

import argparse
import importlib
import os
import platform
import re
from pathlib import Path

# Each heading of the page, and the functions that give the rows of its table.
TABLES = {
    "cyclic-decomposition": (
        "peers.decompositions",
        "main_job.against_peers",
        "domains.rationals",
        "number_fields.against_peers",
    ),
    "matrix-equations": ("equations.against_kronecker", "integers.sylvester", "domains.integers"),
    "products": ("peers.products",),
    "ranks": ("peers.ranks", "sparse.against_ldpc"),
    "inverses": ("peers.inverses",),
    "integer-matrices": ("structured.against_peers", "integers.against_peers"),
    "polynomial-matrices": ("polynomials.against_peers",),
    "sets-of-matrices": ("sets.against_gap",),
    "modules": ("modules.against_gap",),
    "batches": ("searches.against_peers",),
    "small-matrices": ("matrices.small_calls",),
    "elements": ("elements.against_galois",),
    "reading-text": ("files.against_numpy",),
    "building-codes": ("constructions.against_peers",),
    "equivalence": ("equivalence.against_peers",),
    "searching-families": ("family_searches.against_peers",),
    "distances": ("codes.against_peers", "real_codes.against_peers"),
}
HERE = Path(__file__).parent
# The files with more rows, which are not published. Most hold roth against itself, or a bound.
TARGETS = sorted(
    path.stem for path in HERE.glob("*.py") if "\ndef targets(" in path.read_text("utf-8")
)
PAGE = HERE.parent / "docs/performance.md"


def processor():
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.processor() or platform.machine()


def write_table(name, text):
    """Replaces the first table under that heading."""
    page = PAGE.read_text("utf-8")
    found = re.search(rf"(?im)^## {name.replace('-', ' ')}\n(?:(?![|#]).*\n)*((?:\|.*\n)+)", page)
    PAGE.write_text(f"{page[: found.start(1)]}{text}\n{page[found.end(1) :]}", "utf-8")


def rows_of(source):
    module, function = source.split(".")
    return getattr(importlib.import_module(module), function)()


def with_avx2(source):
    """Rows that do not measure AVX2 themselves are all measured again, in a new process."""
    from code_peers import in_process
    from external import AVX2_ONLY

    from roth._kernels.runtime.field import available_isas

    rows = list(rows_of(source))
    if "avx2" in available_isas() and not any(row.on_avx2 for row in rows):
        again = f"sys.path.insert(0, {str(HERE)!r})\nfrom run import rows_of\n"
        again += "job = lambda source: source and list(rows_of(source))"
        held = in_process(again, ("",), (source,), environment=AVX2_ONLY).answer
        for row, other in zip(rows, held, strict=True):
            row.on_avx2 = other.theirs and (other.ours, other.theirs)
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(TABLES)}; all by default")
    parser.add_argument(
        "--targets", action="store_true", help=f"other rows, by file: {', '.join(TARGETS)}"
    )
    parser.add_argument("--write", action="store_true", help=f"put the tables into {PAGE.name}")
    parser.add_argument("--plot", action="store_true", help="draw the plot of that page again")
    options = parser.parse_args()
    known = TARGETS if options.targets else TABLES
    chosen = options.names or (() if options.plot else known)
    if unknown := set(chosen) - set(known):
        parser.error(f"nothing is called {', '.join(unknown)}")
    if options.targets and options.write:
        parser.error("the page holds only the rows against peers")
    for name in ("ROTH_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ[name] = "1"
    from external import versions
    from harness import table

    import roth

    print(processor(), versions(), sep="\n")
    roth.show_config()
    for name in chosen:
        print(f"\n{name}\n", flush=True)
        rows = []
        for found in (
            [rows_of(f"{name}.targets")] if options.targets else map(with_avx2, TABLES[name])
        ):
            for row in found:
                print(row, row.target(), flush=True)
                rows.append(row)
        if options.write:
            write_table(name, table(rows))
    if options.plot:
        importlib.import_module("plot").draw(PAGE.with_name("time-against-n.png"))


if __name__ == "__main__":
    main()
