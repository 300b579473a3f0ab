"""Structured matrices: sparse ones, and those of integers against python-flint, PARI and GAP."""

import subprocess
import sys
from functools import partial

import flint
import integer_families
import numpy as np
import sparse_families
from code_peers import in_process
from external import AVX2_ONLY, HERE, is_installed
from harness import Row, check, field_name, timed

import roth
from roth import QQ, ZZ

BUDGET = 0.1
FORMS = {  # roth's function, whether with transforms, PARI's call and GAP's function
    "Hermite": (roth.hermite_form, False, "mathnf(A)", "HermiteNormalFormIntegerMat"),
    "Hermite, transform": (
        roth.hermite_form,
        True,
        "mathnf(A, 1)",
        "HermiteNormalFormIntegerMatTransform",
    ),
    "Smith": (roth.smith_form, False, "matsnf(A)", "SmithNormalFormIntegerMat"),
    "Smith, transforms": (
        roth.smith_form,
        True,
        "matsnf(A, 1)",
        "SmithNormalFormIntegerMatTransforms",
    ),
}
FLINT_JOBS = ("product", "rank", "det", "solve", "charpoly", "minpoly")
# At n = 300, 100 digits give transforms of a gigabyte, and python-flint's polynomials take minutes.
LEFT_OUT = [(job, "100 digits", 300) for job in ("charpoly", "minpoly", *list(FORMS)[1::2])]
SPARSE_JOBS = ("rank", "det", "solve", "null_space")


def _flint(A):
    return flint.fmpz_mat(A.tolist())


def _last_row(M):
    return [M[M.nrows() - 1, j] for j in range(M.ncols())]


def against_flint(job, A):
    """Both times, from arrays; or None if the job does not apply."""
    if job not in ("product", "rank") and len(A) != A.shape[1]:
        return None
    if job == "solve" and roth.rank(A, over=ZZ) < len(A):
        return None
    b = integer_families.digits(len(A), 1)
    ours, theirs = {
        "product": (lambda: roth.matmul(A, A.T, over=ZZ), lambda: _flint(A) * _flint(A.T)),
        "solve": (lambda: roth.solve(A, b, over=QQ), lambda: _flint(A).solve(_flint(b))),
    }.get(job, (lambda: getattr(roth, job)(A, over=ZZ), lambda: getattr(_flint(A), job)()))
    (seconds, found), (peer, expected) = timed(ours, BUDGET), timed(theirs, BUDGET)
    if job == "product":
        found, expected = list(found[-1]), _last_row(expected)
    elif job == "solve":
        found, expected = flint.fmpq(*found[-1, 0].as_integer_ratio()), _last_row(expected)[0]
    elif job.endswith("poly"):
        found, expected = list(found.coeffs), expected.coeffs()
    check(found == expected, job)
    return seconds, peer


def seconds_of(command, script, limit):
    """The program prints a line when it has read its input, and then the time."""
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:
        process.stdin.write(script)
        process.stdin.close()
        process.stdout.readline()
        try:
            process.wait(limit + 0.2)
        except subprocess.TimeoutExpired:
            process.kill()
            return limit
        return min(limit, float(process.stdout.read().split()[-1].replace("\\", "")) / 1e6)


def peer_form(job, A, limit):
    """The name of the faster of PARI and GAP, and its time, which is `limit` if both were stopped.

    PARI's Hermite form is by columns and from the end, so it gets the matrix turned that way.
    """
    _, _, call, function = FORMS[job]
    rows = ";".join(",".join(map(str, line)) for line in A.T[::-1, ::-1].tolist())
    scripts = {
        "PARI": f"""A = [{rows}]; print(); k = 0; t = getwalltime();
            until(getwalltime() > t + 30, {call}; k++); print(1000 * (getwalltime() - t) \\ k)
        """,
        "GAP": f"""A := {A.tolist()};; Print("\\n"); t := NanosecondsSinceEpoch();;
            {function}(A);; Print(QuoInt(NanosecondsSinceEpoch() - t, 1000), "\\n");
        """,
    }
    commands = {"PARI": ["gp", "-q", "-f", "-s", "2G"], "GAP": ["gap", "-q", "-A", "-o", "4g"]}
    best = "PARI and GAP", limit
    for name in filter(is_installed, scripts):
        if (seconds := seconds_of(commands[name], scripts[name], best[1])) < best[1]:
            best = name, seconds
    return best


def our_form(job, A):
    function, transform, _, _ = FORMS[job]
    seconds, found = timed(lambda: function(A, transform, over=ZZ), BUDGET)
    if transform and function is roth.smith_form:
        v = np.arange(A.shape[1]).astype(object)
        check(np.array_equal(found.left @ (A @ (found.right @ v)), found.matrix @ v), job)
    elif transform:
        v = np.arange(A.shape[1]).astype(object)
        check(np.array_equal(found.transform @ (A @ v), found.matrix @ v), job)
    else:
        p = 2**31 - 1
        rank = flint.nmod_mat((A % np.array(p, object)).tolist(), p).rank()
        check(np.count_nonzero((found.matrix != 0).any(axis=1)) == rank, job)
    return seconds


def sparse_seconds(job, planted, over):
    A, n = planted.matrix, planted.matrix.shape[1]
    b = A @ (np.arange(n) % 2)
    arguments, options = ((A, b) if job == "solve" else (A,)), {"over": over}
    options |= {"sparse": True} if job == "null_space" else {}
    seconds, found = timed(lambda: getattr(roth, job)(*arguments, **options), 0)
    is_right = {
        "rank": lambda: found == planted.rank,
        "det": lambda: bool(found) == (planted.rank == n),
        "solve": lambda: not ((A @ found - b) % over).any(),
        "null_space": lambda: (
            found.shape[1] == n - planted.rank and not ((A @ found).data % over).any()
        ),
    }
    check(is_right[job](), job)
    return seconds


_HERE = f"""
sys.path.insert(0, {str(HERE)!r})
import structured
job = lambda name, *given: getattr(structured, name)(*given)
"""
_CHESSBOARD = """
import roth
def job(A, is_rank):
    if is_rank:
        return roth.rank(A, over=roth.QQ)
    diagonal = roth.smith_form(A, False, over=roth.ZZ).diagonal
    return diagonal.count(1), diagonal.count(3), diagonal.count(0)
"""


def _called(*call, environment=None):
    """What a function of this file returns in a new process."""
    return in_process(_HERE, ("field_name", 2), call, environment=environment).answer


def slowest_sparse(over):
    made = {name: make(60000) for name, make in sparse_families.FAMILIES.items()}
    return max(
        (sparse_seconds(job, planted, over), job, name)
        for name, planted in made.items()
        for job in SPARSE_JOBS
    )


def _cases(n, jobs):
    made = {name: make(n) for name, make in integer_families.FAMILIES.items()}
    return {
        (job, name): made[name] for job in jobs for name in made if (job, name, n) not in LEFT_OUT
    }


def leads_on_flint(n, skipped=()):
    """For each job and family, both times."""
    cases = _cases(n, FLINT_JOBS).items()
    found = {key: against_flint(key[0], A) for key, A in cases if key not in skipped}
    return {key: times for key, times in found.items() if times}


def our_forms(n):
    return {key: our_form(key[0], A) for key, A in _cases(n, FORMS).items()}


def _summary(job, n, rows):
    """The worst family by its ratio, and the middle one."""
    rows = sorted(rows, key=lambda row: row.lead)
    short = [f"{row.job} {row.lead:.2f}" for row in rows if row.lead < 2]
    pairs = [(row.job, row.on_avx2[1] / row.on_avx2[0]) for row in rows if row.on_avx2]
    held = [f"{name} {ratio:.2f}" for name, ratio in pairs if ratio < 2]
    print(
        f"{job}, n = {n}, short of 2x: {short or 'none'}; on AVX2: {held or 'none'}",
        file=sys.stderr,
    )
    worst, middle = rows[0], rows[len(rows) // 2]
    worst.job = f"{job}, n = {n}, worst of {len(rows)}: {worst.job}"
    middle.job = f"{job}, median: {middle.job}"
    return worst, middle


def form_row(job, name, A, on_avx2):
    ours = our_form(job, A)
    peer, theirs = peer_form(job, A, limit := max(0.3, 3 * ours))
    is_bound = theirs == limit
    return Row(name, ours, peer, theirs, faster=2, is_bound=is_bound, on_avx2=(on_avx2, theirs))


def targets():
    for over in (2, 65521):
        seconds, job, name = _called("slowest_sparse", over)
        held = _called("slowest_sparse", over, environment=AVX2_ONLY)
        title = f"60,000 rows, {field_name(over)}, the slowest: {job}, {name}"
        yield Row(title, seconds, "the target", 1, within=1, on_avx2=(held[0], 1))
    board = partial(in_process, _CHESSBOARD, (integer_families.chessboard(4, 4, 3), False))
    for title, expected in (("Smith diagonal", (8988, 1, 3611)), ("rank over QQ", 8989)):
        given = integer_families.chessboard(7, 6, 5), expected == 8989
        ours, held = board(given), board(given, environment=AVX2_ONLY)
        check(ours.answer == held.answer == expected, title)
        title = f"7 x 6 chessboard: {title}"
        yield Row(title, ours.seconds, "the target", 3, within=1, on_avx2=(held.seconds, 3))
    yield from against_peers(300)


def against_peers(n=100):
    best = _called("leads_on_flint", n)
    far_ahead = [key for key, (ours, theirs) in best.items() if theirs > max(1, 10 * ours)]
    held = _called("leads_on_flint", n, far_ahead, environment=AVX2_ONLY)
    for job in FLINT_JOBS:
        rows = [
            Row(key[1], ours, "python-flint", theirs, faster=2, on_avx2=held.get(key))
            for key, (ours, theirs) in best.items()
            if key[0] == job
        ]
        yield from _summary(job, n, rows)
    held = _called("our_forms", n, environment=AVX2_ONLY)
    for job in FORMS:
        cases = _cases(n, [job]).items()
        yield from _summary(job, n, [form_row(*key, A, held[key]) for key, A in cases])
