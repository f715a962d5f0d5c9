"""BM25 and the cosine vector-space model, over any weighted terms.

BM25 has Lucene's idf. Cosine is SMART's lnc.ltc: a document weighs a term by 1 + ln tf, a query by that
times idf, and a field's weight scales its part of the dot product and of both squared lengths.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from phrasedex.indexer.store.snapshot import Postings, Snapshot, Term
from phrasedex.models.arrays import Floats, Ints, bounds_of

from .query import Query
from .ranking import Ranking


class Scores(NamedTuple):
    totals: Floats  # (documents,)
    terms: list[Term]
    postings: Postings
    shares: Floats  # (postings,) what each adds to its document's total

    def of_document(self, document: int) -> dict[Term, float]:
        positions = (self.postings.documents == document).nonzero()[0]
        owners = bounds_of(self.postings.frequencies).searchsorted(positions, "right") - 1
        return {
            self.terms[term]: share
            for term, share in zip(owners.tolist(), self.shares[positions].tolist(), strict=True)
        }


def query_weights(query: Query, ranking: Ranking) -> dict[Term, float]:
    """Each term's weight before idf."""
    is_cosine = ranking.model == "cosine"
    return {
        (field, key): weight * (1 + math.log(count) if is_cosine else count)
        for field, weight in ranking.field_weights().items()
        for key, count in query.counts(field).items()
    }


class Scorer:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._norms: dict[object, Floats] = {}

    def idf(self, frequencies: Ints) -> Floats:
        idf: Floats = np.log((self._snapshot.count + 1) / (frequencies + 0.5))
        return idf

    def score(self, weights: dict[Term, float], ranking: Ranking) -> Scores:
        terms = list(weights)
        postings = self._snapshot.postings(terms)
        frequencies, documents, counts = postings
        term_weights = self.idf(frequencies) * list(weights.values())
        if ranking.model == "bm25":
            shares = self._saturation_points(ranking.k1, ranking.b)[documents]
            shares += counts
            np.divide(counts, shares, out=shares)
            term_weights *= ranking.k1 + 1
        else:
            field_weights = ranking.field_weights()
            shares = (1 + np.log(counts, dtype=np.float64)) / self._vector_lengths(field_weights)[documents]
            squares = term_weights**2 / [field_weights[field] for field, _ in terms]
            term_weights /= math.sqrt(squares[frequencies > 0].sum()) or 1
        shares *= term_weights.repeat(frequencies)
        return Scores(np.bincount(documents, shares, self._snapshot.size), terms, postings, shares)

    def _remember(self, name: object, norms: Floats) -> Floats:
        if len(self._norms) > 8:  # a sweep over settings must not fill memory
            self._norms.clear()
        self._norms[name] = norms
        return norms

    def _saturation_points(self, k1: float, b: float) -> Floats:
        """(documents,) the count at which a term earns half its most. Every field uses the length in words."""
        if (known := self._norms.get((k1, b))) is not None:
            return known
        lengths = self._snapshot.lengths("wd")
        average = int(lengths[self._snapshot.live].sum()) / max(self._snapshot.count, 1) or 1
        return self._remember((k1, b), k1 * (1 - b + b * (lengths / average)))

    def _vector_lengths(self, field_weights: dict[str, float]) -> Floats:
        name = tuple(field_weights.items())
        if (known := self._norms.get(name)) is not None:
            return known
        squares = [weight * self._snapshot.squares(field).astype(np.float64) for field, weight in name]
        return self._remember(name, np.sqrt(np.sum(squares, axis=0)))


def top_documents(totals: Floats, k: int, snapshot: Snapshot) -> list[tuple[float, str, int]]:
    """Score, id and number of the best `k`. Ties go by id, descending, as trec_eval has them."""
    if len(totals) > 64 * k:
        # The k-th best of a sample is a floor for the k-th best of all, and leaves few to look at.
        sample = totals[::8]
        floor = np.partition(sample, -k)[-k]
        candidates = (totals >= floor if floor > 0 else totals > 0).nonzero()[0]
    else:
        candidates = (totals > 0).nonzero()[0]
    scores = totals[candidates]
    if len(candidates) > k:
        kept = scores >= np.partition(scores, -k)[-k]
        candidates, scores = candidates[kept], scores[kept]
    documents = candidates.tolist()
    ids = map(snapshot.ids.__getitem__ if len(documents) > 200 else snapshot.id_of, documents)
    return sorted(zip(scores.tolist(), ids, documents, strict=True), reverse=True)[:k]
