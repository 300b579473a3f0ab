"""The Dask cluster that --scheduler names, and the other resources of a long search."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from .._arithmetic.scalars import seconds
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


@contextmanager
def search_resources(options: Namespace) -> Iterator[dict[str, Any]]:
    """The options that all searches share. Meanwhile warnings are printed as the command's own."""
    if options.checkpoint_every is not None and options.checkpoint is None:
        raise InputError("--checkpoint-every goes with --checkpoint")
    every = 60 if options.checkpoint_every is None else options.checkpoint_every
    with (
        connected(options.scheduler) if options.scheduler else nullcontext() as client,
        warnings.catch_warnings(),
    ):
        warnings.showwarning = lambda text, *_: print(f"roth: warning: {text}", file=sys.stderr)
        yield {
            "timeout": options.timeout,
            "progress": sys.stderr.isatty(),
            "checkpoint": options.checkpoint,
            "checkpoint_every": seconds(every, "--checkpoint-every"),
            "client": client,
        }
