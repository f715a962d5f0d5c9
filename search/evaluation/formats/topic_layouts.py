"""The layouts that topics come in: JSON, markup, SMART and tables. Each gives a topic's id and its named fields."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, repeat
from pathlib import Path
from typing import Any, NamedTuple

from phrasedex.base.errors import FileError
from phrasedex.indexer.readers.delimited import Row
from phrasedex.indexer.readers.jsonstream import json_values_of
from phrasedex.indexer.readers.repeated import layout_of
from phrasedex.indexer.readers.sgml import TAG, attributes, unescape, without_sections
from phrasedex.indexer.readers.smart import smart_records
from phrasedex.indexer.readers.tables import read_table

from .rows import shown

QUERY_NAMES = ("text", "query", "title", "description", "question", "contents", "content")
_ID_NAMES = (
    *("_id", "id", "qid", "query_id", "query-id", "queryid", "topic_id", "topic-id", "question_id"),
    *("topic", "num", "number", "docno"),
)
_TOPIC_ELEMENTS = ("top", "topic", "inex_topic", "doc", "query", "question")
_LABEL = re.compile(r"(?i)\s*(?:number|topic|title|description|narrative)\s*:")
_ID_THEN_QUERY = re.compile(r"\s*([^\s\d:,;|]*\d[^\s:,;|]*?)(?::|\.? +)([^\t]*)")


class Entry(NamedTuple):
    line: int | None
    id: str | None  # None where the layout has no ids
    fields: dict[str, str]


def _named(fields: dict[str, str], line: int | None) -> Entry:
    return Entry(line, next((fields[name] for name in _ID_NAMES if name in fields), None), fields)


def entries_of(path: Path, text: str) -> Iterator[Entry]:
    if re.match(r"\s*(?:\{|\[\s*\{)", text):
        return _from_json(path, text)
    if re.match(r"\s*\.I\s", text):
        return _from_smart(path, text)
    if re.match(r"\s*<", text):
        return _from_markup(path, text)
    return _from_table(path, text)


def _from_smart(path: Path, text: str) -> Iterator[Entry]:
    for record in smart_records(path, enumerate(text.split("\n"), 1)):
        if isinstance(record, FileError):
            raise record
        yield Entry(record.line, record.id, {"text": "\n".join(record.fields.get(name, "") for name in "TW")})


def _json_records(value: Any) -> list[Any]:
    """A record, a list of them, an object that holds such a list, or queries or records by id."""
    if not isinstance(value, dict):
        return value if isinstance(value, list) else [value]
    if any(name.strip().lower() in (*_ID_NAMES, *QUERY_NAMES) for name in value):
        return [value]
    lists = [each for each in value.values() if isinstance(each, list) and each and isinstance(each[0], dict)]
    if len(lists) == 1:
        return lists[0]
    by_id = {
        name: {"text": each} if isinstance(each, str) and re.search(r"\d", name) else each
        for name, each in value.items()
    }
    if all(isinstance(each, dict) for each in by_id.values()):
        return [{"id": name, **each} for name, each in by_id.items()]
    return [value]


def _from_json(path: Path, text: str) -> Iterator[Entry]:
    for found in json_values_of(path, text):
        if isinstance(found, FileError):
            raise found
        for record in _json_records(found.value):
            if not isinstance(record, dict):
                seen = shown(json.dumps(record))
                raise FileError(path, f"has {seen}; expected a JSON object with `_id` and `text`", found.line)
            fields = {name.strip().lower(): str(value) for name, value in record.items() if value is not None}
            yield _named(fields, found.line)


def _markup_fields(start: re.Match[str], body: str) -> dict[str, str]:
    """A field runs to the next tag, so it does not matter whether tags are closed."""
    fields, body = attributes(start[3] or ""), without_sections(body)
    tags = list(TAG.finditer(body))
    edges = [*(tag.start() for tag in tags), len(body)]
    loose = [body[: edges[0]]]  # text outside every field
    for tag, end in zip(tags, edges[1:], strict=True):
        value = body[tag.end() : end]
        if tag[2] and not tag[1]:
            label = _LABEL.match(value)
            # CLEF's fields start with their language: <EN-title>.
            name = re.sub("^[a-z]{2}-", "", tag[2].lower())
            fields.setdefault(name, unescape(value[label.end() if label else 0 :]))
        else:
            loose.append(value)
    if fields.keys().isdisjoint(QUERY_NAMES) and (text := " ".join(loose).strip()):
        fields["text"] = unescape(text)
    return fields


def _from_markup(path: Path, text: str) -> Iterator[Entry]:
    tags = [tag for tag in TAG.finditer(text) if tag[2] and not tag[1]]
    names = dict.fromkeys(tag[2].lower() for tag in tags)
    name = next((each for each in _TOPIC_ELEMENTS if each in names), None)
    # Any element may be the topic, with one of the usual ones as its field.
    if name not in _TOPIC_ELEMENTS[:4] and (layout := layout_of(text)):
        name = layout.name.lower()
    if name is None:
        seen = ", ".join(f"<{each}>" for each in list(names)[:6]) or shown(text)
        raise FileError(path, f"has {seen}, but no <top>, <topic>, <query> or other repeated element")
    starts = [tag for tag in tags if tag[2].lower() == name]
    line, position = 1, 0
    for start, end in zip(starts, [*(tag.start() for tag in starts[1:]), len(text)], strict=True):
        line, position = line + text.count("\n", position, start.start()), start.start()
        entry = _named(_markup_fields(start, text[start.end() : end]), line)
        if entry.id and "qid" not in entry.fields:
            # TREC's topics are numbered 051, or MB051 in its Microblog track, where their qrels say 51.
            prefix = "(?:MB)?" if "querytime" in entry.fields else ""
            entry = entry._replace(id=re.sub(rf"^{prefix}0*(?=\d+$)", "", entry.id.strip()))
        yield entry


def _are_questions(rows: list[Row]) -> bool:
    """Is the first column the query, with its answers beside it, where an id was expected?"""
    wordy = sum(len(row.cells[0].split()) > 2 or row.cells[0].endswith(("?", "\uff1f")) for row in rows)
    listed = sum(bool(re.fullmatch(r"""\[["'].*\]""", row.cells[-1])) and " " in row.cells[0] for row in rows)
    return 2 * max(wordy, listed) > len(rows)


def _under_header(header: Row, rows: Iterable[Row]) -> Iterator[Entry]:
    names = [name.lower() for name in header.cells]
    for row in rows:
        entry = _named(dict(zip(names, chain(row.cells, repeat("")), strict=False)), row.line)
        # A first column of any other name is the id, and so is `query` beside a `text`.
        is_query = names[0] == next((name for name in QUERY_NAMES if name in names), None)
        yield entry._replace(id=row.cells[0]) if entry.id is None and not is_query else entry


def _numbered_lines(lines: list[str]) -> list[Entry]:
    """`7 heat pump` or `7:heat pump`, if every line is so."""
    entries = []
    for number, line in enumerate(lines, 1):
        if match := _ID_THEN_QUERY.fullmatch(line):
            entries.append(Entry(number, match[1], {"text": match[2]}))
        elif line.strip() and not line.startswith("#"):
            return []
    return entries


def _from_table(path: Path, text: str) -> Iterator[Entry]:
    lines = text.split("\n")
    table = read_table(path, enumerate(lines, 1), {*_ID_NAMES, *QUERY_NAMES})
    if table.header:
        yield from _under_header(table.header, table.rows)
        return
    if entries := _numbered_lines(lines):
        yield from entries
        return
    # A topic with no text may be taken for a title above the table.
    empty = [row for row in table.above if re.search(r"\d", row.cells[0]) and " " not in row.cells[0]]
    rows = [row for row in chain(empty, table.rows) if len(row.cells) > 1 or not row.cells[0].startswith("#")]
    is_tabbed = table.separator == "\t" and "\t" in text
    if is_tabbed and _are_questions(rows):
        yield from (Entry(row.line, None, {"text": row.cells[0]}) for row in rows)
        return
    is_table = is_tabbed or any(len(row.cells) > 1 for row in rows)
    for row in rows:
        line = lines[row.line - 1]
        if not is_table or (" " in row.cells[0] and not (is_tabbed and "\t" in line)):
            raise FileError(path, f"has {shown(line)}; expected an id, a tab and the query", row.line)
        yield Entry(
            row.line, row.cells[0], {"text": (" " if is_tabbed else table.separator).join(row.cells[1:])}
        )
