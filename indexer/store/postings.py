"""Inverted lists: for each term, the documents that hold it and how often."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np

from phrasedex.models.arrays import Array, Ints, Keys, bounds_of, lengths_of, narrowest, run_bounds

DOCUMENT_BITS = 20  # which bounds the documents of a segment
_DOCUMENT_MASK = np.uint64((1 << DOCUMENT_BITS) - 1)
_BUCKET_SHIFT = DOCUMENT_BITS + 32
_BUCKETS = 1 << (64 - _BUCKET_SHIFT)


class Inverted(NamedTuple):
    terms: Keys  # (postings,) sorted; the lower bits are zero
    documents: Ints
    counts: Ints


def invert(terms: Keys, documents: Ints) -> Inverted:
    """Count the occurrences of each term in each document. The lower bits of `terms` are ignored."""
    packed = terms & ~_DOCUMENT_MASK
    packed |= documents.astype(np.uint64)
    packed.sort()
    runs = run_bounds(packed)
    packed = packed[runs[:-1]]
    return Inverted(packed & ~_DOCUMENT_MASK, narrowest(packed & _DOCUMENT_MASK), narrowest(lengths_of(runs)))


class WordPostings:
    """Lists under each word of the segment's vocabulary, which is sorted by key."""

    def __init__(self, keys: Keys, bounds: Ints, documents: Ints, counts: Ints) -> None:
        self.keys, self.bounds, self.documents, self.counts = keys, bounds, documents, counts
        # Python's bisect on a memoryview is quicker than a NumPy call for one key.
        self._keys, self._bounds = keys.data, bounds.data

    @staticmethod
    def pack(keys: Keys, inverted: Inverted) -> dict[str, Array]:
        """`inverted` has the words' numbers for its terms."""
        words = (inverted.terms >> np.uint64(DOCUMENT_BITS)).astype(np.intp)
        bounds = narrowest(bounds_of(np.bincount(words, minlength=len(keys))))
        return {"keys": keys, "bounds": bounds, "documents": inverted.documents, "counts": inverted.counts}

    def word(self, key: int) -> int | None:
        word = bisect_left(self._keys, key)
        return word if word < len(self._keys) and self._keys[word] == key else None

    def locate(self, key: int) -> tuple[int, int]:
        word = self.word(key)
        return (0, 0) if word is None else (self._bounds[word], self._bounds[word + 1])


class HashedPostings:
    """Lists under the top 44 bits of each term's key.

    Most phrases occur once, so there is no dictionary: 12 bits choose a bucket, and each posting carries
    the next 32. A term that is not in the segment matches by accident about once in ten million look-ups.
    """

    def __init__(self, buckets: Ints, remainders: Ints, documents: Ints, counts: Ints) -> None:
        self.documents, self.counts = documents, counts
        self._buckets, self._remainders = buckets.data, remainders.data

    @staticmethod
    def pack(inverted: Inverted) -> dict[str, Array]:
        buckets = np.bincount(
            (inverted.terms >> np.uint64(_BUCKET_SHIFT)).astype(np.intp), minlength=_BUCKETS
        )
        return {
            "buckets": narrowest(bounds_of(buckets)),
            "remainders": (inverted.terms >> np.uint64(DOCUMENT_BITS)).astype(np.uint32),
            "documents": inverted.documents,
            "counts": inverted.counts,
        }

    def locate(self, key: int) -> tuple[int, int]:
        bucket, remainder = key >> _BUCKET_SHIFT, key >> DOCUMENT_BITS & 0xFFFFFFFF
        end = self._buckets[bucket + 1]
        start = bisect_left(self._remainders, remainder, self._buckets[bucket], end)
        return start, bisect_right(self._remainders, remainder, start, end)
