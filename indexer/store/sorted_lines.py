"""Sorted lines in small compressed blocks, so that those with one beginning are found without reading the rest."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

from phrasedex.base.arrays import Array
from phrasedex.base.checksums import CheckedArrays

from .blocks import Blocks
from .columns import StoredStrings, Strings, as_section

_LINES_PER_BLOCK, _BLOCKS_KEPT = 512, 64
_AFTER_ALL = "\U0010ffff"


def _lines_of(blocks: Blocks, number: int) -> list[str]:
    return blocks.string(number).split("\n")


class SortedLines:
    def __init__(self, arrays: CheckedArrays) -> None:
        self._heads = StoredStrings(arrays.section("heads"))
        self._block = lru_cache(_BLOCKS_KEPT)(partial(_lines_of, Blocks(arrays)))

    @staticmethod
    def pack(lines: Sequence[str]) -> dict[str, Array]:
        """The lines must be sorted."""
        starts = range(0, len(lines), _LINES_PER_BLOCK)
        blocks = Blocks.pack(
            ("\n".join(lines[start : start + _LINES_PER_BLOCK]) for start in starts), block_bytes=1
        )
        return dict(blocks.arrays) | as_section("heads", Strings.pack(lines[::_LINES_PER_BLOCK]))

    def __getitem__(self, row: int) -> str:
        return self._block(row // _LINES_PER_BLOCK)[row % _LINES_PER_BLOCK]

    def __iter__(self) -> Iterator[str]:
        return (line for number in range(len(self._heads)) for line in self._block(number))

    def starting_with(self, prefix: str) -> list[str]:
        first, end = (bisect_left(self._heads, each) for each in (prefix, prefix + _AFTER_ALL))
        lines = [line for number in range(max(first - 1, 0), end) for line in self._block(number)]
        return lines[bisect_left(lines, prefix) : bisect_left(lines, prefix + _AFTER_ALL)]
