"""Chooses among the images of syndrome_maps.py. The search in each then chooses again."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...._rings.sparse import distinct
from ..bounds import Listener
from ..method import SyndromeImage
from ..problem import Problem
from .observables import observable_images
from .rounds import sum_over_time
from .sectors import sectors
from .sparser_checks import sparser_basis
from .syndrome_maps import first_equals, image_of, is_faithful, keeping

LEAST_SAVING = 0.2  # of the columns, for an image to be worth a search
LEAST_GAIN = 0.02  # of the entries. A good basis of checks can often lose a few at its boundaries.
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
    split = sectors(code, listener)
    if split and all(map(is_faithful, split)):
        return Easier(split)
    is_sparse = code.is_wide or code.sparse_checks.count <= HEAVIEST_COLUMNS * code.n
    # The image of a quantum code would lose its stabilizers and its symmetries.
    is_circuit = not (code.stabilizers or code.trivial_words) and is_sparse
    images = observable_images(code, listener) if is_circuit else []
    if images and max(image.code.n for image in images) <= (1 - LEAST_SAVING) * code.n:
        return Easier(images)
    if images := _without_copies(code):
        return Easier(images)
    if is_circuit and (merging := sparser_basis(code.sparse_checks, LEAST_GAIN, listener)):
        return Easier([x for x in [image_of(code, merging, code.sparse_labels)] if x])
    return Easier(sum_over_time(code, listener) or split, False)
