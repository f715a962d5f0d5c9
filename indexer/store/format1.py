"""A segment of format 1, read as one of the current format. Each document is one passage, and has no details.

Its postings are plain arrays, and its forward index has words alone, in compressed blocks. What later segments store
besides is worked out when it is first wanted.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import cast

import numpy as np

from phrasedex.base.arrays import Array, Ints, lengths_of, ranges
from phrasedex.base.checksums import CheckedArrays
from phrasedex.base.compression import zstd
from phrasedex.models.text.vocabulary import Vocabulary

from .blocks import Blocks
from .columns import Coded, Strings, section
from .dictionary import Dictionary
from .fingerprints import BUCKET_BITS
from .postings import MAX_PROMINENCE, PASSAGE_BITS, PROMINENCE_BITS, Lists, Postings, Stretch
from .records import Outline
from .word_lists import WordLists

_BUCKET_SHIFT = PASSAGE_BITS + 32
_WORDS_PER_BLOCK = 1024  # of the vocabulary


def with_current_columns(arrays: Mapping[str, Array]) -> dict[str, Array]:
    count = len(arrays["digests"])
    zeros = np.zeros(count, np.uint8)
    added = {"dates": zeros, "rows": zeros, "unread": zeros, "is_member": zeros, "passage_counts": zeros + 1}
    added |= {
        "passages.starts": zeros,
        "passages.lines": zeros,
        "fingerprints": np.zeros((count, 1 << BUCKET_BITS), np.uint8),
    }
    for name in ("kind", "language", "sender"):
        added |= Coded.pack(name, [""]) | {f"{name}_numbers": zeros}
    return {**arrays, **added}


def outline_reader(arrays: Mapping[str, Array]) -> Callable[[int], Outline]:
    pages = Strings(**section(arrays, "pages"))  # offsets, separated by spaces
    return lambda number: Outline(tuple(map(int, pages[number].split())))


class PlainLists(Lists):
    """A tally is four times a count, plus the prominence. The unusual ones are listed apart."""

    def __init__(self, arrays: CheckedArrays) -> None:
        self._arrays, self.size = arrays, len(arrays.parts["documents"].unchecked)

    def locate(self, key: int) -> tuple[int, int]:
        """Twelve bits of the key choose a bucket, and each posting carries the next 32."""
        buckets, remainders = self._arrays["buckets"].data, self._arrays["remainders"].data
        bucket, remainder = key >> _BUCKET_SHIFT, key >> PASSAGE_BITS & 0xFFFFFFFF
        start = bisect_left(remainders, remainder, buckets[bucket], buckets[bucket + 1])
        return start, bisect_right(remainders, remainder, start, buckets[bucket + 1])

    def between(self, start: int, end: int, base: int = 0) -> Postings:
        """As one list."""
        arrays, tallies = self._arrays, np.full(end - start, 1 << PROMINENCE_BITS)
        if "tallies" in arrays:
            tallies[:] = arrays["tallies"][start:end]
        large = slice(*(bisect_left(arrays["large_positions"].data, each) for each in (start, end)))
        tallies[arrays["large_positions"][large].astype(np.intp) - start] = arrays["large_tallies"][large]
        numbers = arrays["documents"][start:end].astype(np.intp) + base
        return Postings(
            np.array([end - start]), numbers, tallies >> PROMINENCE_BITS, tallies & MAX_PROMINENCE
        )

    @staticmethod
    def read(stretches: Sequence[Stretch]) -> Postings:
        return Postings.concatenate(
            [cast("PlainLists", lists).between(*place) for lists, *place in stretches]
        )


class PlainWordLists(WordLists, PlainLists):
    def __init__(self, arrays: CheckedArrays) -> None:
        WordLists.__init__(self, arrays)

    read = staticmethod(PlainLists.read)

    def all(self) -> Postings:
        bounds = self._arrays["bounds"].astype(np.intp)
        return self.between(0, int(bounds[-1]))._replace(frequencies=lengths_of(bounds))


class PlainDictionary(Dictionary):
    """Its lines are in the order of their keys, so a search reads them all."""

    def __init__(self, arrays: CheckedArrays, count: Callable[[], Ints]) -> None:
        self._blocks, self._count = Blocks(arrays.section("entries")), count

    @cached_property
    def text(self) -> str:
        """With a line end before every word."""
        return "\n".join(["", *self._blocks.strings()])

    @cached_property
    def _counts(self) -> Ints:
        return self._count()

    def entry(self, word: int) -> Vocabulary:
        block, row = divmod(word, _WORDS_PER_BLOCK)
        return Vocabulary.from_text(self._blocks.string(block).split("\n")[row])

    def vocabulary(self) -> Vocabulary:
        return Vocabulary.from_text(self.text[1:])

    def counts(self, words: Ints) -> Ints:
        return self._counts[words]

    def counts_of(self, word: int) -> Ints:
        counts: Ints = self._counts[word]
        return counts

    def starting_with(self, prefix: str) -> dict[str, str]:
        return dict(re.findall(rf"\n({re.escape(prefix)}[^\t]*)\t([^\n]*)", self.text))

    def spelled_with(self, prefix: str) -> dict[str, str]:
        return {}  # all its words are read as English

    def ending_with(self, ending: str) -> list[str]:
        return []


class BlockedForward:
    """Words are numbered by frequency and split into byte planes. A block stays in memory once it has been inflated."""

    def __init__(self, arrays: CheckedArrays) -> None:
        self._arrays, self._bounds = arrays, arrays["bounds"].astype(np.intp)
        self.lengths = lengths_of(self._bounds)

    @cached_property
    def _inflated(self) -> tuple[Ints, Ints, Array]:
        """Words, links, and which blocks have been filled in. Untouched pages take no memory."""
        total = int(self._bounds[-1])
        return (
            np.empty(total, np.uint32),
            np.empty(total, np.uint8),
            np.zeros(len(self._arrays["blocks"]), bool),
        )

    def _block(self, block: int) -> tuple[Ints, Ints]:
        by_frequency, (start, end) = self._arrays["by_frequency"], self._arrays["frames"][block : block + 2]
        frame = zstd.decompress(self._arrays["data"][start:end].data)
        word_planes = max(1, ((len(by_frequency) - 1).bit_length() + 7) // 8)
        planes = np.frombuffer(frame, np.uint8).reshape(1 + word_planes, -1)
        ranks = np.zeros((planes.shape[1], 4), np.uint8)
        ranks[:, :word_planes] = planes[1:].T
        return by_frequency[ranks.view("<u4")[:, 0]], planes[0]

    def read(self, passages: Ints) -> tuple[Ints, Ints]:
        """The words and links of the passages, end to end."""
        (words, links, is_ready), edges = self._inflated, self._arrays["blocks"]
        blocks = edges.searchsorted(passages, "right") - 1
        for block in set(blocks[~is_ready[blocks]].tolist()):
            start, end = self._bounds[edges[block : block + 2]].tolist()
            words[start:end], links[start:end] = self._block(block)
            is_ready[block] = True
        positions = ranges(self._bounds[passages], self.lengths[passages])
        return words[positions], links[positions]
