"""Noticing that files have moved, so that they are not indexed twice."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import PurePath

from ..ledger import Ledger, Stamp
from .walking import Found, Walk


def _likeness(path: str, stamp: Stamp) -> tuple[str, int, int]:
    """What moving a file keeps."""
    return os.path.basename(path), stamp.size, stamp.modified  # noqa: PTH119


def moved_files(old: Ledger, found: Iterable[Found]) -> set[str]:
    """The known files that are no longer in their place, and have turned up in another."""
    arrived = {_likeness(each.path, each.stamp) for each in found if each.path not in old.files}
    return {
        path
        for path, state in (old.files.items() if arrived else ())
        if state.stamp and _likeness(path, state.stamp) in arrived and not os.path.lexists(path)
    }


def former_place(source: str, old: Ledger) -> str | None:
    """The known source that has vanished, and most of whose files are in this new one."""
    for known in old.sources:
        if not os.path.lexists(known):
            with suppress(OSError):  # the refresh will say why
                if _holds_most(source, known, old):
                    return known
    return None


def _holds_most(source: str, known: str, old: Ledger) -> bool:
    """A copy has the same name and size. A file that was renamed has the same size and time."""
    stamps = {
        PurePath(path).relative_to(known).as_posix(): state.stamp
        for path, state in old.files.items()
        if state.stamp and PurePath(path).is_relative_to(known)
    }
    found = [each for each in Walk(source, old.sources[known]) if isinstance(each, Found)]
    copies = {(each.name, each.stamp.size) for each in found}
    renamed = {(each.stamp.size, each.stamp.modified) for each in found}
    held = sum(
        (name, stamp.size) in copies or (stamp.size, stamp.modified) in renamed
        for name, stamp in stamps.items()
    )
    return bool(held) and 2 * held >= len(stamps)
