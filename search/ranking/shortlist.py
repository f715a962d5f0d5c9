"""The documents that a query scores in full. They and their passages are numbered afresh, from 0."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from phrasedex.base.arrays import Ints, bounds_of, find, ranges
from phrasedex.indexer.store.postings import NO_POSTINGS, Postings
from phrasedex.indexer.store.segment_set import SegmentSet, Span
from phrasedex.indexer.store.term_lists import Listed, Sought


class Shortlist:
    def __init__(self, segments: SegmentSet, documents: Ints) -> None:
        self._segments = segments
        self.documents = documents  # (documents,) their numbers in the index, in order
        self.passage_counts: Ints = segments.column("passage_counts").take(documents).astype(np.intp)
        self.first_passages = bounds_of(self.passage_counts)  # (documents + 1,) bounds, in its own passages
        # (passages,) their numbers in the index
        self.passages = ranges(segments.first_passages.take(documents), self.passage_counts)
        self.is_flat = len(self.passages) == len(documents)

    @cached_property
    def passage_documents(self) -> Ints:
        """(passages,) each one's document, among its own."""
        return np.arange(len(self.documents)).repeat(self.passage_counts)

    def place_of(self, document: int) -> int:
        """Of one of its documents, from its number in the index."""
        return int(self.documents.searchsorted(document))

    def by_document(self, postings: Postings) -> Postings:
        return postings if self.is_flat else postings.summed(self.passage_documents)

    def postings(self, sought: Sequence[Sought]) -> Postings:
        """By its own passages."""
        if not (sought and len(self.documents)):
            return NO_POSTINGS._replace(frequencies=np.zeros(len(sought), np.intp))

        def task_for(span: Span) -> partial[Postings]:
            first, end = self.passages.searchsorted([span.passages.start, span.passages.stop]).tolist()
            return partial(_postings_at, sought, self.passages[first:end] - span.passages.start, first)

        shares = self._segments.spread(task_for)
        return shares[0] if len(shares) == 1 else _interleaved(shares)


def _postings_at(sought: Sequence[Sought], passages: Ints, first: int, segments: SegmentSet) -> Postings:
    """The passages are numbered by their places, which count from `first`."""
    wanted = passages.astype(segments.number_type)
    lists = [_near(each.passages, wanted) for each in segments.term_lists(sought)]
    numbers, counts, prominence = map(np.concatenate, zip(*lists, strict=True))
    places, is_wanted = find(wanted, numbers)
    found = Postings(np.array([len(each.numbers) for each in lists]), places + first, counts, prominence)
    return found.select(is_wanted)


def _near(listed: Listed, passages: Ints) -> Listed:
    """All of a short list, or what a long one has of the passages."""
    if len(listed.numbers) <= 2 * len(passages):
        return listed
    positions = listed.numbers.searchsorted(passages)
    positions = positions[listed.numbers.take(positions, mode="clip") == passages]
    return Listed(
        listed.numbers.take(positions), listed.counts.take(positions), listed.prominence.take(positions)
    )


def _interleaved(shares: Sequence[Postings]) -> Postings:
    """Each term's lists from all the shares as one."""
    joined, sizes = Postings.concatenate(shares), np.array([each.frequencies for each in shares])
    order = ranges(bounds_of(joined.frequencies)[:-1].reshape(sizes.shape).T.ravel(), sizes.T.ravel())
    return Postings(sizes.sum(axis=0), *(column.take(order) for column in joined[1:]))
