"""User code for mypy, which test_docstrings.py runs on it. The lines marked `ignore` are wrong."""

from fractions import Fraction
from pathlib import Path
from typing import Any, assert_type

import flint
import numpy as np
from numpy.typing import NDArray

import roth
from roth.typing import DomainLike, DTypeLike, MatrixLike, PolyLike, VectorLike

Array = NDArray[Any]


def right(A: MatrixLike, v: VectorLike, f: PolyLike, over: DomainLike, dtype: DTypeLike) -> None:
    assert_type(roth.charpoly(A, over=over), roth.Poly)
    assert_type(roth.rref(A, over=over, dtype=dtype), Array)
    assert_type(roth.rref(A, pivots=True, over=over), tuple[Array, tuple[int, ...]])
    assert_type(roth.solve(A, v, over="GF(2^8)"), Array)
    assert_type(roth.matmul(A, v, over=roth.GF(9)), Array)
    assert_type(roth.rank([[1, Fraction(1, 2)], [0, 1]], over=roth.QQ), int)
    assert_type(roth.inv(np.eye(3, dtype=int), over=np.int64(7), dtype=np.uint8), Array)
    assert_type(roth.rank(flint.fmpz_mat(2, 2)), int)
    g = roth.Poly(f, over) * [1, 1] + "x^2"
    assert_type(g(g), roth.Poly)
    assert_type(g(A), Array)
    L = roth.Companion(g)
    assert_type(L @ L, roth.Companion | Array)
    assert_type(L @ v, Array)
    assert_type(roth.Sylvester(A, L, over=over).inverse(), roth.Bivariate)
    assert_type(roth.PolynomialSylvester(A, [A, A]).inverse(), roth.PolynomialSylvester)
    assert_type(roth.centralizer(A).basis[0], Array)
    assert_type(roth.batch.inv([[A], [A]], over=2), roth.batch.Inverses)
    assert_type(roth.batch.rank(Path("stack.npy"), over=2), Array)
    roth.io.save("form.json", roth.jordan_form(roth.io.read_matrix("A.txt", over)))


def with_matrices(M: roth.Matrix, A: Array, over: DomainLike) -> None:
    Matrix = roth.Matrix
    assert_type(M @ A - 2 * M.T**-1 + roth.Matrix.identity(3, over)[::-1], roth.Matrix)
    assert_type(roth.inv(roth.inv(M)), roth.Matrix)
    assert_type(roth.inv(A, over=over), Array)
    assert_type(roth.rref(M, pivots=True), tuple[roth.Matrix, tuple[int, ...]])
    assert_type(roth.solve(A, M), roth.Matrix)
    assert_type(roth.matmul(M, [1, 2]), roth.Matrix)
    assert_type(roth.null_space(M), roth.Matrix)
    assert_type(roth.add(M, 1), roth.Matrix)
    assert_type(roth.add([[[1]]], 1, over=over), Array)
    assert_type(roth.rank(Matrix.block([[M, 0], [None, A]])), int)
    assert_type(roth.charpoly(M)(M), roth.Matrix)
    assert_type(roth.cyclic_decomposition(M).transform, roth.Matrix)
    assert_type(roth.cyclic_decomposition(A, over=over).transform, Array)
    assert_type(roth.roth_check(A, A, M).certificate, roth.Matrix | None)
    assert_type(roth.Sylvester(M, A).solve(A), roth.Matrix)
    assert_type(roth.Sylvester(A, A, over=over).solve(M), roth.Matrix)
    assert_type(roth.Sylvester(A, A, over=over).solve(A), Array)
    assert_type(roth.centralizer(M).basis[0], roth.Matrix)
    assert_type(roth.adjugate_polynomial(M), tuple[roth.Matrix, ...])
    assert_type(roth.coding.CSSCode(M, M).distance().codeword, roth.Matrix)
    assert_type(roth.io.read_matrix("A.txt", over, dtype=Matrix), roth.Matrix)
    right(M, M[0], "x", over, int)
    roth.inv(M).astype(int)  # type: ignore[attr-defined]


def wrong(A: MatrixLike) -> None:
    roth.det("A.txt", over=7)  # type: ignore[arg-type]
    roth.det([1, 2], over=7)  # type: ignore[list-item]
    roth.det([[None]], over=7)  # type: ignore[list-item]
    roth.det(None, over=7)  # type: ignore[arg-type]
    roth.det({1: 2}, over=7)  # type: ignore[arg-type]
    roth.det(A, over=7.0)  # type: ignore[arg-type]
    roth.det(A, over=[7])  # type: ignore[arg-type]
    roth.inv(A, over=7, dtype=3)  # type: ignore[arg-type]
    roth.companion(None, over=7)  # type: ignore[arg-type]
    roth.matrix_power(A, "2", over=7)  # type: ignore[arg-type]
    roth.rref(A, pivots=True, over=7).tolist()  # type: ignore[attr-defined]
    roth.similarity(A, A, over=7).tolist()  # type: ignore[union-attr]
    roth.io.save("A.json", A)  # type: ignore[arg-type]
    roth.determinant(A)  # type: ignore[attr-defined]
