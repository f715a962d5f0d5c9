"""Ranking by some weighted terms alone, such as those of a document that others should be like."""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Floats, Ints
from phrasedex.indexer.store.term_lists import Sought

from ..query.terms import Query
from .asked import Asked
from .ceilings import Ceiling
from .list_counts import count_lists
from .matching import Match, Matcher, WeightedTerms
from .parts import Part
from .scoresheet import Bounded, Scoresheet, Step
from .selection import select
from .settings import Ranking
from .shortlist import Shortlist
from .top import best_places


class Likeness(Bounded):
    """A stage, and a part of feedback."""

    refines = False

    def __init__(self, matcher: Matcher, wanted: WeightedTerms, ranking: Ranking) -> None:
        self._snapshot, self._sought = matcher.snapshot, [Sought((term,)) for term in wanted.weights]
        self._match = Match(matcher, wanted, ranking, count_lists(self._snapshot, self._sought))
        self.has_matches = bool(self._match.counts.documents.any())

    def is_on(self, ranking: Ranking) -> bool:
        return True

    def ceilings(self, asked: Asked, earlier: list[Ceiling]) -> list[Ceiling]:
        return earlier + self.scaled_ceilings(1)

    def scaled_ceilings(self, factor: float) -> list[Ceiling]:
        return self._match.ceilings(self._sought, factor)

    def part(self, shortlist: Shortlist) -> Part:
        return self._match.part(shortlist.by_document(shortlist.postings(self._sought)), shortlist.documents)

    def _totals(self, documents: Ints) -> Floats:
        return self.part(Shortlist(self._snapshot, documents)).totals(len(documents))

    def best(self, k: int) -> Ints:
        """The best documents, in the order of the index."""
        documents = select(self._snapshot, self.scaled_ceilings(1), k, None).documents
        return np.sort(documents[best_places(self._totals(documents), k, self._snapshot, documents)])

    def highest(self, likely: Ints) -> float:
        """The best score of any document. Few others need be looked at if it is one of the `likely` ones."""
        floor = float(self._totals(likely).max())
        rivals = select(self._snapshot, self.scaled_ceilings(1), 1, None, floor).documents
        return floor if set(rivals.tolist()) <= set(likely.tolist()) else float(self._totals(rivals).max())

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        return Step([self.part(sheet.shortlist)])
