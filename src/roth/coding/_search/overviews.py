"""The findings of a search as a table and as a picture."""

from __future__ import annotations

import csv
import io
import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..._figures import new_figure, require_matplotlib, save_figure
from ..._writing import check_no_state, writing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LONGEST_CELL = 32_767  # A spreadsheet spills the rest into the next rows.
LABEL_WIDTH, LABEL_HEIGHT = 0.13, 0.035  # as shares of the picture


class Row(NamedTuple):
    n: int
    k: int
    lower: int
    upper: int
    recipe: str

    def merit(self, d: int) -> float:
        return self.k * d * d / self.n


def _as_text(text: str) -> str:
    """A spreadsheet takes a cell for a formula or a number by its start. A recipe begins with a
    letter, unless it came from a file that somebody has changed."""
    if len(text) > LONGEST_CELL:
        return "The recipe is too long for a cell; roth.io.save keeps it."
    return text if text[:1].isalpha() else "'" + text


def write_table(path: str, rows: Sequence[Row]) -> None:
    # Every text is quoted, so that no other separator can split one.
    table = csv.writer(text := io.StringIO(), quoting=csv.QUOTE_NONNUMERIC)
    text.write("n,k,d,lower,upper,kd2_over_n,recipe\r\n")
    for row in rows:
        d, merit = (
            (row.lower, round(row.merit(row.lower), 4)) if row.lower == row.upper else ("", "")
        )
        table.writerow([row.n, row.k, d, row.lower, row.upper, merit, _as_text(row.recipe)])
    check_no_state(path)
    with writing(path) as file:
        file.write(text.getvalue().encode())


def _records(rows: Sequence[Row]) -> list[Row]:
    """The codes whose merit is above that of every shorter one."""
    found: list[Row] = []
    for row in sorted(rows, key=lambda row: (row.n, -row.merit(row.lower))):
        if not found or row.merit(row.lower) > found[-1].merit(found[-1].lower):
            found.append(row)
    return found


def draw_merits(path: str | None, title: str, rows: Sequence[Row]) -> Figure:
    require_matplotlib(path, "plot()")
    from matplotlib.ticker import MaxNLocator

    figure, axes = new_figure(8, 5)
    exact = sorted({row for row in rows if row.lower == row.upper})
    if bounded := [row for row in rows if row.lower < row.upper]:
        lengths, lows, highs = zip(
            *((row.n, row.merit(row.lower), row.merit(row.upper)) for row in bounded), strict=True
        )
        axes.vlines(lengths, lows, highs, color="0.6", label="only bounds")
        axes.legend(frameon=False)
    merits, dimensions = [row.merit(row.lower) for row in exact], [row.k for row in exact]
    dots = axes.scatter([row.n for row in exact], merits, c=dimensions, s=22, zorder=3)
    if len(set(dimensions)) > 1:
        figure.colorbar(dots, label="$k$", ticks=MaxNLocator(integer=True))
    width, height = LABEL_WIDTH * axes.viewLim.width, LABEL_HEIGHT * axes.viewLim.y1
    left = below = math.inf  # A label that would run into the one before it is left out.
    for row in _records(exact)[::-1]:
        if row.n > left and row.merit(row.lower) > below:
            continue
        left, below = row.n - width, row.merit(row.lower) - height
        axes.annotate(
            f"{row.n}, {row.k}, {row.lower}",
            (row.n, row.merit(row.lower)),
            xytext=(-4, 3),
            textcoords="offset points",
            horizontalalignment="right",
            fontsize=8,
        )
    axes.set_title(textwrap.shorten(title, 80, placeholder=" ..."), parse_math=False)
    axes.set(xlabel="$n$", ylabel="$k d^2 / n$", ylim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if path is not None:
        save_figure(figure, path)
    return figure
