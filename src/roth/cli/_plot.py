"""Pictures of a block structure, and of a weight distribution."""

from collections.abc import Sequence
from itertools import groupby
from math import log10
from typing import Any, TypeAlias

from .._figures import new_figure, save_figure

Block: TypeAlias = tuple[str, int]  # its label, and its size
MOST_LABELS = 10


def draw(
    path: str, title: str, blocks: Sequence[Block], corner: tuple[int, str] | None = None
) -> None:
    """Equal blocks share a colour. `corner` gives the rows and the label of a top right block."""
    from matplotlib import colormaps
    from matplotlib.collections import PatchCollection
    from matplotlib.patches import Patch, Rectangle
    from matplotlib.ticker import MaxNLocator

    figure, axes = new_figure(9.5, 6)
    n = max(1, sum(size for _, size in blocks))
    at, legend = 0, list[Any]()
    for number, ((label, size), group) in enumerate(groupby(blocks)):
        copies, colour = len(list(group)), colormaps["tab10"](number % 10)
        squares = [Rectangle((at + i * size,) * 2, size, size) for i in range(copies)]
        edge = "white" if 60 * size > n else colour  # tiny blocks need their outline to be seen
        axes.add_collection(
            PatchCollection(squares, facecolor=colour, edgecolor=edge, linewidth=1.5)
        )
        legend.append(
            Patch(color=colour, label=f"{label}\nsize {size}" + f", {copies} times" * (copies > 1))
        )
        at += size * copies
    if len(legend) > MOST_LABELS:
        legend[MOST_LABELS - 1 :] = [
            Patch(color="white", label=f"and {len(legend) - MOST_LABELS + 1} more")
        ]
    if corner:
        rows, label = corner
        axes.add_patch(Rectangle((rows, 0), n - rows, rows, fill=False, hatch="//", color="0.6"))
        legend.append(Patch(fill=False, hatch="//", color="0.6", label=label))
    axes.set(xlim=(0, n), ylim=(n, 0), aspect="equal", title=title, xlabel="column", ylabel="row")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(
        handles=legend, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize=9
    )
    save_figure(figure, path)


def draw_weights(path: str, title: str, counts: Sequence[int]) -> None:
    """The logarithms are taken here, since a count may be too large for a float."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    figure, axes = new_figure(8, 4.5)
    floor = -0.3  # so that a count of 1 has a bar
    weights = [w for w, count in enumerate(counts) if count]
    width = max(0.8, len(counts) / 500)
    axes.bar(weights, [log10(counts[w]) - floor for w in weights], width, bottom=floor)
    title += f": n = {len(counts) - 1}" + (f", d = {weights[1]}" if weights[1:] else "")
    axes.set(xlim=(-1, len(counts)), title=title, xlabel="weight", ylabel="words")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{power:.0f}}}$"))
    save_figure(figure, path)
