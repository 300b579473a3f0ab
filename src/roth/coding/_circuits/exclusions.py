"""The lightest logical error of a circuit among those whose faults can happen together.

The search treats all faults as independent. If its word has faults that exclude each other, every
possible word lacks one of those, so the search is run again without each in turn. The branch with
the least lower bound goes next.
"""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import inf

import numpy as np

from ..._arithmetic.scalars import Array
from ..._errors import LimitError
from ..._rings.sparse import Sparse, distinct
from .._distance.report import DistanceJob
from .._proofs.steps import EMPTY, Proof, Step
from .._running.options import Options
from .channels import Channel, Channels, first_conflict
from .faults import names_of

MOST_BRANCHES = 1000
LATE_SECONDS = 1.0  # that are spent on a first word once the time is up
MOST_PAIRED = 500  # faults of a word, for all their pairs to be tried
MOST_OUTCOMES = 16  # on a detector that may be one channel's own


@dataclass
class Branch:
    excluded: frozenset[int]
    lower: int  # no word without those faults is lighter
    is_open: bool = True  # it has not been searched
    is_split: bool = False  # then other branches have all its possible words
    proved: int = 1  # by its own search, where `lower` may come from a wider branch
    proof: Step | Proof | None = EMPTY


class Exclusions:
    def __init__(self, channels: Channels, H: Sparse, L: Sparse) -> None:
        self._channels, self._H, self._L = channels, H, L
        self.branches: list[Branch] = []
        self.word: list[int] | None = None  # the lightest that can happen
        self._blamed: set[str] = set()  # the instructions of the conflicts so far
        self._first_answer = inf  # on the monotonic clock

    def _causes(self, faults: Sequence[int]) -> list[set[Channel]]:
        return self._channels.causes(names_of((self._H, self._L), np.array(faults, np.intp)))

    def heralded(self) -> frozenset[int]:
        """The faults on detectors that only one channel flips. Nothing can flip those back."""
        if not self._channels.have_heralds:
            return frozenset()
        H = self._H
        is_short = np.bincount(H.i)[H.i] <= MOST_OUTCOMES
        i, j = H.i[is_short].tolist(), H.j[is_short].tolist()
        causes, sources = (
            dict(zip(j, self._causes(j), strict=True)),
            defaultdict[int, set[Channel]](set),
        )
        for detector, fault in zip(i, j, strict=True):
            sources[detector] |= causes[fault]
        return frozenset(fault for row, fault in zip(i, j, strict=True) if len(sources[row]) == 1)

    def _with_a_pair_merged(self, word: list[int], among: list[int]) -> list[int]:
        """The word with two of these faults replaced by one, or by none; or else an empty one."""
        H, faults = self._H, np.array(among, np.intp)
        unseen = np.flatnonzero(np.diff(H.T.starts) == 0)
        near = distinct(np.append(H.picked_rows(distinct(H.T.picked_rows(faults).j)).j, unseen))
        names = (frozenset(name.split()) for name in names_of((H, self._L), near))
        effects = dict(zip(near.tolist(), names, strict=True))
        sources = {effect: {fault} for fault, effect in effects.items()}
        sources[frozenset()] = set()
        for a, b in combinations(among, 2):
            if (single := sources.get(effects[a] ^ effects[b])) is not None:
                return sorted(set(word) ^ {a, b} ^ single)
        return []

    def _conflict(self, word: list[int]) -> list[int]:
        causes = self._causes(word)
        found = first_conflict(causes)
        self._blamed.update(channel.instruction for k in found for channel in causes[k])
        return [word[k] for k in found]

    def _offer(self, word: list[int], conflict: list[int]) -> None:
        """Two faults that exclude each other often have the effect of a single one."""
        while conflict:
            if not (word := self._with_a_pair_merged(word, conflict)):
                return
            conflict = self._conflict(word)
        if self.word is None or len(word) < len(self.word):
            self.word = word

    def take(self, branch: Branch, job: DistanceJob, kept: Array) -> None:
        """What a search without the branch's faults has found. `kept` are those that it had."""
        found, self._first_answer = job.report(), min(self._first_answer, time.monotonic())
        word = kept[np.flatnonzero(found.codeword)].tolist()
        is_safe = self._channels.are_groups and found.distance is not None and not branch.excluded
        if self._channels.are_groups and len(word) <= MOST_PAIRED and not is_safe:
            # Each two outcomes of a channel are one fault, so no others can share a channel.
            while lighter := self._with_a_pair_merged(word, word):
                word = lighter
            is_safe = True
        conflict = [] if is_safe else self._conflict(word)
        branch.lower, branch.is_open = max(branch.lower, found.lower), False
        branch.proved, branch.proof = found.lower, found._proof
        self._offer(word, conflict)
        known = {other.excluded for other in self.branches}
        wider = [branch.excluded | {fault} for fault in conflict]
        self.branches += [Branch(faults, branch.lower) for faults in wider if faults not in known]
        branch.is_split = bool(conflict)

    @property
    def lower(self) -> int:
        assert self.word is not None
        return min([len(self.word), *(x.lower for x in self.branches if not x.is_split)])

    def _refusal(self, limit: str) -> LimitError:
        bounds = f" ({self.lower} <= d <= {len(self.word)})" if self.word else ""
        return LimitError(
            f"the light logical errors need two outcomes of one {' or '.join(sorted(self._blamed))}"
            f", which exclude each other, and {limit} the distance{bounds}; write those outcomes "
            "as independent errors for a lower bound"
        )

    def next_branch(self, options: Options) -> Branch | None:
        """Once the time is up only a first word is sought, in the deepest branch."""
        now, end = time.monotonic(), options.start + options.timeout
        waiting = [branch for branch in self.branches if branch.is_open]
        if not waiting:
            return None
        branch = min(waiting, key=lambda x: (x.lower if now < end else 0, -len(x.excluded)))
        if self.word is not None:
            upper, least = len(self.word), options.at_least or 0
            enough = min(upper, least) if least and options.goal != "exact" else upper
            if now >= end or upper < least or branch.lower >= enough:
                return None
        elif self._blamed and now >= max(end, self._first_answer) + LATE_SECONDS:
            raise self._refusal("the time was up before any other bounded")
        if len(self.branches) - len(waiting) >= MOST_BRANCHES:
            raise self._refusal(f"{MOST_BRANCHES} searches, the limit, did not settle")
        return branch

    def witness(self) -> Branch:
        """One that lacks few faults, none of the word, and has a proof of `lower`."""
        if self.word is None:
            raise self._refusal("the search was stopped before any other bounded")
        lower, word = self.lower, self.word
        fitting = (x for x in self.branches if x.proved >= lower and x.excluded.isdisjoint(word))
        return min(fitting, key=lambda x: len(x.excluded))
