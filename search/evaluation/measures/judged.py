"""One topic's ranking with its judgments: all that a measure needs."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from phrasedex.base.arrays import Floats, Ints, bounds_of

NOT_IN_POOL, UNJUDGED = -1, -2  # absent from the qrels; there with a negative grade


class Judged:
    def __init__(
        self,
        grades: Mapping[str, int],
        scores: Mapping[str, float],
        level: int,
        depth: int | None = None,
        judged_only: bool = False,
    ) -> None:
        self.pool: Ints = np.fromiter(grades.values(), np.int64, len(grades))  # every judgment's grade
        if self.pool.min(initial=0) < 0:
            grades = {document: UNJUDGED if grade < 0 else grade for document, grade in grades.items()}
        ranked = _grades_by_rank(grades, scores)[:depth]
        self.grades: Ints = ranked[ranked >= 0] if judged_only else ranked  # by rank
        self.level = level
        self.retrieved = len(self.grades)
        self.relevant = int(np.count_nonzero(self.pool >= level))
        self.hits: Ints = (self.grades >= level).nonzero()[0] + 1  # the ranks of relevant documents

    def hits_within(self, depth: float) -> int:
        return int(self.hits.searchsorted(depth, "right"))

    @cached_property
    def precisions(self) -> Floats:
        """At each hit."""
        return np.arange(1, len(self.hits) + 1) / self.hits

    @cached_property
    def interpolated(self) -> Floats:
        """The best precision at each hit or any later one."""
        return np.maximum.accumulate(self.precisions[::-1])[::-1]

    @cached_property
    def misses_above(self) -> Ints:
        """(retrieved + 1,) documents judged not relevant above each rank."""
        return bounds_of((self.grades >= 0) & (self.grades < self.level))

    def gains(self, by_grade: Mapping[int, float]) -> tuple[Floats, Floats]:
        """The gain at each rank, and the positive gains of the ideal ranking. A grade is its own gain by default."""
        ranked, pool = np.maximum(self.grades, 0).astype(float), np.maximum(self.pool, 0).astype(float)
        for grade, gain in by_grade.items():
            ranked[self.grades == grade] = pool[self.pool == grade] = gain
        return ranked, np.sort(pool[pool > 0])[::-1]

    @cached_property
    def plain_dcg(self) -> tuple[Floats, Floats]:
        ranked, ideal = self.gains({})
        return discounted(ranked), discounted(ideal)


def _grades_by_rank(grades: Mapping[str, int], scores: Mapping[str, float]) -> Ints:
    """Only the judged documents need placing, unless one of them ties; then ids decide."""
    found = [document for document in grades if document in scores]
    ascending = np.sort(np.fromiter(scores.values(), float, len(scores)))
    values = np.array([scores[document] for document in found])
    ends = ascending.searchsorted(values, "right")
    if (ends - ascending.searchsorted(values) > 1).any():
        documents = sorted(zip(scores.values(), scores, strict=True), reverse=True)
        return np.array([grades.get(document, NOT_IN_POOL) for _, document in documents])
    ranked = np.full(len(scores), NOT_IN_POOL)
    ranked[len(scores) - ends] = [grades[document] for document in found]
    return ranked


def discounted(gains: Floats) -> Floats:
    """(ranks + 1,) the discounted gain of the first n ranks."""
    return np.append(0.0, (gains / np.log2(np.arange(len(gains)) + 2)).cumsum())
