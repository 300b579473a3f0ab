"""Similarity of sets of matrices, against GAP's MeatAxe."""

import math

from code_peers import in_process
from external import AVX2_ONLY, HERE, is_installed
from harness import Row, check, field_name, timed
from set_families import pair
from structured import seconds_of

import roth

AGAINST_GAP = ("random", 500, 2), ("two copies", 200, 2), ("two copies", 112, 25)
AGAINST_CDT = ("random", 2000, 2), ("random", 2000, 251)
IRREDUCIBLE = "MTX.IsIrreducible(A);; X1 := MTX.IsomorphismIrred(A, B)"


def our_seconds(name, n, q):
    """Those of the similarity, and of one cyclic decomposition."""
    A, B = pair(name, n, q)
    seconds, Q = timed(lambda: roth.similarity(A, B), 0.3)
    is_map = not any((a @ Q - Q @ b).any() for a, b in zip(A, B, strict=True))
    check(is_map and roth.rank(Q) == n, "the transform")
    return seconds, timed(lambda: roth.cyclic_decomposition(A[0]), 0.2)[0]


def gap_seconds(q, modules, call, is_right, limit):
    """The call may use the modules by their letters. The time counts if GAP finds it right."""
    field = roth.GF(q)
    p, k = field.characteristic, field.degree
    script = f"""F := GF({q});; T := List([0 .. {q - 1}], c -> Sum([0 .. {k - 1}], i ->
        (QuoInt(c, {p}^i) mod {p}) * Z({q})^i));;
        module := L -> GModuleByMats(
            List(L, M -> ImmutableMatrix(F, List(M, r -> T{{r + 1}}))), F);;
    """
    for letter, side in zip("AB", modules, strict=False):
        script += f"{letter} := module({[M.tolist() for M in side]});;\n"
    script += f"""Print("\\n"); start := NanosecondsSinceEpoch();; {call};;
        taken := QuoInt(NanosecondsSinceEpoch() - start, 1000);;
        if {is_right} then Print(taken, "\\n"); else Print("disagrees\\n"); fi;\n"""
    return seconds_of(["gap", "-q", "-A", "-o", "8g"], script, limit)


_HELD = f"""
sys.path.insert(0, {str(HERE)!r})
from sets import our_seconds
job = lambda cases: {{case: our_seconds(*case) for case in cases}}
"""


def _rows(cases):
    held = in_process(_HELD, ([],), (cases,), environment=AVX2_ONLY).answer
    for case in cases:
        name, n, q = case
        size = f"dimension {n}" if name == "random" else f"two copies of dimension {n // 2}"
        title = f"similarity of two pairs, {field_name(q)}, {size}"
        yield case, title, our_seconds(*case), held[case]


def against_gap():
    for case, title, (ours, _), (held, _) in _rows(AGAINST_GAP):
        limit = math.ceil(200 * ours)
        call = IRREDUCIBLE if case[0] == "random" else "X1 := MTX.IsomorphismModules(A, B)"
        job = case[2], pair(*case), call, "IsMatrix(X1)", limit
        theirs = gap_seconds(*job) if is_installed("GAP") else None
        on_avx2 = theirs and (held, theirs)
        yield Row(title, ours, "GAP", theirs, 10, is_bound=theirs == limit, on_avx2=on_avx2)


def targets():
    for _, title, (ours, cdt), held in _rows(AGAINST_CDT):
        yield Row(title, ours, "one CDT", cdt, within=30, on_avx2=held)
