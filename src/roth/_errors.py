"""The exceptions. Each is a RothError, and also the standard exception that fits."""

from typing import Any

from numpy.linalg import LinAlgError


class RothError(Exception):
    """The base of every error that roth raises."""


class InputError(RothError, ValueError):
    """An argument has a value that cannot be used."""


class InputTypeError(RothError, TypeError):
    """An argument has a type that cannot be used."""


class DivisionByZeroError(RothError, ZeroDivisionError, ValueError):
    """A divisor is zero."""


class SingularError(RothError, LinAlgError):
    """A matrix or an operator has no inverse."""


class HypothesisError(RothError, ValueError):
    """The input does not meet the hypotheses of the theorem that was asked for."""


class LimitError(RothError, ValueError):
    """The problem is past one of the stated size limits."""


class InconsistentError(RothError, LinAlgError):
    """A linear equation op(X) = C has no solution.

    Attributes:
        certificate: A matrix Y with tr(Y op(X)) = 0 for every X, and tr(Y C) != 0. Over ZZ it is
            rational: tr(Y op(X)) is always an integer, and tr(Y C) is not.
    """

    def __init__(self, message: str, certificate: Any = None) -> None:
        super().__init__(message)
        self.certificate = certificate


class NotSplitError(RothError, ValueError):
    """The eigenvalues are not all in the field.

    Attributes:
        degree: The degree of the splitting field over a finite field. Elsewhere it is the least
            common multiple of the degrees of the irreducible factors, which divides that degree.
    """

    def __init__(self, message: str, degree: int = 0) -> None:
        super().__init__(message)
        self.degree = degree
