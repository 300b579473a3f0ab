"""Looks for cliffs: runs each operation on each family of structured inputs, at two sizes.

It prints only the rows that pass a cap, grow faster than the job needs, or lose to a peer.
"""

import argparse
import multiprocessing
import re
import resource
import time
from collections.abc import Callable
from functools import partial
from math import prod
from typing import Any, NamedTuple

import circuit_families as circuits
import code_families as codes
import flint
import integer_families
import numpy as np
import polynomial_families
import scipy.sparse
import set_families
import sparse_families
import structured
from code_peers import guava_program
from harness import check, timed

import roth
from roth.coding import families

CAP_SECONDS, CAP_BYTES = 30, 2 << 30
NOISE_SECONDS = 0.1  # no time counts as less than this
TIMEOUT = 2
LAW_FACTOR = 10


def distance(case):
    found = case.search()
    return lambda: found.verify(lower=False) and case.distance in (None, found.distance)


def bounds(case):
    """Where the distance is out of reach, the timeout must be answered within a second."""
    found = case.search(timeout=TIMEOUT)
    return lambda: (
        found.verify(lower=False) and found.lower <= (case.distance or found.upper) <= found.upper
    )


def count(case):
    found = roth.coding.ErrorModel(*case.matrices).leading_order()
    return lambda: found.distance == case.distance


def guava(case, limit):
    if case.kind not in ("generator", "checks") or case.q > 3 or case.n > 2000:
        return None
    G = (case if case.kind == "generator" else codes.by_generator(case)).matrices[0]
    G = roth.rref(G, over=case.q)[: roth.rank(G, over=case.q)]
    outcome = guava_program(G, case.q, limit)
    return outcome and outcome.answer and outcome.seconds


class Entry(NamedTuple):
    name: str
    make: Callable
    small: tuple
    large: tuple
    power: float | None = None  # the job needs n^power; None if it needs more than any power
    operation: Callable = distance
    race: Callable | None = None  # for a matrix: gives our time, and what is said of a faster peer


class Sized(NamedTuple):
    """A matrix, and the size that its time is held against."""

    n: int
    matrix: Any


def _then(change, make):
    return lambda *sizes: change(make(*sizes))


def _hamming(m):
    return codes.bch(m, 1)


def _padded_golay(copies):
    return codes.padded(codes.quadratic_residue(23, 8), copies)


def _memory(kind):
    return partial(codes.memory, kind)


ENTRIES = [
    Entry("surface", codes.surface, (50, 50), (158, 158), 1.5),
    Entry("surface, long", codes.surface, (5, 200), (5, 2000), 1.5),
    Entry("surface, GF(5)", codes.surface, (16, 16, 5), (50, 50, 5), 1.5),
    Entry("surface, shuffled", _then(codes.shuffled, codes.surface), (16, 16), (50, 50), 1.5),
    Entry("toric", codes.toric, (50, 50), (158, 158), 1.5),
    Entry("toric, long", codes.toric, (200, 5), (2000, 5), 1.5),
    Entry("colour", codes.colour, (9,), (15,)),
    Entry("colour, large", codes.colour, (31,), (99,), 0, bounds),
    Entry("toric colour", codes.toric_colour, (2, 2), (4, 4)),
    Entry("toric colour, long", codes.toric_colour, (1, 20), (1, 200), 2),
    Entry("hypergraph product", codes.hypergraph_product, (3,), (10,)),
    Entry("hypergraph product, large", codes.hypergraph_product, (16,), (50,), 0, bounds),
    Entry("lifted product", codes.lifted_product, (7,), (16,)),
    Entry("lifted product, large", codes.lifted_product, (60,), (600,), 0, bounds),
    Entry("bicycle", codes.bicycle, (6, 6), (12, 6)),
    Entry("bicycle, large", codes.bicycle, (24, 24), (72, 72), 0, bounds),
    Entry("quasi-cyclic LDPC", codes.quasi_cyclic_ldpc, (12,), (40,)),
    Entry("the same, from G", _then(codes.by_generator, codes.quasi_cyclic_ldpc), (12,), (40,)),
    Entry("quasi-cyclic LDPC, large", codes.quasi_cyclic_ldpc, (2000,), (20000,), 0, bounds),
    Entry("DVB-S2", codes.dvb_s2, (6480,), (64800,), 0, bounds),
    Entry("BCH, two errors", codes.bch, (8, 2), (11, 2), 2),
    Entry("BCH, three errors", codes.bch, (7, 3), (10, 3), 3),
    Entry("BCH, large", codes.bch, (10, 10), (13, 10), 0, bounds),
    Entry("Reed-Muller, order 1", codes.reed_muller, (1, 10), (1, 13), 2),
    Entry("Reed-Muller, order 2", codes.reed_muller, (2, 5), (2, 8)),
    Entry("Reed-Muller, large", codes.reed_muller, (3, 9), (3, 12), 0, bounds),
    Entry("quadratic residue", codes.quadratic_residue, (47, 12), (127, 20)),
    Entry("CRC-32", codes.crc, (9160, 4), (91607, 4), 2),
    Entry("CRC-32, from G", _then(codes.by_generator, codes.crc), (297, 5), (2974, 5), 2),
    Entry("Hamming", _hamming, (13,), (16,), 1.5),
    Entry("high rate", codes.random_code, (2000, 1976), (20000, 19976), 2),
    Entry("high rate, GF(7)", codes.random_code, (200, 192, 7), (2000, 1992, 7), 2),
    Entry("low rate", codes.random_code, (2000, 16), (20000, 16), 1.5),
    Entry("low rate, GF(256)", codes.random_code, (200, 3, 256), (2000, 3, 256), 2),
    Entry("random, large", codes.random_code, (1280, 640), (12800, 6400), 0, bounds),
    Entry("random, GF(257)", codes.random_code, (100, 50, 257), (1000, 500, 257), 0, bounds),
    Entry("repeated and zero columns", _padded_golay, (50,), (500,), 1.5),
    Entry("twisted surface", _then(codes.twisted, codes.surface), (16, 16), (50, 50), 1.5),
    Entry("twisted toric, large", _then(codes.twisted, codes.toric), (40, 40), (120, 120), 1.5),
    Entry("twisted colour", _then(codes.twisted, codes.colour), (9,), (15,)),
    Entry("twisted bicycle", _then(codes.twisted, codes.bicycle), (6, 6), (12, 12)),
    Entry("twisted, large", _then(codes.twisted, codes.bicycle), (24, 24), (72, 72), 0, bounds),
    Entry("stabilizers", codes.random_stabilizers, (30, 2), (60, 2)),
    Entry("stabilizers, high rate", codes.random_stabilizers, (100, 80), (1000, 970), 2),
    Entry("stabilizers, GF(5)", codes.random_stabilizers, (12, 2, 5), (24, 2, 5)),
    Entry("stabilizers, GF(65521)", codes.random_stabilizers, (10, 2, 65521), (20, 2, 65521)),
    Entry("stabilizers, large", codes.random_stabilizers, (300, 30), (3000, 300), 0, bounds),
    Entry("Bacon-Shor", codes.bacon_shor, (16, 16), (50, 50), 1.5),
    Entry("circuit, surface", _memory("surface_code:rotated_memory_x"), (11, 11), (25, 25), 1.5),
    Entry("circuit, long", _memory("surface_code:unrotated_memory_z"), (5, 100), (5, 1000), 1.5),
    Entry("circuit, repetition", _memory("repetition_code:memory"), (31, 100), (101, 300), 1.5),
    Entry("circuit, colour", _memory("color_code:memory_xyz"), (5, 5), (11, 11)),
    Entry("circuit, long colour", _memory("color_code:memory_xyz"), (5, 100), (5, 1000), 1),
    Entry(
        "circuit, counted", _memory("surface_code:rotated_memory_z"), (7, 7), (21, 21), 1.5, count
    ),
    Entry(
        "circuit, long, counted",
        _memory("surface_code:rotated_memory_z"),
        (5, 100),
        (5, 1000),
        1,
        count,
    ),
    Entry(
        "circuit, long, stopped",
        _memory("surface_code:rotated_memory_z"),
        (11, 100),
        (11, 1000),
        0,
        bounds,
    ),
]
# For each family: two distances, and then two numbers of rounds, the last for 1,000 in all.
CIRCUITS = {
    "transversal": (circuits.transversal, (5, 5), (11, 11), (5, 33), (5, 333)),
    "honeycomb": (circuits.honeycomb, (6, 12), (18, 36), (6, 100), (6, 1000)),
    "twisted": (circuits.twisted_xzzx, (4, 2), (7, 2), (4, 100), (4, 1000)),
    "bicycle": (circuits.bicycle_memory, (6, 6, 6), (12, 6, 12), (3, 6, 100), (3, 6, 1000)),
    "superdense": (circuits.superdense, (5, 5), (9, 9), (5, 100), (5, 1000)),
}
for name, (make, small, large, short, long) in CIRCUITS.items():
    ENTRIES += [
        Entry(f"circuit, {name}", make, small, large),
        Entry(f"circuit, {name}, disguised", _then(circuits.disguised, make), small, large),
        Entry(f"circuit, long {name}", make, short, long, 1),
    ]


def _sized(make):
    return lambda n: Sized(n, make(n))


def _sparse_race(over, planted):
    return sum(structured.sparse_seconds(job, planted, over) for job in structured.SPARSE_JOBS), []


def _laplacian_race(A):
    """A shorter prime is too likely to divide the number of spanning trees."""
    start = time.perf_counter()
    check(roth.rank(A, over=2**31 - 1) == A.shape[0] - 1, "the rank of a Laplacian")
    return time.perf_counter() - start, []


def _integer_race(A):
    races = {job: structured.against_flint(job, A) for job in structured.FLINT_JOBS}
    times = [(job, "python-flint", *found) for job, found in races.items() if found]
    for job in structured.FORMS:
        ours = structured.our_form(job, A)
        peer, theirs = structured.peer_form(job, A, ours)
        times.append((job, peer, ours, theirs))
    losses = [f"{peer}'s {job} is {a / b:.1f}x faster" for job, peer, a, b in times if b < 0.8 * a]
    return sum(ours for _, _, ours, _ in times), losses


def _laws(A):
    """Without a transform a form is never slower. Nor is it much slower for another order of the
    rows or the columns, or for a multiple of the matrix."""
    rng, total, faults = np.random.default_rng(0), 0, []
    changed = {
        "other rows": rng.permutation(A),
        "other columns": A[:, rng.permutation(A.shape[1])],
        "a multiple": A.astype(object) * 6**30,
    }
    for job in "Hermite", "Smith":
        total += (plain := structured.our_form(job, A))
        for name, B in changed.items():
            ours, theirs = sorted([plain, structured.our_form(job, B)])
            if theirs > LAW_FACTOR * ours:
                faults.append(f"{job} with {name}: {ours:.3f} s and {theirs:.3f} s")
        whole = structured.our_form(f"{job}, transform{'s' * (job == 'Smith')}", A)
        faults += [f"{job} is {plain / whole:.1f}x faster with a transform"] * (plain > 1.3 * whole)
    return total, faults


def _hilbert_race(A):
    ours, found = timed(lambda: roth.det(A, over=roth.QQ), 0.1)

    def peer():
        return flint.fmpq_mat([[flint.fmpq(*x.as_integer_ratio()) for x in row] for row in A]).det()

    theirs, expected = timed(peer, 0.1)
    check(flint.fmpq(*found.as_integer_ratio()) == expected, "Hilbert's determinant")
    return ours, [f"python-flint is {ours / theirs:.1f}x faster"] * (theirs < 0.8 * ours)


def _band_race(A):
    start = time.perf_counter()
    det, diagonal = roth.det(A, over=roth.ZZ), roth.smith_form(A, False, over=roth.ZZ).diagonal
    seconds = time.perf_counter() - start
    check(prod(diagonal) == abs(det), "the determinant of a band")
    return seconds, []


def _polynomial_race(A):
    start = time.perf_counter()
    rank, kernel = roth.rank(A), roth.null_space(A)
    forms = [form(A, False) for form in (roth.popov_form, roth.hermite_form, roth.smith_form)]
    seconds = time.perf_counter() - start
    check(rank == A.shape[1] - kernel.shape[1] == len(forms[0].pivots), "the rank")
    return seconds, []


def _polynomials(name, make, p):
    """Over ten times the size, and over ten times the degree."""
    ring, title = roth.PolynomialRing(p), f"polynomial {name}, {p}"
    yield _matrices(title, lambda n: make(n, 8, ring), (12, 120), 3, _polynomial_race)
    yield _matrices(
        f"{title}, long", lambda d: make(8, d, ring), (500, 5000), 1.5, _polynomial_race
    )


def _set_race(pair):
    start = time.perf_counter()
    check(roth.is_similar(*pair), "similarity")
    roth.pairs.triangularize(pair[0])
    return time.perf_counter() - start, []


def _module_race(pair):
    start = time.perf_counter()
    found = roth.composition_series(pair[1]), roth.decompose(pair[1])
    seconds = time.perf_counter() - start
    check(all(x.verify() for x in found), "the factors and the summands")
    return seconds, []


def _matrices(name, make, sizes, power, race):
    return Entry(name, _sized(make), *((n,) for n in sizes), power, race=race)


ENTRIES += [
    _matrices(f"sparse {name}, {over}", make, (6000, 60000), 1, partial(_sparse_race, over))
    for name, make in sparse_families.FAMILIES.items()
    for over in (2, 65521)
]
ENTRIES += [  # nested dissection needs these powers
    _matrices(f"sparse grid, {d} axes", partial(integer_families.grid, dimensions=d), *rest)
    for d, *rest in (
        (2, (6400, 62500), 1.5, _laplacian_race),
        (3, (5832, 59319), 2, _laplacian_race),
    )
]
ENTRIES += [
    _matrices(
        f"integer {name}", make, (60, 100) if name == "100 digits" else (100, 300), 5, _integer_race
    )
    for name, make in integer_families.FAMILIES.items()
]
ENTRIES += [
    _matrices(f"laws, {name}", make, (30, 50) if name == "100 digits" else (60, 150), 5, _laws)
    for name, make in integer_families.FAMILIES.items()
]
ENTRIES += [
    _matrices(f"integer band, {name}", make, (2000, 20000), 1.3, _band_race)
    for name, make in integer_families.BANDS.items()
]
ENTRIES.append(_matrices("integer Hilbert", integer_families.hilbert, (30, 100), 5, _hilbert_race))
ENTRIES += [
    entry
    for name, make in polynomial_families.FAMILIES.items()
    for p in (2, 65521)
    for entry in _polynomials(name, make, p)
]
ENTRIES += [
    _matrices(f"{job} {name}, {q}", partial(set_families.pair, name, q=q), (64, 512), 3, race)
    for job, race in (("sets", _set_race), ("modules", _module_race))
    for name in set_families.FAMILIES
    for q in (2, 251)
]


class Searched(NamedTuple):
    n: int
    family: Any


def _searched(make):
    return lambda size: Searched((family := make(size))._lengths[-1], family)


def sampled(case):
    """A search that is stopped must answer within a second, and have a code to show."""
    found = roth.coding.search(case.family, timeout=TIMEOUT)
    return lambda: len(found) > 0 and found.verify(lower=False)


def _dihedral(m):
    return families.TwoBlock(roth.coding.PermutationGroup.metacyclic(m, 2, -1), 8)


ENTRIES += [
    Entry(f"search, {name}", _searched(make), (size,), (10 * size,), 0, sampled)
    for name, make, size in [
        ("bicycles", families.Bicycles, 144),
        ("bicycles, a range", lambda n: families.Bicycles(range(n)), 300),
        ("heavy bicycles", partial(families.Bicycles, weight=16), 128),
        ("dihedral", _dihedral, 36),
        ("lifted products", partial(families.LiftedProducts, (3, 4)), 12),
        ("double circulants", lambda k: families.QuasiCyclic(2 * k, k), 50),
        ("quasi-cyclic, many blocks", lambda n: families.QuasiCyclic(n, 10), 220),
        ("quasi-twisted, GF(5)", lambda n: families.QuasiCyclic(n, 6, 2, 5), 60),
    ]
]


def _measure(entry, sizes, pipe):
    roth.set_threads(1)
    case = entry.make(*sizes)
    if entry.race is not _integer_race:  # the peers would inherit it
        resource.setrlimit(resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES))
    if entry.race:
        pipe.send((case.n, *entry.race(case.matrix)))
        return
    start = time.perf_counter()
    is_right = entry.operation(case)
    seconds = time.perf_counter() - start
    check(is_right(), entry.name)
    may_lose = seconds > NOISE_SECONDS and entry.operation is distance
    peer = may_lose and guava(case, seconds)
    pipe.send((case.n, seconds, [f"GUAVA takes {peer:.2f} s"] if peer else []))


def measured(entry, sizes):
    """n, the seconds, and the faster peers; or None past a cap. Each has a process of its own."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=_measure, args=(entry, sizes, theirs))
    process.start()
    process.join(CAP_SECONDS * (4 if entry.race is _integer_race else 1))  # that is ten jobs
    process.kill()
    return ours.recv() if ours.poll() else None


def faults(entry, small, large):
    if not (small and large):
        return ["failed, or passed a cap"]
    found = [f"{loss} at n = {n}" for n, _, losses in (small, large) for loss in losses]
    if entry.operation in (bounds, sampled):
        return found + ["late for its timeout"] * (max(small[1], large[1]) > TIMEOUT + 1)
    power = np.log(large[1] / max(small[1], NOISE_SECONDS)) / np.log(large[0] / small[0])
    return found + [f"grows as n^{power:.1f}"] * bool(entry.power and power > entry.power + 0.3)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="only the families that match")
    parser.add_argument("--all", action="store_true", help="print the good rows too")
    options, faulty = parser.parse_args(), 0
    roth.set_threads(1)
    scipy.sparse.csr_array(roth.coding.dual([[1, 1]], over=2))  # the imports are not timed
    for entry in (entry for entry in ENTRIES if re.search(options.pattern, entry.name)):
        results = [measured(entry, sizes) for sizes in (entry.small, entry.large)]
        faulty += bool(found := faults(entry, *results))
        if found or options.all:
            times = [f"n = {result[0]}: {result[1]:.2f} s" for result in results if result]
            print(f"{entry.name:28}", *times, *found, sep=" | ", flush=True)
    raise SystemExit(faulty and f"{faulty} families need a look")


if __name__ == "__main__":
    main()
