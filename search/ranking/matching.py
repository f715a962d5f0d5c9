"""Weighted terms to a part of a score, by BM25 or the cosine model.

BM25 measures every field by the document's length in words. For the cosine, a field's weight scales its part
of the dot product and of both squared lengths.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from itertools import accumulate, compress
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints
from phrasedex.indexer.store.postings import Postings
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import TITLE, WORDS, Field, Term

from ..query.acronyms import Glossary
from .formulas import bm25, burstiness, cosine, idf
from .parts import Part
from .passage_statistics import PassageStatistics, relative
from .settings import Ranking, field_weights

_MOST_NORMS = 16  # kept at a time, so that a sweep over settings does not fill memory


class WeightedTerms(NamedTuple):
    weights: dict[Term, float]  # before idf
    label: Callable[[Term], str]
    origin: str = "query"


class Matcher:
    """It keeps what it has worked out about one snapshot's documents."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.glossary = Glossary(snapshot)
        self._norms: dict[object, Floats] = {}

    def idf(self, frequencies: Ints) -> Floats:
        return idf(frequencies, self.snapshot.count)

    @cached_property
    def average_length(self) -> float:
        """Of a document, in words."""
        return int(self.snapshot.lengths(WORDS)[self.snapshot.live].sum()) / max(self.snapshot.count, 1) or 1

    @cached_property
    def relative_lengths(self) -> Floats:
        """(documents,) in words, over the average."""
        return self.snapshot.lengths(WORDS) / self.average_length

    @cached_property
    def relative_title_lengths(self) -> Floats:
        lengths = self.snapshot.lengths(TITLE)
        return relative(lengths, (lengths > 0) & self.snapshot.live)

    @cached_property
    def passages(self) -> PassageStatistics:
        return PassageStatistics(self.snapshot)

    def match(
        self, wanted: WeightedTerms, ranking: Ranking, postings: Postings | None = None, bursty: bool = False
    ) -> Part:
        """With `bursty`, BM25 weighs each word by its burstiness, and other terms by the words' mean."""
        terms, emphasis = list(wanted.weights), 1.0
        postings = postings or self.snapshot.postings(terms)
        sizes, documents = postings.frequencies, postings.numbers
        weights: Floats = self.idf(sizes) * list(wanted.weights.values())
        if ranking.model == "cosine":
            by_field = field_weights(ranking, self.snapshot.fields)
            query_norm = _query_norm(terms, weights, sizes, by_field)
            norms = self._document_norms(by_field)[documents]
            shares = cosine(weights.repeat(sizes), query_norm, postings.counts, norms)
        else:
            if bursty and ranking.burstiness and len(documents):
                weights, emphasis = _favour_bursty(terms, weights, postings, ranking.burstiness)
            counts = postings.counts + ranking.lead_weight * postings.prominence
            shares = bm25(
                weights.repeat(sizes), counts, self.relative_lengths.take(documents), ranking.k1, ranking.b
            )
        return Part(wanted.origin, terms, sizes, documents, shares, wanted.label, emphasis)

    def _document_norms(self, by_field: dict[Field, float]) -> Floats:
        name = tuple(by_field.items())
        norms = self._norms.get(name)
        if norms is None:
            if len(self._norms) > _MOST_NORMS:
                self._norms.clear()
            squares = [weight * self.snapshot.squares(field).astype(np.float64) for field, weight in name]
            norms = self._norms[name] = np.sqrt(np.sum(squares, axis=0))
        return norms


def _query_norm(terms: list[Term], weights: Floats, sizes: Ints, by_field: dict[Field, float]) -> float:
    """A term's weight holds its field's already, which must count once in its square and not twice."""
    by_name = {field.name: weight for field, weight in by_field.items()}
    rows = zip(terms, weights.tolist(), sizes.tolist(), strict=True)
    return math.sqrt(sum(weight**2 / by_name.get(term.field, 1) for term, weight, size in rows if size)) or 1


def _favour_bursty(
    terms: list[Term], weights: Floats, postings: Postings, power: float
) -> tuple[Floats, float]:
    """The raised weights, and the words' mean factor. A query has few terms, so plain Python is quickest."""
    sizes = postings.frequencies.tolist()
    starts = [start for start, size in zip(accumulate(sizes, initial=0), sizes, strict=False) if size]
    uses = iter(np.add.reduceat(postings.counts, starts, dtype=np.intp).tolist())
    factors = [burstiness(size, next(uses), power) if size else 0.0 for size in sizes]
    is_word = [term.field == WORDS.name for term in terms]
    words = [
        (weight, factor)
        for weight, factor in compress(zip(weights.tolist(), factors, strict=True), is_word)
        if factor
    ]
    mean = (
        sum(weight * factor for weight, factor in words) / sum(weight for weight, _ in words)
        if words
        else 1.0
    )
    return weights * [factor if own else mean for factor, own in zip(factors, is_word, strict=True)], mean
