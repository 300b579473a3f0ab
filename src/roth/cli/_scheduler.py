"""The Dask cluster that --scheduler names."""

from typing import Any

from .._errors import InputError

CONNECT_SECONDS = 10


def connected(address: str) -> Any:
    """A client, which is a context manager."""
    try:
        import distributed
    except ImportError:
        raise ImportError("--scheduler needs Dask: install roth with its 'dask' extra") from None
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error})") from None
