"""A query's scores so far, and what a stage is. A score is always the sum of parts, so it can be explained."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple, Protocol

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints
from phrasedex.indexer.store.postings import Postings
from phrasedex.indexer.store.stored_words import StoredWords, document_words, passage_words
from phrasedex.models.fields import Term

from ..query.terms import Query
from .lookup import Lookup
from .matching import Matcher, WeightedTerms
from .parts import Part, PassageScores
from .settings import Ranking
from .top import best_numbers


class Asked(NamedTuple):
    """The query's own terms, which several stages want."""

    wanted: WeightedTerms
    postings: Postings  # by passage
    lookup: Lookup
    pair_worths: Mapping[Term, float]  # the weight of each of the query's pairs, times its idf


class Step(NamedTuple):
    """What a stage does to a scoresheet."""

    parts: Sequence[Part] = ()
    kept: float | Floats = 1.0  # the factor on all earlier parts: one, or one for each document
    passages: PassageScores | None = None
    trust: float | None = None


class Scoresheet:
    """`totals` is zero for a document that `allowed` rules out."""

    def __init__(self, matcher: Matcher, ranking: Ranking, allowed: Flags | None = None) -> None:
        self.matcher, self.snapshot, self.ranking, self.allowed = matcher, matcher.snapshot, ranking, allowed
        self.parts: list[Part] = []
        self.totals: Floats = np.zeros(0)  # (documents,) once there is a part
        self.passages: PassageScores | None = None  # once a stage has scored them
        self.asked: Asked | None = None  # once the first pass has run
        self.trust = 1.0  # the factor on the shares of feedback and neighbours

    def add(self, step: Step) -> None:
        if isinstance(step.kept, np.ndarray) or step.kept != 1:
            self.totals = self.totals * step.kept
            self.parts = [part.scaled(step.kept) for part in self.parts]
            if self.passages is not None and not isinstance(step.kept, np.ndarray):
                self.passages = self.passages.scaled(step.kept)
        self.passages = step.passages or self.passages
        self.trust = self.trust if step.trust is None else step.trust
        for part in step.parts:
            totals = part.totals(self.snapshot.size)
            if self.allowed is not None:
                totals *= self.allowed
            self.totals = self.totals + totals if self.parts else totals
            self.parts.append(part)

    def restrict(self, allowed: Flags) -> None:
        self.allowed = allowed if self.allowed is None else allowed & self.allowed
        self.totals = self.totals * allowed

    def keep_best(self, wanted: int, passes: Callable[[int], bool], order: Floats | None = None) -> None:
        """Rule out all but the best `wanted` documents that pass a test, which is too slow to put to all.

        `order` takes the place of the totals in saying which are best.
        """
        passing = np.zeros(len(self.totals), bool)
        checked, depth = 0, 2 * wanted
        while wanted and checked < len(
            ranked := best_numbers(self.totals if order is None else order, depth, self.snapshot)
        ):
            for number in islice(filter(passes, ranked[checked:].tolist()), wanted):
                passing[number], wanted = True, wanted - 1
            checked, depth = len(ranked), depth * 8
        self.restrict(passing)

    def best(self, k: int) -> Ints:
        return best_numbers(self.totals, k, self.snapshot)

    def words_of(self, documents: Ints) -> StoredWords:
        """What stands for each document in later stages: its best passage, or all of it if passages are not scored."""
        if self.passages is None:
            return document_words(self.snapshot, documents)
        return passage_words(self.snapshot, self.passages.best[documents])

    @property
    def emphasis(self) -> float:
        """By how much burstiness raised the query's own words. Later parts keep in proportion by it."""
        return self.parts[0].emphasis


class Stage(Protocol):
    refines: (
        bool  # it reads the best documents so far, and so waits until they have met the query's conditions
    )

    def is_on(self, ranking: Ranking) -> bool: ...

    def score(self, sheet: Scoresheet, query: Query) -> Step: ...
