"""Which drafts and segments go into which new segment."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .drafts import Piece

# Few large segments are searched fastest, but a worker holds one in memory.
SEGMENT_WORDS, _SMALLEST_LIMIT, _BYTES_PER_WORD = 8_000_000, 2_000_000, 120
# Below this, one segment is written as fast as several and searched faster.
_WORTH_SPLITTING = 400_000
# What a passage counts as besides its words. The two keep a segment within 2**20 passages.
_PASSAGE_WORDS, _OVERFILL = 8, 1.04
_MAX_SMALL_SEGMENTS = 4
_QUICKLY_REWRITTEN = 20_000  # words; a segment of these may be merged with any smaller one
_MAX_DELETED_SHARE = 0.25


def _weight(piece: Piece) -> int:
    live_share = 1 - len(piece.dropped) / piece.documents
    return int((piece.words + _PASSAGE_WORDS * piece.passages) * live_share)


def group_pieces(pieces: Sequence[Piece], workers: int, memory: int | None = None) -> list[list[Piece]]:
    """Groups of about equal size that keep all the workers busy, and fit the `memory` of each."""
    limit = (
        SEGMENT_WORDS
        if memory is None
        else min(SEGMENT_WORDS, max(memory // _BYTES_PER_WORD, _SMALLEST_LIMIT))
    )
    pieces = [piece for piece in pieces if len(piece.dropped) < piece.documents]
    total = sum(map(_weight, pieces))
    needed = max(1, -(-total // limit))
    count = max(needed, min(-(-needed // workers) * workers, total // _WORTH_SPLITTING))
    groups: list[list[Piece]] = [[] for _ in range(count)]
    before = 0
    for piece in pieces:
        groups[min(count - 1, (2 * before + _weight(piece)) * count // (2 * total))].append(piece)
        before += _weight(piece)
    return [part for group in groups for part in _within_bounds(group)]


def _within_bounds(group: Sequence[Piece]) -> Iterator[list[Piece]]:
    """Pieces that are large themselves can overfill a group."""
    part: list[Piece] = []
    for piece in group:
        if part and sum(map(_weight, [*part, piece])) > _OVERFILL * SEGMENT_WORDS:
            yield part
            part = []
        part.append(piece)
    if part:
        yield part


def segments_to_merge(segments: Sequence[Piece], drafts: Sequence[Piece], compact: bool) -> list[Piece]:
    """Segments with many deletions, and the smallest ones once there are too many."""
    wasteful = [
        piece
        for piece in segments
        if len(piece.dropped) > (0 if compact else _MAX_DELETED_SHARE * piece.documents)
    ]
    limit = SEGMENT_WORDS * (0.75 if compact else 0.5)
    small = sorted(
        (piece for piece in segments if piece not in wasteful and _weight(piece) < limit), key=_weight
    )
    if compact:
        return wasteful + small if wasteful or len(small) > 1 else []
    if len(small) + bool(drafts) <= _MAX_SMALL_SEGMENTS:
        return wasteful
    # A segment is rewritten only with others of comparable total size, so each word is rewritten few times.
    total, chosen = sum(map(_weight, [*drafts, *wasteful])), wasteful
    for piece in small:
        if _weight(piece) > max(4 * total, _QUICKLY_REWRITTEN):
            break
        chosen.append(piece)
        total += _weight(piece)
    return chosen
