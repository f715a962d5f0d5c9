"""A query from its text to its hits."""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.snapshot import Snapshot, Term

from .query.syntax import parse_query
from .query.terms import Query, check_length
from .ranking.matcher import Scorer, top_documents
from .ranking.settings import Ranking
from .ranking.stages import Scoring
from .results.hits import Hit, Share
from .results.snippets import Snippet, make_snippet

_LIKE_TERMS = 40
# Later stages reorder hits, so more than the first k must have been checked against exact phrases.
_VERIFIED_FOR_REFINING = 200


class Answer(NamedTuple):
    hits: list[Hit]
    remarks: list[str]  # on how the query was read, or why it found nothing
    text: str = ""  # the query without its syntax

    @property
    def documents(self) -> list[int]:
        """The hits' numbers in the index."""
        return [hit._source[1] for hit in self.hits]


class _Evidence:
    def __init__(self, scoring: Scoring, query: Query | None) -> None:
        self._scoring, self._query, self._snapshot = scoring, query, scoring.scorer.snapshot

    @cached_property
    def _query_labels(self) -> dict[Term, str]:
        return self._query.labels() if self._query else {}

    def _label(self, term: Term) -> str:
        if term in self._query_labels:
            return self._query_labels[term]
        entries = map(self._snapshot.entry, self._scoring.phrase_words.get(term, [term[1]]))
        return " ".join(entry[1] for entry in entries if entry)

    def snippet(self, document: int) -> Snippet:
        """It shows the query's own terms; feedback's only if there are none."""
        shares: Counter[Term] = Counter()
        for origin, scores in self._scoring.parts:
            if origin != "feedback" or not shares:
                shares.update(scores.of_document(document))
        return make_snippet(self._snapshot, document, dict(shares))

    def shares(self, document: int) -> tuple[Share, ...]:
        shares = [
            Share(term[0], self._label(term), score, origin)
            for origin, scores in self._scoring.parts
            for term, score in scores.of_document(document).items()
        ]
        if gain := self._scoring.from_neighbours.get(document):
            shares.append(Share("", "similar hits", gain, "neighbours"))
        if not shares:
            shares.append(Share("", "meets the conditions", float(self._scoring.totals[document])))
        return tuple(sorted(shares, key=lambda share: -share.score))


class Searcher:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.scorer = Scorer(snapshot)

    def score(self, query: Query, ranking: Ranking, allowed: Flags | None = None) -> Scoring:
        scoring = Scoring(self.scorer, ranking, allowed)
        scoring.match(query)
        scoring.refine(query)
        return scoring

    def search(self, text: str, k: int, ranking: Ranking, allowed: Flags | None = None) -> Answer:
        """`text` may use the query syntax. `allowed` narrows the search to some documents."""
        check_depth(k)
        check_length(text)
        parsed = parse_query(text)
        query, remarks = Query.of(parsed.text, self.snapshot.analyzer), list(parsed.remarks)
        has_words = bool(len(query.links))
        if not has_words and all(condition.is_excluded for condition in parsed.conditions):
            reason = (
                "has only function words and punctuation, which are not indexed"
                if text.strip()
                else "is empty"
            )
            return Answer([], [*remarks, f"the query {'only excludes' if parsed.conditions else reason}"])
        if not parsed.conditions:
            scoring = self.score(query, ranking, allowed)
        else:
            from .query.filters import Filter

            conditions = Filter(self.snapshot, parsed.conditions)
            remarks += conditions.remarks
            scoring = Scoring(
                self.scorer, ranking, conditions.allowed & (True if allowed is None else allowed)
            )
            scoring.match(query)
            if not has_words and conditions.is_selective:
                scoring.totals += scoring.allowed
            wanted = max(k, _VERIFIED_FOR_REFINING) if scoring.has_more_stages else k
            scoring.restrict(
                conditions.verified(scoring.totals, wanted) & (True if allowed is None else allowed)
            )
            if has_words:
                scoring.refine(query)
        hits = self.hits(scoring, query, k)
        if not hits:
            remarks.append(
                "no document "
                + ("meets the conditions" if parsed.conditions else "has any of the query's words")
            )
        return Answer(hits, remarks, parsed.text)

    def similar(self, document_id: str, k: int, ranking: Ranking, allowed: Flags | None = None) -> Answer:
        """The documents most like one, by its most characteristic words and phrases."""
        from .ranking.feedback import characteristic_terms

        check_depth(k)
        number = self.snapshot.number_of(document_id)
        expansion = characteristic_terms(
            self.scorer, self.snapshot.passages(np.array([number])), ranking, _LIKE_TERMS
        )
        others = np.arange(self.snapshot.size) != number
        scoring = Scoring(self.scorer, ranking, others if allowed is None else others & allowed)
        scoring.add("query", self.scorer.score(expansion.weights, ranking))
        scoring.phrase_words = expansion.words
        hits = self.hits(scoring, None, k)
        return Answer(hits, [] if hits else ["no other document shares its words"])

    def hits(self, scoring: Scoring, query: Query | None, k: int) -> list[Hit]:
        evidence, hits = _Evidence(scoring, query), []
        for rank, (score, name, document) in enumerate(top_documents(scoring.totals, k, self.snapshot), 1):
            segment, number = self.snapshot.locate(document)
            path = segment.paths[segment.path_numbers[number]]
            hits.append(Hit(rank, name, score, segment.titles[number], path, (evidence, document)))
        return hits


def check_depth(k: int) -> None:
    if not hasattr(k, "__index__") or k < 1:
        raise PhrasedexError(f"k must be a whole number of 1 or more, not {k!r}")
