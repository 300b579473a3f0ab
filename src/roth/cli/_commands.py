"""The commands on single matrices."""

import json
from argparse import Namespace
from functools import partial
from typing import Any

from .._api.context import Context
from .._api.display import brief, power_text
from .._api.result import Result
from .._arithmetic.scalars import Array, shown
from .._equations.roth import roth_check
from .._equations.spaces import NoSolution
from .._equations.two_sided import Stein, Sylvester
from .._errors import InconsistentError, InputError
from .._forms import chains
from .._forms.cyclic import cyclic_decomposition, invariant_factors
from .._forms.integer_forms import SmithForm, hermite_form, smith_form
from .._forms.popov import popov_form
from .._forms.primary import jordan_form, primary_form
from .._linalg import elimination
from .._progress import working
from .._sets.similarity import is_similar
from ..coding._distance.report import Distance
from ..io import save
from ..io.saved.encoding import domain_to_json, poly_to_json
from ..io.saved.result_files import to_document
from . import _plot
from ._answers import list_lines, matrix_lines, with_values
from ._inputs import read_matrices
from ._sets import check_sets, read_sides, similar_sets

_ROW_FORMS = {"hermite": hermite_form, "smith": smith_form, "popov": popov_form}


def report(
    options: Namespace,
    result: Result,
    lines: list[str],
    checked: str = "The proof was checked",
    note: str = "",
) -> int:
    with working("checking the proof"):
        if not (result.verify(lower=False) if isinstance(result, Distance) else result.verify()):
            raise AssertionError("the answer failed its own check")
        if options.output:
            save(options.output, result)
    lines += [checked + (f", and saved to {options.output}." if options.output else ".")] + [
        note
    ] * bool(note)
    print(json.dumps(to_document(result), indent=1) if options.json else "\n".join(lines))
    return 0 if result else 1


def _row_form(options: Namespace) -> int:
    if options.plot:
        raise InputError("--plot draws the blocks of the Frobenius, primary and Jordan forms")
    (A,) = read_matrices(options)
    function: Any = _ROW_FORMS[options.kind]
    with working("eliminating"):
        found = function(A, over=options.over)
    (m, n), name = A.shape, options.kind.capitalize()
    lines = [f"{name} form of a {m} x {n} matrix over {found.domain!r}"]
    if isinstance(found, SmithForm):
        lines += list_lines("Diagonal of S = U A V", list(map(shown, found.diagonal)))
        matrices = {"U": found.left, "V": found.right}
    else:
        matrices = {
            f"Form {name[0]}": found.matrix,
            f"Transform U, with U A = {name[0]}": found.transform,
        }
    for title, M in matrices.items():
        lines += [] if M is None else matrix_lines(title, M)
    return report(options, found, lines)


def form(options: Namespace) -> int:
    if options.extend and options.kind != "jordan":
        raise InputError("--extend goes with --kind jordan")
    if options.kind in _ROW_FORMS:
        return _row_form(options)
    (A,) = read_matrices(options)
    functions: dict[str, Any] = {
        "frobenius": cyclic_decomposition,
        "primary": primary_form,
        "jordan": partial(jordan_form, extend=options.extend),
    }
    with working("decomposing"):
        found = functions[options.kind](A, over=options.over)
    frobenius = options.kind == "frobenius"
    blocks = [(f, 1) for f in found.invariant_factors] if frobenius else found.blocks

    def names(spell: Any) -> list[str]:
        return [power_text(spell(p), e) for p, e in blocks]

    described = [with_values(name, p) for name, (p, _) in zip(names(repr), blocks, strict=True)]
    n = A.shape[0]
    title = f"{options.kind.capitalize()} form of a {n} x {n} matrix over {found.domain!r}"
    lines = [
        title,
        *list_lines("Invariant factors" if frobenius else "Elementary divisors", described),
    ]
    if options.kind == "jordan" and any(p.degree > 1 for p, _ in blocks):
        lines += [
            f"Some eigenvalues are not in {found.domain!r}; --extend gives the classical form."
        ]
    lines += matrix_lines("Form F", found.matrix, "with a block for each of these")
    lines += matrix_lines("Transform Q, with A Q = Q F", found.transform)
    status = report(options, found, lines)
    if options.plot:
        _plot.draw(
            options.plot,
            title,
            list(zip(names(brief), (p.degree * e for p, e in blocks), strict=True)),
        )
    return status


def check(options: Namespace) -> int:
    A, D, C = read_sides(options)
    if isinstance(A, list):
        return report(options, *check_sets(options, A, D, C))
    with working("solving"):
        found = roth_check(A, D, C, over=options.over)
    verdict = "C is removable" if found else "C is not removable"
    relation = "is similar to" if found else "is not similar to"
    lines = [f"{verdict} over {options.over!r}: [[A, C], [0, D]] {relation} diag(A, D)."]
    if found.solution is not None:
        lines += matrix_lines("Solution X, with A X - X D = C", found.solution)
    elif found.certificate is not None:
        lines += _certificate_lines(options, "Y A - D Y", found.certificate)
    status = report(options, found, lines)
    if options.plot:
        sides = [
            (name, f)
            for name, M in (("A", A), ("D", D))
            for f in invariant_factors(M, over=options.over)
        ]
        blocks = [(f"{name}: {brief(f)}", f.degree) for name, f in sides]
        _plot.draw(
            options.plot, f"[[A, C], [0, D]] over {options.over!r}", blocks, (A.shape[0], verdict)
        )
    return status


def _certificate_lines(options: Namespace, adjoint: str, Y: Array) -> list[str]:
    if options.over._ring.fractions is not options.over._ring:
        whole = "polynomial" if options.over._ring.has_polynomials else "integral"
        title = f"Certificate Y, with {adjoint} {whole} and tr(Y C) not"
        return matrix_lines(title, Y)
    return matrix_lines(f"Certificate Y, with {adjoint} = 0 and tr(Y C) != 0", Y)


def similar(options: Namespace) -> int:
    A, B = read_sides(options)
    if isinstance(A, list):
        return report(options, *similar_sets(options, A, B))
    with working("decomposing"):
        found: Any = is_similar(A, B, proof=True, over=options.over)
    lines = [f"A and B are {'' if found else 'not '}similar over {options.over!r}."]
    factors = [[with_values(repr(f), f) for f in side] for side in found.invariant_factors]
    if (Q := found.transform) is not None:
        lines += list_lines("Invariant factors", factors[0]) + matrix_lines("Q, with A Q = Q B", Q)
    else:
        for name, side in zip("AB", factors, strict=True):
            lines += list_lines(f"Invariant factors of {name}", side)
    return report(options, found, lines)


def solve(options: Namespace) -> int:
    A, B, C = read_matrices(options)
    is_stein = options.equation == "stein"
    operator = (Stein if is_stein else Sylvester)(A, B, over=options.over)
    equation = f"{operator._formula} = C"
    try:
        with working("solving"):
            space = operator.solutions(C)
    except InconsistentError as error:
        context = Context(options.over)
        lines = [f"{equation} has no solution over {options.over!r}."]
        lines += _certificate_lines(
            options, "Y - B Y A" if is_stein else "Y A + B Y", error.certificate
        )
        refuted = NoSolution(context, operator, context.matrix(C, "C"), error.certificate)
        return report(options, refuted, lines)
    size = len(space.generators)
    count = (
        f"many solutions over {options.over!r}; the kernel has {size} generator{'s' * (size > 1)}"
    )
    lines = [f"{equation} has " + (f"{count}." if size else f"one solution over {options.over!r}.")]
    return report(options, space, lines + matrix_lines("Solution X", space.particular))


def _print_value(options: Namespace, value: Any, text: str) -> int:
    document = {"domain": domain_to_json(options.over), options.command: value}
    print(json.dumps(document) if options.json else text)
    return 0


def polynomial(options: Namespace) -> int:
    (A,) = read_matrices(options)
    with working("spinning"):
        f = getattr(chains, options.command)(A, over=options.over)
    text = (
        str(f)
        if len(str(f)) < 2000
        else f"{f!r}\n(degree {f.degree}; every coefficient with --json)"
    )
    return _print_value(options, poly_to_json(f), with_values(text, f))


def rank(options: Namespace) -> int:
    (A,) = read_matrices(options)
    with working("eliminating"):
        value = elimination.rank(A, over=options.over)
    return _print_value(options, value, str(value))
