"""Single elements, and arithmetic entry by entry, against galois."""

import timeit

import galois
import numpy as np
from harness import Row, check, field_name, timed

import roth

COUNT = 10**6


def _scalars():
    a, b = map(roth.GF(256), (200, 9))
    x, y = map(galois.GF(256), (200, 9))
    check(a * b + a == int(x * y + x), "a * b + a")
    ours, theirs = (
        min(timeit.repeat(call, number=2000, repeat=20)) / 2000
        for call in (lambda: a * b + a, lambda: x * y + x)
    )
    return Row("GF(256): `a * b + a`", ours, "galois", theirs)


def _arrays(q):
    field, rng = galois.GF(q), np.random.default_rng(0)
    X, Y = field(rng.integers(1, q, (2, COUNT)))
    A, B = (roth.Matrix(np.asarray(values), q) for values in (X, Y))
    coefficients = rng.integers(1, q, 33).tolist()
    f, g = roth.Poly(coefficients, q), galois.Poly(coefficients[::-1], field)
    for job, ours, theirs in (
        ("`divide(A, B)`", lambda: roth.divide(A, B), lambda: X / Y),
        ("`power(A, 77)`", lambda: roth.power(A, 77), lambda: X**77),
        ("`f(points)`, degree 32", lambda: f(A), lambda: g(X)),
    ):
        (seconds, found), (peer_seconds, expected) = timed(ours), timed(theirs)
        check(np.array_equal(found.to_numpy(), expected), job)
        yield Row(f"{field_name(q)}: {job}", seconds, "galois", peer_seconds)


def against_galois():
    yield _scalars()
    for q in 256, 3**5, 2**16, 2**31 - 1:
        yield from _arrays(q)
