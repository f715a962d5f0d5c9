"""BM25 and the cosine vector-space model, over any weighted terms.

BM25 has Lucene's idf. Cosine is SMART's lnc.ltc: a document weighs a term by 1 + ln tf, a query by that
times idf, and a field's weight scales its part of the dot product and of both squared lengths.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints, bounds_of
from phrasedex.indexer.store.postings import MAX_PROMINENCE, PROMINENCE_BITS
from phrasedex.indexer.store.snapshot import Postings, Snapshot, Term
from phrasedex.models.text.grams import GRAMS

from .settings import Ranking, field_weights

# BM25 has long saturated at a larger tally.
_TALLIES = 1 << 14


class Scores(NamedTuple):
    terms: list[Term]
    postings: Postings
    shares: Floats  # (postings,) what each adds to its document's score
    emphasis: float = 1.0  # by how much burstiness raised the words, on average

    def totals(self, size: int) -> Floats:
        return np.bincount(self.postings.documents, self.shares, size).astype(float, copy=False)

    def scaled(self, factor: float) -> Scores:
        return self._replace(shares=self.shares * factor)

    def of_document(self, document: int) -> dict[Term, float]:
        positions = (self.postings.documents == document).nonzero()[0]
        owners = bounds_of(self.postings.frequencies).searchsorted(positions, "right") - 1
        return {
            self.terms[term]: share
            for term, share in zip(owners.tolist(), self.shares[positions].tolist(), strict=True)
        }


class Scorer:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self._tables: dict[object, Floats] = {}

    def idf(self, frequencies: Ints) -> Floats:
        idf: Floats = np.log((self.snapshot.count + 1) / (frequencies + 0.5))
        return idf

    def score(
        self,
        weights: dict[Term, float],
        ranking: Ranking,
        postings: Postings | None = None,
        bursty: bool = False,
    ) -> Scores:
        """With `bursty`, BM25 weighs each word by its burstiness, and other terms by the words' mean."""
        terms = list(weights)
        frequencies, documents, tallies = postings = postings or self.snapshot.postings(terms)
        count = self.snapshot.count + 1
        # A query has few terms, so plain Python is quicker here than arrays.
        sizes = frequencies.tolist()
        term_weights = [
            weight * math.log(count / (size + 0.5))
            for weight, size in zip(weights.values(), sizes, strict=True)
        ]
        emphasis = 1.0
        if ranking.model == "cosine":
            shares = self._cosine_shares(terms, term_weights, postings, ranking)
        else:
            if bursty and ranking.burstiness and len(documents):
                term_weights, emphasis = _favour_bursty(terms, term_weights, postings, ranking.burstiness)
            counts = self.effective_counts(ranking).take(tallies, mode="clip")
            shares = self.half_points(ranking.k1, ranking.b).take(documents)
            shares += counts
            np.divide(counts, shares, out=shares)
            shares *= np.array([weight * (ranking.k1 + 1) for weight in term_weights]).repeat(frequencies)
        return Scores(terms, postings, shares, emphasis)

    def _cosine_shares(
        self, terms: list[Term], term_weights: list[float], postings: Postings, ranking: Ranking
    ) -> Floats:
        by_field = {**field_weights(ranking), GRAMS: 1.0}

        def vector_lengths() -> Floats:
            squares = [
                weight * self.snapshot.squares(field).astype(np.float64) for field, weight in by_field.items()
            ]
            lengths: Floats = np.sqrt(np.sum(squares, axis=0))
            return lengths

        present = zip(terms, term_weights, postings.frequencies.tolist(), strict=True)
        length = math.sqrt(
            sum(weight**2 / by_field.get(term[0], 1) for term, weight, size in present if size)
        )
        shares: Floats = 1 + np.log(postings.tallies >> PROMINENCE_BITS, dtype=np.float64)
        shares /= self._table(tuple(by_field.items()), vector_lengths)[postings.documents]
        shares *= np.repeat(term_weights, postings.frequencies) / (length or 1)
        return shares

    def _table(self, name: object, compute: Callable[[], Floats]) -> Floats:
        table = self._tables.get(name)
        if table is None:
            if len(self._tables) > 16:  # a sweep over settings must not fill memory
                self._tables.clear()
            table = self._tables[name] = compute()
        return table

    def effective_counts(self, ranking: Ranking) -> Floats:
        """By tally: the count, with each prominent occurrence counted extra."""

        def compute() -> Floats:
            tallies = np.arange(_TALLIES)
            counts: Floats = (tallies >> PROMINENCE_BITS) + ranking.lead_weight * (tallies & MAX_PROMINENCE)
            return counts

        return self._table(ranking.lead_weight, compute)

    def half_points(self, k1: float, b: float) -> Floats:
        """(documents,) the count at which a term earns half its most. Every field uses the length in words."""

        def compute() -> Floats:
            lengths = self.snapshot.lengths("wd")
            average = int(lengths[self.snapshot.live].sum()) / max(self.snapshot.count, 1) or 1
            points: Floats = k1 * (1 - b + b * (lengths / average))
            return points

        return self._table((k1, b), compute)


def burstiness(frequency: Ints | int, uses: Ints | int, power: float) -> Any:
    """A word that recurs in the documents where it occurs is what they are about; "discuss" and "paper" do not."""
    return ((uses + 1) / (frequency + 1)) ** power


def _favour_bursty(
    terms: list[Term], weights: list[float], postings: Postings, power: float
) -> tuple[list[float], float]:
    sizes = postings.frequencies.tolist()
    starts = [start for start, size in zip(accumulate(sizes, initial=0), sizes, strict=False) if size]
    uses = iter(np.add.reduceat(postings.tallies >> PROMINENCE_BITS, starts, dtype=np.intp).tolist())
    factors = [burstiness(size, next(uses), power) if size else 0.0 for size in sizes]
    words = [
        (weight, factor)
        for term, weight, factor in zip(terms, weights, factors, strict=True)
        if term[0] == "wd" and factor
    ]
    mean = (
        sum(weight * factor for weight, factor in words) / sum(weight for weight, _ in words)
        if words
        else 1.0
    )
    raised = [
        weight * (factor if term[0] == "wd" else mean)
        for term, weight, factor in zip(terms, weights, factors, strict=True)
    ]
    return raised, mean


Ranked = tuple[float, str, int]  # score, id and number


def top_documents(totals: Floats, k: int, snapshot: Snapshot) -> list[Ranked]:
    """The best `k` with a positive score. Ties go by id, descending, as trec_eval has them."""
    floor = 0.0
    if len(totals) > 64 * k:
        # At least k documents reach the k-th highest of the blocks' maxima, and few others do.
        floor = np.sort(totals[: len(totals) // (4 * k) * 4 * k].reshape(4 * k, -1).max(axis=1))[-k]
    candidates = (totals >= floor if floor > 0 else totals > 0).nonzero()[0]
    scores = totals[candidates]
    if len(candidates) > k:
        kept = scores >= np.partition(scores, -k)[-k]
        candidates, scores = candidates[kept], scores[kept]
    documents = candidates.tolist()
    ids = map(snapshot.ids.__getitem__ if len(documents) > 100 else snapshot.id_of, documents)
    return sorted(zip(scores.tolist(), ids, documents, strict=True), reverse=True)[:k]


def best_numbers(totals: Floats, k: int, snapshot: Snapshot) -> Ints:
    return np.array([document for _, _, document in top_documents(totals, k, snapshot)], np.intp)
