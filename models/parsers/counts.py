"""Counts by term key, which merge across the chunks of a corpus in bounded memory."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Floats, Ints, Keys, narrowest, sum_by_key

from ..modelfile import load_model, model_bytes

# The most entries that a merged table keeps.
MAX_ENTRIES = 1_000_000
_WORTH_SORTING = 2000
_SHIFT = np.uint64(32)


class CountTable(NamedTuple):
    """Keys keep their top 32 bits. A rare clash only nudges a parse."""

    keys: Ints  # (entries,) sorted uint32
    counts: Floats  # (entries,) above the floor
    floor: float = 0.0  # what every key gets, seen or not

    @classmethod
    def of(cls, keys: Keys, counts: Floats | None = None, floor: float = 0.0) -> CountTable:
        short = (keys >> _SHIFT).astype(np.uint32)
        distinct, totals = (
            np.unique(short, return_counts=True) if counts is None else sum_by_key(short, counts)
        )
        return cls(distinct, totals.astype(np.float32), floor)

    def lookup(self, keys: Keys) -> Floats:
        if not len(self.keys):
            return np.full(keys.shape, self.floor)
        short = (keys >> _SHIFT).astype(np.uint32)
        if short.size < _WORTH_SORTING:
            positions = self.keys.searchsorted(short)
        else:  # searching in order stays in the processor's cache
            order = short.argsort(axis=None)
            positions = np.empty(short.shape, np.intp)
            positions.ravel()[order] = self.keys.searchsorted(short.ravel()[order])
        counts: Floats = self.counts.take(positions, mode="clip") * (
            self.keys.take(positions, mode="clip") == short
        ) + np.float64(self.floor)
        return counts

    def long_keys(self) -> Keys:
        """Keys that `lookup` finds."""
        return self.keys.astype(np.uint64) << _SHIFT

    def largest(self, entries: int) -> CountTable:
        if len(self.keys) <= entries:
            return self
        kept = self.counts > np.partition(self.counts, -entries - 1)[-entries - 1]
        return CountTable(self.keys[kept], self.counts[kept], self.floor)

    def scaled(self, factor: float) -> CountTable:
        return CountTable(self.keys, self.counts * np.float32(factor), self.floor * factor)

    def to_arrays(self, gaps: bool = True) -> dict[str, Array]:
        """Gaps between keys compress, where keys do not; whole counts take the fewest bytes that hold them."""
        is_whole = (self.counts % 1 == 0).all()
        arrays = {
            "counts": narrowest(self.counts) if is_whole else self.counts,
            "floor": np.array([self.floor]),
        }
        if not gaps:
            return {"keys": self.keys, **arrays}
        return {
            "gap_planes": np.diff(self.keys, prepend=0).astype("<u4").view(np.uint8).reshape(-1, 4).T,
            **arrays,
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> CountTable:
        keys = (
            arrays["keys"]
            if "keys" in arrays
            else arrays["gap_planes"].T.copy().view("<u4").cumsum(dtype=np.uint32)
        )
        return cls(keys, arrays["counts"], float(arrays["floor"][0]))

    def to_bytes(self) -> bytes:
        """Uncompressed, so that opening an index maps the table instead of reading it."""
        return model_bytes("counts", {}, self.to_arrays(gaps=False), level=0)

    @classmethod
    def load(cls, path: Path) -> CountTable:
        return load_model(path, "counts", lambda file: cls.from_arrays(file.arrays))


EMPTY = CountTable(np.zeros(0, np.uint32), np.zeros(0, np.float32))


def merge(tables: Iterable[CountTable]) -> CountTable:
    """The sum of the tables, which is the average of their probabilities weighted by chunk size."""
    pending = [EMPTY]
    for table in tables:
        pending.append(table)
        if sum(len(table.keys) for table in pending) > 4 * MAX_ENTRIES:
            pending = [_add(pending).largest(2 * MAX_ENTRIES)]
    return _add(pending).largest(MAX_ENTRIES)


def _add(tables: list[CountTable]) -> CountTable:
    keys, counts, floors = zip(*tables, strict=True)
    distinct, totals = sum_by_key(np.concatenate(keys), np.concatenate(counts))
    return CountTable(distinct, totals.astype(np.float32), sum(floors))
