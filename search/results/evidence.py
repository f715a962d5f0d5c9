"""Why the hits of one search scored as they did, and where in each document."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, sum_by_row
from phrasedex.models.fields import FIELDS, Term

from ..query.text_phrase import TextPhrase
from ..ranking.scoresheet import Scoresheet
from .places import Place, make_place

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
        self.phrases = phrases
        self.duplicates: Mapping[int, Sequence[int]] = {}  # by a hit, the documents that were folded into it
        self._equivalents = cache(sheet.asked.lookup.equivalents) if sheet.asked else None

    def term_shares(self, document: int) -> dict[Term, float]:
        """Of the query's own terms; of a later stage's only if the document has none."""
        shares: Counter[Term] = Counter()
        for part in self._parts:
            if part.origin in ("query", "passage") or not shares:
                shares.update(part.shares_of(document))
        if self._equivalents is None:
            return dict(shares)
        others = {
            other: share
            for term, share in shares.items()
            if term.field in FIELDS
            for other in self._equivalents(term)
        }
        return {**others, **shares}

    def passage_scores(self, document: int) -> Floats:
        """(passages of the document,) zero for one that has nothing of the query."""
        first, end = self.snapshot.first_passages[document : document + 2].tolist()
        if end - first == 1:
            return np.ones(1)
        if self._passages is not None and self._passages.totals[first:end].any():
            return self._passages.totals[first:end]
        # The ranking scored whole documents, so each term's share goes to the passages that have the term.
        shares = {term: share for term, share in self.term_shares(document).items() if term.field in FIELDS}
        found = self.snapshot.passage_postings(list(shares))
        gains = np.repeat(list(shares.values()), found.frequencies) * (found.counts / (found.counts + 0.5))
        is_own = (found.numbers >= first) & (found.numbers < end)
        return sum_by_row(found.numbers[is_own] - first, gains[is_own], end - first)

    def best_passages(self, document: int) -> list[int]:
        """One at least, best first. Those with an exact phrase of the query come before all others."""
        scores, first = self.passage_scores(document), int(self.snapshot.first_passages[document])
        order = np.argsort(-scores, kind="stable")
        if self.phrases and len(scores) > 1:
            holding = filter(self.has_phrase, (order + first).tolist())
            if chosen := list(islice(holding, 1 + _MORE_PLACES)):
                return chosen
        order = order[: 1 + _MORE_PLACES]
        return list(
            (
                first + order[: max(np.count_nonzero(scores[order] > _WEAKEST_PLACE * scores.max()), 1)]
            ).tolist()
        )

    def has_phrase(self, passage: int) -> bool:
        return any(phrase.starts_in(passage) for phrase in self.phrases)

    def place(self, passage: int, shares: dict[Term, float]) -> Place:
        return make_place(self.snapshot, passage, shares, self.phrases)

    def shares(self, document: int, passage: int | None = None) -> tuple[Share, ...]:
        """With a `passage`, its shares take the place of the best passage's."""
        parts = [(part, document) for part in self._parts if passage is None or part.origin != "passage"]
        if passage is not None and self._passages is not None:
            parts += [(part, passage) for part in self._passages.parts]
        shares = [
            Share(term.field, part.label(term), score, part.origin)
            for part, number in parts
            for term, score in part.shares_of(number).items()
        ]
        return tuple(sorted(shares, key=lambda share: -share.score))
