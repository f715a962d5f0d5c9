"""Inverted lists: for each term, the passages that hold it and a tally for each.

A tally is the term's count times four, plus its prominence from 0 to 3: one for each occurrence in the
title and one for each among the document's first words. A word's takes a byte, and the few larger ones are
listed apart. A phrase nearly always occurs once, so all its other tallies are listed apart.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import (
    Array,
    Flags,
    Ints,
    Keys,
    bounds_of,
    find,
    lengths_of,
    narrowest,
    ranges,
    run_bounds,
    run_starts,
)
from phrasedex.base.checksums import CheckedArray, CheckedArrays

PASSAGE_BITS = 20  # which bounds the passages of a segment
PROMINENCE_BITS, MAX_PROMINENCE = 2, 3
_PASSAGE_MASK = np.uint64((1 << PASSAGE_BITS) - 1)
_BUCKET_SHIFT = PASSAGE_BITS + 32
_BUCKETS = 1 << (64 - _BUCKET_SHIFT)


class Inverted(NamedTuple):
    entries: Keys  # (postings,) sorted: the term in the upper bits and the passage in the lower
    counts: Ints

    @classmethod
    def of(cls, terms: Keys, passages: Ints) -> Inverted:
        """From each occurrence's term and passage. The lower bits of `terms` are ignored."""
        entries = terms & ~_PASSAGE_MASK
        entries |= passages.astype(np.uint64)
        entries.sort()
        runs = run_bounds(entries)
        return cls(entries[runs[:-1]], lengths_of(runs))

    @property
    def passages(self) -> Ints:
        return (self.entries & _PASSAGE_MASK).view(np.intp)

    def by_document(self, documents: Ints) -> Inverted:
        """With the counts of each document's passages summed. `documents` has each passage's."""
        entries = self.entries & ~_PASSAGE_MASK | documents[self.passages].astype(np.uint64)
        firsts = run_starts(entries)
        return Inverted(entries[firsts], np.add.reduceat(self.counts, firsts))

    def to_arrays(self, prominent: Inverted | None = None) -> dict[str, Array]:
        tallies = self.counts << PROMINENCE_BITS
        if prominent is None:
            large, usual = (self.counts > 1).nonzero()[0], {}
        else:
            tallies[self.entries.searchsorted(prominent.entries)] += np.minimum(
                prominent.counts, MAX_PROMINENCE
            )
            large, usual = (tallies > 255).nonzero()[0], {"tallies": tallies.astype(np.uint8)}
        return {
            "documents": narrowest(self.passages),
            **usual,
            "large_positions": narrowest(large),
            "large_tallies": narrowest(tallies[large]),
        }


class Lists:
    """A search by bisection verifies only the two entries that it ends between. If they are right, so is it."""

    def __init__(self, arrays: CheckedArrays) -> None:
        self._passages = arrays.parts[
            "documents"
        ]  # the name is from format 1, where a document is one passage
        self.size = len(self._passages.unchecked)
        once = np.broadcast_to(np.uint8(1 << PROMINENCE_BITS), self.size)
        self._tallies = arrays.parts.get("tallies") or CheckedArray(once)
        self._large_positions, self._large_tallies = arrays["large_positions"], arrays["large_tallies"]
        # Python's bisect on a memoryview is quicker than a NumPy call for one value.
        self._large = self._large_positions.data

    def locate(self, key: int) -> tuple[int, int]:
        """Where a term's list starts and ends."""
        raise NotImplementedError

    def passages(self, start: int, end: int) -> Ints:
        return self._passages.part(start, end)

    def tallies(self, start: int, end: int) -> Ints:
        tallies, first = self._tallies.part(start, end), bisect_left(self._large, start)
        if first == len(self._large) or self._large[first] >= end:
            return tallies
        last = bisect_left(self._large, end, first)
        tallies = tallies.astype(self._large_tallies.dtype)
        tallies[self._large_positions[first:last] - start] = self._large_tallies[first:last]
        return tallies


class WordLists(Lists):
    """A list for each word of the segment's vocabulary, which is sorted by key."""

    def __init__(self, arrays: CheckedArrays) -> None:
        super().__init__(arrays)
        self._checked_keys = arrays.parts["keys"]
        self.bounds: Ints = arrays["bounds"]
        self._keys, self._bounds = self._checked_keys.unchecked.data, self.bounds.data

    @cached_property
    def keys(self) -> Keys:
        return self._checked_keys.whole()

    @staticmethod
    def pack(keys: Keys, inverted: Inverted, prominent: Inverted) -> dict[str, Array]:
        """The terms of `inverted` are the words' numbers."""
        words = (inverted.entries >> np.uint64(PASSAGE_BITS)).view(np.intp)
        bounds = narrowest(bounds_of(np.bincount(words, minlength=len(keys))))
        return {"keys": keys, "bounds": bounds, **inverted.to_arrays(prominent)}

    def word(self, key: int) -> int | None:
        word = bisect_left(self._keys, key)
        self._checked_keys.check(word - 1, word)
        return word if word < len(self._keys) and self._keys[word] == key else None

    def locate(self, key: int) -> tuple[int, int]:
        word = self.word(key)
        return (0, 0) if word is None else (self._bounds[word], self._bounds[word + 1])


class HashedLists(Lists):
    """Lists under the top 44 bits of each term's key.

    Most phrases occur once, so there is no dictionary: 12 bits choose a bucket, and each posting carries
    the next 32. A term that is not in the segment matches by accident about once in ten million look-ups.
    """

    def __init__(self, arrays: CheckedArrays) -> None:
        super().__init__(arrays)
        self._checked_remainders = arrays.parts["remainders"]
        self._buckets, self._remainders = arrays["buckets"].data, self._checked_remainders.unchecked.data

    @staticmethod
    def pack(inverted: Inverted) -> dict[str, Array]:
        buckets = np.bincount(
            (inverted.entries >> np.uint64(_BUCKET_SHIFT)).view(np.intp), minlength=_BUCKETS
        )
        remainders = (inverted.entries >> np.uint64(PASSAGE_BITS)).astype(np.uint32)
        return {"buckets": narrowest(bounds_of(buckets)), "remainders": remainders, **inverted.to_arrays()}

    def locate(self, key: int) -> tuple[int, int]:
        bucket, remainder = key >> _BUCKET_SHIFT, key >> PASSAGE_BITS & 0xFFFFFFFF
        end = self._buckets[bucket + 1]
        start = bisect_left(self._remainders, remainder, self._buckets[bucket], end)
        end = bisect_right(self._remainders, remainder, start, end)
        self._checked_remainders.check(start - 1, end)
        return start, end


class Postings(NamedTuple):
    """The lists of several terms, end to end, by passage or by document."""

    frequencies: Ints  # (terms,) the length of each list
    numbers: Ints  # (postings,) of the passage or document
    counts: Ints  # (postings,) of the term in it
    prominence: Ints  # (postings,) how often it is in the title or the first words, from 0 to 3

    def select(self, kept: Flags) -> Postings:
        frequencies = lengths_of(bounds_of(kept)[bounds_of(self.frequencies)])
        return Postings(frequencies, self.numbers[kept], self.counts[kept], self.prominence[kept])

    def of_terms(self, kept: Flags) -> Postings:
        positions = ranges(bounds_of(self.frequencies)[:-1][kept], self.frequencies[kept])
        return Postings(self.frequencies[kept], *(column.take(positions) for column in self[1:]))

    def merged(self, targets: Ints, size: int) -> Postings:
        """Lists with the same target become one. `targets` count up from 0, and all numbers are below `size`."""
        cells = self.numbers + (targets * size).repeat(self.frequencies)
        order = cells.argsort(kind="stable")  # which is quick for runs that are sorted already
        cells = cells[order]
        firsts = run_starts(cells)
        frequencies = lengths_of(cells[firsts].searchsorted(np.arange(targets[-1] + 2) * size))
        counts = np.add.reduceat(self.counts[order], firsts, dtype=np.intp)
        return Postings(
            frequencies,
            self.numbers[order[firsts]],
            counts,
            np.maximum.reduceat(self.prominence[order], firsts),
        )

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
        numbers, bounds = documents.take(self.numbers), bounds_of(self.frequencies)
        is_first = np.ones(len(numbers) + 1, bool)
        np.not_equal(numbers[1:], numbers[:-1], out=is_first[1:-1])
        is_first[bounds] = True
        edges = is_first.nonzero()[0]
        firsts, repeats = edges[:-1], (~is_first).nonzero()[0]
        counts, prominence = self.counts.take(firsts).astype(np.intp), self.prominence.take(firsts)
        rows = repeats - np.arange(1, len(repeats) + 1)  # most postings are their document's only one
        np.add.at(counts, rows, self.counts.take(repeats).astype(np.intp))
        if (later := self.prominence.take(repeats)).any():
            np.add.at(prominence, rows[later > 0], later[later > 0])
            prominence = np.minimum(prominence, MAX_PROMINENCE)
        return Postings(lengths_of(edges.searchsorted(bounds)), numbers.take(firsts), counts, prominence)
