"""Cutting much text at white space and the commonest punctuation, in array code.

Only the distinct pieces become strings, which makes this several times quicker than the pattern of splitting.py.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Ints, Keys, bounds_of, distinct_rows, lengths_of, run_bounds

# A byte parts pieces, belongs to one, is a piece alone, or is alone where it would end one.
_SPACE, _ALONE, _STOP, _INSIDE = range(4)
_KINDS = bytes(
    _SPACE if byte in b"\0\t\v\f\r\x1c\x1d\x1e\x1f "
    else _ALONE if byte in b'\n()";:'
    else _STOP if byte in b".,"
    else _INSIDE
    for byte in range(256)
)  # fmt: skip
_SHORT = 16  # bytes; a piece up to this long is compared as two numbers
_MASKS = np.array(
    [[(1 << 8 * min(max(size - skipped, 0), 8)) - 1 for size in range(_SHORT + 1)] for skipped in (0, 8)],
    np.uint64,
)
_LONG = np.uint64((1 << 64) - 1)  # the second number of a longer piece, which no UTF-8 can give
_FACTORS = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xC2B2AE3D27D4EB4F)


class Pieces(NamedTuple):
    distinct: list[str]
    ids: Ints  # (pieces,) a row of `distinct`
    starts: Ints  # (pieces,) in the characters of the piece's own text
    bounds: Ints  # (texts + 1,) in pieces


def cut_into_pieces(texts: Sequence[str]) -> Pieces:
    content = " ".join(["", *texts, " " * _SHORT]).encode("utf-8", "surrogatepass")
    starts, sizes = _edges(content)
    distinct, ids = _intern(content, starts, sizes)
    if not content.isascii():
        surplus = sizes - np.fromiter(map(len, distinct), np.intp, len(distinct)).take(ids)
        starts = starts - bounds_of(surplus)[:-1]
    origins = bounds_of([len(text) + 1 for text in texts]) + 1
    bounds = starts.searchsorted(origins)
    return Pieces(distinct, ids, starts - origins[:-1].repeat(lengths_of(bounds)), bounds)


def _edges(content: bytes) -> tuple[Ints, Ints]:
    """Each piece's start and size in bytes. The content opens and closes with a space."""
    kinds = np.frombuffer(content.translate(_KINDS), np.uint8)
    is_inside = kinds == _INSIDE
    is_inside[:-1] |= (kinds[:-1] == _STOP) & (kinds[1:] >= _STOP)
    is_edge, is_visible = ~(is_inside[:-1] & is_inside[1:]), kinds != _SPACE
    starts = (is_edge & is_visible[1:]).nonzero()[0]
    return starts + 1, (is_edge & is_visible[:-1]).nonzero()[0] - starts


def _intern(content: bytes, starts: Ints, sizes: Ints) -> tuple[list[str], Ints]:
    at_every_byte: Array = np.ndarray(len(content) - _SHORT + 1, f"V{_SHORT}", content, strides=(1,))
    pairs = at_every_byte[starts].view("<u8").reshape(-1, 2)
    fronts, backs = (pairs[:, half] & _MASKS[half].take(sizes, mode="clip") for half in range(2))
    long_ones: dict[bytes, int] = {}
    rows = (sizes > _SHORT).nonzero()[0]
    extents = zip(starts[rows].tolist(), (starts[rows] + sizes[rows]).tolist(), strict=True)
    fronts[rows] = [long_ones.setdefault(content[start:end], len(long_ones)) for start, end in extents]
    backs[rows] = _LONG

    examples, ids = _group(fronts, backs)
    spelled = np.column_stack([fronts[examples], backs[examples]]).astype("<u8")
    pieces, long_pieces = spelled.view(f"S{_SHORT}")[:, 0].tolist(), list(long_ones)
    for row in (spelled[:, 1] == _LONG).nonzero()[0].tolist():
        pieces[row] = long_pieces[spelled[row, 0]]
    return b" ".join(pieces).decode("utf-8", "surrogatepass").split(" ") if pieces else [], ids


def _group(fronts: Keys, backs: Keys) -> tuple[Ints, Ints]:
    """A row for each distinct pair of numbers, and which of them each row has."""
    row_mask = np.uint64((1 << len(fronts).bit_length()) - 1)
    hashes: Array = fronts ^ fronts >> np.uint64(29)
    hashes *= _FACTORS[0]
    hashes += (backs ^ backs >> np.uint64(31)) * _FACTORS[1]
    hashes &= ~row_mask
    hashes |= np.arange(len(fronts), dtype=np.uint64)  # sorting numbers is quicker than sorting rows by them
    hashes.sort()
    order, runs = (hashes & row_mask).view(np.intp), run_bounds(hashes | row_mask)
    examples, ids = order[runs[:-1]], np.empty(len(order), np.intp)
    ids[order] = np.arange(len(examples)).repeat(lengths_of(runs))
    if (fronts[examples].take(ids) == fronts).all() and (backs[examples].take(ids) == backs).all():
        return examples, ids
    exact = distinct_rows([fronts.view(np.int64), backs.view(np.int64)])[1]  # two pieces share a hash
    return np.unique(exact, return_index=True)[1], exact
