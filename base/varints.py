"""Whole numbers in as few bytes as each needs.

A byte holds seven bits, the highest first, and only a number's last byte is below 128. So encoded stretches can be
joined and decoded in one step, and a run of numbers can be looked for as a run of bytes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arrays import Ints, bounds_of

MORE = 128  # in a byte: the number goes on
_BLOCK = 1 << 16  # numbers that are encoded at a time, which keeps the work in the processor's cache


class Encoded(NamedTuple):
    data: Ints  # (bytes,) uint8
    bounds: Ints  # (rows + 1,) in bytes


class Decoded(NamedTuple):
    values: Ints  # (numbers,)
    lasts: Ints  # (numbers,) where each one's last byte was


def encode_rows(values: Ints, bounds: Ints) -> Encoded:
    """Of a ragged array of numbers that are not negative."""
    blocks: list[Ints] = [np.zeros(0, np.uint8)]
    byte_bounds, size = np.zeros(len(bounds), np.intp), 0
    for start in range(0, len(values), _BLOCK):
        data, lasts = _encode(values[start : start + _BLOCK])
        rows = slice(*bounds.searchsorted([start, start + _BLOCK], "right"))
        byte_bounds[rows] = size + 1 + lasts[bounds[rows] - start - 1]
        blocks.append(data)
        size += len(data)
    return Encoded(np.concatenate(blocks), byte_bounds)


def _encode(values: Ints) -> tuple[Ints, Ints]:
    sizes = np.ones(len(values), np.uint8)
    for bits in range(7, int(values.max()).bit_length(), 7):
        sizes += values >= 1 << bits
    lasts = bounds_of(sizes)[1:] - 1
    data = np.empty(lasts[-1] + 1, np.uint8)
    # Highest bytes first. A number that lacks one writes over its own last byte, which is put right at the end.
    for place in range(int(sizes.max()) - 1, 0, -1):
        data[lasts - (sizes > place) * np.uint8(place)] = (values >> 7 * place).astype(np.uint8) | MORE
    data[lasts] = values.astype(np.uint8) & MORE - 1
    return data, lasts


def encode(values: list[int]) -> bytes:
    return encode_rows(np.array(values, np.intp), np.array([0, len(values)])).data.tobytes()


def decode(content: bytes | memoryview) -> Decoded:
    data = np.frombuffer(content, np.uint8)
    goes_on = data >= MORE
    lasts = (~goes_on).nonzero()[0]
    values = data.take(lasts).astype(np.intp)
    if len(lasts) < len(data):
        leading = goes_on.nonzero()[0]
        rows = leading - np.arange(len(leading))
        np.add.at(values, rows, (data.take(leading) - MORE) << 7 * (lasts.take(rows) - leading))
    return Decoded(values, lasts)
