"""The Jordan form and huge powers, n = 1000."""

import numpy as np
from harness import Row, check, family, field_name, timed, timed_decomposition
from workloads import FAMILIES

import roth
from roth._api.context import Context


def jordan(p, name):
    A, factors = family(name, 1000, p)
    decomposition, form = timed_decomposition(A, factors, over=p)
    factoring, _ = timed(form.invariant_factors[0].to_flint().factor)
    ours, form = timed(lambda: roth.jordan_form(A, over=p))
    check(form.verify(), "jordan_form")
    job = f"jordan_form, {field_name(p)}, worst: {name}"
    return Row(job, ours, "5 CDTs + factoring", 5 * decomposition + factoring, within=1)


def power(p, target):
    A, _ = family("generic", 1000, p)
    context, exponent = Context(p), 2**500 + 1
    ours, result = timed(lambda: roth.matrix_power(A, exponent, over=p))
    theirs, expected = timed(lambda: context.out(context.square(A, "A").power(exponent)))
    check(np.array_equal(result, expected), "matrix_power")
    job = f"matrix_power, 2^500 + 1, {field_name(p)}"
    return Row(job, ours, "our squaring, converted once", theirs, faster=target)


def targets():
    for p in (2, 251):
        yield max((jordan(p, name) for name in FAMILIES), key=lambda row: row.ours / row.theirs)
    yield power(2, 1)
    yield power(251, 20)
