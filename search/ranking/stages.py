"""Scoring a query in stages. Every stage adds parts, so a score can always be told as their sum."""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints
from phrasedex.indexer.store.snapshot import Term

from ..query.terms import Query
from .matcher import Scorer, Scores, best_numbers
from .settings import Ranking


class Scoring:
    """`totals` is zero for a document that `allowed` rules out."""

    def __init__(self, scorer: Scorer, ranking: Ranking, allowed: Flags | None = None) -> None:
        self.scorer, self.ranking, self.allowed = scorer, ranking, allowed
        self.parts: list[tuple[str, Scores]] = []  # by origin
        self.phrase_words: dict[Term, tuple[int, ...]] = {}  # of phrases that are not the query's own
        self.from_neighbours: dict[int, float] = {}
        self.totals: Floats = np.zeros(0)

    def add(self, origin: str, scores: Scores) -> None:
        totals = scores.totals(self.scorer.snapshot.size)
        if self.allowed is not None:
            totals *= self.allowed
        self.totals = self.totals + totals if self.parts else totals
        self.parts.append((origin, scores))

    def restrict(self, allowed: Flags) -> None:
        self.allowed = allowed
        self.totals = self.totals * allowed

    def _scale(self, factor: float) -> None:
        self.totals = self.totals * factor
        self.parts = [(origin, scores.scaled(factor)) for origin, scores in self.parts]

    def _best(self, k: int) -> Ints:
        return best_numbers(self.totals, k, self.scorer.snapshot)

    def match(self, query: Query) -> None:
        """The first stage: the query's words and phrases."""
        self.add("query", self.scorer.score(query.weights(self.ranking), self.ranking, bursty=True))

    @property
    def has_more_stages(self) -> bool:
        ranking = self.ranking
        weights = (
            ranking.adjacent_weight,
            ranking.window_weight,
            ranking.neighbour_weight,
        )
        return any(weights) or ranking.feedback != "none"

    def refine(self, query: Query) -> None:
        """The other stages, each imported only if the ranking asks for it."""
        ranking = self.ranking
        if (
            (ranking.adjacent_weight or ranking.window_weight)
            and len(query.neighbours())
            and self.totals.any()
        ):
            self._add_proximity(query)
        if ranking.feedback != "none" and self.totals.any():
            self._add_feedback(query)
        if ranking.neighbour_weight and self.totals.any():
            self._add_neighbours()

    def _add_proximity(self, query: Query) -> None:
        from .proximity import POOL, proximity_terms

        weights, postings = proximity_terms(self.scorer.snapshot, query, self._best(POOL), self.ranking)
        scores = self.scorer.score(weights, self.ranking, postings)
        # Cosine has made these terms a unit vector of their own, so their weight is applied again.
        self.add(
            "query",
            scores.scaled(
                max(weights.values()) if self.ranking.model == "cosine" else self.parts[0][1].emphasis
            ),
        )

    def _add_feedback(self, query: Query) -> None:
        from .feedback import METHODS, Sample

        ranking, snapshot, method = self.ranking, self.scorer.snapshot, METHODS[self.ranking.feedback]
        documents = self._best(ranking.feedback_documents)
        sample = Sample(documents, self.totals[documents], snapshot.passages(documents))
        expansion = method.expand(self.scorer, sample, ranking, ranking.feedback_terms or method.terms)
        scores = self.scorer.score(expansion.weights, ranking)
        if not len(scores.shares):
            return
        if ranking.feedback == "focused":  # its best document scores as the query's best does
            scale = self.totals.max() / scores.totals(snapshot.size).max()
        else:  # its terms weigh as much together as the query's words do
            scale = 1 if ranking.model == "cosine" else len(query.links) * self.parts[0][1].emphasis
        share = (
            method.weight(len(query.links)) if ranking.feedback_weight is None else ranking.feedback_weight
        )
        self._scale(1 - share)
        self.add("feedback", scores.scaled(share * scale))
        self.phrase_words |= expansion.words

    def _add_neighbours(self) -> None:
        from .neighbours import POOL, neighbour_scores

        documents = self._best(POOL)
        gains = self.ranking.neighbour_weight * neighbour_scores(
            self.scorer, documents, self.totals[documents]
        )
        self._scale(1 - self.ranking.neighbour_weight)
        self.totals[documents] += gains
        self.from_neighbours = dict(zip(documents.tolist(), gains.tolist(), strict=True))
