"""Weighted terms to a part of a score, by BM25 or the cosine model.

BM25 measures every field by the document's length in words. For the cosine, a field's weight scales its part
of the dot product and of both squared lengths.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints
from phrasedex.indexer.store.postings import Postings
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.term_lists import Sought
from phrasedex.models.fields import TITLE, WORDS, Field, Term

from ..query.acronyms import Glossary
from .ceilings import Ceiling, Cosine, Saturating
from .formulas import bm25, burstiness, cosine, idf
from .list_counts import ListCounts
from .parts import Part
from .settings import Ranking, field_weights


class WeightedTerms(NamedTuple):
    weights: dict[Term, float]  # before idf
    label: Callable[[Term], str]
    origin: str = "query"


class Matcher:
    """It keeps what it has worked out about one snapshot's documents. Deleted ones are left out."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.glossary = Glossary(snapshot)
        self._label_averages: dict[Field, float] = {}

    def idf(self, frequencies: Ints) -> Floats:
        return idf(frequencies, self.snapshot.count)

    def passage_idf(self, frequencies: Ints) -> Floats:
        return idf(frequencies, self.passage_count)

    @cached_property
    def _words(self) -> int:
        return _total(self.snapshot.lengths(WORDS), self.snapshot.live)

    @cached_property
    def passage_count(self) -> int:
        return _total(self.snapshot.column("passage_counts"), self.snapshot.is_read)

    @cached_property
    def average_length(self) -> float:
        """Of a document, in words."""
        return self._words / max(self.snapshot.count, 1) or 1

    @cached_property
    def average_passage_length(self) -> float:
        return self._words / max(self.passage_count, 1) or 1

    def average_label_length(self, field: Field) -> float:
        """Among the documents that have a title, or the passages that have such a label."""
        if field not in self._label_averages:
            snapshot = self.snapshot
            sizes = snapshot.lengths(field) if field is TITLE else snapshot.label_sizes(field)
            if snapshot.deleted:
                sizes = sizes[snapshot.live if field is TITLE else snapshot.live_passages]
            self._label_averages[field] = int(sizes.sum()) / max(int(np.count_nonzero(sizes)), 1) or 1
        return self._label_averages[field]

    def relative_lengths(self, documents: Ints) -> Floats:
        """In words, over the average."""
        return self.snapshot.lengths(WORDS).take(documents) / self.average_length

    def relative_passage_lengths(self, passages: Ints) -> Floats:
        return self.snapshot.passage_lengths.take(passages) / self.average_passage_length


def _total(values: Ints, counted: Flags) -> int:
    return int(values.sum()) - int(values[~counted].sum())


class Match:
    """Some terms, weighed by how common they are. With `bursty`, BM25 weighs words by their burstiness too."""

    def __init__(
        self,
        matcher: Matcher,
        wanted: WeightedTerms,
        ranking: Ranking,
        counts: ListCounts,
        bursty: bool = False,
    ) -> None:
        self._matcher, self.wanted, self._ranking, self.counts = matcher, wanted, ranking, counts
        terms, self.emphasis, self._query_norm = list(wanted.weights), 1.0, 1.0
        self._weights: Floats = matcher.idf(counts.documents) * list(wanted.weights.values())
        if ranking.model == "cosine":
            by_name = {
                field.name: weight
                for field, weight in field_weights(ranking, matcher.snapshot.fields).items()
            }
            self._query_norm = _query_norm(terms, self._weights, counts.documents, by_name)
            self.curve: Cosine | Saturating = Cosine(tuple(by_name.items()))
            return
        self.curve = Saturating(
            "document", WORDS.name, matcher.average_length, ranking.k1, ranking.b, ranking.lead_weight
        )
        if bursty and ranking.burstiness and counts.documents.any():
            self._weights, self.emphasis = _favour_bursty(terms, self._weights, counts, ranking.burstiness)

    def ceilings(self, sought: Sequence[Sought], factor: float = 1.0) -> list[Ceiling]:
        weights = (self._weights * (factor / self._query_norm)).tolist()
        rows = compress(zip(sought, weights, strict=True), self.counts.documents.tolist())
        return [Ceiling(each, self.curve, weight) for each, weight in rows]

    def part(self, postings: Postings, documents: Ints) -> Part:
        """`postings` are by document, numbered by their places among `documents`."""
        ranking, weights, numbers = (
            self._ranking,
            self._weights.repeat(postings.frequencies),
            postings.numbers,
        )
        if isinstance(self.curve, Cosine):
            norms = self.curve.norms(self._matcher.snapshot, documents).take(numbers)
            shares = cosine(weights, self._query_norm, postings.counts, norms)
        else:
            counts = postings.counts + ranking.lead_weight * postings.prominence
            shares = bm25(
                weights,
                counts,
                self._matcher.relative_lengths(documents).take(numbers),
                ranking.k1,
                ranking.b,
            )
        return Part(
            self.wanted.origin,
            list(self.wanted.weights),
            postings.frequencies,
            numbers,
            shares,
            self.wanted.label,
        )


def _query_norm(terms: list[Term], weights: Floats, sizes: Ints, by_name: dict[str, float]) -> float:
    """A term's weight holds its field's already, which must count once in its square and not twice."""
    rows = zip(terms, weights.tolist(), sizes.tolist(), strict=True)
    return math.sqrt(sum(weight**2 / by_name.get(term.field, 1) for term, weight, size in rows if size)) or 1


def _favour_bursty(
    terms: list[Term], weights: Floats, counts: ListCounts, power: float
) -> tuple[Floats, float]:
    """The raised weights, and the words' mean factor, which other terms get. A query has few terms, so no arrays."""
    rows = zip(counts.documents.tolist(), counts.uses.tolist(), strict=True)
    factors = [burstiness(size, uses, power) if size else 0.0 for size, uses in rows]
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
