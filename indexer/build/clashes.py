"""Which of the drafts' documents have an id that is taken?

No process holds all the ids. Each draft lists its ids' keys in order, and each task compares one range of keys across
all the drafts and the old index. Only the ids whose keys meet are read.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrayfile import open_arrays
from phrasedex.base.arrays import NO_KEYS, Ints
from phrasedex.base.checksums import CheckedArray
from phrasedex.base.errors import FileError

from ..store.columns import StoredStrings, Strings
from ..store.ids import ROW_MASK, suspects
from ..store.segment import Segment
from ..store.snapshot import NOWHERE, Snapshot
from .drafts import Piece
from .workers import Workers

_IDS_PER_TASK = 2_000_000


class Meetings(NamedTuple):
    """Arriving documents, numbered across the drafts."""

    repeats: Ints  # those with the id of an earlier one
    returning: Ints  # those with the id of a live document of the old index
    former: Ints  # (returning,) that document


class IdTable(NamedTuple):
    """Of a draft or a segment."""

    entries: CheckedArray
    ids: Strings

    @classmethod
    def of_draft(cls, path: Path) -> IdTable:
        arrays = open_arrays(path, FileError)[1]
        return cls(arrays.parts["id_entries"], StoredStrings(arrays.section("ids")))


def find_meetings(drafts: Sequence[Piece], old: Snapshot | None, workers: Workers) -> Meetings:
    paths, segments = [draft.path for draft in drafts], [each.path for each in old.segments] if old else []
    count = sum(draft.documents for draft in drafts) // _IDS_PER_TASK + 1
    edges = [(nth << 64) // count & ~int(ROW_MASK) for nth in range(count + 1)]
    tasks = (partial(_meetings_within, paths, segments, least, end - 1) for least, end in pairwise(edges))
    repeats, returning, former = map(np.concatenate, zip(*workers.run(tasks), strict=True))
    is_live = old.live[former] if old else former > NOWHERE
    return Meetings(np.sort(repeats), returning[is_live], former[is_live])


def _meetings_within(drafts: Sequence[Path], segments: Sequence[Path], least: int, most: int) -> Meetings:
    """Among the ids whose keys lie in a range. Deleted documents of the old index still count here."""
    keys, numbers, bases = [NO_KEYS], [NO_KEYS], [0]
    for entries, ids in map(IdTable.of_draft, drafts):
        start, end = (
            entries.unchecked.searchsorted(np.uint64(least)),
            entries.unchecked.searchsorted(np.uint64(most), "right"),
        )
        own = entries.part(int(start), int(end))
        keys.append(own & ~ROW_MASK)
        numbers.append((own & ROW_MASK) + np.uint64(bases[-1]))
        bases.append(bases[-1] + len(ids))
    order = np.concatenate(keys).argsort(kind="stable")
    ordered, arriving = np.concatenate(keys)[order], np.concatenate(numbers).astype(np.intp)[order]
    read = partial(ids_in_drafts, drafts, np.array(bases))

    is_shared = np.zeros(len(ordered) + 1, bool)
    is_shared[1:-1] = ordered[1:] == ordered[:-1]
    sharing = np.sort(arriving[is_shared[1:] | is_shared[:-1]])
    firsts: dict[str, int] = {}
    repeats = [
        number
        for number, name in zip(sharing.tolist(), read(sharing), strict=True)
        if firsts.setdefault(name, number) != number
    ]

    matches, base = [], 0
    for segment in map(Segment, segments):
        pairs = sorted((int(arriving[nth]), row) for nth, row in suspects(segment.id_entries, ordered))
        names = read(np.array([number for number, _ in pairs], np.intp))
        matches += [
            (number, base + row)
            for (number, row), name in zip(pairs, names, strict=True)
            if segment.ids[row] == name
        ]
        base += len(segment)
    return Meetings(np.array(repeats, np.intp), *np.array(matches, np.intp).reshape(-1, 2).T)


def by_draft(bases: Ints, numbers: Ints) -> Iterator[tuple[int, list[int]]]:
    """Of some arriving documents in order: each draft that has any, with their rows in it."""
    owners = bases.searchsorted(numbers, "right") - 1
    rows = zip(owners.tolist(), (numbers - bases[owners]).tolist(), strict=True)
    for owner, own in groupby(rows, lambda each: each[0]):
        yield owner, [row for _, row in own]


def ids_in_drafts(drafts: Sequence[Path], bases: Ints, numbers: Ints) -> Iterator[str]:
    for owner, rows in by_draft(bases, numbers):
        yield from map(IdTable.of_draft(drafts[owner]).ids.__getitem__, rows)
