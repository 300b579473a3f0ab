"""The cyclic decomposition of a code under an automorphism."""

from __future__ import annotations

from itertools import accumulate
from typing import Any, Generic

from ..._api.context import Context
from ..._api.display import brief, listed
from ..._api.poly import Poly
from ..._api.result import Result, result
from ..._api.types import DomainLike, DTypeLike, MatrixLike, Out, VectorLike
from ..._equations.complements import InvariantSubspace
from ..._errors import HypothesisError, InputError
from ..._forms.frobenius import Frobenius, is_divisor_chain
from ..._rings.base import Dense
from ..._structured.companions import companion_sum
from .._symmetry.orbits import is_permutation
from .code import context_of
from .cyclic_codes import is_descending
from .linear import LinearCode, check_matrix_or_code, rows_of


@result
class CodeStructure(Result, Generic[Out]):
    """A code as a direct sum of cyclic modules under the map c -> c M.

    Attributes:
        check_polynomials: h_1, h_2, ..., each a multiple of the next: the invariant factors of M
            on the code.
        generator_matrix: A basis of the code, as rows: g_1, g_1 M, ..., then g_2, g_2 M, ...,
            with deg h_i rows for each g_i.
        complement: Rows that span an invariant complement of the code, or None if it has none.
        certificate: If it has none, a Y with B (M Y - Y M) N = 0 and tr(Y (M P - P M)) != 0,
            where B is a basis of the code, N spans the null space of B, and P is any projection on
            the code. A projection that commuted with M would make that trace 0. Else None.
    """

    _G: Dense
    _M: Dense
    check_polynomials: tuple[Poly, ...]
    generator_matrix: Out
    complement: Out | None
    certificate: Out | None

    @property
    def length(self) -> int:
        """n."""
        return self._G.shape[1]

    @property
    def dimension(self) -> int:
        """k."""
        return sum(h.degree for h in self.check_polynomials)

    @property
    def generators(self) -> Out:
        """The codewords g_i, as rows. There are as few as can generate the code."""
        starts = list(accumulate((h.degree for h in self.check_polynomials), initial=0))
        basis: Any = self.generator_matrix
        return basis[starts[:-1]]

    @property
    def has_complement(self) -> bool:
        """Roth's question: whether the code has an invariant complement."""
        return self.complement is not None

    def _holds(self) -> bool:
        G, M, ring, read = self._G, self._M, self._G.ring, self._context.matrix
        ring.require_field("the structure of a code")
        k, n = G.rank(), self.length
        if not is_divisor_chain(ring, self.check_polynomials, k):
            return False
        B, F = (
            read(self.generator_matrix, "generator_matrix", (k, n)),
            companion_sum(ring, self.check_polynomials),
        )
        if not (B.rank() == k == ring.vstack([G, B]).rank() and B @ M == F.T @ B):
            return False
        if self.complement is None:
            Y = read(self.certificate, "certificate", (n, n))
            projection = B.solve_consistent(ring.identity(k)) @ B
            commutator = M @ Y - Y @ M
            return (B @ commutator @ B.null_space()).is_zero() and not Y.trace_with(
                M @ projection - projection @ M
            ).is_zero()
        W = read(self.complement, "complement", (n - k, n))
        spans = ring.vstack([B, W]).rank() == n and ring.vstack([W, W @ M]).rank() == n - k
        return spans and self.certificate is None

    def _summary(self) -> str:
        checks = listed([brief(h) for h in self.check_polynomials])
        complement = ("an" if self.has_complement else "no") + " invariant complement"
        return f"[{self.length}, {self.dimension}], check polynomials ({checks}), {complement}"

    def _latex(self) -> str:
        parts = [f"F[x]/({brief(h, latex=True)})" for h in self.check_polynomials]
        return r"C \cong " + (listed(parts, r" \oplus ", r"\cdots") or "0")


def _automorphism(context: Context, value: Any, n: int) -> Dense:
    values = context.shaped(value, "automorphism")
    if len(values.shape) != 1:
        return context.matrix(values, "automorphism", (n, n))
    values = context.array(values, "automorphism")
    if values.dtype == object or not is_permutation(values, n):
        raise InputError(
            f"automorphism is no permutation; list each of 0 to {n - 1} once, or give a matrix"
        )
    return context.ring.identity(n)[values.tolist(), :]


def code_structure(
    G: MatrixLike[Out] | LinearCode[Out],
    automorphism: MatrixLike[Out] | VectorLike[Out],
    *,
    order: str = "asc",
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> CodeStructure[Out]:
    """The generators and check polynomials of a code under an automorphism, over a field.

    For a quasi-cyclic code, that is the shift within each block.

    Args:
        G: A code; or shape (k, n), with rows that span one, and need not be independent.
        automorphism: A permutation, which sends coordinate i to position automorphism[i]; or a
            matrix M of shape (n, n), which sends c to c M.
        order: With "desc", column j of G and of the results is coordinate n - 1 - j, as in galois.
            The automorphism is in terms of coordinates either way.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The generators, their check polynomials, and a complement or a certificate.

    Raises:
        HypothesisError: If the automorphism does not map the code into itself.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> found = roth.coding.code_structure([[1, 1, 1, 1], [1, 0, 1, 0]], [1, 2, 3, 0], over=2)
        >>> found.check_polynomials, found.has_complement
        ((x^2 + 1,), False)
    """
    check_matrix_or_code(G, "G")
    context = context_of(over, dtype, G=G, automorphism=automorphism)
    context.ring.require_field("code_structure")
    g = rows_of(context, G, "G", False).dense()
    M = _automorphism(context, automorphism, g.shape[1])
    M = M[::-1, ::-1] if is_descending(order) else M
    code = InvariantSubspace(M.T, g.T)
    if not code.is_invariant:
        raise HypothesisError(
            "the automorphism does not map the code into itself; check its direction, and order="
        )
    form, X = Frobenius(code.A11), code.remove()
    basis = context.frozen((code.basis @ form.Q).T)
    if isinstance(X, Dense):
        return CodeStructure(
            context, g, M, form.factors, basis, context.frozen(code.complement(X).T), None
        )
    return CodeStructure(
        context, g, M, form.factors, basis, None, context.frozen(code.embedded(X.Y).T)
    )
