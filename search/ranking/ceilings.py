"""The most that each list can add to each document's score. By these a search skips what cannot win."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints, bounds_of
from phrasedex.base.batching import batched
from phrasedex.indexer.store.segment_set import SegmentSet
from phrasedex.indexer.store.term_lists import Listed, Sought, TermList
from phrasedex.models.fields import FIELDS, TITLE, WORDS

from .formulas import bm25, cosine, vector_lengths

_MOST_CURVES = 4  # whose shares a list keeps, so that a sweep over settings does not fill memory
_POSTINGS_AT_ONCE = 50_000


class Curve:
    """From postings to their shares of a score, for a term of weight 1. It holds no array, so it can go to a worker."""

    is_by_passage = False  # a document then gets the share of its best passage

    def shares(self, segments: SegmentSet, found: Listed) -> Floats:
        raise NotImplementedError


@dataclass(frozen=True)
class Saturating(Curve):
    """BM25, by the length of a document's or a passage's text, or of one of their other fields."""

    unit: Literal["document", "passage"]
    field: str
    average: float
    k1: float
    b: float
    lead_weight: float = 0.0
    counts_once: bool = False
    # Of a document of many passages, the best one has this share and the whole the rest. None gives this curve all.
    passage_weight: float | None = None

    @property
    def is_by_passage(self) -> bool:  # type: ignore[override]
        return self.unit == "passage"

    def shares(self, segments: SegmentSet, found: Listed) -> Floats:
        field = FIELDS[self.field]
        if self.unit == "document":
            lengths = segments.lengths(field)
        else:
            lengths = segments.passage_lengths if field is WORDS else segments.label_sizes(field)
        single = np.float32
        counts = (
            np.ones(1, single)
            if self.counts_once
            else found.counts + single(self.lead_weight) * found.prominence
        )
        shares = bm25(
            single(1),
            counts.astype(single),
            lengths.take(found.numbers) / single(self.average),
            self.k1,
            self.b,
        )
        if self.passage_weight is None or (segments.is_flat and self.unit == "document"):
            return shares
        documents = (
            found.numbers if self.unit == "document" else segments.passage_documents.take(found.numbers)
        )
        share = self.passage_weight * (1 - single(1) / segments.column("passage_counts").take(documents))
        scaled: Floats = shares * (1 - share if self.unit == "document" else share)
        return scaled


@dataclass(frozen=True)
class Covering(Curve):
    """The share of a title's words."""

    def shares(self, segments: SegmentSet, found: Listed) -> Floats:
        shares: Floats = found.counts / segments.lengths(TITLE).take(found.numbers)
        return shares


@dataclass(frozen=True)
class Cosine(Curve):
    field_weights: tuple[tuple[str, float], ...]

    def norms(self, segments: SegmentSet, documents: Ints) -> Floats:
        squares = [
            (weight, segments.squares(FIELDS[name]).take(documents)) for name, weight in self.field_weights
        ]
        return vector_lengths(squares)

    def shares(self, segments: SegmentSet, found: Listed) -> Floats:
        return cosine(np.ones(1), 1, found.counts, self.norms(segments, found.numbers))


class Ceiling(NamedTuple):
    sought: Sought
    curve: Curve
    weight: float
    makes_hits: bool = True  # a document that is in this list alone has a score


class UnitShares(NamedTuple):
    """What a curve gives each document of a list."""

    shares: Floats  # (documents of the list,) float32
    most: float


def unit_shares(segments: SegmentSet, lists: Sequence[TermList], curve: Curve) -> list[UnitShares]:
    """None of the lists may be empty. They keep their shares for the next query."""
    known = [each.derived.get(curve) for each in lists]
    sizes = [(nth, len(lists[nth].passages.numbers)) for nth, found in enumerate(known) if found is None]
    for missing in batched(sizes, _POSTINGS_AT_ONCE):
        for nth, found in zip(
            missing, _work_out(segments, [lists[nth] for nth in missing], curve), strict=True
        ):
            if len(lists[nth].derived) > _MOST_CURVES:
                lists[nth].derived.clear()
            known[nth] = lists[nth].derived[curve] = found
    return list(filter(None, known))


def _work_out(segments: SegmentSet, lists: Sequence[TermList], curve: Curve) -> list[UnitShares]:
    own = [each.passages if curve.is_by_passage else each.documents for each in lists]
    found = Listed._make(map(np.concatenate, zip(*own, strict=True)))
    shares = curve.shares(segments, found).astype(np.float32, copy=False)
    bounds = bounds_of([len(each.documents.numbers) for each in lists])
    if len(shares) > bounds[-1]:
        documents = segments.passage_documents.take(found.numbers)
        is_first = np.ones(len(documents), bool)
        is_first[1:] = documents[1:] != documents[:-1]
        is_first[bounds_of([len(each.numbers) for each in own])[:-1]] = True
        shares = np.maximum.reduceat(shares, is_first.nonzero()[0])
    mosts = np.maximum.reduceat(shares, bounds[:-1]).tolist()
    return [
        UnitShares(shares[start:end], most)
        for (start, end), most in zip(pairwise(bounds.tolist()), mosts, strict=True)
    ]
