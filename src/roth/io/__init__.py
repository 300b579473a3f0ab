"""Matrices in the files that people have, and results in files that can be rechecked."""

from .. import _core  # noqa: F401  what this gives back has its public name too
from .._api.documents import DamagedError
from .._publishing import publish as _publish
from ._read import read_matrix
from ._write import write_matrix
from .saved.result_files import load, save

__all__ = ["DamagedError", "load", "read_matrix", "save", "write_matrix"]

_publish(globals())
