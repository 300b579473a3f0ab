"""Linear algebra over ZZ and QQ, with entries of one digit."""

from functools import partial

import flint
import numpy as np
from code_peers import best_by_turns, in_process
from external import AVX2_ONLY, RELEASE, is_installed, pari_smith
from harness import Row, check, timed

import roth
from roth import ZZ

_CHECK = """
import roth
def job(A, D, C):
    return bool(roth.roth_check(A, D, C, over=roth.ZZ))
"""
_SOLVE = "import roth\njob = lambda *given: hash(roth.solve_sylvester(*given, over=roth.QQ)[0, 0])"
_ROUNDS = """
import flint, roth, time
def job(name, A):
    M, times = flint.fmpz_mat(A.tolist()), ([], [])
    calls = lambda: getattr(roth, name)(A, over=roth.ZZ), getattr(M, name)
    while sum(map(sum, times)) < 2 or len(times[0]) < 2:  # by turns
        for side, call in zip(times, calls):
            start = time.perf_counter()
            call()
            side.append(time.perf_counter() - start)
    return tuple(map(min, times))
"""


def digits(count, n):
    return np.random.default_rng(n).integers(-9, 10, (count, n, n))


def singular(n, is_removable):
    """D = A^T, so the kernel has rank n. The "no" is solvable over QQ, which is the hard kind."""
    A, X = digits(2, n)
    A = A if is_removable else A // 2 * 2
    return A, A.T, (A @ X - X @ A.T) // (1 if is_removable else 2)


def checks():
    for is_removable, word in ((True, "yes"), (False, "no")):
        small = singular(3, True)
        release = RELEASE and in_process(
            _CHECK, small, singular(24, is_removable), environment=RELEASE
        )
        for n in (40, 60):
            ours = in_process(_CHECK, small, singular(n, is_removable))
            check(ours.answer == is_removable, "roth_check")
            job, against = f"roth_check, ZZ, singular, n = {n}, {word}", "roth 0.1.0 at n = 24"
            yield Row(
                job,
                ours.seconds,
                against,
                release and release.seconds,
                within=3 if n == 40 else None,
            )


def against_flint(name, n):
    (A,) = digits(1, n)
    found, expected = getattr(roth, name)(A, over=ZZ), getattr(flint.fmpz_mat(A.tolist()), name)()
    check(found == expected if name == "det" else list(found.coeffs) == expected.coeffs(), name)
    (ours, theirs), held = (
        in_process(_ROUNDS, (name, A[:3, :3]), (name, A), environment=environment).answer
        for environment in (None, AVX2_ONLY)
    )
    return Row(f"{name}, ZZ, n = {n}", ours, "python-flint", theirs, faster=2, on_avx2=held)


def against_pari(n, transform, target):
    (A,) = digits(1, n)
    ours, found = timed(lambda: roth.smith_form(A, transform, over=ZZ))
    theirs, diagonal = pari_smith(A, transform) if is_installed("PARI") else (None, found.diagonal)
    check(found.diagonal == diagonal and (not transform or found.verify()), "smith_form")
    job = f"smith_form, n = {n}, {'with transforms' if transform else 'the diagonal'}"
    return Row(job, ours, "PARI matsnf", theirs, faster=target)


def run():
    yield from (against_flint(name, n) for name in ("det", "charpoly") for n in (120, 300))
    yield from (against_pari(120, False, 5), against_pari(60, True, 1))
    solve = partial(in_process, _SOLVE, digits(3, 9), digits(3, 40))
    ours, held, release = best_by_turns(
        *(partial(solve, environment=where) for where in (None, AVX2_ONLY, RELEASE))
    )
    check(ours.answer == held.answer == release.answer, "solve_sylvester")
    theirs, job = RELEASE and release.seconds, "solve_sylvester, QQ, n = 40"
    yield Row(
        job, ours.seconds, "roth 0.1.0", theirs, faster=5, on_avx2=theirs and (held.seconds, theirs)
    )
    yield from checks()
