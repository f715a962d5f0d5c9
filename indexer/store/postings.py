"""Postings: for each term, the passages or documents that hold it, with its count and its prominence in each.

Prominence runs from 0 to 3: one for each occurrence in the title, and one for each among the document's first words.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import NO_INTS, Flags, Ints, bounds_of, find, lengths_of, ranges

PASSAGE_BITS = 20  # which bounds the passages of a segment
PROMINENCE_BITS, MAX_PROMINENCE = 2, 3


class Postings(NamedTuple):
    """The lists of several terms, end to end, by passage or by document."""

    frequencies: Ints  # (terms,) the length of each list
    numbers: Ints  # (postings,) of the passage or document
    counts: Ints  # (postings,) of the term in it
    prominence: Ints  # (postings,) how often it is in the title or the first words, from 0 to 3

    @classmethod
    def concatenate(cls, parts: Sequence[Postings]) -> Postings:
        if len(parts) < 2:
            return parts[0] if parts else NO_POSTINGS
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def select(self, kept: Flags) -> Postings:
        positions = kept.nonzero()[0]
        frequencies = lengths_of(positions.searchsorted(bounds_of(self.frequencies)))
        return Postings(frequencies, *(column.take(positions) for column in self[1:]))

    def between(self, first: int, end: int) -> Postings:
        """The lists of some consecutive terms."""
        frequencies = self.frequencies.tolist()
        own = slice(sum(frequencies[:first]), sum(frequencies[:end]))
        return Postings(
            self.frequencies[first:end], self.numbers[own], self.counts[own], self.prominence[own]
        )

    def of_terms(self, kept: Flags) -> Postings:
        positions = ranges(bounds_of(self.frequencies)[:-1][kept], self.frequencies[kept])
        return Postings(self.frequencies[kept], *(column.take(positions) for column in self[1:]))

    def merged(self, groups: Ints) -> Postings:
        """Each group of consecutive lists becomes one. `groups` are bounds, in lists. It sorts in place."""
        bounds = bounds_of(self.frequencies)[groups]
        joined = self._replace(frequencies=lengths_of(bounds))
        mixed = (lengths_of(bounds_of(self.frequencies > 0)[groups]) > 1).nonzero()[0].tolist()
        for start, end in (bounds[each : each + 2].tolist() for each in mixed):
            # This sort is quick for runs that are sorted already.
            order = self.numbers[start:end].argsort(kind="stable")
            for column in self[1:]:
                column[start:end] = column[start:end].take(order)
        return joined.without_repeats(np.maximum) if mixed else joined

    def counts_at(self, other: Postings, size: int) -> Ints:
        """These lists' count for each posting of as many other lists, or 0. All numbers are below `size`."""
        own, wanted = (
            each.numbers + (np.arange(len(each.frequencies)) * size).repeat(each.frequencies)
            for each in (self, other)
        )
        positions, found = find(own, wanted)
        counts: Ints = self.counts[positions] * found if len(own) else positions
        return counts

    def summed(self, documents: Ints) -> Postings:
        """From passages to documents. `documents` has each passage's."""
        return self._replace(numbers=documents.take(self.numbers)).without_repeats()

    def without_repeats(self, combine: np.ufunc = np.add) -> Postings:
        """Neighbours in a list that have the same number become one posting. `combine` is for their prominence."""
        numbers, bounds = self.numbers, bounds_of(self.frequencies)
        is_first = np.ones(len(numbers) + 1, bool)
        np.not_equal(numbers[1:], numbers[:-1], out=is_first[1:-1])
        is_first[bounds] = True
        if is_first.all():
            return self
        edges = is_first.nonzero()[0]
        firsts, repeats = edges[:-1], (~is_first).nonzero()[0]
        counts, prominence = self.counts.take(firsts).astype(np.intp), self.prominence.take(firsts)
        rows = repeats - np.arange(1, len(repeats) + 1)  # most postings are their document's only one
        np.add.at(counts, rows, self.counts.take(repeats).astype(np.intp))
        if (later := self.prominence.take(repeats)).any():
            combine.at(prominence, rows[later > 0], later[later > 0])
            prominence = np.minimum(prominence, MAX_PROMINENCE)
        return Postings(lengths_of(edges.searchsorted(bounds)), numbers.take(firsts), counts, prominence)


NO_POSTINGS = Postings(NO_INTS, NO_INTS, NO_INTS, NO_INTS)


class Lists:
    """One field's postings in one segment."""

    size: int  # 0 if it has none

    def locate(self, key: int) -> tuple[int, int]:
        """Where a term's list starts and ends."""
        raise NotImplementedError

    @staticmethod
    def read(stretches: Sequence[Stretch]) -> Postings:
        """A list for each. They may be of different segments and fields, but all of this class."""
        raise NotImplementedError


class Stretch(NamedTuple):
    """One term's list in one segment."""

    lists: Lists
    start: int
    end: int
    base: int = 0  # the number of the segment's first passage
