"""Which of the drafts' documents enter the index, and under which ids?"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrayfile import open_arrays
from phrasedex.base.arrays import Flags, Ints, bounds_of
from phrasedex.base.errors import FileError

from ..store.columns import Coded, StoredStrings
from ..store.ids import id_keys, suspects
from ..store.snapshot import NOWHERE, Snapshot
from .clashes import IdTable, Meetings, by_draft
from .drafts import Piece
from .partitions import Draft


class Clash(NamedTuple):
    """An arriving document whose id is taken."""

    draft: int
    row: int
    id: str
    path: str
    spare_id: str  # what it may go by instead; empty if it may not


class Admitted(NamedTuple):
    pieces: list[Piece]
    refused: list[Clash]
    entering: int
    read: int  # of those, the ones that are more than a file's name
    succeeded: Ints  # the old documents whose ids those ones take


def admit(drafts: Sequence[Draft], meetings: Meetings, old: Snapshot | None, stays: Flags) -> Admitted:
    """The first document of each id enters, unless an old one with that id `stays`.

    A later row of a table goes by its file and its id.
    """
    bases = bounds_of([draft.piece.documents for draft in drafts])
    clashing = np.union1d(meetings.repeats, meetings.returning[stays[meetings.former]])
    clashes = list(_describe(drafts, bases, clashing))
    renamed = _spare_ids([each for each in clashes if each.spare_id], drafts, old, stays)
    refused = [each for each in clashes if not each.spare_id]

    dropped: list[set[int]] = [set() for _ in drafts]
    names: list[list[tuple[int, str]]] = [[] for _ in drafts]
    for each in refused:
        dropped[each.draft].add(each.row)
    for each, name in renamed.items():
        names[each.draft].append((each.row, name))
    pieces = [
        draft.piece._replace(dropped=frozenset(rows), renamed=tuple(own))
        for draft, rows, own in zip(drafts, dropped, names, strict=True)
    ]
    unread = [
        base + row
        for draft, base, rows in zip(drafts, bases.tolist(), dropped, strict=False)
        for row in draft.unread
        if row not in rows
    ]
    succeeded = meetings.former[~np.isin(meetings.returning, np.append(clashing, unread))]
    if old and renamed:
        former = old.find_ids(list(renamed.values()))
        succeeded = np.append(succeeded, former[former != NOWHERE])
    entering = int(bases[-1]) - len(refused)
    return Admitted(pieces, refused, entering, entering - len(unread), succeeded)


def _describe(drafts: Sequence[Draft], bases: Ints, numbers: Ints) -> Iterator[Clash]:
    for owner, rows in by_draft(bases, numbers):
        arrays = open_arrays(drafts[owner].piece.path, FileError)[1]
        ids, paths = StoredStrings(arrays.section("ids")), Coded.unpack("path", arrays)
        for row in rows:
            path = paths.string(row)
            table = drafts[owner].tables.get(path) if arrays["rows"][row] else None
            yield Clash(owner, row, ids[row], path, f"{table}#{ids[row]}" if table else "")


def _spare_ids(
    clashes: list[Clash], drafts: Sequence[Draft], old: Snapshot | None, stays: Flags
) -> dict[Clash, str]:
    """Each one's spare id, with as many plus signs after it as make it free."""
    given: dict[str, Clash] = {}
    suffix = ""
    while clashes:
        names = [each.spare_id + suffix for each in clashes]
        keys, is_free = id_keys(names), np.ones(len(names), bool)
        for entries, ids in (IdTable.of_draft(draft.piece.path) for draft in drafts):
            is_free[[nth for nth, row in suspects(entries, keys) if ids[row] == names[nth]]] = False
        if old:
            former = old.find_ids(names)
            is_free &= (former == NOWHERE) | ~np.append(stays, False)[former]
        for name, each in compress(zip(names, clashes, strict=True), is_free):
            given.setdefault(name, each)
        clashes = [each for name, each in zip(names, clashes, strict=True) if given.get(name) is not each]
        suffix += "+"
    return {each: name for name, each in given.items()}
