"""A string for each row, plain for quick access or compressed in blocks."""

from __future__ import annotations

import threading
import weakref
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Flags, Ints, bounds_of, lengths_of, narrowest, run_starts
from phrasedex.base.checksums import CheckedArray, CheckedArrays
from phrasedex.base.compression import zstd

from ..document import decode, encode

_BLOCK_BYTES = 128 << 10
_LEVEL = 4
_thread = threading.local()


def section(arrays: Mapping[str, Array], name: str) -> dict[str, Array]:
    """The arrays named `name.*`, without that prefix."""
    return {key[len(name) + 1 :]: arrays[key] for key in arrays if key.startswith(f"{name}.")}


def as_section(name: str, arrays: Mapping[str, Array]) -> dict[str, Array]:
    return {f"{name}.{key}": array for key, array in arrays.items()}


def join_bytes(pieces: Sequence[bytes]) -> tuple[Ints, Ints]:
    return np.frombuffer(b"".join(pieces), np.uint8), narrowest(bounds_of(list(map(len, pieces))))


class Strings:
    def __init__(self, data: Ints, bounds: Ints) -> None:
        self._data, self._bounds = data.data, bounds.data

    @staticmethod
    def pack(strings: Sequence[str]) -> dict[str, Array]:
        data, bounds = join_bytes(list(map(encode, strings)))
        return {"data": data, "bounds": bounds}

    def __len__(self) -> int:
        return len(self._bounds) - 1

    def __getitem__(self, row: int) -> str:
        return decode(self._data[self._bounds[row] : self._bounds[row + 1]])

    def __iter__(self) -> Iterator[str]:
        return (decode(self._data[start:end]) for start, end in pairwise(self._bounds))


class StoredStrings(Strings):
    """In a segment, where only the strings that are asked for are verified."""

    def __init__(self, arrays: CheckedArrays) -> None:
        self._checked = arrays.parts["data"]
        super().__init__(self._checked.unchecked, arrays["bounds"])

    def __getitem__(self, row: int) -> str:
        start, end = self._bounds[row], self._bounds[row + 1]
        self._checked.check(start, end - 1)
        return decode(self._data[start:end])

    def __iter__(self) -> Iterator[str]:
        self._checked.whole()
        return super().__iter__()


class Coded(NamedTuple):
    """A column with few distinct strings."""

    distinct: Strings
    codes: Ints  # (rows,)

    @staticmethod
    def pack(name: str, strings: Sequence[str]) -> dict[str, Array]:
        codes = {string: code for code, string in enumerate(dict.fromkeys(strings))}
        numbers = narrowest(np.fromiter(map(codes.__getitem__, strings), np.intp, len(strings)))
        return {**as_section(f"{name}s", Strings.pack(list(codes))), f"{name}_numbers": numbers}

    @classmethod
    def unpack(cls, name: str, arrays: Mapping[str, Array]) -> Coded:
        return cls(Strings(**section(arrays, f"{name}s")), arrays[f"{name}_numbers"])

    def string(self, row: int) -> str:
        return self.distinct[self.codes[row]]

    def strings(self) -> list[str]:
        return list(map(list(self.distinct).__getitem__, self.codes.tolist()))

    def where(self, holds: Callable[[str], bool]) -> Flags:
        """(rows,) the test is put once to each distinct string."""
        return np.array(list(map(holds, self.distinct)), bool)[self.codes]


class _Inflated(NamedTuple):
    """The block that a thread read last. Passages are often read in order."""

    source: Callable[[], Ints | None]  # weak, so that it keeps no file open
    block: int
    data: bytes


class Blocks(NamedTuple):
    """Consecutive strings compressed together."""

    data: Ints  # Zstandard frames, end to end
    frames: Ints  # (blocks + 1,) bounds in `data`
    rows: Ints  # (blocks + 1,) bounds in strings
    sizes: Ints  # (strings,) bytes before compression

    @classmethod
    def pack(cls, strings: Iterable[str], block_bytes: int = _BLOCK_BYTES) -> Blocks:
        encoded = list(map(encode, strings))
        sizes = np.fromiter(map(len, encoded), np.intp, len(encoded))
        rows = block_bounds(bounds_of(sizes), block_bytes)
        compressor = zstd.ZstdCompressor(_LEVEL)
        frames = [
            compressor.compress(b"".join(encoded[first:end]), compressor.FLUSH_FRAME)
            for first, end in pairwise(rows.tolist())
        ]
        return cls(*join_bytes(frames), narrowest(rows), narrowest(sizes))

    @classmethod
    def concatenate(cls, parts: Sequence[Blocks]) -> Blocks:
        def joined(all_bounds: Iterable[Ints]) -> Ints:
            return narrowest(bounds_of(np.concatenate([lengths_of(bounds) for bounds in all_bounds])))

        data, frames, rows, sizes = zip(*parts, strict=True)
        return cls(np.concatenate(data), joined(frames), joined(rows), np.concatenate(sizes))

    def _frame(self, block: int) -> Ints:
        return self.data[self.frames[block] : self.frames[block + 1]]

    def _inflate(self, block: int) -> bytes:
        last: _Inflated | None = getattr(_thread, "last", None)
        if last is None or last.source() is not self.data or last.block != block:
            data = zstd.decompress(self._frame(block).data)
            last = _thread.last = _Inflated(weakref.ref(self.data), block, data)
        return last.data

    def inflated(self) -> Iterator[bytes]:
        return map(self._inflate, range(len(self.frames) - 1))

    def string(self, row: int) -> str:
        return self.some(row, row + 1)[0]

    def some(self, first: int, end: int) -> list[str]:
        strings = []
        while first < end:
            block = bisect_right(self.rows.data, first) - 1
            stop, data = min(end, int(self.rows[block + 1])), memoryview(self._inflate(block))
            offsets = accumulate(
                self.sizes[first:stop].tolist(), initial=int(self.sizes[self.rows[block] : first].sum())
            )
            strings += [decode(data[a:b]) for a, b in pairwise(offsets)]
            first = stop
        return strings

    def strings(self) -> Iterator[str]:
        for first, end in pairwise(self.rows.tolist()):
            yield from self.some(first, end)


class StoredBlocks(Blocks):
    """In a segment, where only the frames that are inflated are verified."""

    _checked: CheckedArray

    @classmethod
    def open(cls, arrays: CheckedArrays) -> StoredBlocks:
        blocks = cls(arrays.parts["data"].unchecked, arrays["frames"], arrays["rows"], arrays["sizes"])
        blocks._checked = arrays.parts["data"]
        return blocks

    def _frame(self, block: int) -> Ints:
        return self._checked.part(*self.frames[block : block + 2].tolist())


def block_bounds(bounds: Ints, size: int) -> Ints:
    """Group the rows of a ragged array into blocks of about `size` elements. Returns bounds in rows."""
    starts = bounds[:-1].searchsorted(np.arange(0, max(int(bounds[-1]), 1), size))
    edges = np.append(starts, len(bounds) - 1)
    distinct: Ints = edges[run_starts(edges)]
    return distinct
