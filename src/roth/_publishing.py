"""Public names for pickles and messages, so that private modules are free to move."""

from types import FunctionType
from typing import Any


def publish(namespace: dict[str, Any], module: str | None = None) -> None:
    """Makes the classes and functions in a module's `__all__` go by its name, or another."""
    for name in namespace["__all__"]:
        if isinstance(value := namespace.get(name), type | FunctionType):
            value.__module__ = module or namespace["__name__"]
