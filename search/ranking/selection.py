"""Finding the documents with the highest sums of ceilings, by Turtle and Flood's MaxScore in array form.

Lists are added up one at a time, those that can add most first. Once the rest together cannot lift a new document above
those already found, they are only searched for the documents that still have a chance.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints
from phrasedex.indexer.store.segment_set import SegmentSet, Span
from phrasedex.indexer.store.term_lists import TermList

from .ceilings import Ceiling, Curve, unit_shares
from .sums import Sums

_SHORT = 1500  # postings; such lists are added up together, whatever they can add
_PROBE_COST = 1.5  # asking a list about one document, beside adding one of its postings
_SHRINKAGE = 0.8  # of what the remaining lists can add, from one look at the sums to the next
_MARGIN = 1e-3  # far more than sums in single precision can be out by
_LEAST_WEIGHT = 1e-20  # which single precision still holds


class Selection(NamedTuple):
    documents: Ints  # in order
    sums: Floats  # (documents,)
    cut: float  # all the others' sums are below it; 0 if there are no others

    @property
    def ceiling(self) -> float:
        """No document that was left out scores more."""
        return self.cut * (1 + _MARGIN / 2)


class _Bound(NamedTuple):
    """All the ceilings of one list."""

    most: float
    found: TermList
    parts: list[tuple[float, Floats]]  # a weight, and (documents,) shares

    @property
    def documents(self) -> Ints:
        return self.found.documents.numbers

    def add_to(self, values: Floats, documents: Ints, size: int) -> None:
        places = self.found.holding(self.found.documents, documents, size)
        values[places] += self.shares(
            self.documents.searchsorted(documents.take(places).astype(self.documents.dtype))
        )

    def shares(self, positions: Ints | None = None) -> Floats:
        first, *others = (
            weight * (each if positions is None else each.take(positions)) for weight, each in self.parts
        )
        return sum(others, first)


def select(
    segments: SegmentSet,
    ceilings: Sequence[Ceiling],
    depth: int | None,
    allowed: Flags | None,
    floor: float = 0.0,
) -> Selection:
    """At least the `depth` best that are allowed, with all that tie with them; or with no depth, all that match.

    `floor` is a sum that so many are known to reach.
    """

    def task_for(span: Span) -> partial[Selection]:
        return partial(
            _select_among, ceilings, depth, None if allowed is None else allowed[span.documents], floor
        )

    shares = segments.spread(task_for)
    if len(shares) == 1:
        return shares[0]
    documents = [
        each.documents + span.documents.start for each, span in zip(shares, segments.spans, strict=True)
    ]
    sums = np.concatenate([each.sums for each in shares])
    cut = max(_cut_of(sums, depth, 0), *(each.cut for each in shares))
    return Selection(np.concatenate(documents)[sums >= cut], sums[sums >= cut], cut)


def _cut_of(sums: Floats, depth: int | None, cut: float) -> float:
    """The cut, raised to just under the `depth`-th highest of some documents' sums."""
    if depth is None or len(sums := sums[sums > cut]) <= depth:
        return cut
    sums.partition(-depth)
    return max(cut, float(sums[-depth]) * (1 - _MARGIN))


def _bounds(segments: SegmentSet, ceilings: Sequence[Ceiling]) -> list[_Bound]:
    by_curve: defaultdict[Curve, list[tuple[TermList, float]]] = defaultdict(list)
    for ceiling, found in zip(ceilings, segments.term_lists([each.sought for each in ceilings]), strict=True):
        if len(found.documents.numbers):
            by_curve[ceiling.curve].append((found, max(ceiling.weight, _LEAST_WEIGHT)))
    bounds: dict[TermList, _Bound] = {}
    for curve, weighted in by_curve.items():
        lists = [found for found, _ in weighted]
        for (found, weight), (shares, most) in zip(
            weighted, unit_shares(segments, lists, curve), strict=True
        ):
            earlier = bounds.get(found) or _Bound(0.0, found, [])
            bounds[found] = _Bound(earlier.most + weight * most, found, [*earlier.parts, (weight, shares)])
    return sorted(bounds.values(), key=lambda each: -each.most)


def _select_among(
    ceilings: Sequence[Ceiling], depth: int | None, allowed: Flags | None, floor: float, segments: SegmentSet
) -> Selection:
    bounds, sums, cut = _bounds(segments, ceilings), Sums(segments.size, allowed), floor * (1 - _MARGIN)
    if short := [each for each in bounds if len(each.documents) <= _SHORT]:
        sums.add(
            np.concatenate([each.documents for each in short]),
            np.concatenate([each.shares() for each in short]),
        )
    long = [each for each in bounds if len(each.documents) > _SHORT]
    # What the lists from each one on can add.
    rests = [*accumulate((each.most for each in reversed(long)), initial=0.0)][::-1]

    added, next_look, highest = 0, math.inf, sum(each.most for each in short)
    while True:
        # A look at the sums costs as much as a list. So it waits until it may end this, and until the rest has shrunk.
        if rests[added] <= min(next_look, max(highest, cut)):
            cut, next_look = _cut_of(sums.above(cut)[1], depth, cut), _SHRINKAGE * rests[added]
            if rests[added] < cut or added == len(long):
                documents, values = sums.above(max(cut - rests[added], 0) * (1 - _MARGIN))
                if _is_worth_probing(len(documents), long[added:]):
                    break
        sums.add(long[added].documents, long[added].shares())
        highest, added = highest + long[added].most, added + 1
    for bound, rest in zip(long[added:], rests[added + 1 :], strict=True):
        bound.add_to(values, documents, segments.size)
        cut = _cut_of(values, depth, cut)
        kept = (values >= cut - rest).nonzero()[0]
        documents, values = documents.take(kept), values.take(kept)
    cut = _cut_of(values, depth, cut)
    return Selection(documents[values >= cut], values[values >= cut], cut)


def _is_worth_probing(candidates: int, remaining: Sequence[_Bound]) -> bool:
    return _PROBE_COST * candidates * len(remaining) <= sum(len(each.documents) for each in remaining)
