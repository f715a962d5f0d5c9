"""Records with named fields to documents, whichever format held them.

A test collection's record is an id, a title and a text, and its other fields are not to be searched. A row of a
person's table is all text. A file that was named itself is the first kind, and one found in a folder is the second
unless it has the very shape of a collection's shard.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from phrasedex.base.errors import FileError, warn

from ..document import Document, LineMark
from .base import Reading, ReadOptions, SourceFile
from .body import Body

ID_FIELDS = ("_id", "id", "docid", "doc_id", "docno", "doc-id", "doc id", "document_id", "pid")
TITLE_FIELDS = ("title", "subject", "headline")
TEXT_FIELDS = ("abstract", "summary", "description", "text", "contents", "content", "body", "passage")
_SHARD_TEXTS = {"text", "contents", "passage", "body", "abstract"}
_SHARD_FIELDS = {*ID_FIELDS, *_SHARD_TEXTS, "title", "url", "metadata"}
_NUMBERED = "-"  # as --id-field: number the records, whatever ids they have
_MAX_NAMES_SHOWN = 12


class Record(NamedTuple):
    fields: Mapping[str, Any]
    line: int | None = None  # if it has one of its own
    row: int = 0  # in a spreadsheet; else its position counts


Records = Iterable[Record | FileError]


class _Roles(NamedTuple):
    """The lower-case names that each part of a document may have."""

    ids: tuple[str, ...]
    titles: tuple[str, ...]
    texts: tuple[str, ...]

    @classmethod
    def of(cls, options: ReadOptions) -> _Roles:
        return cls(
            (options.id_field.lower(),) if options.id_field else ID_FIELDS,
            (options.title_field.lower(),) if options.title_field else TITLE_FIELDS,
            tuple(map(str.lower, options.text_fields)) or TEXT_FIELDS,
        )


def text_of(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, (dict, list, tuple)):
        return "\n\n".join(filter(None, map(text_of, value.values() if isinstance(value, dict) else value)))
    return "" if value is None else str(value)


def _by_lower_name(record: Record) -> dict[str, Any]:
    return {name.strip().lower(): value for name, value in record.fields.items()}


def _first_present(names: Iterable[str], fields: Mapping[str, Any]) -> str | None:
    return next(filter(fields.__contains__, names), None)


def is_shard(first: list[Record]) -> bool:
    """Have these records an id each and a text, under the names that test collections use, and little else?"""
    records = list(map(_by_lower_name, first))
    names = {name for fields in records for name in fields}
    ids = {text_of(fields.get(_first_present(ID_FIELDS, fields) or "")) for fields in records} - {""}
    return names <= _SHARD_FIELDS and not names.isdisjoint(_SHARD_TEXTS) and len(ids) == len(records)


def check_named_fields(file: SourceFile, first: Record) -> None:
    options, present = file.options, _by_lower_name(first)
    named = [
        ("id", options.id_field),
        ("title", options.title_field),
        *(("text", each) for each in options.text_fields),
    ]
    for option, name in named:
        if name and name != _NUMBERED and name.lower() not in present:
            raise FileError(
                file.path,
                f"has no field {name!r} for --{option}-field, only {', '.join(first.fields)}",
                first.line,
            )


def listed(names: list[str]) -> str:
    return ", ".join(names[:_MAX_NAMES_SHOWN]) + ", …" * (len(names) > _MAX_NAMES_SHOWN)


def collection_documents(file: SourceFile, records: Records, unread: Iterable[str] = ()) -> Reading:
    """Records without ids are numbered. Where no field is named as text is, all the others are the text.

    `unread` describes what the file holds besides its records, for the remark on what is left out.
    """
    roles, has_ids = _Roles.of(file.options), None
    left_out: dict[str, None] = {}
    for position, record in enumerate(records, 1):
        if isinstance(record, FileError):
            yield record
            continue
        fields = _by_lower_name(record)
        id_name, title_name = _first_present(roles.ids, fields), _first_present(roles.titles, fields)
        if has_ids is None:
            check_named_fields(file, record)
            has_ids = bool(id_name)
        text_names = [name for name in roles.texts if name in fields]
        used = (id_name, title_name, *text_names)
        others = [name for name in fields if name not in used]
        if not text_names and not file.options.text_fields:
            text_names = others
        elif others and not file.options.text_fields:
            left_out.update((repr(name), None) for name in others if text_of(fields[name]))
        identifier = (
            text_of(fields[id_name]).strip() if id_name else "" if has_ids else f"{file.name}#{position}"
        )
        which = "the record" if record.line else f"record {position}"
        if not identifier:
            yield FileError(file.path, f"{which} has no id", record.line)
        elif not text_names and not title_name:
            yield FileError(file.path, f"{which} has no text", record.line)
        else:
            title = text_of(fields[title_name]) if title_name else ""
            yield file.document(text_of([fields[name] for name in text_names]), title, identifier)
    if names := [*left_out, *unread]:
        advice = "; --text-field names each field to search" * bool(left_out)
        warn(f"{file.path}: left out {listed(names)}{advice}")


def _counts_rows(identifier: str) -> bool:
    """A small number says nothing about its row, where a code or an invoice's number does."""
    return identifier.isdecimal() and len(identifier) < 4


class TableRows:
    """Makes the documents of one person's table, each with an id of its own within the file."""

    def __init__(self, file: SourceFile, cells_span_lines: bool = False) -> None:
        self._file, self._roles = file, _Roles.of(file.options)
        self._cells_span_lines = cells_span_lines  # as in CSV; a line end in JSON is an escape
        self._ids: set[str] = set()

    def _document(self, body: Body, title: str, identifier: str, position: int, row: int) -> Document:
        name, lines = "" if self._ids else self._file.name, body.lines
        if lines and not self._cells_span_lines:
            starts = [0, *(end.end() for end in re.finditer("\n+", body.text))]
            lines = tuple(LineMark(start, lines[0].line) for start in starts)
        if not identifier or identifier in self._ids:
            identifier = f"{self._file.name}#{position}"
        self._ids.add(identifier)
        return self._file.document(body, title, identifier, row=row, name=name, lines=lines)

    def outside(self, body: Body, row: int = 1) -> Reading:
        """`FILE#0`: what the file holds besides its rows, so that theirs are the numbers from 1."""
        if body:
            yield self._document(body, "", "", 0, row)

    def row(self, record: Record, position: int) -> Document:
        if position == 1:
            check_named_fields(self._file, record)
        spellings = {name.strip().lower(): name for name in record.fields}
        id_name, title_name = (
            spellings[name] if (name := _first_present(names, spellings)) else None
            for names in (self._roles.ids, self._roles.titles)
        )
        texts = {name: text_of(value) for name, value in record.fields.items()}
        identifier = texts[id_name].strip() if id_name else ""
        body, line = Body(), record.line
        for name, text in texts.items():
            if self._file.options.text_fields:
                is_text = name.strip().lower() in self._roles.texts
            else:
                is_text = name != title_name and not (name == id_name and _counts_rows(identifier))
            if is_text:
                body.add(text, line)
            if line and self._cells_span_lines:
                line += text.count("\n")
        title = texts[title_name] if title_name else ""
        return self._document(body, title, identifier, position, record.row or position)

    def rows(self, records: Records) -> Reading:
        for position, record in enumerate(records, 1):
            yield record if isinstance(record, FileError) else self.row(record, position)
