"""Narrowing a search by kind, folder and date, and how many of its matches each choice would leave."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import takewhile
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import NO_INTS, Flags, Ints
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.readers.formats import FORMATS
from phrasedex.indexer.store.records import day_text
from phrasedex.indexer.store.snapshot import Snapshot

from .file_kinds import format_of

GROUPS = ("kind", "folder", "date")
_MOST_CHOICES = 40


class Choice(NamedTuple):
    value: str
    documents: int


class _Tree(NamedTuple):
    """Each document's place in a hierarchy, such as `2024-03` or `notes/trips`. The empty place is the root."""

    places: Sequence[str]
    codes: Ints  # (documents,) rows of `places`
    separator: str

    def _steps(self, place: str) -> list[str]:
        return place.split(self.separator) if place else []

    def under(self, chosen: str) -> Flags:
        prefix = chosen and chosen + self.separator
        is_under = [(place + self.separator).startswith(prefix) for place in self.places]
        return np.array(is_under, bool)[self.codes]

    def choices(self, documents: Flags, chosen: str) -> list[Choice]:
        """The places one step below the chosen one, or beside it if there are none."""
        counts = np.bincount(self.codes[documents], minlength=len(self.places))
        held = [(self._steps(self.places[code]), int(counts[code])) for code in counts.nonzero()[0].tolist()]
        found: Counter[str] = Counter()
        for parent in (self._steps(chosen), self._steps(chosen)[:-1]):
            for steps, count in held:
                if len(steps) > len(parent) and steps[: len(parent)] == parent:
                    found[self.separator.join(steps[: len(parent) + 1])] += count
            if found:
                break
        return [Choice(*each) for each in sorted(found.items(), key=lambda each: (-each[1], each[0]))]


def _tree(values: Ints, place_of: Callable[[int], str], separator: str) -> _Tree:
    distinct, rows = np.unique(values, return_inverse=True)
    places: dict[str, int] = {}
    codes = [places.setdefault(place_of(value), len(places)) for value in distinct.tolist()]
    return _Tree(list(places), np.array(codes, np.intp)[rows], separator)


def _joined_column(snapshot: Snapshot, name: str) -> tuple[list[str], Ints]:
    """The strings of a coded column, and (documents,) each document's row of them."""
    strings: list[str] = []
    codes = [NO_INTS]
    for segment in snapshot.segments:
        codes.append(segment.coded[name].codes.astype(np.intp) + len(strings))
        strings += segment.coded[name].distinct
    return strings, np.concatenate(codes, dtype=np.intp)


def _folders(paths: list[str], codes: Ints, live: Flags) -> _Tree:
    """Named from the deepest folder that holds every file."""
    steps = [PurePath(path).parts[:-1] for path in paths]
    present = {steps[code] for code in np.unique(codes[live]).tolist() if paths[code]}
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, zip(*present, strict=False))))
    return _tree(codes, lambda code: "/".join(steps[code][shared:]).lstrip("/"), "/")


class Narrowing:
    def __init__(self, snapshot: Snapshot) -> None:
        (paths, path_codes), (kinds, kind_codes) = (
            _joined_column(snapshot, each) for each in ("path", "kind")
        )

        def family(pair: int) -> str:
            path, kind = divmod(pair, len(kinds))
            name = format_of(kinds[kind], paths[path])
            return FORMATS[name].family if name in FORMATS else name

        self._size = snapshot.size
        self._trees = {
            "kind": _tree(path_codes * len(kinds) + kind_codes, family, "\0"),
            "folder": _folders(paths, path_codes, snapshot.live),
            "date": _tree(snapshot.column("dates"), lambda day: day_text(day)[:7], "-"),
        }

    def allowed(self, chosen: Mapping[str, str]) -> Flags:
        """(documents,) `chosen` has a value for some of GROUPS."""
        if not re.fullmatch(r"(\d{4}(-(0[1-9]|1[0-2]))?)?", chosen.get("date", "")):
            raise PhrasedexError("date must be a year or a month, such as 2024 or 2024-03")
        allowed = np.ones(self._size, bool)
        for group, value in chosen.items():
            allowed &= self._trees[group].under(value)
        return allowed

    def choices(self, matching: Flags, chosen: Mapping[str, str]) -> dict[str, list[Choice]]:
        """A group is counted under the other groups' choices, so that a count is what a click gives."""
        found = {}
        for group, tree in self._trees.items():
            others = self.allowed({name: value for name, value in chosen.items() if name != group})
            choices = tree.choices(matching & others, chosen.get(group, ""))
            found[group] = (sorted(choices, reverse=True) if group == "date" else choices)[:_MOST_CHOICES]
        return found
