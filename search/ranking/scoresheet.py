"""A query's scores so far, and what a stage is. A score is always the sum of parts, so it can be explained."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple, Protocol

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints

from ..query.terms import Query
from .matching import Matcher
from .parts import Part
from .settings import Ranking
from .top import best_numbers


class Step(NamedTuple):
    """What a stage does to a scoresheet."""

    parts: Sequence[Part] = ()
    kept: float = 1.0  # the factor on all earlier parts


class Scoresheet:
    """`totals` is zero for a document that `allowed` rules out."""

    def __init__(self, matcher: Matcher, ranking: Ranking, allowed: Flags | None = None) -> None:
        self.matcher, self.snapshot, self.ranking, self.allowed = matcher, matcher.snapshot, ranking, allowed
        self.parts: list[Part] = []
        self.totals: Floats = np.zeros(0)  # (documents,) once there is a part

    def add(self, step: Step) -> None:
        if step.kept != 1:
            self.totals = self.totals * step.kept
            self.parts = [part.scaled(step.kept) for part in self.parts]
        for part in step.parts:
            totals = part.totals(self.snapshot.size)
            if self.allowed is not None:
                totals *= self.allowed
            self.totals = self.totals + totals if self.parts else totals
            self.parts.append(part)

    def restrict(self, allowed: Flags) -> None:
        self.allowed = allowed if self.allowed is None else allowed & self.allowed
        self.totals = self.totals * allowed

    def keep_best(self, wanted: int, passes: Callable[[int], bool]) -> None:
        """Rule out all but the best `wanted` documents that pass a test, which is too slow to put to all."""
        passing = np.zeros(len(self.totals), bool)
        checked, depth = 0, 2 * wanted
        while wanted and checked < len(ranked := self.best(depth)):
            for number in islice(filter(passes, ranked[checked:].tolist()), wanted):
                passing[number], wanted = True, wanted - 1
            checked, depth = len(ranked), depth * 8
        self.restrict(passing)

    def best(self, k: int) -> Ints:
        return best_numbers(self.totals, k, self.snapshot)

    @property
    def emphasis(self) -> float:
        """By how much burstiness raised the query's own words. Later parts keep in proportion by it."""
        return self.parts[0].emphasis


class Stage(Protocol):
    def is_on(self, ranking: Ranking) -> bool: ...

    def score(self, sheet: Scoresheet, query: Query) -> Step: ...
