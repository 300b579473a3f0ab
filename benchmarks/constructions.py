"""Builds codes, and operates on them, beside the best of GUAVA, galois and qldpc.

A classical job ends with the generator matrix, and a quantum one with the dense checks and k, so
that nothing is left undone for being lazy. Each gives an integer, on which all must agree.
"""

import statistics
import sys
import timeit

import galois
import numpy as np
from code_peers import in_process, timed_in_gap
from external import CODES_PYTHON, Outcome
from harness import Row, check, run_measured, timed

import roth
from roth import coding

GROSS = "x^3 + y + y^2", "y^3 + x + x^2"
SHIFTS = [[0, 0, 0, 0, 0], [0, 2, 4, 7, 11], [0, 3, 10, 14, 15]]
RNG = np.random.default_rng(0)
G, F = RNG.integers(0, 2, (2, 150, 400))
SMALL = np.hstack([np.eye(8, dtype=int), RNG.integers(0, 2, (8, 8))])
_QLDPC = """
import numpy as np, sympy
from qldpc import abstract, codes
x, y = sympy.symbols("x y")
def dihedral():
    ring = abstract.GroupRing(abstract.DihedralGroup(30))
    r, s = sorted(ring.group.generators, key=lambda g: -g.order())
    r, s = abstract.RingMember(ring, r), abstract.RingMember(ring, s)
    return codes.LPCode(abstract.RingArray([[ring.one + r**4]]), abstract.RingArray([[r + s]]))
def lifted(shifts, size):
    ring = abstract.GroupRing(abstract.CyclicGroup(size))
    A = abstract.RingArray([[ring.generators[0] ** s for s in row] for row in shifts])
    return codes.LPCode(A, A)
def job(expression, G):
    return int(eval(expression))
"""


def _in_gap(name, A, q=2):
    table = f"Concatenation([0 * Z({q})], List([0 .. {q - 2}], i -> Z({q})^i))"
    return f"{name} := GeneratorMatCode(List({A.tolist()}, r -> {table}{{r + 1}}), GF({q}))"


def _best(job, ours, answer, **peers):
    peers = {name: found for name, found in peers.items() if found is not None}
    check(all(found.answer in (None, answer) for found in peers.values()), f"{job}: {peers}")
    if not peers:
        return Row(job, ours, "GUAVA or qldpc", None)
    name = min(peers, key=lambda name: peers[name].seconds)
    return Row(job, ours, name, peers[name].seconds, faster=1, is_bound=peers[name].answer is None)


def _qldpc(expression, limit=30):
    """The first call compiles galois's kernels, so the same job is run twice."""
    arguments = expression, G
    return expression and in_process(_QLDPC, arguments, arguments, limit, CODES_PYTHON)


def _galois(build):
    return build and Outcome(*timed(lambda: len(build().G)))


def _families():
    points = roth.power(np.full(255, 2), np.arange(255), over=256)
    goppa = "x := X(GF(256)); D := x^3 + x + 1; D := D * (x^5 + x^2 + 1)"
    for job, build, guava, theirs, qldpc in [
        (
            "`bch(1023, 41)`",
            lambda: coding.bch(1023, 41),
            "BCHCode(1023, 1, 41, GF(2))",
            lambda: galois.BCH(1023, d=41),
            None,
        ),
        (
            "`bch(80, 9, over=3)`",
            lambda: coding.bch(80, 9, over=3),
            "BCHCode(80, 1, 9, GF(3))",
            None,
            None,
        ),
        (
            "`quadratic_residue(127)`",
            lambda: coding.quadratic_residue(127),
            "QRCode(127, GF(2))",
            None,
            None,
        ),
        ("`golay(24)`", lambda: coding.golay(24), "ExtendedBinaryGolayCode()", None, None),
        (
            "`hamming(10)`",
            lambda: coding.hamming(10),
            "HammingCode(10, GF(2))",
            None,
            "len(codes.HammingCode(10).generator)",
        ),
        (
            "`reed_muller(4, 10)`",
            lambda: coding.reed_muller(4, 10),
            "ReedMullerCode(4, 10)",
            None,
            "len(codes.ReedMullerCode(4, 10).generator)",
        ),
        (
            "`reed_solomon(255, 223)`",
            lambda: coding.reed_solomon(255, 223, over=256),
            "ReedSolomonCode(255, 33)",
            lambda: galois.ReedSolomon(255, 223),
            None,
        ),
        (
            "`goppa`, n = 255, t = 8",
            lambda: coding.goppa("(x^3+x+1)*(x^5+x^2+1)", points, over=256),
            "GoppaCode(D, List([0 .. 254], i -> Z(256)^i))",
            None,
            None,
        ),
        (
            "`CyclicCode`, n = 511",
            lambda: coding.CyclicCode("x^9 + x^4 + 1", 511),
            "GeneratorPolCode(X(GF(2))^9 + X(GF(2))^4 + 1, 511, GF(2))",
            None,
            None,
        ),
        (
            "`construction_x` on BCH codes, n = 127",
            lambda: coding.construction_x(
                coding.bch(127, 9), coding.bch(127, 11), np.eye(7, dtype=int)
            ),
            "ConstructionXCode([BCHCode(127, 1, 9, GF(2)), BCHCode(127, 1, 11, GF(2))], "
            "[WholeSpaceCode(7, GF(2))])",
            None,
            None,
        ),
    ]:
        seconds, k = timed(lambda build=build: len(build().generator_matrix))
        in_gap = timed_in_gap(goppa, f"Length(GeneratorMat({guava}))")
        yield _best(job, seconds, k, GUAVA=in_gap, galois=_galois(theirs), qldpc=_qldpc(qldpc))


def _operations():
    setup, chosen = f"{_in_gap('C', G)}; {_in_gap('D', F)}", list(range(0, 400, 20))
    places = [j + 1 for j in chosen]
    for job, ours, guava, qldpc in [
        ("dual()", lambda C, D: C.dual(), "DualCode(C)", "len(codes.ClassicalCode(G).generator)"),
        ("puncture", lambda C, D: C.puncture(chosen), f"PuncturedCode(C, {places})", None),
        ("shorten", lambda C, D: C.shorten(chosen), f"ShortenedCode(C, {places})", None),
        ("extend()", lambda C, D: C.extend(), "ExtendedCode(C)", None),
        ("C + D", lambda C, D: C + D, "UnionCode(C, D)", None),
        (
            "C & D",
            lambda C, D: C.dual() & D.dual(),
            "IntersectionCode(DualCode(C), DualCode(D))",
            None,
        ),
    ]:
        C, D = (coding.LinearCode(A, over=2) for A in (G, F))
        fresh = [(coding.LinearCode(C), coding.LinearCode(D)) for _ in range(50)]
        seconds, k = timed(lambda ours=ours, fresh=fresh: len(ours(*fresh.pop()).generator_matrix))
        in_gap = timed_in_gap(setup, f"Length(GeneratorMat({guava}))")
        yield _best(f"[400, 150]: `{job}`", seconds, k, GUAVA=in_gap, qldpc=_qldpc(qldpc))
    for job, code, guava in [
        ("Golay's code", lambda: coding.golay(23), "BinaryGolayCode()"),
        ("BCH [63, 45]", lambda: coding.bch(63, 7), "BCHCode(63, 1, 7, GF(2))"),
    ]:
        seconds, radius = timed(lambda code=code: code().covering_radius())
        setup = f"C := GeneratorMatCode(GeneratorMat({guava}), GF(2))"
        in_gap = timed_in_gap(setup, "CalculateLinearCodeCoveringRadius(C)")
        yield _best(f"`covering_radius()` of {job}", seconds, radius, GUAVA=in_gap)


def _small():
    def best(call):
        return min(timeit.repeat(call, number=500, repeat=9)) / 500

    for job, call, guava in [
        ("distance", lambda: coding.minimum_distance(SMALL, over=2).upper, "MinimumDistance(C)"),
        (
            "weights",
            lambda: coding.weight_distribution(SMALL, over=2)[8],
            "WeightDistribution(C)[9]",
        ),
    ]:
        in_gap = timed_in_gap(_in_gap("C", SMALL), guava)
        yield _best(f"The {job} of a [16, 8] code", best(call), call(), GUAVA=in_gap)


def _quantum():
    H, dihedral = G[:12, :16], coding.PermutationGroup.metacyclic(30, 2, -1)
    for job, build, qldpc in [
        ("`surface_code(15)`", lambda: coding.surface_code(15), "codes.SurfaceCode(15)"),
        ("`toric_code(12)`", lambda: coding.toric_code(12), "codes.ToricCode(12, rotated=False)"),
        (
            "`bivariate_bicycle`, n = 144",
            lambda: coding.bivariate_bicycle(*GROSS, (12, 6)),
            "codes.BBCode((12, 6), x**3 + y + y**2, y**3 + x + x**2)",
        ),
        (
            "`hypergraph_product`, n = 400",
            lambda: coding.hypergraph_product(H, H, over=2),
            "codes.HGPCode(G[:12, :16])",
        ),
        (
            "`two_block`, dihedral, n = 120",
            lambda: coding.two_block("1 + x^4", "x + y", dihedral),
            "dihedral()",
        ),
        (
            "`lifted_product`, n = 544",
            lambda: coding.lifted_product(SHIFTS, SHIFTS, 16),
            f"lifted({SHIFTS}, 16)",
        ),
    ]:
        seconds, (k, _) = timed(lambda build=build: ((code := build()).k, code.checks(False)))
        yield _best(job, seconds, k, qldpc=_qldpc(f"{qldpc}.dimension"))


def _light_logicals():
    seconds, pair = timed(coding.bivariate_bicycle(*GROSS, (12, 6)).light_logicals)
    reduced = """
def job(orders, G):
    code = codes.BBCode(orders, x**3 + y + y**2, y**3 + x + x**2)
    code.reduce_logical_ops()
    return np.count_nonzero(np.array(code.get_logical_ops()), axis=1).tolist()
"""
    theirs = in_process(_QLDPC + reduced, ((3, 3), G), ((12, 6), G), 120, CODES_PYTHON)
    is_bound = bool(theirs) and theirs.answer is None
    job = "`light_logicals()` of [[144, 12, 12]]"
    yield Row(job, seconds, "qldpc", theirs and theirs.seconds, faster=1, is_bound=is_bound)
    weights = np.vstack(pair).sum(axis=1).tolist()
    for name, measure in (("greatest", max), ("mean", statistics.fmean)):
        expected = measure(theirs.answer) if theirs and theirs.answer else None
        yield Row(
            f"The {name} weight of those",
            measure(weights),
            "qldpc",
            expected,
            within=1,
            unit="qubits",
        )


def against_peers():
    for rows in (_families, _operations, _small, _quantum, _light_logicals):
        yield from rows()


def targets():
    points = RNG.permutation(4096)[:3488]
    seconds, _ = timed(lambda: roth.vandermonde(points, rows=128, over=4096))
    yield Row("`vandermonde`, 128 x 3488", seconds, "the target", 0.005, within=1)
    field = roth.GF(8192)
    draws = (roth.Poly([*RNG.integers(1, 8192, 128), 1], field) for _ in range(99))
    g = next(f for f in draws if f(np.arange(8192)).all())
    seconds, k = timed(lambda: len(coding.goppa(g, range(8192)).generator_matrix))
    check(k == 8192 - 13 * 128, "goppa")
    yield Row("`goppa`, n = 8192, t = 128, and its G", seconds, "the target", 1, within=1)
    for row in _small():
        yield Row(row.job, row.ours, "the target", 50e-6, within=1)
    script = f"import roth; roth.coding.bivariate_bicycle(*{GROSS}, (120, 120)).checks(sparse=True)"
    seconds, _ = timed(lambda: exec(script))
    yield Row("The sparse checks of 28,800 qubits", seconds, "the target", 0.1, within=1)
    peak = run_measured([sys.executable, "-c", script])[1] * 2**20 / 1e6
    yield Row("That whole process", peak, "the target", 100, within=1, unit="MB")
