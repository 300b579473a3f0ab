"""Disjoint balls around the roots of a squarefree integer polynomial, where some lie very close.

python-flint doubles its precision after a fixed number of Durand-Kerner steps, and each step gains
only about a bit on a cluster. So its time is exponential in the depth of one. Here the same steps
are taken, but a cluster is zoomed into.

For any points z_i, let W_i = f(z_i) / (lead * prod (z_i - z_j)). The discs of radius n |W_i| about
them hold all the roots, and a connected group of m discs holds m. That finds the clusters, and
proves the end. The centre c of a cluster of m roots is near a simple root of the (m - 1)-th
derivative, which Newton's method finds fast. The first m coefficients of f(c + x) give its radius.
"""

from collections.abc import Iterator
from itertools import count
from math import prod
from typing import Any

import flint

from .._errors import LimitError

MOST_BITS = 2**22
ZOOM = 16  # points are moved only to a circle so many times smaller


def _groups(boxes: list[Any]) -> Iterator[list[int]]:
    """The connected ones."""
    left = set(range(len(boxes)))
    while left:
        group = [min(left)]
        left.remove(group[0])
        for i in group:
            touching = sorted(j for j in left if boxes[i].overlaps(boxes[j]))
            left.difference_update(touching)
            group += touching
        yield group


def _circle(f: Any, centre: Any, m: int) -> tuple[Any, Any]:
    """The centre and the radius of the m roots that lie near this point."""
    g = f
    for _ in range(m - 1):
        g = g.derivative()
    slope = g.derivative()
    for _ in range(flint.ctx.prec.bit_length() + 2):
        if not (step := g(centre) / slope(centre)).is_finite():
            break
        centre = (centre - step).mid()
    shifted = flint.acb_poly(f)(flint.acb_poly([centre, 1]))
    ratios = (abs(shifted[k]).upper() / abs(shifted[m]).lower() for k in range(m))
    radii = [ratio.root(m - k).mid() for k, ratio in enumerate(ratios) if ratio > 0]
    return centre, max(radii, default=flint.arb.pos_inf())


def _around(centre: Any, radius: Any, m: int) -> list[Any]:
    """Turned a little, since the steps keep a symmetry of the points."""
    turns = (flint.acb(0, 0.7 + 6.283185307179586 * k / m).exp() for k in range(m))
    return [(centre + radius * turn).mid() for turn in turns]


def _correction(f: Any, points: list[Any], i: int) -> Any:
    z = points[i]
    return f(z) / prod((z - w for j, w in enumerate(points) if j != i), start=f[f.degree()])


def _box(z: Any, radius: Any) -> Any:
    return flint.acb(flint.arb(z.real, radius), flint.arb(z.imag, radius))


def _zoom(f: Any, points: list[Any], group: list[int]) -> None:
    mean = (sum((points[i] for i in group), flint.acb(0)) / len(group)).mid()
    spread = max(abs(points[i] - mean).mid() for i in group)
    centre, radius = _circle(f, mean, len(group))
    if abs(centre - mean) < spread and ZOOM * radius < spread:
        for i, z in zip(group, _around(centre, radius, len(group)), strict=True):
            points[i] = z


def isolate(f: Any, bits: int) -> list[Any]:
    """With that relative accuracy; a real root's ball is real. It changes flint.ctx.prec."""
    n, flint.ctx.prec = f.degree(), bits + f.height_bits() + 4 * f.degree() + 64
    points = _around(*_circle(f, flint.acb(0), n), n)
    for sweep in count(1):
        steps = [_correction(f, points, i) for i in range(n)]
        boxes = [_box(z, (n * abs(w)).upper()) for z, w in zip(points, steps, strict=True)]
        groups, unfinished = list(_groups(boxes)), list[int]()
        for group in groups:
            box = boxes[group[0]]
            is_alone = len(group) == 1 and box.rel_accuracy_bits() >= bits
            if not is_alone or sum(map(box.conjugate().overlaps, boxes)) > 1:
                unfinished += group
        if not unfinished:
            break
        if any(steps[i].rel_accuracy_bits() < 16 for i in unfinished):
            flint.ctx.prec *= 2
            if flint.ctx.prec > MOST_BITS:
                raise LimitError("two roots agree to more than 2^22 bits, which is the limit")
        for i in unfinished:
            if (step := _correction(f, points, i)).is_finite():
                points[i] = (points[i] - step).mid()
        for group in groups if sweep % 4 == 0 else ():
            if len(group) > 1:
                _zoom(f, points, group)
    # The conjugate of a root is a root too. If no other ball can hold it, it is the root itself.
    return [flint.acb(z.real) if z.imag.contains(0) else z for z in boxes]
