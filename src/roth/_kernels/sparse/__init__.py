"""Sparse matrices: their storage, their pivots, and their chains."""

from .. import load_joined

load_joined(__name__)
