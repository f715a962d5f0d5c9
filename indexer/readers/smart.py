"""The SMART format of Cranfield and CACM: `.I` opens a record, and `.T`, `.W` and the like open its fields."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE, read_lines

from .base import Reading, SourceFile
from .delimited import Lines

_MARKER = re.compile(r"\s?\.(?:I\s+(\S+)|([A-Z]))\s*")
_TEXT_FIELDS = ("W", "K", "A")  # abstract, keywords, authors


class SmartRecord(NamedTuple):
    line: int
    id: str  # without the zeros that pad it
    fields: dict[str, str]  # by letter


def smart_records(path: Path, lines: Lines) -> Iterator[SmartRecord | FileError]:
    identifier, opened_at, size = "", 0, 0
    fields: dict[str, list[str]] = {}
    current: list[str] = []
    for number, line in chain(lines, [(0, ".I 0")]):  # a last marker closes the last record
        marker = _MARKER.fullmatch(line)
        if marker is None:
            if (size := size + len(line) + 1) <= MAX_PIECE_BYTES:
                current.append(line)
        elif marker[2]:
            current = fields.setdefault(marker[2], [])
        else:
            if identifier and size > MAX_PIECE_BYTES:
                yield FileError(path, f"the record is {TOO_LARGE}", opened_at)
            elif identifier:
                texts = {name: "\n".join(text).strip() for name, text in fields.items()}
                yield SmartRecord(opened_at, identifier, texts)
            identifier, opened_at, size, fields, current = marker[1].lstrip("0") or "0", number, 0, {}, []


def read_smart(file: SourceFile) -> Reading:
    names = [name.upper().lstrip(".") for name in file.options.text_fields] or _TEXT_FIELDS
    record = None
    for record in smart_records(file.path, read_lines(file.path, file.options.encoding)):
        if isinstance(record, FileError):
            yield record
        else:
            text = "\n\n".join(record.fields[name] for name in names if name in record.fields)
            yield file.document(text, record.fields.get("T", ""), record.id)
    if record is None:
        raise FileError(file.path, "has no `.I` line, so it is not in SMART's format")
