"""The SMART format of Cranfield and CACM: `.I` opens a record, and `.T`, `.W` and the like open its fields."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_lines

from .base import Reading, SourceFile

_MARKER = re.compile(r"\s?\.(?:I\s+0*(\S+)|([A-Z]))\s*")
_TEXT_FIELDS = ("W", "K", "A")  # abstract, keywords, authors


def smart_records(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str, dict[str, str]]]:
    """Each record's line, its id without padding zeros, and its fields by letter."""
    opened: tuple[int, str] | None = None
    fields: dict[str, list[str]] = {}
    current: list[str] = []
    for number, line in lines:
        marker = _MARKER.fullmatch(line)
        if marker is None:
            current.append(line)
        elif marker[2]:
            current = fields.setdefault(marker[2], [])
        else:
            if opened:
                yield *opened, {name: "\n".join(text).strip() for name, text in fields.items()}
            opened, fields, current = (number, marker[1]), {}, []
    if opened:
        yield *opened, {name: "\n".join(text).strip() for name, text in fields.items()}


def read_smart(file: SourceFile) -> Reading:
    names = [name.upper().lstrip(".") for name in file.options.text_fields] or _TEXT_FIELDS
    identifier = None
    for _, identifier, fields in smart_records(read_lines(file.path, file.options.encoding)):
        yield file.document(
            "\n\n".join(fields[name] for name in names if name in fields), fields.get("T", ""), identifier
        )
    if identifier is None:
        raise FileError(file.path, "has no `.I` line, so it is not in SMART's format")
