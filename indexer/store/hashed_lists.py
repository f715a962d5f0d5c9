"""The postings of terms that mostly occur once, such as pairs. They have no dictionary.

The top bits of a term's key choose a bucket. An entry of 48 bits holds the next bits of the key, a passage and a count.
An absent term matches by accident about once in ten million look-ups.

Most phrases have two words, and so the key of a pair in the same passage. So a table may have a second field as its
guest: an entry counts up to three occurrences for its host and one for its guest, and is repeated where there are more.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from phrasedex.base.arrays import (
    NO_INTS,
    NO_KEYS,
    Array,
    Ints,
    Keys,
    bounds_of,
    lengths_of,
    narrowest,
    ranges,
    run_bounds,
)
from phrasedex.base.checksums import CheckedArrays

from .postings import Lists, Postings, Stretch

_ENTRY_BITS, _LOW_BITS, _COUNT_BITS = 48, 16, 3
_HOST_MOST, _GUEST_SHIFT = 3, 2
_SAFETY_BITS = 23  # a key has this many more than it takes to number the entries


class Filed(NamedTuple):
    """(occurrences,) of one field's terms."""

    keys: Keys = NO_KEYS
    passages: Ints = NO_INTS


class Tallied(NamedTuple):
    """(cells,) a row for each term in each passage, sorted."""

    terms: Keys  # the top bits of the key
    passages: Ints
    host_counts: Ints
    guest_counts: Ints


class Layout(NamedTuple):
    bucket_bits: int
    remainder_bits: int
    passage_bits: int

    @classmethod
    def of(cls, occurrences: int, passages: int) -> Layout:
        passage_bits = passages.bit_length()
        remainder_bits = min(_ENTRY_BITS - _COUNT_BITS - passage_bits, _ENTRY_BITS - _LOW_BITS)
        key_bits = min(occurrences.bit_length() + _SAFETY_BITS, 63 - passage_bits)
        # Buckets of under a hundred entries cost little, and keep a search within a line or two of the cache.
        bucket_bits = min(
            max(key_bits - remainder_bits, occurrences.bit_length() - 7, 0),
            63 - passage_bits - remainder_bits,
        )
        return cls(bucket_bits, remainder_bits, passage_bits)

    def tally(self, host: Filed, guest: Filed) -> Tallied:
        low = np.uint64(self.passage_bits + 1)
        cells = np.concatenate([host.keys, guest.keys])
        cells >>= np.uint64(64 - self.bucket_bits - self.remainder_bits)
        cells <<= low
        cells |= np.concatenate([host.passages * 2, guest.passages * 2 + 1]).astype(np.uint64)
        cells.sort()
        runs = run_bounds(cells >> np.uint64(1))
        guests = lengths_of(bounds_of(cells.astype(np.uint8) & 1).take(runs)).astype(np.int32)
        cells = cells.take(runs[:-1])
        passages = (cells.astype(np.int32) >> 1) & (1 << self.passage_bits) - 1
        return Tallied(cells >> low, passages, lengths_of(runs).astype(np.int32) - guests, guests)


class HashedLists(Lists):
    """A search by bisection verifies only the entries that it ends between. If they are right, so is it."""

    def __init__(self, arrays: CheckedArrays, is_guest: bool = False) -> None:
        self._high, self._low = arrays.parts["high"], arrays.parts["low"]
        self._entries, self._buckets = self._high.unchecked.data, arrays.parts["buckets"]
        self.size = len(self._entries)
        bucket_bits, remainder_bits, passage_bits = arrays["layout"].tolist()
        self._bucket_shift, self._remainder_shift = (
            64 - bucket_bits,
            64 - bucket_bits - (_ENTRY_BITS - _LOW_BITS),
        )
        # Between terms, in the high part of entries.
        self._step = 1 << _ENTRY_BITS - _LOW_BITS - remainder_bits
        self._remainder_mask = (1 << _ENTRY_BITS - _LOW_BITS) - self._step
        self._masks = (1 << passage_bits) - 1, *((_GUEST_SHIFT, 1) if is_guest else (0, _HOST_MOST))

    @staticmethod
    def pack(layout: Layout, cells: Tallied) -> dict[str, Array]:
        terms, passages, hosts, guests = cells
        copies = np.maximum((hosts + _HOST_MOST - 1) // _HOST_MOST, guests)
        entries = terms << np.uint64(_ENTRY_BITS - layout.remainder_bits)
        entries |= (passages << _COUNT_BITS).astype(np.uint64)
        entries, places = entries.repeat(copies), bounds_of(copies)
        counts = np.empty(len(entries), np.uint8)
        counts[places[:-1]] = _counts(hosts, guests)
        rows = (copies > 1).nonzero()[0]
        nth = ranges(np.zeros(len(rows), np.intp), copies[rows])
        rows = rows.repeat(copies[rows])
        counts[places[rows] + nth] = _counts(hosts[rows] - _HOST_MOST * nth, guests[rows] - nth)
        edges = np.arange((1 << layout.bucket_bits) + 1, dtype=np.uint64) << np.uint64(layout.remainder_bits)
        return {
            "layout": np.array(layout, np.uint8),
            "buckets": narrowest(places[terms.searchsorted(edges)]),
            "high": (entries >> np.uint64(_LOW_BITS)).astype(np.uint32),
            "low": entries.astype(np.uint16) | counts,
        }

    def locate(self, key: int) -> tuple[int, int]:
        bucket, entries = key >> self._bucket_shift, self._entries
        least = key >> self._remainder_shift & self._remainder_mask
        first, last = self._buckets.bytes_of(bucket, bucket + 2)
        start = end = bisect_left(entries, least, first, last)
        if start < last and entries[start] < least + self._step:
            end = bisect_left(entries, least + self._step, start, last)
        self._high.check(start - 1, end)
        return start, end

    @staticmethod
    def read(stretches: Sequence[Stretch]) -> Postings:
        highs, lows, details = [], [], []
        for lists, start, end, base in stretches:
            own = cast("HashedLists", lists)
            highs.append(own._entries[start:end])
            lows.append(own._low.bytes_of(start, end))
            details += [end - start, base, *own._masks]
        table = np.array(details, np.intp).reshape(-1, 5).T
        bases, passage_masks, count_shifts, count_masks = table[1:].repeat(table[0], axis=1)
        entries = np.frombuffer(b"".join(highs), "<u4").astype(np.intp) << _LOW_BITS
        entries |= np.frombuffer(b"".join(lows), "<u2")
        counts = entries >> count_shifts & count_masks
        found = Postings(
            table[0],
            (entries >> _COUNT_BITS & passage_masks) + bases,
            counts,
            np.zeros(len(counts), np.uint8),
        )
        return (found if counts.all() else found.select(counts > 0)).without_repeats()


def _counts(hosts: Ints, guests: Ints) -> Ints:
    """As much of each as one entry holds."""
    counts: Ints = hosts.clip(0, _HOST_MOST) | guests.clip(0, 1) << _GUEST_SHIFT
    return counts
