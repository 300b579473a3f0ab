"""F[x] as a domain: its equations, the papers' block formulas, arguments, files and the command."""

import dataclasses
import inspect
import json
import pickle

import flint
import galois
import numpy as np
import polynomial_families as families
import pytest
import sympy
from test_polynomial_matrices import random

import roth
from roth import InputError, Matrix, Poly, PolynomialRing, RationalFunction

FIELDS = [2, 9, 65521, "QQ"]
x = Poly("x", 7)
A7 = Matrix([[x**2 + 1, 3], [0, 2 * x]])


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("shape", [(3, 3), (2, 4), (4, 2)])
def test_systems(field, shape):
    A, X = random(shape, field, 2) * Poly("x + 1", field), random((shape[1], 2), field, 3, 1)
    found = roth.solve(A, B := A @ X)
    assert A @ found == B and (found.degrees().max(axis=0) <= X.degrees().max(axis=0)).all()
    B[0, 1] += 1
    with pytest.raises(roth.InconsistentError) as error:
        roth.solve(A, B)
    Y = error.value.certificate
    assert all(f.denominator.degree == 0 for f in (Y @ A).to_numpy().flat)
    assert sum((Y @ B).to_numpy().diagonal()).denominator.degree > 0


@pytest.mark.parametrize("field", FIELDS)
def test_inverses(field):
    U = families.unimodular(4, 2, ring := PolynomialRing(field))
    assert U @ roth.inv(U) == Matrix.identity(4, ring) == U**-2 @ U**2
    with pytest.raises(roth.SingularError, match="no unit"):
        roth.inv(U * ring.generator)


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("sizes", [(2, 2, 2, 2), (2, 3, 3, 2), (3, 2, 2, 3), (1, 1, 3, 3)])
def test_roths_theorem_over_polynomials(field, sizes):
    (m, k, r, n), common = sizes, Poly("x + 1", field)
    A, B = random((m, k), field, 1, 1) * common, random((r, n), field, 2, 2) * common
    C = A @ random((k, n), field, 4, 3) - random((m, r), field, 4, 4) @ B
    for change in 0, 1:
        C[0, 0] += change
        found, whole = roth.roth_equivalence(A, B, C), Matrix.block([[A, C], [0, B]])
        forms = (roth.smith_form(M, False).matrix for M in (whole, Matrix.block([[A, 0], [0, B]])))
        assert found.verify() and bool(found) == (not change) == (next(forms) == next(forms))
        if found and roth.rank(A) == m:
            assert found.solution[1].degrees().max() < A.degrees().max()


@pytest.mark.parametrize("field", FIELDS)
def test_equations(field):
    A, D, X = (random((3, 3), field, 1, seed) for seed in range(3))
    for other in D, A:
        assert (yes := roth.roth_check(A, other, A @ X - X @ other)) and yes.verify()
        no = roth.roth_check(A * "x", other * "x", Matrix.identity(3, A.domain))
        assert not no and no.verify()
    space = roth.centralizer(A)
    assert space.verify() and space.dimension == 3 and A @ A in space and space.sample(0) in space
    for op in (
        roth.Stein(A, D),
        roth.MatrixEquation([(A, D), (D, A)]),
        roth.Bivariate([[1, "x"], [0, 1]], A, D),
    ):
        assert op(op.solve(op(X))) == op(X)


def test_the_removal_rule_with_polynomial_entries():
    f, ring = [x**2, x + 3, 1], PolynomialRing(7)  # y^2 + (x + 3) y + x^2
    L, X = Matrix(roth.companion(f, over=ring)), random((2, 2), 7, 3)
    assert not roth.polyval(f, L).any()
    C = L @ X - X @ L.T
    found = roth.removal_rule(f, L.T, C)
    assert L @ found - found @ L.T == C and roth.roth_check(L, L.T, C, method="companion").verify()
    assert roth.removal_rule("x^2", [[0]], [[0], ["x"]], over=ring).tolist() == [[x], [x * 0]]
    with pytest.raises(roth.HypothesisError):
        roth.removal_rule(f, L, [[1, 0], [0, 0]])


@pytest.mark.parametrize("field", [3, 16, "QQ"])
def test_block_companions(field):
    P = random((3, 3), field, 1, 5) + Matrix([[0, 1, 1], [1, 0, 0], [0, 0, 1]], field) * Poly(
        "x^2", field
    )
    L = roth.block_companion(P)
    factors = tuple(f for f in roth.smith_form(P).diagonal[::-1] if f.degree)
    assert L.domain == P.domain.field and roth.invariant_factors(L) == factors
    first = Matrix.identity(6, field)[:, :3]
    assert not sum(L**k @ first @ c for k, c in enumerate(P.coefficients())).any()
    assert np.array_equal(
        roth.block_companion([["x^2 + 2x"]], over=field), roth.companion("x^2 + 2x", over=field)
    )
    with pytest.raises(roth.SingularError, match="degree 2"):
        roth.block_companion([["x^2", 0], [0, "x"]], over=field)


@pytest.mark.parametrize("field", [2, 7, "QQ"])
def test_the_block_hankel_matrix(field):
    F, t = random((2, 3), field, 3, 1), Poly("x", field)
    stack, D, A = F.coefficients(), Matrix.random((3, 3), field, 2), Matrix.random((2, 2), field, 3)
    adjoints = [Matrix.from_coefficients(stack[k + 1 :], field) for k in range(3)]
    powers = Matrix.block([[t**k * Matrix.identity(2, field) for k in range(3)]])
    assert powers @ roth.symmetrizer(F) == Matrix.block([adjoints])
    for side, M in ("right", D), ("left", A):
        chain = roth.adjoint_chain(stack, M, left=side == "left")
        assert [roth.polyval(G, M, side) for G in adjoints] == list(chain)
    assert roth.polyval(F, D) == sum(c @ D**k for k, c in enumerate(stack))
    assert roth.polyval(F, t * Matrix.identity(3, field)) == F


@pytest.mark.parametrize("seed", range(12))
def test_wimmers_polynomial_matrix(seed):
    A, D = Matrix.random((3, 3), 3, seed), random((2, 2), 3, 2, seed)
    op, d, a = roth.PolynomialSylvester(A, D.coefficients()), roth.det(D), roth.charpoly(A)
    g, delta, _ = d.xgcd(a)
    pairs = ((f, h) for f in roth.smith_form(D).diagonal for h in roth.invariant_factors(A))
    assert op.nullity == sum(f.gcd(h).degree for f, h in pairs) and op.is_unique == (not g.degree)
    if op.is_unique:  # the G of Theorem 2.2 is delta adj(D) modulo a
        G = Matrix((delta * roth.adjugate(D)).to_numpy() % np.array(a), D.domain)
        assert Matrix.from_coefficients(op.inverse().coefficients) == G


def test_names_of_the_domain():
    for ring in (
        PolynomialRing(2, "D"),
        PolynomialRing(roth.QQ),
        PolynomialRing(roth.GF(256, 0x11B), "z"),
    ):
        assert Matrix.zeros(1, repr(ring)).domain is ring is pickle.loads(pickle.dumps(ring))
        assert pickle.loads(pickle.dumps(ring.fractions)) is ring.fractions
        assert (ring.order, ring.is_field, Poly(ring.name, ring)) == (None, False, ring.generator)
    assert PolynomialRing(roth.Zmod(7)) is A7.domain
    for text in "ZZ[x]", "Zmod(6)[x]", "QQ(i)[x]", "GF(2)[x][y]", "GF(2)[x,y]", "GF(2)[]", "QQ[xy]":
        with pytest.raises(InputError):
            Matrix.zeros(1, text)


def test_entries_of_every_kind():
    t, field = sympy.Symbol("x"), galois.GF(7)
    kinds = "x^2 + 1", x**2 + 1, flint.nmod_poly([1, 0, 1], 7), galois.Poly([1, 0, 1], field)
    for f in (*kinds, t**2 + 1, sympy.Poly(t**2 + 8, t, modulus=7), "0o62"):
        assert Matrix([[f, 3], [0, "2x"]], over="GF(7)[x]") == A7
    for f in kinds[1:]:
        assert Matrix([[f, 3], [0, 2 * x]]) == A7
    assert pickle.loads(pickle.dumps(A7)) == A7 and "x^{2} + 1" in A7._repr_latex_()
    assert Matrix([[Poly("x", roth.ZZ)]], "QQ[s]").tolist() == [[Poly("x", roth.QQ)]]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Matrix([["y"]], "GF(7)[x]"), "'y' is not known"),
        (lambda: Matrix([[sympy.Symbol("y")]], "QQ[x]"), "has a variable"),
        (lambda: Matrix([[x]], "GF(5)[x]"), "disagree"),
        (lambda: Matrix([[x, Poly("x", 5)]]), "disagree"),
        (lambda: Matrix([[x]], 7), "polynomials for entries"),
        (lambda: Matrix([[Poly("x", roth.ZZ)]]), "finite field or QQ"),
        (lambda: Matrix([[4]], "GF(4)[x]"), "not an element"),
        (lambda: A7 @ Matrix.identity(2, "GF(7)[D]"), "disagree"),
        (lambda: roth.popov_form([[1]], over=7), "needs a matrix of polynomials"),
        (lambda: roth.popov_form(A7, shift=[1]), "one for each of 2 columns"),
        (lambda: roth.approximant_basis(A7, -1), "0 or more"),
        (lambda: roth.approximant_basis(A7, [1]), "2 columns"),
        (lambda: roth.polyval(A7, [[1]]), "must be 2 x 2"),
        (lambda: roth.polyval(A7, A7, "up"), "'right' or 'left'"),
        (lambda: roth.charpoly(A7) ** 2, "two variables"),
        (lambda: roth.null_space([[1]], shift=[0], over=7), "needs a matrix of polynomials"),
        (lambda: roth.null_space(A7, shift=[0]), "one for each of 2 columns"),
        (lambda: roth.rref(A7), "needs a field"),
        (lambda: Matrix.from_coefficients([1, 2], 7), "stack has shape"),
        (lambda: Matrix.random((2, 2), 7, degree=1), "ring of polynomials"),
        (lambda: Matrix([[1]], 7).coefficients(), "matrix of polynomials"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize("field", [7, "QQ"])
@pytest.mark.slow
def test_results_that_would_be_too_large(field):
    A = Matrix([["x + 1", 1], [1, "x"]], PolynomialRing(field))
    for call in (
        lambda: roth.krylov(A, [1, 0], 10**6),
        lambda: (A[:1, :1] * "x^1100000") ** 10**30,
        lambda: Matrix.random((10**4, 10**3), A.domain, degree=10**6),
    ):
        with pytest.raises(roth.LimitError):
            call()


def public_calls():
    for module in roth, roth.pairs, roth.coding, roth.batch:
        for name in module.__all__:
            value = getattr(module, name)
            is_ours = inspect.isfunction(value) or (
                inspect.isclass(value) and not issubclass(value, Exception)
            )
            if is_ours and "over" in (parameters := inspect.signature(value).parameters):
                needed = [
                    p.name for p in parameters.values() if p.default is p.empty and p.name != "over"
                ]
                yield pytest.param(value, needed, id=f"{module.__name__}.{name}")


@pytest.mark.parametrize(("function", "needed"), list(public_calls()))
def test_every_function_works_or_says_why_not(function, needed):
    for ring in A7.domain, A7.domain.fractions:
        for other in A7.to_numpy(), [x, 1], 2, [A7, A7]:
            arguments = [A7.to_numpy() if name[0].isupper() else other for name in needed]
            try:
                assert repr(found := function(*arguments, over=ring))
            except roth.RothError as error:
                assert str(error)
            else:
                assert not isinstance(found, roth.Result) or found.verify()


@pytest.mark.parametrize("field", [2, "QQ"])
def test_indexing_is_numpys(field):
    A = random((4, 5), field, 3)
    expected, before = A.to_numpy(), A.copy()
    for index, seed in zip(
        [(1, 2), (slice(1, 3), 0), ([0, 3], [4, 1]), np.ix_([2, 0], [1, 3])], range(4), strict=True
    ):
        shape = np.shape(expected[index])
        value = random(shape, field, 70, seed) if shape else Poly("x^9", field)
        A[index], expected[index] = value, value.to_numpy() if shape else value
        assert np.array_equal(A.to_numpy(), expected) and A[index] == value
    assert before == random((4, 5), field, 3) and A.T[::-1].tolist() == expected.T[::-1].tolist()
    assert roth.kron(A[:2], A[2:]).tolist() == np.kron(expected[:2], expected[2:]).tolist()
    assert roth.multiply(A, -A).tolist() == (expected * -expected).tolist()
    assert Matrix.from_coefficients(A.coefficients(), field) == A
    B, V = before[:, :4], before[:, 3:]
    assert roth.krylov(B, V, 3) == Matrix.block([[V, B @ V, B @ B @ V]])


def test_fractions_of_polynomials():
    f = RationalFunction(2 * x + 2, 3 * x**2 - 3)
    assert (f.numerator, f.denominator) == (3 * x**0, x - 1) and pickle.loads(pickle.dumps(f)) == f
    assert (
        (x - 1) * f - 3 == f - f and 1 / f * f == RationalFunction(x**0) and str(f) == "3/(x + 6)"
    )
    assert roth.det([[f, 1], [x, f]]) == f * f - x and roth.rank([[f, 1], [f * x, x]]) == 1
    with pytest.raises(ZeroDivisionError):
        f / 0


def results(field):
    A, t = random((2, 3), field, 2), Poly("x", field)
    B, C = A[:, :2] * t, random((2, 2), field, 1, 3) * t + Matrix.identity(2, field)
    yield from (
        roth.popov_form(A, shift=[2, -1, 0]),
        roth.hermite_form(A),
        roth.smith_form(A.to_numpy()),
    )
    yield from (roth.roth_equivalence(B, B, M) for M in (C, B @ C))
    yield from (roth.roth_check(B, B, M) for M in (C, B @ C - C @ B))
    yield roth.centralizer(B)


@pytest.mark.parametrize("field", [2, 9, "QQ"])
def test_saved_proofs(field, tmp_path):
    for result in results(field):
        roth.io.save(path := tmp_path / "proof.json", result)
        for copy in roth.io.load(path), pickle.loads(pickle.dumps(result)):
            assert copy == result and copy.verify() and repr(copy) and copy._repr_latex_()
        text = path.read_text()
        answer = json.loads(text)["answer"]
        part = next(x for x in answer.values() if isinstance(x, dict | list))
        first = (part[0] if isinstance(part, list) else part)["rows"][0]
        for wrong in "1," + first, "x" + first, first.replace(" ", "|", 1):
            head, _, tail = text.partition('"answer"')
            path.write_text(head + '"answer"' + tail.replace(f'"{first}"', f'"{wrong}"', 1))
            try:
                changed = roth.io.load(path)
            except roth.io.DamagedError:
                continue
            assert wrong[0] == "1" and (
                not changed.verify() or getattr(changed, "certificate", None) is not None
            )


def test_false_forms_are_refused():
    A = random((2, 3), 7, 2)
    for form in roth.popov_form(A), roth.hermite_form(A), roth.popov_form(A[:, :2]):
        for change in [[x, 0], [0, x]], [[2, 0], [0, 1]], [[1, x**5], [0, 1]], [[0, 1], [1, 0]]:
            parts = {
                name: Matrix(change, A.domain) @ getattr(form, name)
                for name in ("matrix", "transform")
            }
            assert not dataclasses.replace(form, **parts).verify()
        assert not dataclasses.replace(form, transform=form.transform * 2).verify()


@pytest.mark.parametrize(
    "text",
    [
        "x^2+1 3\n0 2x",
        "x^2 + 1, 3\n0, 2*x",
        "[x^2 + 1       3]\n[      0     2*x]",
        "A = [x^2 + 1, 3; 0, 2*x]",
        "Matrix([[x**2 + 1, 3], [0, 2*x]])",
        "# a comment\n1+x^2\t3\r\n0\t2x\r\n",
    ],
)
def test_files(text, tmp_path):
    (path := tmp_path / "A.txt").write_text(text)
    assert roth.io.read_matrix(path, "GF(7)[x]", dtype=Matrix) == A7
    with pytest.raises(InputError):
        roth.io.read_matrix(path, "GF(7)[D]")


@pytest.mark.parametrize(
    "text", ["x 1\n2 x 1", "x 1\ny 2", "x 0.5", "x ...", "x^-1 1", "[x 1\n1 x"]
)
def test_files_that_are_refused(text, tmp_path):
    (path := tmp_path / "A.txt").write_text(text)
    with pytest.raises(InputError, match="line"):
        roth.io.read_matrix(path, "QQ[x]")


@pytest.mark.parametrize("ring", ["GF(2)[D]", "GF(9)[x]", "QQ[s]"])
@pytest.mark.parametrize("name", ["A.txt", "A.csv"])
def test_files_read_back(ring, name, tmp_path):
    for shape, degree in ((3, 2), 4), ((1, 1), 2), ((2, 1), 0), ((0, 2), 0):
        A = Matrix.random(shape, ring, 1, degree=degree)
        roth.io.write_matrix(path := tmp_path / name, A := A * "1/3" if "QQ" in ring else A)
        assert roth.io.read_matrix(path, ring, dtype=Matrix) == A
    with pytest.raises(InputError, match="has polynomials"):
        roth.io.write_matrix(tmp_path / "A.mtx", A7)


def test_the_command(command):
    for name, text in {"A": "D^2+D 0\n0 D", "C": "1 D\n0 1"}.items():
        with open(name, "w") as file:
            file.write(text)
    status, out, _ = command("form A --over GF(2)[D] --kind smith -o S.json")
    assert status == 0 and "  D^2 + D\n" in out and command("verify S.json")[0] == 0
    assert command("rank A --over GF(2)[D]")[:2] == (0, "2\n")
    status, out, _ = command("check A A C --over GF(2)[D]")
    assert status == 1 and "1/D" in out and "polynomial" in out
    assert command("solve sylvester A C A --over GF(2)[D]")[0] in (0, 1)
    assert command("form A --over GF(2)[D]")[0] == command("form C --over 2 --kind popov")[0] == 2
