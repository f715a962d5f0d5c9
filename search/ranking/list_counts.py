"""What a ranking must know of whole lists before it scores anything. Shares of the index add theirs up."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Ints
from phrasedex.indexer.store.segment_set import SegmentSet
from phrasedex.indexer.store.term_lists import Sought, TermList

_WORTH_BOTH_BITS = 1 / 50  # two lists that have this share of all passages are compared by their bits alone


class ListCounts(NamedTuple):
    """(lists,) without deleted documents."""

    passages: Ints
    documents: Ints
    uses: Ints

    def between(self, first: int, end: int) -> ListCounts:
        return ListCounts(self.passages[first:end], self.documents[first:end], self.uses[first:end])


def _counts(sought: Sequence[Sought], segments: SegmentSet) -> Ints:
    rows = [
        (len(each.passages.numbers), len(each.documents.numbers), each.uses)
        for each in segments.term_lists(sought)
    ]
    return np.array(rows, np.intp).reshape(-1, 3).T


def count_lists(segments: SegmentSet, sought: Sequence[Sought]) -> ListCounts:
    first, *others = segments.spread(lambda _: partial(_counts, sought))
    return ListCounts(*sum(others, first))


def _in_both(one: TermList, other: TermList, size: int) -> int:
    shorter, longer = sorted((one, other), key=lambda each: len(each.passages.numbers))
    if len(shorter.passages.numbers) < _WORTH_BOTH_BITS * size:
        return len(longer.holding(longer.passages, shorter.passages.numbers, size))
    both: Array = shorter.bits(shorter.passages, size) & longer.bits(longer.passages, size)
    return int(np.count_nonzero(np.unpackbits(both)))


def _together(pairs: Sequence[tuple[Sought, Sought]], segments: SegmentSet) -> list[int]:
    return [
        _in_both(one, other, segments.passage_bases[-1]) for one, other in map(segments.term_lists, pairs)
    ]


def count_together(segments: SegmentSet, pairs: Sequence[tuple[Sought, Sought]]) -> list[int]:
    """For each two lists, the passages that are in both."""
    return list(map(sum, zip(*segments.spread(lambda _: partial(_together, pairs)), strict=True)))
