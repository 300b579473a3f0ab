"""Matrices in the files that people have, and results in files that can be rechecked."""

from ._read import read_matrix
from ._write import write_matrix
from .saved.results import load, save

__all__ = ["load", "read_matrix", "save", "write_matrix"]
