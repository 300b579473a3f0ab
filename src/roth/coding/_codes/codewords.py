"""The functions that take a code or one of its matrices: its distance, weights, words and dual."""

from __future__ import annotations

from typing import Any, Literal, Unpack, overload

import numpy as np

from ..._api.types import DomainLike, DTypeLike, MatrixLike, Out, VectorLike
from ..._errors import InputError
from ..._linalg.sparse.row_spaces import dual_of
from ..._rings.base import Dense
from .._distance.report import Distance
from .._running.keywords import ListOptions, SearchOptions, takes
from .._running.options import Options
from .code import Code, context_of, read_up_to
from .linear import SUBJECTS, LinearCode, read_code, read_matrices


def read_words_that_count(
    what: str, G: Any, check_matrix: Any, logicals: Any, over: Any, dtype: Any = None
) -> tuple[Any, Dense | None]:
    """Reads a code of any kind, or a linear code and its logicals."""
    if type(G) is not np.ndarray and isinstance(G, Code) and not isinstance(G, LinearCode):
        if check_matrix is not None or logicals is not None:
            raise InputError("this kind of code has its own checks and logicals; give it alone")
        return G._in_context(context_of(over, dtype, G=G)), None
    if logicals is None:
        return read_code(what, G, check_matrix, over, dtype), None
    code = read_code(what, G, check_matrix, over, dtype, logicals=logicals)
    context, name = code._context, "check_matrix" if G is None else "G"
    if np.ndim(logicals) == 1 and len(logicals) > 0:
        L = context.columns(logicals, "logicals")[0].T
    else:
        L = context.matrix(logicals, "logicals")
    if code._given.shape == (0, 0):
        code = LinearCode._of(context, SUBJECTS[G is None], context.ring.zeros(0, L.shape[1]))
    if L.shape[1] != code.n and L.shape != (0, 0):
        raise InputError(f"{name} has {code.n} columns and logicals has {L.shape[1]}")
    return code, L if L.shape[0] else context.ring.zeros(1, code.n)


@takes(SearchOptions)
def minimum_distance(
    G: MatrixLike[Out] | Code[Out] | None = None,
    *,
    check_matrix: MatrixLike[Out] | LinearCode[Out] | None = None,
    logicals: MatrixLike[Out] | VectorLike[Out] | None = None,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    **options: Unpack[SearchOptions],
) -> Distance[Out]:
    """The minimum distance of a code over a finite field, with a lightest word.

    The methods are chosen by their cost, and a sparse matrix stays sparse. A search that ends gives
    the same word on any number of threads. Shifts and other symmetries are found, and used.

    Args:
        G: A code; or shape (k, n), with rows that span one, and need not be independent.
        check_matrix: Shape (m, n), in place of G. The code is the c with H c = 0.
        logicals: Shape (l, n). Only the words with L c != 0 count.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.
        dtype: The type of the word's entries. By default int64, or object where that is too small.
        **options: Those of a search.

    Returns:
        The bounds and the word. Its `distance` is None if the search stopped early.

    Raises:
        InputError: If not exactly one matrix is given, the domain is no finite field, no word
            counts, or the goal lacks what it needs.
        HypothesisError: If one of `automorphisms` does not keep the code.

    Examples:
        >>> G = roth.coding.quasi_cyclic(["1", "1 + x + x^3"], 5, over=2)
        >>> found = roth.coding.minimum_distance(G, over=2)
        >>> found.distance, int(found.codeword.sum()), found.verify()
        (4, 4, True)
    """
    chosen = Options.read(**options)
    code, L = read_words_that_count("minimum_distance", G, check_matrix, logicals, over, dtype)
    return code._distance(chosen) if L is None else code._job(chosen, L).finish()


@takes(ListOptions)
def weight_distribution(
    G: MatrixLike | Code[Any] | None = None,
    *,
    check_matrix: MatrixLike | LinearCode[Any] | None = None,
    logicals: MatrixLike | VectorLike | None = None,
    up_to: int | None = None,
    over: DomainLike | None = None,
    **options: Unpack[ListOptions],
) -> tuple[int, ...]:
    """How many codewords there are of each weight, over a finite field.

    It counts the smaller of the code and its dual, or with `up_to` it may list the light words.

    Args:
        G: A code; or shape (k, n), with rows that span one, and need not be independent.
        check_matrix: Shape (m, n), in place of G. The code is the c with H c = 0.
        logicals: Shape (l, n). Only the words with L c != 0 are counted. They are listed for that.
        up_to: The greatest weight that is wanted. The code may then be far too large to count.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.
        **options: Those of a list.

    Returns:
        n + 1 integers, or `up_to` + 1, from weight 0 up.

    Raises:
        InputError: If not exactly one matrix is given, or the domain is no finite field.
        LimitError: At once, if counting all the words would take more than about 2^46 steps, or
            2^60 with a checkpoint or a client; once those that are listed have over 2^26 nonzero
            symbols; or at the timeout.

    Examples:
        >>> H = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
        >>> roth.coding.weight_distribution(check_matrix=H, over=2)
        (1, 0, 0, 7, 7, 0, 0, 1)
        >>> roth.coding.weight_distribution(check_matrix=H, up_to=3, over=2)
        (1, 0, 0, 7)
    """
    code, L = read_words_that_count("weight_distribution", G, check_matrix, logicals, over)
    last, chosen = read_up_to(up_to, code.n), Options.read(**options)
    return code._weights(last, chosen) if L is None else code._weights(last, chosen, L)


@overload
def low_weight_words(
    G: MatrixLike[Out] | Code[Out] | None = ...,
    *,
    check_matrix: MatrixLike[Out] | LinearCode[Out] | None = ...,
    logicals: MatrixLike[Out] | VectorLike[Out] | None = ...,
    up_to: int | None = ...,
    sparse: Literal[False] = ...,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
    **options: Unpack[ListOptions],
) -> Out: ...
@overload
def low_weight_words(
    G: MatrixLike | Code[Any] | None = ...,
    *,
    check_matrix: MatrixLike | LinearCode[Any] | None = ...,
    logicals: MatrixLike | VectorLike | None = ...,
    up_to: int | None = ...,
    sparse: bool,
    over: DomainLike | None = ...,
    dtype: DTypeLike | None = ...,
    **options: Unpack[ListOptions],
) -> Any: ...
@takes(ListOptions)
def low_weight_words(
    G: MatrixLike[Any] | Code[Any] | None = None,
    *,
    check_matrix: MatrixLike[Any] | LinearCode[Any] | None = None,
    logicals: MatrixLike[Any] | VectorLike[Any] | None = None,
    up_to: int | None = None,
    sparse: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
    **options: Unpack[ListOptions],
) -> Any:
    """Every nonzero word of a code up to a weight, by default its minimum distance.

    Args:
        G: A code; or shape (k, n), with rows that span one, and need not be independent.
        check_matrix: Shape (m, n), in place of G. The code is the c with H c = 0.
        logicals: Shape (l, n). Only the words with L c != 0 count.
        up_to: The greatest weight.
        sparse: Whether to give a `scipy.sparse.csr_array`.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.
        **options: Those of a list.

    Returns:
        Shape (count, n), with a row for each set of multiples: the one whose first nonzero symbol
        is 1. They are in order of weight, then of their positions, and then of their symbols.

    Raises:
        InputError: If not exactly one matrix is given, or the domain is no finite field.
        HypothesisError: If one of `automorphisms` does not keep the code.
        LimitError: Once the words have over 2^26 nonzero symbols, or at the timeout.

    Examples:
        >>> roth.coding.low_weight_words([[1, 1, 1, 0], [0, 0, 1, 1]], up_to=3, over=2).tolist()
        [[0, 0, 1, 1], [1, 1, 1, 0], [1, 1, 0, 1]]
    """
    code, L = read_words_that_count("low_weight_words", G, check_matrix, logicals, over, dtype)
    last, chosen = read_up_to(up_to), Options.read(**options)
    found = code._words(last, chosen) if L is None else code._words(last, chosen, L)
    return code._context.any_out(found, sparse)


def dual(
    G: MatrixLike[Out] | LinearCode[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """A generator matrix of the dual code, which is a check matrix of the code.

    Args:
        G: A code of some dimension k; or shape (m, n), with rows that span one.
        over: A finite field, such as 2 or 256; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        H, of shape (n - k, n), with independent rows and G H^T = 0.

    Raises:
        InputError: If G does not fit the domain, or that is no finite field.

    Examples:
        >>> roth.coding.dual([[1, 1, 1]], over=3).tolist()
        [[2, 1, 0], [2, 0, 1]]
    """
    if isinstance(G, LinearCode):
        return read_code("dual", G, None, over, dtype).check_matrix
    context, (A,) = read_matrices("dual", over, dtype, False, G=G)
    return context.out(dual_of(A.dense()))
