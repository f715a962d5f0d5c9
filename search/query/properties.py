"""Conditions on what a document is, not on what it says: its path, kind, date, sender and language."""

from __future__ import annotations

import datetime
import operator
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from fnmatch import fnmatchcase

import numpy as np

from phrasedex.base.arrays import Flags
from phrasedex.base.compression import COMPRESSED_SUFFIXES
from phrasedex.indexer.store.records import day_number
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.languages import LANGUAGES, fold_text, standard_code

_KIND_NAMES = {
    "email": "mail", "e-mail": "mail", "message": "mail", "word": "document", "excel": "spreadsheet",
    "sheet": "spreadsheet", "table": "spreadsheet", "slide": "slides", "presentation": "slides", "picture": "image",
    "photo": "image", "ebook": "book", "source": "code", "subtitle": "subtitles",
}  # fmt: skip
_DATE = re.compile(r"(\d{4})(?:[-/.](\d\d?)(?:[-/.](\d\d?))?)?", re.ASCII)


class NotUnderstood(Exception):
    """A condition that has to be ignored. Its message is the remark."""


def _by_path(snapshot: Snapshot, holds: Callable[[str], bool]) -> Flags:
    """A document that came from no file goes by its id, and one in an archive by its own name as well."""

    def matches(path: str) -> bool:
        return holds(fold_text(path).replace("\\", "/"))

    found = snapshot.where("path", matches)
    for number in (
        (snapshot.where("path", operator.not_) | (snapshot.column("is_member") > 0)).nonzero()[0].tolist()
    ):
        found[number] |= matches(snapshot.id_of(number))
    return found


def _path(snapshot: Snapshot, value: str) -> Flags:
    part = fold_text(value).replace("\\", "/")
    is_glob = any(mark in part for mark in "*?")
    return _by_path(snapshot, lambda path: part in path or (is_glob and fnmatchcase(path, f"*{part}")))


def _with_suffix(snapshot: Snapshot, suffixes: Iterable[str]) -> Flags:
    endings = tuple(suffix + compressed for suffix in suffixes for compressed in ("", *COMPRESSED_SUFFIXES))
    return _by_path(snapshot, lambda path: path.endswith(endings))


def _extension(snapshot: Snapshot, value: str) -> Flags:
    return _with_suffix(snapshot, [f".{fold_text(value).lstrip('*.')}"])


def _first_day(value: str) -> int:
    if match := _DATE.fullmatch(value):
        with suppress(ValueError):
            return day_number(datetime.date(*(int(each or 1) for each in match.groups())).isoformat())
    raise NotUnderstood(f"{value!r} is not a date such as 2024, 2024-03 or 2024-03-15, so it was ignored")


def _after(snapshot: Snapshot, value: str) -> Flags:
    later: Flags = snapshot.column("dates").astype(np.intp) >= _first_day(value)
    return later


def _before(snapshot: Snapshot, value: str) -> Flags:
    earlier: Flags = ~_after(snapshot, value) & (snapshot.column("dates") > 0)
    return earlier


def _kind(snapshot: Snapshot, value: str) -> Flags:
    """A family of formats, one format, or an extension."""
    from phrasedex.indexer.readers.formats import FAMILIES, FORMATS

    typed = value.lower().lstrip(".")
    for name in (_KIND_NAMES.get(each, each) for each in (typed, typed.removesuffix("s"))):
        formats = [each for each in FORMATS.values() if name in (each.name, each.family)]
        formats += [FORMATS["csv"], FORMATS["tsv"]] * (name == "spreadsheet")
        if formats:
            names, by_suffix = (
                {each.name for each in formats},
                (suffix for each in formats for suffix in each.suffixes),
            )
            # What is in an archive has a kind of its own, and a program's document has none.
            goes_by_path = snapshot.where("kind", operator.not_) | (formats[0].family == "archive")
            found = snapshot.where("kind", names.__contains__)
            return found | (goes_by_path & _with_suffix(snapshot, by_suffix)) if goes_by_path.any() else found
    if any(f".{typed}" in each.suffixes for each in FORMATS.values()):
        return _extension(snapshot, typed)
    raise NotUnderstood(
        f"{value!r} is not a kind, so it was ignored; choose from {', '.join(FAMILIES)}, or a format"
    )


def _sender(snapshot: Snapshot, value: str) -> Flags:
    parts = fold_text(value).split()
    return snapshot.where("sender", lambda sender: all(part in fold_text(sender) for part in parts))


def _language(snapshot: Snapshot, value: str) -> Flags:
    codes = {standard_code(value)}
    if not codes <= LANGUAGES.keys() and not snapshot.where("language", codes.__contains__).any():
        raise NotUnderstood(f"{value!r} is not a language such as en or German, so it was ignored")
    return snapshot.where("language", codes.__contains__)


TESTS: dict[str, Callable[[Snapshot, str], Flags]] = {
    "path": _path,
    "ext": _extension,
    "after": _after,
    "before": _before,
    "kind": _kind,
    "from": _sender,
    "lang": _language,
}
ONE_VALUE = ("kind", "from", "lang")  # a document has just one, so naming several asks for any of them
