"""The words of passages and documents, read back from the forward index."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import NO_INTS, NO_KEYS, Array, Ints, bounds_of, ranges
from phrasedex.models.fields import LinkedWords

from .forward import Forward, Reading, Run
from .segment import Segment
from .snapshot import Snapshot


class StoredWords(NamedTuple):
    """Those of several passages or documents, end to end."""

    words: LinkedWords
    bounds: Ints  # (passages or documents + 1,)
    # (words, 2) on request, where they are stored: each one's start and end. A first passage counts its title first.
    offsets: Ints | None = None


def _in_segments(snapshot: Snapshot, passages: Ints) -> tuple[list[tuple[Segment, list[int]]], Ints | None]:
    """Each segment's own passages. If that is another order, also where each of those asked for stands in it."""
    own: dict[int, list[int]] = {}
    bases, asked = snapshot.passage_bases, passages.tolist()
    owners = [bisect_right(bases, passage) - 1 for passage in asked]
    for owner, passage in zip(owners, asked, strict=True):
        own.setdefault(owner, []).append(passage - bases[owner])
    places = None if owners == sorted(owners) else np.argsort(owners, kind="stable").argsort()
    return [(snapshot.segments[owner], own[owner]) for owner in sorted(own)], places


def _read(groups: list[tuple[Segment, list[int]]], with_offsets: bool) -> tuple[list[Ints], list[Array]]:
    """Each segment's words as numbers; and for all, their links, and on request their starts, ends and spelling."""
    runs = [Run(segment.forward, own) for segment, own in groups if isinstance(segment.forward, Forward)]
    if not runs or len(runs) < len(groups):  # format 1 has words and links alone
        read = [segment.words_of(np.array(own)) for segment, own in groups]
        return [each[0] for each in read], [
            np.concatenate([np.zeros(0, np.uint8), *(each[1] for each in read)])
        ]
    reading = Reading(runs)
    if not with_offsets:
        return reading.words(), [reading.links]
    _, starts, sizes = reading.places()
    return reading.words(), [
        reading.links,
        np.column_stack([starts, starts + sizes]),
        reading.fits.identifiers > 0,
    ]


def passage_words(snapshot: Snapshot, passages: Ints, with_offsets: bool = False) -> StoredWords:
    """In the order asked for."""
    groups, places = _in_segments(snapshot, passages)
    words, columns = _read(groups, with_offsets)
    own_keys = (segment.words.keys_of(own) for (segment, _), own in zip(groups, words, strict=True))
    columns.insert(0, np.concatenate([NO_KEYS, *own_keys]))
    lengths = snapshot.passage_lengths.take(passages).astype(np.intp)
    if places is not None:
        order = ranges(bounds_of(lengths[places.argsort()])[places], lengths)
        columns = [column.take(order, axis=0) for column in columns]
    keys, links, *details = columns
    offsets, is_identifier = details or (None, None)
    linked = LinkedWords(
        keys, links, lambda chosen: snapshot.lexicon.stems(keys[chosen]), NO_INTS, is_identifier
    )
    return StoredWords(linked, bounds_of(lengths), offsets)


def document_words(snapshot: Snapshot, documents: Ints) -> StoredWords:
    text = passage_words(snapshot, snapshot.passages_of(documents))
    counts = snapshot.first_passages[documents + 1] - snapshot.first_passages[documents]
    return text._replace(bounds=text.bounds[bounds_of(counts)])
