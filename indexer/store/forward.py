"""The forward index: every passage's words and links in order.

Words are numbered by frequency and split into byte planes, which compress to about two bytes a word.
A block is inflated the first time that one of its passages is asked for, and then stays in memory.
"""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise

import numpy as np

from phrasedex.base.arrays import Array, Ints, narrowest, ranges
from phrasedex.base.checksums import CheckedArrays
from phrasedex.base.compression import zstd

from .columns import block_bounds, join_bytes

_BLOCK_WORDS = 4096


def _plane_count(vocabulary: int) -> int:
    return max(1, ((vocabulary - 1).bit_length() + 7) // 8)


class Forward:
    def __init__(self, arrays: CheckedArrays) -> None:
        self._by_frequency: Ints = arrays["by_frequency"]  # (vocabulary,) the word at each rank
        self.bounds: Ints = arrays["bounds"]  # (passages + 1,) in words
        self._blocks: Ints = arrays["blocks"]  # (blocks + 1,) in passages
        self._data, self._frames = arrays.parts["data"], arrays["frames"]

    @staticmethod
    def pack(words: Ints, links: Ints, bounds: Ints, vocabulary: int) -> dict[str, Array]:
        by_frequency = np.argsort(-np.bincount(words, minlength=vocabulary), kind="stable")
        ranks = np.empty(vocabulary, "<u4")
        ranks[by_frequency] = np.arange(vocabulary)
        planes = [links, *np.ascontiguousarray(ranks[words].view(np.uint8).reshape(-1, 4).T)]
        *first_planes, last_plane = planes[: 1 + _plane_count(vocabulary)]
        blocks = block_bounds(bounds, _BLOCK_WORDS)
        compressor = zstd.ZstdCompressor(1)
        frames = []
        for start, end in pairwise(bounds[blocks].tolist()):
            # A Zstandard block for each plane gives each its own entropy code.
            pieces = [
                compressor.compress(plane[start:end].data, compressor.FLUSH_BLOCK) for plane in first_planes
            ]
            frames.append(
                b"".join([*pieces, compressor.compress(last_plane[start:end].data, compressor.FLUSH_FRAME)])
            )
        data, frame_bounds = join_bytes(frames)
        sizes = {"by_frequency": by_frequency, "bounds": bounds, "blocks": blocks}
        return {
            **{name: narrowest(array) for name, array in sizes.items()},
            "data": data,
            "frames": frame_bounds,
        }

    @cached_property
    def _inflated(self) -> tuple[Ints, Ints, Array]:
        """Words, links, and which blocks have been filled in. Untouched pages take no memory."""
        total = int(self.bounds[-1])
        return (
            np.empty(total, self._by_frequency.dtype),
            np.empty(total, np.uint8),
            np.zeros(len(self._blocks), bool),
        )

    def _block(self, block: int) -> tuple[Ints, Ints]:
        frame = zstd.decompress(self._data.part(*self._frames[block : block + 2].tolist()).data)
        planes = np.frombuffer(frame, np.uint8).reshape(1 + _plane_count(len(self._by_frequency)), -1)
        ranks = np.zeros((planes.shape[1], 4), np.uint8)
        ranks[:, : len(planes) - 1] = planes[1:].T
        return self._by_frequency[ranks.view("<u4")[:, 0]], planes[0]

    def read(self, passages: Ints) -> tuple[Ints, Ints]:
        """The words and links of the passages, end to end."""
        words, links, is_ready = self._inflated
        blocks = self._blocks.searchsorted(passages, "right") - 1
        for block in set(blocks[~is_ready[blocks]].tolist()):
            start, end = self.bounds[self._blocks[block : block + 2]].tolist()
            words[start:end], links[start:end] = self._block(block)
            is_ready[block] = True
        starts = self.bounds[passages].astype(np.intp)
        positions = ranges(starts, self.bounds[passages + 1].astype(np.intp) - starts)
        return words[positions], links[positions]
