"""Files of records: JSON, JSON Lines, CSV and TSV."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest
from typing import Any

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_lines, read_text

from .base import Reading, SourceFile
from .body import Body
from .delimited import Row
from .fields import (
    ID_FIELDS,
    TEXT_FIELDS,
    TITLE_FIELDS,
    Record,
    Records,
    TableRows,
    collection_documents,
    is_shard,
    text_of,
)
from .jsonstream import JsonValue, json_values, json_values_of
from .tables import Table, read_table

# Words that head people's columns. A first row that has few of them may be data.
_USUAL_HEADINGS = set(
    """account address age amount author category city code comment comments company cost count country customer
    date description email item key kind label location name no note notes number phone place price product
    quantity state status tags time total type url value year""".split()
)
_RECORDS_TO_TELL = 10
_BEYOND_THE_HEADER = "(cells beyond the header)"


def _up_to_a_fault(records: Records) -> Iterator[Record | FileError]:
    try:
        yield from records
    except FileError as error:  # those that were read ahead are still wanted
        yield error


def _looked_ahead(records: Records) -> tuple[list[Record], Records]:
    """The first few that are sound, and all of them still."""
    records = _up_to_a_fault(records)
    head = list(islice(records, _RECORDS_TO_TELL))
    return [record for record in head if isinstance(record, Record)], chain(head, records)


def _json_documents(file: SourceFile, records: Records, outside: dict[str, Any] | None = None) -> Reading:
    """`outside` is the rest of the object that holds the records."""
    first, records = _looked_ahead(records)
    texts = {name: text for name, value in (outside or {}).items() if (text := text_of(value))}
    if file.is_named or is_shard(first):
        yield from collection_documents(file, records, (f"{name!r} beside the records" for name in texts))
        return
    table, body = TableRows(file), Body()
    for text in texts.values():
        body.add(text)
    yield from table.outside(body)
    yield from table.rows(records)


def _json_records(file: SourceFile, values: Iterable[JsonValue | FileError]) -> Records:
    for found in values:
        if isinstance(found, FileError):
            yield found
        elif isinstance(found.value, dict):
            yield Record(found.value, found.line)
        elif file.is_named or not isinstance(found.value, (list, str)):
            yield FileError(file.path, "expected a JSON object", found.line)
        else:
            yield Record({"text": found.value}, found.line)


def read_json_lines(file: SourceFile) -> Reading:
    values = json_values(file.path, read_lines(file.path, file.options.encoding))
    return _json_documents(file, _json_records(file, values))


def _has_field(value: Any, names: Iterable[str]) -> bool:
    return isinstance(value, dict) and not set(names).isdisjoint(map(str.lower, value))


def _unwrapped(file: SourceFile, value: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The records that an object is or holds, or else the object; and what stands beside them."""
    names = {*TEXT_FIELDS, *map(str.lower, file.options.text_fields)}
    if _has_field(value, names) and _has_field(value, ID_FIELDS):
        return [value], {}
    lists = [key for key, each in value.items() if _is_list_of_objects(each) and _has_field(each[0], names)]
    if len(lists) == 1:
        return value[lists[0]], {key: each for key, each in value.items() if key != lists[0]}
    if all(_has_field(each, names) for each in value.values()):
        return [{"id": key, **record} for key, record in value.items()], {}
    return value, {}


def _is_list_of_objects(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(each, dict) for each in value)


def read_json(file: SourceFile) -> Reading:
    """A list of records, an object that holds one, records by id, or any other JSON as one document."""
    values = json_values_of(file.path, read_text(file.path, file.options.encoding))
    head = list(islice(values, 2))
    if len(head) != 1 or isinstance(head[0], FileError):
        yield from _json_documents(file, _json_records(file, chain(head, values)))
        return
    whole = head[0].value
    value, outside = _unwrapped(file, whole) if isinstance(whole, dict) else (whole, {})
    if _is_list_of_objects(value):
        yield from _json_documents(file, map(Record, value), outside)
    elif text := text_of(whole):
        yield file.document(text)


def _distinct(headings: list[str]) -> list[str]:
    """A repeated or empty heading must not hide a column."""
    first_columns = {name.lower(): column for column, name in reversed(list(enumerate(headings)))}
    return [
        name if name and first_columns[name.lower()] == column else f"{name} {column}"
        for column, name in enumerate(headings)
    ]


def _positional(file: SourceFile, cells: list[str], separator: str) -> dict[str, Any]:
    """A collection's TSV is an id, perhaps a title, and the text. Any other row without a header is all text."""
    if separator != "\t" or not (file.is_named or len(cells) == 2):
        return {"text": cells}
    if len(cells) == 3:
        return {"id": cells[0], "title": cells[1], "text": cells[2]}
    return {"id": cells[0], "text": cells[1:]}


def _table_records(file: SourceFile, table: Table) -> Records:
    headings = _distinct(table.header.cells) if table.header else []
    width = len(headings)
    for number, line, cells in table.rows:
        if not headings:
            yield Record(_positional(file, cells, table.separator), line, number)
        elif len(cells) > width and file.is_named:
            advice = f"quote a cell that holds {table.separator!r}"
            yield FileError(file.path, f"has {len(cells)} cells under a header of {width}; {advice}", line)
        else:
            fields: dict[str, Any] = dict(zip_longest(headings, cells[:width], fillvalue=""))
            if len(cells) > width:
                fields[_BEYOND_THE_HEADER] = cells[width:]
            yield Record(fields, line, number)


def _may_be_data(header: Row, known_names: set[str], is_named: bool) -> bool:
    cells = [cell.lower() for cell in header.cells]
    if not set(cells).isdisjoint(known_names if is_named else ID_FIELDS):
        return False
    headings = known_names | _USUAL_HEADINGS
    usual = sum(cell in headings or not headings.isdisjoint(re.split(r"[\W_]+", cell)) for cell in cells)
    return 2 * usual < len(cells)


def _body_of(rows: list[Row]) -> Body:
    body = Body()
    for row in rows:
        for cell in row.cells:
            body.add(cell, row.line)
    return body


def _is_tsv_shard(table: Table, first: list[Record]) -> bool:
    if table.separator != "\t" or not is_shard(first):
        return False
    # Without a header, only its ids tell a collection from two columns of words.
    ids = (record.fields["id"] for record in first)
    return bool(table.header) or all(re.search(r"\d", each) and " " not in each for each in ids)


def read_rows(file: SourceFile) -> Reading:
    options = file.options
    given = [name.lower() for name in (options.id_field, options.title_field, *options.text_fields) if name]
    names = {*ID_FIELDS, *TITLE_FIELDS, *TEXT_FIELDS, *given}
    lines = read_lines(file.path, options.encoding)
    table = read_table(file.path, lines, names, any_header=True, salvage=not file.is_named)
    first, records = _looked_ahead(_table_records(file, table))
    doubtful = [table.header] if table.header and _may_be_data(table.header, names, file.is_named) else []
    outside, rows = table.above + doubtful, TableRows(file, cells_span_lines=True)
    if not file.is_named and not _is_tsv_shard(table, first):
        yield from rows.outside(_body_of(outside), outside[0].number if outside else 1)
        yield from rows.rows(records)
    elif doubtful:
        yield file.document(_body_of(outside), id=f"{file.name}#0")
        yield from collection_documents(file, records)
    else:
        yield from collection_documents(file, records, (f"line {row.line}" for row in outside))
