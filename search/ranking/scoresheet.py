"""A query's scores so far, and what a stage is. A score is always the sum of parts, so it can be explained.

Only a shortlist of documents is scored, and all numbers here are places in it. No other document can score above the
sheet's `ceiling`. Whoever asks for the best gets them only if they are above it; otherwise the search starts again with
a longer list.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import NamedTuple, Protocol

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints, distinct
from phrasedex.indexer.store.postings import Postings
from phrasedex.indexer.store.stored_words import StoredWords, document_words, passage_words
from phrasedex.models.fields import Field

from ..query.holders import holding_any_of
from ..query.terms import Query
from .asked import Asked
from .ceilings import Ceiling
from .parts import Part, PassageScores
from .selection import select
from .settings import Ranking
from .shortlist import Shortlist
from .top import Ranked, best_places


class TooShort(Exception):
    """The shortlist may lack some of the best `count` documents."""

    def __init__(self, count: int) -> None:
        self.count = count


class Step(NamedTuple):
    """What a stage does to a scoresheet."""

    parts: Sequence[Part] = ()
    kept: float | Floats = 1.0  # the factor on all earlier parts: one, or one for each document
    passages: PassageScores | None = None
    trust: float | None = None
    ceiling: float | None = None  # after it, if it has widened the sheet


class Scope(NamedTuple):
    """How a shortlist was chosen."""

    ceilings: list[Ceiling]
    depth: int | None  # None takes all that match
    allowed: Flags | None  # (documents of the index,)


class Scoresheet:
    def __init__(self, asked: Asked, scope: Scope, documents: Ints, ceiling: float) -> None:
        self.asked, self.scope, self._first_ceiling = asked, scope, ceiling
        self.matcher, self.snapshot, self.ranking = asked.matcher, asked.matcher.snapshot, asked.ranking
        # By how much burstiness raised the query's words; later parts keep in step.
        self.emphasis = asked.match.emphasis
        self.trust = 1.0  # the factor on the shares of feedback and neighbours
        self._start(documents)

    def _start(self, documents: Ints) -> None:
        self.shortlist, self.ceiling = Shortlist(self.snapshot, documents), self._first_ceiling
        self._postings = self.shortlist.postings(self.asked.sought)
        self.own_postings = self._postings.between(0, len(self.asked.own))  # by passage
        self.parts: list[Part] = []
        self.totals: Floats = np.zeros(len(documents))
        self.passages: PassageScores | None = None  # once a stage has scored them
        self._stages: list[Stage] = []
        self._factor = 1.0  # on the scope's ceilings, from the steps so far
        self._passing: Flags | None = None

    def label_postings(self, field: Field) -> Postings:
        """By passage, of the query's terms in a field of labels."""
        rows = self.asked.label_rows[field]
        return self._postings.between(rows.start, rows.stop)

    def run(self, stages: Iterable[Stage]) -> None:
        for stage in stages:
            if not stage.refines or self.totals.any():
                step = stage.score(self, self.asked.query)
                self.add(step)
                if step.trust is None:  # trust need not be judged again
                    self._stages.append(stage)

    def add(self, step: Step) -> None:
        if isinstance(step.kept, np.ndarray) or step.kept != 1:
            self.totals = self.totals * step.kept
            self.parts = [part.scaled(step.kept) for part in self.parts]
            if not isinstance(step.kept, np.ndarray):  # factors by document are in a stage's own ceilings
                self.passages = self.passages and self.passages.scaled(step.kept)
                self._factor, self.ceiling = self._factor * step.kept, self.ceiling * step.kept
        self.passages = step.passages or self.passages
        self.trust = self.trust if step.trust is None else step.trust
        self.ceiling = self.ceiling if step.ceiling is None else step.ceiling
        for part in step.parts:
            totals = part.totals(len(self.totals))
            self.totals = self.totals + (totals if self._passing is None else totals * self._passing)
            self.parts.append(part)

    def widen(self, kept: float, added: list[Ceiling]) -> float:
        """Bring in the documents that a step may lift by adding some lists, and return the ceiling after that step."""
        earlier = [each._replace(weight=each.weight * self._factor * kept) for each in self.scope.ceilings]
        self.scope = self.scope._replace(ceilings=earlier + added)
        if self._passing is not None:  # all that may be hits are here already
            return self.ceiling * kept
        selection, stages = select(self.snapshot, *self.scope), self._stages
        documents = distinct(np.append(self.shortlist.documents, selection.documents))
        if len(documents) > len(self.totals):
            self._start(documents)
            self.run(stages)
        return selection.ceiling

    def check_above_ceiling(self, count: int, last: float) -> None:
        """`last` is the least of the best `count` values of a kind that never exceeds a total; 0 if there are fewer."""
        if self.ceiling and last <= self.ceiling:
            raise TooShort(count)

    def best(self, k: int, order: Floats | None = None) -> Ints:
        """`order` takes the place of the totals. Unless all that match are scored, it must be they or 0."""
        values = self.totals if order is None else order
        places = best_places(values, k, self.snapshot, self.shortlist.documents)
        self.check_above_ceiling(k, values[places[-1]] if len(places) == k else 0)
        return places

    def ranked(self, k: int) -> Ranked:
        places = self.best(k)
        documents = self.shortlist.documents[places].tolist()
        return Ranked(documents, self.snapshot.ids_of(documents), self.totals[places].tolist())

    def keep_best(self, wanted: int, passes: Callable[[int], bool], order: Floats) -> None:
        """Rule out all but the best `wanted` documents that pass a test, which is too slow to put to all.

        All that match must be in the shortlist. The test takes a document's number in the index.
        """
        passing, documents = np.zeros(len(self.totals), bool), self.shortlist.documents
        checked, depth = 0, 2 * wanted
        while wanted and checked < len(ranked := self.best(depth, order)):
            for place in islice(
                (each for each in ranked[checked:].tolist() if passes(int(documents[each]))), wanted
            ):
                passing[place], wanted = True, wanted - 1
            checked, depth = len(ranked), depth * 8
        self._passing, self.totals = passing, self.totals * passing

    def matching(self) -> Flags:
        """(documents of the index,) all that have a score, whether or not they are in the shortlist."""
        if self.ceiling:
            holders = holding_any_of(
                self.snapshot,
                [each.sought for each in self.scope.ceilings if each.makes_hits and each.weight],
            )
            return holders if self.scope.allowed is None else holders & self.scope.allowed
        flags = np.zeros(self.snapshot.size, bool)
        flags[self.shortlist.documents] = self.totals > 0
        return flags

    def words_of(self, places: Ints) -> StoredWords:
        """What stands for each document in later stages: its best passage, or all of it if passages are not scored."""
        if self.passages is None:
            return document_words(self.snapshot, self.shortlist.documents[places])
        return self.words_of_passages(self.passages.best[places])

    def words_of_passages(self, places: Ints) -> StoredWords:
        return passage_words(self.snapshot, self.shortlist.passages[places])


class Stage(Protocol):
    """It may add to the documents that `best` gives it, and scale all alike. To do more, it must be `Bounded`."""

    refines: (
        bool  # it reads the best documents so far, and so waits until they have met the query's conditions
    )

    def is_on(self, ranking: Ranking) -> bool: ...

    def score(self, sheet: Scoresheet, query: Query) -> Step: ...


class Bounded:
    """A stage that scores whole lists."""

    def ceilings(self, asked: Asked, earlier: list[Ceiling]) -> list[Ceiling]:
        """Those of the earlier stages as this one leaves them, and its own."""
        raise NotImplementedError
