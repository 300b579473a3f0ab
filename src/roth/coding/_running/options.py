"""The options that every search takes, and how they set up its runner."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from math import inf
from pathlib import Path
from typing import Any, Literal, Protocol, TypeAlias, get_args

from ..._api.types import MatrixLike, VectorLike
from ..._arithmetic.scalars import seconds, shown, whole_number
from ..._errors import InputError, InputTypeError, LimitError
from .checkpoint import Checkpoint
from .dask_pool import DaskPool, check_client
from .runner import RANGE_SECONDS, Runner

Goal: TypeAlias = Literal["exact", "upper", "decide"]
GOALS = get_args(Goal)
Folder: TypeAlias = str | os.PathLike[str]


class Client(Protocol):
    """A `dask.distributed.Client`."""

    def submit(self, func: Any, *args: Any, **kwargs: Any) -> Any: ...


LONGEST_LEAD = 10.0  # seconds by which a short timeout may grow, for a search to get past its start


@dataclass(frozen=True)
class Resources:
    """Where a search keeps its state, and whose processors it uses."""

    folder: Path | None = None
    every: float = 60.0
    client: Any = None

    @classmethod
    def read(cls, checkpoint: Any, every: Any, client: Any) -> Resources:
        if checkpoint is not None and not isinstance(checkpoint, str | os.PathLike):
            raise InputTypeError(f"checkpoint is {shown(checkpoint)}; give the name of a folder")
        if checkpoint == "":
            raise InputError("checkpoint is empty; give the name of a folder")
        if client is not None:
            check_client(client)
        folder = None if checkpoint is None else Path(os.fsdecode(checkpoint)).absolute()
        return cls(folder, seconds(every, "checkpoint_every"), client)

    @property
    def are_lasting(self) -> bool:
        return self.folder is not None or self.client is not None

    @contextmanager
    def used_by(
        self,
        runner: Runner,
        problem: Callable[[], dict[str, Any]],
        resume: Callable[[Checkpoint], None] = lambda checkpoint: None,
    ) -> Iterator[None]:
        """Gives the runner its checkpoint and cluster. `resume` takes up the stored bounds."""
        with ExitStack() as stack:
            if self.folder is not None:
                checkpoint = Checkpoint(self.folder, self.every, problem())
                stack.enter_context(checkpoint.opened())
                resume(checkpoint)
                stack.enter_context(checkpoint.kept())
                runner.journal, runner.longest = checkpoint.journal, min(RANGE_SECONDS, self.every)
                runner.listeners.append(checkpoint.save_if_due)
            if self.client is not None:
                runner.cluster = pool = DaskPool(self.client)
                runner.longest = min(RANGE_SECONDS, runner.longest)
                stack.callback(pool.close)
            yield


@dataclass(frozen=True)
class Options:
    """The options of one search. Its timeout counts from when they are made."""

    goal: str = "exact"
    at_least: int | None = None
    timeout: float = inf
    seed: int = 0
    resources: Resources = field(default_factory=Resources)
    automorphisms: Any = None  # as they were given
    progress: bool = False
    start: float = field(default_factory=time.monotonic)
    outer: Runner | None = None  # of the search through a family that this one serves
    budget: float = inf  # the effort after which it takes no further step

    @classmethod
    def read(
        cls,
        *,
        automorphisms: MatrixLike[Any] | VectorLike[Any] | None = None,
        goal: Goal = "exact",
        at_least: int | None = None,
        timeout: float | None = None,
        seed: int = 0,
        progress: bool = False,
        checkpoint: Folder | None = None,
        checkpoint_every: float = 60,
        client: Client | None = None,
    ) -> Options:
        """Checks the options. Their defaults and descriptions go to every function that takes them.

        Args:
            automorphisms: Permutations of the positions that keep the code, of shape (count, n) or
                (n,). They are checked, and make the search shorter.
            goal: "exact"; "upper", to spend the time on light words, until `timeout` or `at_least`
                stops it; or "decide", to stop as soon as `at_least` is proved or refuted.
            at_least: Stop at the first word that is lighter than this.
            timeout: Stop after about so many seconds. A distance then has the bounds that were
                proved, and any other search raises `LimitError`.
            seed: For the random choices, which decide the time and which word is found.
            progress: Whether to show how far the search is, on standard error.
            checkpoint: A folder. The search keeps its state there, and goes on from it.
            checkpoint_every: The seconds between two saves.
            client: A Dask client, whose workers do the search.
        """
        if not isinstance(goal, str) or goal not in GOALS:
            raise InputError(f"goal is {shown(goal)}; use 'exact', 'upper' or 'decide'")
        if goal == "upper" and timeout is None and at_least is None:
            raise InputError(
                "goal='upper' needs timeout=, or at_least=, to say when it should stop"
            )
        if goal == "decide" and at_least is None:
            raise InputError("goal='decide' needs at_least=, the distance to prove or refute")
        least = None if at_least is None else whole_number(at_least, "at_least", 0)
        seed = whole_number(seed, "seed", 0)
        resources = Resources.read(checkpoint, checkpoint_every, client)
        return cls(goal, least, seconds(timeout), seed, resources, automorphisms, bool(progress))

    @property
    def are_plain(self) -> bool:
        """Whether they ask for nothing that an answer which takes no time would leave undone."""
        return self.automorphisms is None and not (self.progress or self.resources.are_lasting)

    def inside(self, name: str) -> Options:
        """The options of a further search, which has its own checkpoint inside this one's."""
        folder = self.resources.folder
        return replace(self, resources=replace(self.resources, folder=folder and folder / name))

    def out_of_time(self, what: str) -> LimitError:
        return LimitError(f"the timeout of {self.timeout:g} s passed before {what}")

    def deadline(self, lead: float) -> float:
        """A search that goes on takes `lead` seconds from now to reach new work. However short its
        timeout, running it again and again must get somewhere."""
        if not lead or not self.timeout:
            return self.start + self.timeout
        soonest = time.monotonic() + min(lead, LONGEST_LEAD) + min(self.timeout / 2, 1)
        return max(self.start + self.timeout, soonest)
