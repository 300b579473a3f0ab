"""Pictures, which need the extra `plot`. matplotlib is imported only when one is drawn."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ._errors import InputError
from ._writing import writing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _format(path: str) -> str:
    return Path(path).suffix.lower()[1:]


def require_matplotlib(path: str | None, caller: str = "--plot") -> None:
    if path is not None and _format(path) not in ("png", "svg", "pdf"):
        raise InputError(f"{caller} has {path!r}; give a name that ends in .png, .svg or .pdf")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise ImportError(
            f"{caller} needs matplotlib: install roth with its 'plot' extra"
        ) from None


def new_figure(width: float, height: float) -> tuple[Figure, Axes]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots()


def save_figure(figure: Figure, path: str) -> None:
    with writing(path) as file:
        figure.savefig(file, format=_format(path), dpi=110)
