"""The postings of single words, which hang off the segment's vocabulary.

A list is a run of varints. A posting is four times its distance from the passage before, plus its prominence. A zero
follows it for each further occurrence in the passage.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from typing import cast

import numpy as np

from phrasedex.base.arrays import (
    Array,
    Ints,
    Keys,
    bounds_of,
    lengths_of,
    narrowest,
    run_bounds,
    steps_within,
)
from phrasedex.base.checksums import CheckedArrays
from phrasedex.base.varints import decode, encode_rows

from .postings import MAX_PROMINENCE, PASSAGE_BITS, PROMINENCE_BITS, Lists, Postings, Stretch


def invert_words(words: Ints, passages: Ints, prominent: Ints, vocabulary: int) -> Postings:
    """A list for each word of the vocabulary. `prominent` has an occurrence's position once for each reason."""
    cells = words.astype(np.intp) << PASSAGE_BITS
    cells |= passages
    marked = np.sort(cells[prominent])
    cells.sort()
    runs, marked_runs = run_bounds(cells), run_bounds(marked)
    cells, prominence = cells.take(runs[:-1]), np.zeros(len(runs) - 1, np.uint8)
    prominence[cells.searchsorted(marked[marked_runs[:-1]])] = lengths_of(marked_runs).clip(
        max=MAX_PROMINENCE
    )
    frequencies = lengths_of(cells.searchsorted(np.arange(vocabulary + 1) << PASSAGE_BITS))
    numbers = cells.astype(np.int32) & (1 << PASSAGE_BITS) - 1
    return Postings(frequencies, numbers, lengths_of(runs).astype(np.int32), prominence)


class WordLists(Lists):
    """The vocabulary is sorted by key. A search by bisection verifies only the two keys that it ends between."""

    def __init__(self, arrays: CheckedArrays) -> None:
        self._arrays, self._checked_keys = arrays, arrays.parts["keys"]
        self._keys, self._bounds = self._checked_keys.unchecked.data, arrays.parts["bounds"]
        self.size = len(self._keys)

    @cached_property
    def keys(self) -> Keys:
        return self._checked_keys.whole()

    def keys_of(self, words: Ints) -> Keys:
        return self._checked_keys.verified_at(words).take(words)

    @staticmethod
    def pack(keys: Keys, postings: Postings) -> dict[str, Array]:
        bounds, places = bounds_of(postings.frequencies), bounds_of(postings.counts)
        values = np.zeros(places[-1], np.int32)
        values[places[:-1]] = (
            steps_within(postings.numbers + 1, bounds) << PROMINENCE_BITS | postings.prominence
        )
        data, byte_bounds = encode_rows(values, places[bounds])
        return {"keys": keys, "bounds": narrowest(byte_bounds), "data": data}

    def word(self, key: int) -> int | None:
        word = bisect_left(self._keys, key)
        self._checked_keys.check(word - 1, word)
        return word if word < self.size and self._keys[word] == key else None

    def locate(self, key: int) -> tuple[int, int]:
        if (word := self.word(key)) is None:
            return 0, 0
        start, end = self._bounds.bytes_of(word, word + 2)
        return start, end

    @staticmethod
    def read(stretches: Sequence[Stretch]) -> Postings:
        pieces = [
            cast("WordLists", lists)._arrays.parts["data"].bytes_of(start, end)
            for lists, start, end, _ in stretches
        ]
        values, lasts = decode(b"".join(pieces))
        firsts = (values > 0).nonzero()[0]
        counts = np.empty(len(firsts), np.intp)
        counts[:-1], counts[-1] = lengths_of(firsts), len(values) - firsts[-1]
        bounds = firsts.searchsorted(lasts.searchsorted(bounds_of(list(map(len, pieces)))))
        values = values.take(firsts)
        # One running total serves all the lists, if each starts by stepping back from the end of the one before.
        steps, bases = values >> PROMINENCE_BITS, np.array([each.base - 1 for each in stretches])
        ends = bases + np.add.reduceat(steps, bounds[:-1])
        bases[1:] -= ends[:-1]
        steps[bounds[:-1]] += bases
        return Postings(lengths_of(bounds), steps.cumsum(), counts, values.astype(np.uint8) & MAX_PROMINENCE)
