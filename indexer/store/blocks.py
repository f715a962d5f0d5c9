"""A string for each row, compressed together in blocks."""

from __future__ import annotations

import threading
import weakref
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Ints, bounds_of, lengths_of, narrowest, run_starts
from phrasedex.base.checksums import CheckedArrays
from phrasedex.base.compression import zstd

from ..document import decode, encode
from .columns import join_bytes

QUICK_LEVEL, _LEVEL, _TIGHT_LEVEL = -20, 3, 6
_BLOCK_BYTES = 32 << 10
# With a dictionary, small blocks compress as well as large ones do without, and a snippet has far less to inflate.
_SMALL_BLOCK_BYTES, _DICTIONARY_BYTES, _SAMPLES, _WORTH_A_DICTIONARY = 10 << 10, 110 << 10, 250, 4 << 20
_ARRAYS = ("data", "frames", "rows", "sizes")
_DICTIONARIES = ("dictionary", "spare_dictionary")  # all the text depends on it, so it is stored twice
_thread = threading.local()


class _Inflated(NamedTuple):
    """The block that a thread read last. Passages are often read in order."""

    source: Callable[[], Blocks | None]  # weak, so that it keeps no file open
    block: int
    data: bytes


class Blocks:
    """Its arrays are verified as they are read.

    data    Zstandard frames, end to end
    frames  (blocks + 1,) bounds in `data`
    rows    (blocks + 1,) bounds in strings
    sizes   (strings,) bytes before compression
    """

    def __init__(self, arrays: CheckedArrays) -> None:
        self.arrays = arrays

    @classmethod
    def _of(cls, frames: Sequence[bytes], rows: Ints, sizes: Ints, **more: Array) -> Blocks:
        arrays = dict(zip(_ARRAYS, (*join_bytes(frames), narrowest(rows), narrowest(sizes)), strict=True))
        return cls(CheckedArrays.trusting(arrays | more))

    @classmethod
    def _compress(
        cls, content: bytes, sizes: Ints, block_bytes: int, compressor: zstd.ZstdCompressor, **more: Array
    ) -> Blocks:
        bounds, view = bounds_of(sizes), memoryview(content)
        rows = _block_bounds(bounds, block_bytes)
        edges = pairwise(bounds[rows].tolist())
        return cls._of(
            [compressor.compress(view[a:b], compressor.FLUSH_FRAME) for a, b in edges], rows, sizes, **more
        )

    @classmethod
    def pack(cls, strings: Iterable[str], block_bytes: int = _BLOCK_BYTES, level: int = _LEVEL) -> Blocks:
        encoded = list(map(encode, strings))
        sizes = np.fromiter(map(len, encoded), np.intp, len(encoded))
        return cls._compress(b"".join(encoded), sizes, block_bytes, zstd.ZstdCompressor(level))

    @classmethod
    def pack_tightly(cls, content: bytes, sizes: Ints) -> Blocks:
        """From the encoded strings, end to end."""
        if len(content) >= _WORTH_A_DICTIONARY:
            starts = range(0, len(content), len(content) // _SAMPLES)
            with suppress(zstd.ZstdError):  # it finds nothing to learn
                trained = zstd.train_dict(
                    [content[at : at + _SMALL_BLOCK_BYTES] for at in starts], _DICTIONARY_BYTES
                )
                compressor = zstd.ZstdCompressor(_TIGHT_LEVEL, zstd_dict=trained.as_digested_dict)
                copies = dict.fromkeys(_DICTIONARIES, np.frombuffer(trained.dict_content, np.uint8))
                return cls._compress(content, sizes, _SMALL_BLOCK_BYTES, compressor, **copies)
        return cls._compress(content, sizes, _BLOCK_BYTES, zstd.ZstdCompressor(_TIGHT_LEVEL))

    @classmethod
    def concatenate(cls, parts: Sequence[Blocks]) -> Blocks:
        plain = [
            part if part._dictionary is None else cls.pack(part.strings(), level=QUICK_LEVEL)
            for part in parts
        ]
        data, frames, rows, sizes = ([part.arrays[name] for part in plain] for name in _ARRAYS)
        frame_bounds, row_bounds = (
            bounds_of(np.concatenate(list(map(lengths_of, each)))) for each in (frames, rows)
        )
        joined = np.concatenate(data), narrowest(frame_bounds), narrowest(row_bounds), np.concatenate(sizes)
        return cls(CheckedArrays.trusting(dict(zip(_ARRAYS, joined, strict=True))))

    @cached_property
    def _dictionary(self) -> zstd.ZstdDict | None:
        first, spare = _DICTIONARIES
        if first not in self.arrays:
            return None
        return zstd.ZstdDict(self.arrays[first if self.arrays.parts[first].is_whole() else spare].tobytes())

    @cached_property
    def _layout(self) -> tuple[memoryview, memoryview]:
        return self.arrays["rows"].data, self.arrays["sizes"].data

    def _inflate(self, block: int) -> bytes:
        last: _Inflated | None = getattr(_thread, "last", None)
        if last is None or last.source() is not self or last.block != block:
            frame = self.arrays.parts["data"].bytes_of(*self.arrays["frames"].data[block : block + 2])
            data = zstd.ZstdDecompressor(self._dictionary).decompress(frame)
            last = _thread.last = _Inflated(weakref.ref(self), block, data)
        return last.data

    def inflated(self) -> bytes:
        """All the encoded strings, end to end."""
        return b"".join(map(self._inflate, range(len(self.arrays["frames"]) - 1)))

    def string(self, row: int) -> str:
        rows, sizes = self._layout
        block = bisect_right(rows, row) - 1
        start = sum(sizes[rows[block] : row])
        return decode(self._inflate(block)[start : start + sizes[row]])

    def some(self, first: int, end: int) -> list[str]:
        strings, (rows, sizes) = [], self._layout
        while first < end:
            block = bisect_right(rows, first) - 1
            stop, data = min(end, rows[block + 1]), memoryview(self._inflate(block))
            offsets = accumulate(sizes[first:stop], initial=sum(sizes[rows[block] : first]))
            strings += [decode(data[a:b]) for a, b in pairwise(offsets)]
            first = stop
        return strings

    def strings(self) -> Iterator[str]:
        for first, end in pairwise(self.arrays["rows"].tolist()):
            yield from self.some(first, end)


def _block_bounds(bounds: Ints, size: int) -> Ints:
    """Group the rows of a ragged array into blocks of about `size` elements. Returns bounds in rows."""
    starts = bounds[:-1].searchsorted(np.arange(0, max(int(bounds[-1]), 1), size))
    edges = np.append(starts, len(bounds) - 1)
    distinct: Ints = edges[run_starts(edges)]
    return distinct
