"""Every function gives for a Matrix what it gives for an array, in Matrix objects."""

import inspect
import pickle
import re
from collections.abc import Iterator
from io import StringIO
from pathlib import Path

import numpy as np
import pytest
from released import public_objects
from support import label, same

import roth
from roth import Matrix, batch, coding, pairs

# Each call is text, so that it can be seen which functions are called. The capitals are matrices.
VALUES = {
    "A": [[1, 1, 0], [0, 1, 1], [0, 0, 1]],
    "C": [[1, 0], [0, 1], [1, 1]],
    "D": [[0, 1], [1, 0]],
    "N": [[0, 1], [0, 0]],
    "P": [[0, 0], [1, 0]],
    "E": [[1], [0], [0]],
    "V": [1, 0, 1],
    "U": [0, 1],
    "H": [[1, 1, 1, 1]],
    "G": [[1, 1, 0], [0, 1, 1]],
    "S": [[1, 1, 0, 0]],
}
ANY_RING = """
add(A, V); subtract(A, A); negative(V); multiply(A, 1); matmul(A, C); matmul(V, A); matmul(V, V)
divide(A, -1); power(A, 3); power(V, [0, 1, 70])
kron(A, C); det(A); inv(A); solve(A, C); solve(A, V); solve(N, U); null_space(N); charpoly(A)
matrix_power(A, -3); polyval([1, 1], A); krylov(A, V, 2); circulant(V); adjugate_polynomial(A)
adjoint_chain([C, C, C], D); corner([1, 0, 1], A, C, D); hermite_form(C); smith_form(C)
roth_check(A, D, C); roth_check(N, N, P); roth_equivalence(N, N, P); roth_equivalence(A, D, C)
solve_sylvester(A, N, C); solve_stein(A, N, C); centralizer(N); intertwiners(A, D)
removal_rule([0, 0, 0, 1], N, 0 * C)
Sylvester(A, N); Stein(A, N)(C); Sylvester(N, N).solutions(P)
MatrixEquation([(A, D)]).solve(C); Bivariate(D, A, N); PolynomialSylvester(A, [N, D])
adjugate(A); CommutingSylvester([A], {(1,): D}); Companion([1, 1, 0, 1]).__matmul__(A)
Companion([1, 0, 1]).__rmatmul__(C); Poly([1, 1])(A); hermite_interpolate(U, U)
"""
FIELD = """
rank(C); rref(C, pivots=True); minpoly(A); minpoly(A, V); maximal_vector(A); eigenvalues(A)
cyclic_decomposition(A); frobenius_form(A); invariant_factors(A); elementary_divisors(A)
primary_form(A); jordan_form(A); similarity(N, P); is_similar(N, P); is_similar(N, P, proof=True)
is_cyclic(A); is_semisimple(A); jordan_chevalley(A); drazin_inverse(N); group_inverse(A)
invariant_subspaces(A); invariant_complement(A, E); jordan_form_of_polynomial([0, 0, 1], A)
solve_polynomial([1, 1], A); count_solution_classes([1, 1], A); matrix_root(A, 3); vandermonde(U)
multiplicative_order(D); companion_inner_inverse([0, 0, 1], N); dft(V[:1]); idft(V[:1])
Sylvester(A, N).inverse(); Sylvester(A, N).auxiliary_equation(); Sylvester(N, N).solve(P)
PolynomialSylvester(A, [N, D]).realization(); PolynomialSylvester(N, [D, N]).solve_by_realization(P)
PolynomialSylvester(A, [D, N]).auxiliary_equation(U); commutator_splitting([0, 1, 1], D)
pairs.commuting_triangular([A, A]); pairs.companion_forms(N, D); pairs.upper_triangular(D, D)
pairs.triangularize([N, N]); pairs.triangularize([N, P]); SylvesterSystem([N, P], [P, N])
is_similar([N, P], [P, N], proof=True); roth_check([N, P], [N, N], [P, N]); centralizer([N, P])
pairs.complementary_triangular(N, D); pairs.equivalences(N, D); pairs.is_controllable(A, C)
pairs.pencils_are_coprime(N, D); coding.berlekamp_massey(V); coding.jump_polynomial(A, 9)
LinearSystem(N).null_vectors([1]); LinearSystem(A).solve(C)
coding.code_structure(A, [1, 2, 0]); coding.code_structure(A, A)
"""
FINITE = """
submodule([N, P], U); acts_irreducibly([N, P]); acts_irreducibly([N, P], proof=True)
composition_series([N, N]); decompose([N, D]); invariant_subspaces([A, A])
coding.minimum_distance(G); coding.minimum_distance(check_matrix=G, logicals=E.T)
coding.low_weight_words(G); coding.weight_distribution(G); coding.hypergraph_product(G, G)
coding.CSSCode(H, 0 * H).distance(); coding.CSSCode(H, 0 * H).low_weight_words("Z")
coding.dual(G); coding.StabilizerCode(S); coding.SubsystemCode(S).distance()
coding.LinearCode(G).dual(); coding.construction_x(G, G, 0 * G); coding.reed_solomon(1, 1, V[:1])
"""
INDICES = {"pivot_columns", "free_columns"}


def calls(text):
    return re.split(r"; |\n", text.strip())


class Names(dict):
    """For `eval`. With arrays, `over` is filled in wherever a function has it."""

    def __init__(self, over, as_matrix, module=roth):
        self.over, self.as_matrix, self.module = over, as_matrix, module

    def __getattr__(self, name):
        return self[name]

    def __missing__(self, name):
        if name in VALUES:
            return Matrix(VALUES[name], self.over) if self.as_matrix else np.array(VALUES[name])
        if inspect.ismodule(value := getattr(self.module, name)):
            return Names(self.over, self.as_matrix, value)
        if self.as_matrix and name not in ("Companion", "Poly"):
            return value
        return lambda *arguments, **options: value(*arguments, **options, over=self.over)


def outcome(call, over, as_matrix):
    try:
        return eval(call, {}, Names(over, as_matrix))
    except roth.InconsistentError as error:
        return error.certificate


def attribute(value, name):
    """Some exist over fields only."""
    try:
        return getattr(value, name)
    except roth.InputError as error:
        return str(error)


def compare(ours, plain, depth=0):
    if isinstance(plain, np.ndarray) and plain.ndim < 3:
        assert type(ours) is Matrix and same(ours, plain)
    elif isinstance(plain, np.ndarray | tuple | list | Iterator | roth.Generators):
        for x, y in zip(ours, plain, strict=True):
            compare(x, y, depth)
    elif isinstance(plain, dict):
        compare(list(ours.items()), list(plain.items()))
    elif hasattr(plain, "_context"):
        assert type(ours) is type(plain) and repr(ours) == repr(plain)
        for name in (x for x in dir(plain) if x[0] != "_" and x not in INDICES and depth < 2):
            if not callable(value := attribute(plain, name)):
                compare(attribute(ours, name), value, depth + 1)
        if isinstance(plain, roth.LinearOperator):
            compare(ours.matrix(), plain.matrix())
    else:
        assert type(ours) is type(plain) and ours == plain


@pytest.mark.parametrize(
    "over",
    [roth.GF(2), roth.GF(5), roth.GF(2**127 - 1), roth.QQ, roth.QQbar, roth.ZZ, roth.Zmod(4)],
    ids=label,
)
def test_the_same_answers(over, tmp_path):
    text = ANY_RING + FIELD[1:] * over.is_field + FINITE[1:] * bool(over.is_field and over.order)
    for call in calls(text):
        print(call)
        ours, plain = (outcome(call, over, as_matrix) for as_matrix in (True, False))
        compare(ours, plain)
        if hasattr(plain, "_context"):
            compare(pickle.loads(pickle.dumps(ours)), plain)
        if isinstance(plain, roth.Result):
            roth.io.save(tmp_path / "result.json", ours)
            compare(loaded := roth.io.load(tmp_path / "result.json"), plain)
            assert loaded.verify() and ours.verify() and loaded == ours == plain
            assert ours._repr_latex_() == plain._repr_latex_()


def test_those_are_all_the_functions():
    called = set(re.findall(r"([\w.]+)\(", ANY_RING + FIELD + FINITE))
    elsewhere = {"embed", "to_sympy", "io.write_matrix", "coding.lift", "coding.lifted_product"}
    elsewhere |= {"coding.bivariate_bicycle", "coding.circuit_distance"}
    elsewhere |= {"coding.goppa", "coding.free_distance"}
    elsewhere |= {"popov_form", "approximant_basis", "block_companion", "symmetrizer"}  # of F[x]
    for name, value in public_objects():
        is_made = inspect.isfunction(value) or "__init__" in getattr(value, "__dict__", ())
        if is_made and not hasattr(value, "verify") and "batch" not in name and value is not Matrix:
            takes_one = re.search(
                "MatrixLike|VectorLike|Matrices|AnyShape", str(inspect.signature(value))
            )
            assert not takes_one or name[5:] in called | elsewhere, name


def test_the_others(tmp_path):
    A = Matrix([[1, 2], [3, 0]], 4)
    assert roth.embed(A, 16) == Matrix([[1, 6], [7, 0]], 16) and roth.embed(A[0], 16).shape == (2,)
    assert roth.to_sympy(Matrix([[2]], roth.QQ) ** -1)[0, 0] * 2 == 1
    assert (
        type(roth.jordan_form(Matrix([[0, 2], [1, 0]], roth.QQ), over=roth.QQbar).matrix) is Matrix
    )
    assert type(pairs.commuting_triangular([A], extend=True).transform) is Matrix
    for name in "A.txt", "A.npy", "A.mtx", "A.csv.gz":
        roth.io.write_matrix(tmp_path / name, A)
        found = roth.io.read_matrix(tmp_path / name, 4, dtype=Matrix)
        assert type(found) is Matrix and found == A
    shifts = Matrix([[0, -1], [1, 2]], roth.ZZ)
    assert np.array_equal(coding.lift(shifts, 3), coding.lift(shifts.to_numpy(), 3))
    assert type(coding.lifted_product(shifts, shifts, 3, dtype=Matrix).HX) is Matrix


def test_dtype_says_what_comes_out():
    A = Matrix([[1, 2], [3, 4]], 7)
    assert roth.inv(A, dtype=np.uint8).dtype == np.uint8
    assert roth.matmul(A, A, sparse=True).toarray().tolist() == (A @ A).tolist()
    for make in [
        lambda **x: roth.inv([[1, 2], [3, 4]], over=7, **x),
        lambda **x: roth.companion("x^2 + 1", over=roth.QQ, **x),
        lambda **x: roth.Companion("x^2 + 1", over=3, **x).matrix(),
        lambda **x: coding.lift([[0, 1]], 3, **x),
        lambda **x: coding.lift([[0, 1]], 3, over=roth.ZZ, **x),
        lambda **x: coding.quasi_cyclic(["1", "x"], 3, over=2, **x),
        lambda **x: coding.bivariate_bicycle("1 + x", "1 + y", (2, 2), **x),
        lambda **x: coding.cyclic_codes(3, over=2, **x),
        lambda **x: roth.add([[[1]], [[2]]], 1, over=7, **x),
    ]:
        compare(make(dtype=Matrix), make())


def test_a_batch_takes_them_and_gives_arrays(tmp_path):
    A = Matrix([[1, 2], [3, 4]], 7)
    found = batch.inv([A, A.T])
    assert np.array_equal(found.inverse, [A**-1, A.T**-1]) and found.verify()
    roth.io.save(tmp_path / "inverses.json", found)
    assert roth.io.load(tmp_path / "inverses.json") == found
    assert (
        batch.rank(A) == 2 and batch.is_mds(A) and batch.matmul(A, A).tolist() == (A @ A).tolist()
    )
    assert batch.matrix_power([A], -2).inverse[0].tolist() == (A**-2).tolist()


def test_stored_results_open_as_they_were_saved():
    lines = (Path(__file__).parent / "stored/results-1-matrix.jsonl").read_text().splitlines()
    form, check, found = (roth.io.load(StringIO(line)) for line in lines)
    assert form.transform.domain == roth.GF(7) and check.certificate.domain == roth.QQ
    assert type(found.codeword) is Matrix and found.codeword.shape == (3,)
