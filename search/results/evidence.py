"""Why the hits of one search scored as they did, and where in each document."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints, sum_by_row
from phrasedex.indexer.store.term_lists import Sought
from phrasedex.models.fields import FIELDS, Term

from ..query.text_phrase import TextPhrase
from ..ranking.scoresheet import Scoresheet
from ..ranking.shortlist import Shortlist

_MORE_PLACES = 3
_WEAKEST_PLACE = 0.2  # as a share of the best one's score


class Share(NamedTuple):
    """One term's part of a score. `origin` is query, passage, feedback or neighbours."""

    field: str
    term: str
    score: float
    origin: str = "query"


class Evidence:
    def __init__(self, sheet: Scoresheet, phrases: Sequence[TextPhrase] = ()) -> None:
        """`phrases` are those that the query requires."""
        self.snapshot, self._parts, self._passages = sheet.snapshot, sheet.parts, sheet.passages
        self._shortlist, self._sheet = sheet.shortlist, sheet
        self.phrases = phrases
        self.duplicates: Mapping[int, Sequence[int]] = {}  # by a hit, the documents that were folded into it
        self._equivalents = cache(sheet.asked.lookup.equivalents)

    @cached_property
    def matching(self) -> Flags:
        """(documents,) all that match."""
        return self._sheet.matching()

    def term_shares(self, documents: Sequence[int]) -> list[dict[Term, float]]:
        """For each, those of the query's own terms; of a later stage's only if the document has none."""
        places = self._shortlist.documents.searchsorted(documents)
        is_asked = np.zeros(len(self._shortlist.documents), bool)
        is_asked[places] = True
        shares: dict[int, dict[Term, float]] = {place: {} for place in places.tolist()}
        for part in self._parts:
            is_open = {
                place for place, own in shares.items() if part.origin in ("query", "passage") or not own
            }
            for place, term, share in part.shares_among(is_asked) if is_open else ():
                if place in is_open:
                    shares[place][term] = shares[place].get(term, 0) + share
        return [self._with_equivalents(shares[place]) for place in places.tolist()]

    def _with_equivalents(self, shares: dict[Term, float]) -> dict[Term, float]:
        others = {
            other: share
            for term, share in shares.items()
            if term.field in FIELDS
            for other in self._equivalents(term)
        }
        return others | shares

    def passage_scores(self, document: int) -> Floats:
        """(passages of the document,) zero for one that has nothing of the query."""
        first, end = self.snapshot.first_passages[document : document + 2].tolist()
        if end - first == 1:
            return np.ones(1)
        own = self._shortlist.first_passages[self._shortlist.place_of(document)]
        if self._passages is not None and (totals := self._passages.totals[own : own + end - first]).any():
            return totals
        # The ranking scored whole documents, so each term's share goes to the passages that have the term.
        shares = {
            term: share for term, share in self.term_shares([document])[0].items() if term.field in FIELDS
        }
        found = Shortlist(self.snapshot, np.array([document])).postings([Sought((term,)) for term in shares])
        gains = np.repeat(list(shares.values()), found.frequencies) * (found.counts / (found.counts + 0.5))
        return sum_by_row(found.numbers, gains, end - first)

    def best_passages(self, document: int) -> list[int]:
        """One at least, best first. Those with an exact phrase of the query come before all others."""
        scores, first = self.passage_scores(document), int(self.snapshot.first_passages[document])
        if len(scores) == 1:
            return [first]
        order = (-scores).argsort(kind="stable")
        if self.phrases:
            holding = filter(self.has_phrase, (order + first).tolist())
            if chosen := list(islice(holding, 1 + _MORE_PLACES)):
                return chosen
        best, *others = order[: 1 + _MORE_PLACES].tolist()
        return [
            first + each
            for each in (best, *others)
            if each == best or scores[each] > _WEAKEST_PLACE * scores[best]
        ]

    def has_phrase(self, passage: int) -> bool:
        return any(phrase.starts_in(passage) for phrase in self.phrases)

    def having_phrase(self, passages: Ints, is_asked: Flags) -> Flags:
        """Of those of the passages that are asked about."""
        having = np.zeros(len(passages), bool)
        for phrase in self.phrases:
            having[is_asked] |= phrase.starting_in(passages[is_asked])
        return having

    def shares(self, document: int, passage: int | None = None) -> tuple[Share, ...]:
        """With a `passage`, its shares take the place of the best passage's."""
        place = self._shortlist.place_of(document)
        parts = [(part, place) for part in self._parts if passage is None or part.origin != "passage"]
        if passage is not None and self._passages is not None:
            parts += [
                (part, int(self._shortlist.passages.searchsorted(passage))) for part in self._passages.parts
            ]
        shares = [
            Share(term.field, part.label(term), score, part.origin)
            for part, number in parts
            for term, score in part.shares_of(number).items()
        ]
        return tuple(sorted(shares, key=lambda share: -share.score))
