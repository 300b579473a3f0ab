"""Chooses among the images of syndrome_maps.py. The search in each then chooses again."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...._rings.sparse import distinct
from ..bounds import Listener
from ..lower.cycles import is_graph
from ..method import SyndromeImage
from ..problem import Problem
from .observables import observable_images
from .rounds import sum_over_time
from .sectors import sectors
from .sparser_checks import sparser_basis
from .syndrome_maps import first_equals, image_of, is_faithful, keeping

LEAST_SAVING = 0.2  # of the columns or the entries, for an image to be worth a search
HEAVIEST_COLUMNS = 8  # on average, in a circuit that has few faults


class Easier(NamedTuple):
    images: list[SyndromeImage]
    are_close: bool = True  # whether they are likely to have the code's own distance


def _without_copies(code: Problem) -> list[SyndromeImage]:
    H = code.sparse_checks
    most = code.n - 1 if code.is_wide else (1 - LEAST_SAVING) * code.n
    if len(distinct(first_equals(H.T))) > most:
        return []
    image = image_of(code, keeping(H, np.arange(H.shape[0])), code.sparse_labels)
    return [image] if image and image.code.n <= most else []


def _parts(code: Problem, split: list[SyndromeImage], listener: Listener) -> list[SyndromeImage]:
    """The sectors if they are faithful, and else the observables' images if those are smaller."""
    if split and all(map(is_faithful, split)):
        return split
    images = observable_images(code, listener) if _is_circuit(code) else []
    return images * all(image.code.n <= (1 - LEAST_SAVING) * code.n for image in images)


def _is_circuit(code: Problem) -> bool:
    """The images that only circuits need would lose a quantum code's stabilizers and symmetries."""
    is_sparse = code.is_wide or code.sparse_checks.count <= HEAVIEST_COLUMNS * code.n
    return is_sparse and not (code.stabilizers or code.trivial_words)


def easier_problems(code: Problem, listener: Listener) -> Easier:
    """Parts of a poor basis can pass for sectors, and a good basis can seem a little poor. So a
    small gain in the basis is passed over if the parts are graphs."""
    H, split, images = code.sparse_checks, list[SyndromeImage](), list[SyndromeImage]()
    merging = sparser_basis(H, listener) if _is_circuit(code) else None
    if merging is None or (merging @ H).count > (1 - LEAST_SAVING) * H.count:
        images = _parts(code, split := sectors(code, listener), listener)
    if merging and not (images and all(is_graph(x.code.sparse_checks) for x in images)):
        images = [x for x in [image_of(code, merging, code.sparse_labels)] if x]
    if images := images or _without_copies(code):
        return Easier(images)
    return Easier(sum_over_time(code, listener) or split, False)
