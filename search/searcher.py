"""A query from its text to its hits."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from phrasedex.indexer.store.snapshot import Snapshot, Term
from phrasedex.models.errors import PhrasedexError

from .hits import Hit, Share
from .query import Query
from .ranking import Ranking
from .scoring import Scorer, Scores, query_weights, top_documents
from .snippets import Snippet, make_snippet


class Answer(NamedTuple):
    hits: list[Hit]
    remarks: list[str]  # on how the query was read, or why it found nothing


class _Evidence:
    def __init__(self, snapshot: Snapshot, query: Query, scores: Scores) -> None:
        self._snapshot, self._query, self._scores = snapshot, query, scores

    @cached_property
    def _labels(self) -> dict[Term, str]:
        return self._query.labels()

    def snippet(self, document: int) -> Snippet:
        return make_snippet(self._snapshot, document, self._scores.of_document(document))

    def shares(self, document: int) -> tuple[Share, ...]:
        shares = (
            Share(term[0], self._labels[term], score)
            for term, score in self._scores.of_document(document).items()
        )
        return tuple(sorted(shares, key=lambda share: -share.score))


class Searcher:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self._scorer = Scorer(snapshot)

    def rank(self, query: Query, k: int, ranking: Ranking) -> dict[str, float]:
        """Scores by id, best first."""
        scores = self._scorer.score(query_weights(query, ranking), ranking)
        return {name: score for score, name, _ in top_documents(scores.totals, k, self.snapshot)}

    def search(self, text: str, k: int, ranking: Ranking) -> Answer:
        check_depth(k)
        query = Query.of(text, self.snapshot.analyzer)
        if not len(query.words.keys):
            reason = (
                "has only function words and punctuation, which are not indexed"
                if text.strip()
                else "is empty"
            )
            return Answer([], [f"the query {reason}"])
        scores = self._scorer.score(query_weights(query, ranking), ranking)
        evidence = _Evidence(self.snapshot, query, scores)
        hits = []
        for rank, (score, name, document) in enumerate(top_documents(scores.totals, k, self.snapshot), 1):
            segment, number = self.snapshot.locate(document)
            path = segment.paths[segment.path_numbers[number]]
            hits.append(Hit(rank, name, score, segment.titles[number], path, (evidence, document)))
        return Answer(hits, [] if hits else ["no document has any of the query's words"])


def check_depth(k: int) -> None:
    if not hasattr(k, "__index__") or k < 1:
        raise PhrasedexError(f"k must be a whole number of 1 or more, not {k!r}")
