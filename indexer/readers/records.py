"""Records with named fields: JSON, JSON Lines, CSV and TSV."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from itertools import zip_longest
from typing import Any

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_lines, read_text

from .base import Reading, SourceFile
from .tables import read_table

_ID_FIELDS = ("_id", "id", "docid", "doc_id", "docno", "doc-id", "doc id", "document_id", "pid")
_TITLE_FIELDS = ("title", "subject", "headline")
_TEXT_FIELDS = ("abstract", "summary", "description", "text", "contents", "content", "body", "passage")
_NUMBERED = "-"  # as --id-field: number the records, whatever ids they have

Record = tuple[int | None, Mapping[str, Any]]  # line, if it has one of its own


def _text_of(value: Any) -> str:
    if isinstance(value, (dict, list)):
        return "\n\n".join(filter(None, map(_text_of, value.values() if isinstance(value, dict) else value)))
    return "" if value is None else str(value)


def _documents(file: SourceFile, records: Iterable[Record | FileError]) -> Reading:
    """Records without ids are numbered. Where no field is named as text is, all the others are the text."""
    options = file.options
    id_names, title_names = (
        (given.lower(),) if given else usual
        for given, usual in ((options.id_field, _ID_FIELDS), (options.title_field, _TITLE_FIELDS))
    )
    text_names = [name.lower() for name in options.text_fields] or _TEXT_FIELDS
    has_ids = None
    for position, found in enumerate(records, 1):
        if isinstance(found, FileError):
            yield found
            continue
        line, record = found[0], {name.strip().lower(): value for name, value in found[1].items()}
        id_name, title_name = (
            next((name for name in names if name in record), "") for names in (id_names, title_names)
        )
        if has_ids is None:
            _check_named_fields(file, found[1], line)
            has_ids = bool(id_name)
        texts = [record[name] for name in text_names if name in record]
        if not texts and not options.text_fields:
            texts = [value for name, value in record.items() if not name or name not in (id_name, title_name)]
        identifier = (
            _text_of(record[id_name]).strip() if id_name else "" if has_ids else f"{file.name}#{position}"
        )
        which = "the record" if line else f"record {position}"
        if not identifier:
            yield FileError(file.path, f"{which} has no id", line)
        elif not texts and not title_name:
            yield FileError(file.path, f"{which} has no text", line)
        else:
            yield file.document(
                _text_of(texts), _text_of(record[title_name]) if title_name else "", identifier
            )


def _check_named_fields(file: SourceFile, first: Mapping[str, Any], line: int | None) -> None:
    options, present = file.options, {name.strip().lower() for name in first}
    named = [
        ("id", options.id_field),
        ("title", options.title_field),
        *(("text", each) for each in options.text_fields),
    ]
    for option, name in named:
        if name and name != _NUMBERED and name.lower() not in present:
            raise FileError(
                file.path, f"has no field {name!r} for --{option}-field, only {', '.join(first)}", line
            )


def _parse(file: SourceFile, source: str, line: int) -> Any:
    try:
        return json.loads(source, strict=False)
    except (ValueError, RecursionError) as error:
        reason = (
            "nested too deeply"
            if isinstance(error, RecursionError)
            else getattr(error, "msg", "a number is too long")
        )
        return FileError(file.path, f"not valid JSON: {reason}", line + getattr(error, "lineno", 1) - 1)


def read_json_lines(file: SourceFile) -> Reading:
    def records() -> Iterator[Record | FileError]:
        for number, line in read_lines(file.path, file.options.encoding):
            if line and not line.isspace():
                value = _parse(file, line, number)
                if isinstance(value, dict):
                    yield number, value
                else:
                    yield (
                        value
                        if isinstance(value, FileError)
                        else FileError(file.path, "expected a JSON object", number)
                    )

    return _documents(file, records())


def _is_record(value: Any, names: set[str]) -> bool:
    return isinstance(value, dict) and any(name.lower() in names for name in value)


def read_json(file: SourceFile) -> Reading:
    """A list of records, an object that holds one, records by id, or any other JSON as one document."""
    source = read_text(file.path, file.options.encoding)
    if not source.strip():
        return
    value = _parse(file, source, 1)
    if isinstance(value, FileError):
        if "Extra data" not in value.reason:
            raise value
        yield from read_json_lines(file)
        return
    names = {*_TEXT_FIELDS, *map(str.lower, file.options.text_fields)}
    if isinstance(value, dict) and value:
        lists = [
            each for each in value.values() if isinstance(each, list) and each and _is_record(each[0], names)
        ]
        if _is_record(value, names) and _is_record(value, set(_ID_FIELDS)):
            value = [value]
        elif len(lists) == 1:
            value = lists[0]
        elif all(_is_record(each, names) for each in value.values()):
            value = [{"id": name, **record} for name, record in value.items()]
    if isinstance(value, list) and value and all(isinstance(each, dict) for each in value):
        yield from _documents(file, ((None, each) for each in value))
    elif text := _text_of(value):
        yield file.document(text)


def read_rows(file: SourceFile) -> Reading:
    options = file.options
    given = [name.lower() for name in (options.id_field, options.title_field, *options.text_fields) if name]
    names = {*_ID_FIELDS, *_TITLE_FIELDS, *_TEXT_FIELDS, *given}
    header, separator, rows = read_table(
        file.path, read_lines(file.path, options.encoding), names, any_header=True
    )
    # A repeated or empty heading must not hide a column.
    headings = header or []
    unique = [
        name if headings.index(name) == column and name else f"{name} {column}"
        for column, name in enumerate(headings)
    ]

    def records() -> Iterator[Record | FileError]:
        for line, cells in rows:
            if header is None:
                # A collection's TSV is an id, perhaps a title, and the text. Any other row is all text.
                is_collection = separator == "\t" and (file.is_named or len(cells) == 2)
                yield line, _positional(cells) if is_collection else {"text": cells}
            elif len(cells) > len(header):
                yield FileError(
                    file.path,
                    f"has {len(cells)} cells under a header of {len(header)}; quote a cell that holds {separator!r}",
                    line,
                )
            else:
                yield line, dict(zip_longest(unique, cells, fillvalue=""))

    return _documents(file, records())


def _positional(cells: list[str]) -> dict[str, Any]:
    return (
        {"id": cells[0], "title": cells[1], "text": cells[2]}
        if len(cells) == 3
        else {"id": cells[0], "text": cells[1:]}
    )
