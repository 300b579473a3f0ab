"""The typed Cython core. Vectors are rows here; see docs/architecture.md."""

import sys
from importlib import import_module


def load_joined(package: str) -> None:
    """Imports a folder's one extension module, and gives it the name of each of its .pyx files.

    The files are compiled together (build_steps/joining.py), and imported as if they were not.
    """
    joined = import_module(f"{package}.joined")
    for name in joined.MODULES:
        sys.modules[f"{package}.{name}"] = joined
        setattr(sys.modules[package], name, joined)
