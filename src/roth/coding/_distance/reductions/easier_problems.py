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

LEAST_SAVING = 0.2  # of the columns, for an image to be worth a search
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


def easier_problems(code: Problem, listener: Listener) -> Easier:
    H = code.sparse_checks
    # The images that only circuits need would lose a quantum code's stabilizers and symmetries.
    is_sparse = code.is_wide or H.count <= HEAVIEST_COLUMNS * code.n
    is_circuit = is_sparse and not (code.stabilizers or code.trivial_words)
    images = split = sectors(code, listener)
    if not (split and all(map(is_faithful, split))):
        images = observable_images(code, listener) if is_circuit else []
        images *= all(image.code.n <= (1 - LEAST_SAVING) * code.n for image in images)
    # Parts of a poor basis can pass for sectors, but not for graphs.
    are_graphs = images and all(is_graph(image.code.sparse_checks) for image in images)
    if is_circuit and not are_graphs and (merging := sparser_basis(H, listener)):
        images = [x for x in [image_of(code, merging, code.sparse_labels)] if x]
    if images := images or _without_copies(code):
        return Easier(images)
    return Easier(sum_over_time(code, listener) or split, False)
