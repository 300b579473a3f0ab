"""Linear algebra over ZZ and QQ, with entries of one digit."""

import flint
import numpy as np
from code_peers import in_process
from external import AVX2_ONLY, is_installed, pari_smith
from harness import Row, check, timed

import roth
from roth import ZZ

_CHECK = """
import roth
def job(A, D, C):
    return bool(roth.roth_check(A, D, C, over=roth.ZZ))
"""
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


def targets():
    yield from (against_flint(name, 120) for name in ("det", "charpoly"))
    yield from (against_pari(120, False, 5), against_pari(60, True, 1))
    for is_removable, word in ((True, "yes"), (False, "no")):
        small = singular(3, True)
        ours = in_process(_CHECK, small, singular(60, is_removable))
        check(ours.answer == is_removable, "roth_check")
        yield Row(f"roth_check, ZZ, singular, n = 60, {word}", ours.seconds, "", 10, within=1)


def against_flint(name, n):
    (A,) = digits(1, n)
    found, expected = getattr(roth, name)(A, over=ZZ), getattr(flint.fmpz_mat(A.tolist()), name)()
    check(found == expected if name == "det" else list(found.coeffs) == expected.coeffs(), name)
    (ours, theirs), held = (
        in_process(_ROUNDS, (name, A[:3, :3]), (name, A), environment=environment).answer
        for environment in (None, AVX2_ONLY)
    )
    return Row(f"{name}, n = {n}, one digit", ours, "python-flint", theirs, faster=2, on_avx2=held)


def against_pari(n, transform, target):
    (A,) = digits(1, n)
    ours, found = timed(lambda: roth.smith_form(A, transform, over=ZZ))
    theirs, diagonal = pari_smith(A, transform) if is_installed("PARI") else (None, found.diagonal)
    check(found.diagonal == diagonal and (not transform or found.verify()), "smith_form")
    job = f"smith_form, n = {n}, {'with transforms' if transform else 'the diagonal'}"
    return Row(job, ours, "PARI matsnf", theirs, faster=target)


def sylvester(n=40):
    """python-flint has no such function, and solves the Kronecker system."""
    (A, B, C), one = digits(3, n), np.eye(n, dtype=int)
    ours, X = timed(lambda: roth.solve_sylvester(A, B, C, over=roth.QQ))
    K = flint.fmpz_mat((np.kron(A, one) + np.kron(one, B.T)).tolist())
    theirs, x = timed(lambda: K.solve(flint.fmpz_mat(C.reshape(-1, 1).tolist())))
    check(str(X[0, 0]) == str(x[0, 0]), "solve_sylvester")
    yield Row(f"Sylvester, QQ, {n} x {n}", ours, "python-flint, Kronecker", theirs, faster=5)


def against_peers():
    yield from (against_flint(name, 300) for name in ("det", "charpoly"))
