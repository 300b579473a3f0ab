"""Polynomials as text. grammar.py and terms.py read them."""

import re
from collections.abc import Sequence
from typing import Any

from .._errors import LimitError
from .scalars import Irrational, Scalar, decimal, shown

MOST_DEGREE = 2**22


def check_degree(degree: int) -> None:
    if degree > MOST_DEGREE:
        raise LimitError(f"a polynomial of degree {shown(degree)} is past the limit of 2^22")


def _coefficient(c: Any, has_power: bool, is_cut: bool, latex: bool) -> tuple[bool, str]:
    """Whether it is subtracted, and its text."""
    if hasattr(c, "_text"):  # an entry of a matrix of polynomials
        return False, c._text(5 * is_cut, latex)
    if isinstance(c, Irrational) and (c := c._rational() or c) and isinstance(c, Irrational):
        text = repr(c)
        is_sum = " + " in text or " - " in text or " where " in text
        is_negative = text[0] == "-" and not is_sum
        text = (repr(-c) if is_negative else text).replace(" where a = ", " @ ")  # type: ignore[operator]
        text = f"{text[:22]}...{text[-22:]}" if is_cut and len(text) > 60 else text
        if latex:
            text = re.sub(
                r"\^\(?([\d/]+)\)?", r"^{\1}", re.sub(r"sqrt\((\d+)\)", r"\\sqrt{\1}", text)
            )
            text = re.sub(r"zeta(\d+)", r"\\zeta_{\1}", text).replace("*", " ")
        return is_negative, f"({text})" if is_sum or has_power else text
    number = (shown if is_cut else decimal)(-c if c < 0 else c)
    if latex and "/" in number:
        number = "\\frac{" + number.replace("/", "}{") + "}"
    elif has_power and "/" in number:
        number = f"({number})"
    return c < 0, number


def format_polynomial(
    coefficients: Sequence[Scalar], most: int = 0, latex: bool = False, variable: str = "x"
) -> str:
    """With `most`, only that many terms are written, and long numbers are cut."""
    terms = [(power, c) for power, c in reversed(list(enumerate(coefficients))) if c]
    cut = 0 < most < len(terms)
    pieces = []
    for power, c in terms[: most - 2] + terms[-2:] if cut else terms:
        is_negative, number = _coefficient(c, bool(power), bool(most), latex)
        if len(coefficients) > 1 and hasattr(c, "_text") and not number.isdecimal():
            number = f"({number})"  # a coefficient that is a polynomial itself
        exponent = f"^{{{power}}}" if latex else f"^{power}"
        monomial = "" if power == 0 else variable if power == 1 else variable + exponent
        pieces.append(
            ("- " if is_negative else "+ ") + ("" if power and number == "1" else number) + monomial
        )
    if cut:
        pieces.insert(most - 2, "+ \\cdots" if latex else "+ ...")
    text = " ".join(pieces) or "+ 0"
    return text[2:] if text[0] == "+" else "-" + text[2:]


def format_for_programs(coefficients: Sequence[Scalar], variable: str = "x") -> str:
    """With every * and no space, as GAP, Magma and Sage read it. The coefficients are integers."""
    text = re.sub(r"(\d)x", r"\1*x", format_polynomial(coefficients))
    return text.replace(" ", "").replace("x", variable)
