"""Whole lists as a search wants them, and a cache that keeps the recent ones."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Ints, bounds_of, find, narrowest
from phrasedex.models.fields import Term

from .postings import Postings

_CACHED_BYTES = 400 << 20
# A list that has this share of all numbers keeps a bit for each, if it is asked about so many at once.
_WORTH_BITS, _WORTH_ASKING_BITS = 1 / 200, 300
_BYTES_PER_POSTING, _BYTES_PER_LIST = 12, 1500  # roughly, with what a search derives from them


class Sought(NamedTuple):
    """Some terms that count as one."""

    terms: tuple[Term, ...]
    # For each term, a bit for each of the index's languages in which it counts. With none, they count in all.
    languages: tuple[int, ...] = ()


class Listed(NamedTuple):
    """One list of `Postings`."""

    numbers: Ints
    counts: Ints
    prominence: Ints


class TermList:
    def __init__(self, passages: Listed, documents: Listed) -> None:
        self.passages, self.documents = passages, documents
        self.uses = int(documents.counts.sum())
        self.derived: dict[Hashable, Any] = {}  # what searches have worked out from it
        self._bits: dict[int, Array] = {}

    def bits(self, listed: Listed, size: int) -> Array:
        """Of its passages or its documents, a bit for each of the `size` numbers that they could have."""
        if (bits := self._bits.get(id(listed))) is None:
            bits = np.zeros(size // 8 + 1, np.uint8)
            np.add.at(bits, listed.numbers >> 3, _bit_of(listed.numbers))
            self._bits[id(listed)] = bits
        return bits

    def holding(self, listed: Listed, numbers: Ints, size: int) -> Ints:
        """The places of those of some numbers that are among its passages or its documents."""
        if len(listed.numbers) < _WORTH_BITS * size or len(numbers) < _WORTH_ASKING_BITS:
            return find(listed.numbers, numbers.astype(listed.numbers.dtype, copy=False))[1].nonzero()[0]
        return (self.bits(listed, size).take(numbers >> 3) & _bit_of(numbers) > 0).nonzero()[0]

    @classmethod
    def split(
        cls, by_passage: Postings, by_document: Postings, number_type: type[np.integer[Any]]
    ) -> list[TermList]:
        passages = _each_list(by_passage, number_type)
        documents = passages if by_document is by_passage else _each_list(by_document, number_type)
        return list(map(cls, passages, documents))


def _bit_of(numbers: Ints) -> Ints:
    bits: Ints = np.uint8(1) << (numbers.astype(np.uint8) & 7)
    return bits


def _each_list(postings: Postings, number_type: type[np.integer[Any]]) -> list[Listed]:
    numbers, counts, prominence = (
        postings.numbers.astype(number_type),
        narrowest(postings.counts),
        postings.prominence,
    )
    bounds = pairwise(bounds_of(postings.frequencies).tolist())
    return [Listed(numbers[start:end], counts[start:end], prominence[start:end]) for start, end in bounds]


class ListCache:
    """When the newer half is full it becomes the older one. Threads may share it, since a race only loses a list."""

    def __init__(self, passages: int) -> None:
        self._size = passages
        self._newer: dict[Sought, TermList] = {}
        self._older: dict[Sought, TermList] = {}
        self._bytes = 0

    def get(self, sought: Sought) -> TermList | None:
        found = self._newer.get(sought)
        if found is None and (found := self._older.get(sought)) is not None:
            self.put(sought, found)
        return found

    def put(self, sought: Sought, found: TermList) -> None:
        if self._bytes > _CACHED_BYTES // 2:
            self._older, self._newer, self._bytes = self._newer, {}, 0
        self._newer[sought] = found
        count = len(found.passages.numbers)
        self._bytes += (
            _BYTES_PER_LIST
            + _BYTES_PER_POSTING * count
            + (count >= _WORTH_BITS * self._size) * self._size // 8
        )
