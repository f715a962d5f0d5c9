"""Topics: an id and a plain-text query each, from JSON Lines, a table, TREC's SGML or XML, or SMART."""

from __future__ import annotations

import html
import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_text
from phrasedex.indexer.readers import datasets
from phrasedex.indexer.readers.smart import smart_records
from phrasedex.indexer.readers.tables import read_table

from .rows import trec_id

Topics: TypeAlias = dict[str, str]
_Entry = tuple[int | None, str, dict[str, str]]  # line, id, fields
TOPIC_FIELDS = ("title", "description", "narrative")

_ID_NAMES = ("_id", "id", "qid", "query_id", "query-id", "queryid", "topic", "topic_id", "num", "number")
_SYNONYMS = {"desc": "description", "narr": "narrative", "question": "description"}
_QUERY_NAMES = ("text", "query", "title", "description", "question", "contents")
_LABEL = re.compile(r"(?i)\s*(?:number|topic|title|description|narrative)\s*:")


def read_topics(
    path: Path, encoding: str | None = None, fields: Sequence[str] = (), split: str = "test"
) -> Topics:
    """A query is the named fields joined. By default it is the topic's text, or its title."""
    if datasets.is_ir_dataset(path):
        entries: Iterator[_Entry] = ((None, *each) for each in datasets.ir_topics(path))
    else:
        path = datasets.beir_file(path, f"queries.{split}.jsonl", "queries.jsonl")
        entries = _entries(path, encoding)
    topics: Topics = {}
    for line, topic, parts in entries:
        topic = trec_id(topic.strip())
        if not topic or topic in topics:
            raise FileError(path, f"topic {topic} is given twice" if topic else "a topic has no id", line)
        topics[topic] = " ".join(_query(path, line, parts, fields).split())
    if not topics:
        raise FileError(path, "holds no topics")
    return topics


def _query(path: Path, line: int | None, parts: dict[str, str], fields: Sequence[str]) -> str:
    default = next((parts[name] for name in _QUERY_NAMES if name in parts), None)
    parts = {"title": default or ""} | {_SYNONYMS.get(name, name): text for name, text in parts.items()}
    if default is None and not fields:
        raise FileError(path, "the topic has no `text`, `query` or `title`", line)
    for name in fields:
        if name not in parts:
            raise FileError(path, f"the topic has no {name}; leave it out of --topic-field", line)
    # A full stop keeps a phrase from running from one field into the next.
    return " . ".join(parts[name] for name in fields) if fields else default or ""


def _entries(path: Path, encoding: str | None) -> Iterator[_Entry]:
    text = read_text(path, encoding)
    if re.match(r"\s*(?:\{|\[\s*\{)", text):
        return _from_json(path, text)
    if re.match(r"\s*\.I\s", text):
        return (
            (line, name, {"text": "\n".join(parts.get(k, "") for k in "TW")})
            for line, name, parts in smart_records(enumerate(text.split("\n"), 1))
        )
    if text.lstrip().startswith("<"):
        return _from_markup(text)
    return _from_table(path, text)


def _named(record: dict[str, str], line: int | None) -> _Entry:
    return line, next((record[name] for name in _ID_NAMES if name in record), ""), record


def _from_json(path: Path, text: str) -> Iterator[_Entry]:
    is_list = text.lstrip().startswith("[")
    for line, source in enumerate([text] if is_list else text.split("\n"), 1):
        try:
            for record in json.loads(source if is_list else f"[{source}]", strict=False):
                yield _named(
                    {name.strip().lower(): str(value) for name, value in record.items() if value is not None},
                    line,
                )
        except (ValueError, AttributeError, RecursionError) as error:
            raise FileError(
                path, "expected a JSON object with `_id` and `text`", line + getattr(error, "lineno", 1) - 1
            ) from None


def _from_markup(text: str) -> Iterator[_Entry]:
    """A field runs to the next tag, so it does not matter whether tags are closed."""
    starts = list(re.finditer(r"(?i)<(?:top|topic)(\s[^<>]*)?>", text))
    if any(start[0].lower().rstrip(">") == "<top" for start in starts):
        starts = [start for start in starts if not start[0].lower().startswith("<topic")]
    line, position = 1, 0
    for start, following in zip(starts, [*starts[1:], None], strict=True):
        line, position = line + text.count("\n", position, start.start()), start.start()
        record = {
            name.lower(): value for name, value in re.findall(r"""(\w+)=["']([^"']*)""", start[1] or "")
        }
        body = re.sub(r"<!\[CDATA\[|\]\]>", "", text[start.end() : following.start() if following else None])
        for name, value in re.findall(r"<([A-Za-z][\w-]*)[^<>]*>((?:[^<]|<(?![A-Za-z/]))*)", body):
            label = _LABEL.match(value)
            record.setdefault(
                re.sub("^[a-z]{2}-", "", name.lower()), html.unescape(value[label.end() if label else 0 :])
            )
        _, topic, _ = _named(record, line)
        # Topics are numbered 051 where their qrels say 51.
        yield line, re.sub(r"^0+(?=\d+$)", "", topic.strip()), record


def _from_table(path: Path, text: str) -> Iterator[_Entry]:
    table = read_table(path, enumerate(text.split("\n"), 1), {*_ID_NAMES, *_QUERY_NAMES})
    names = [name.lower() for name in table.header or ()]
    for line, cells in table.rows:
        if table.header:
            yield _named(
                {_ID_NAMES[-1]: cells[0], **dict(zip(names, [*cells, *[""] * len(names)], strict=False))},
                line,
            )
        elif len(cells) > 1:
            yield (
                line,
                cells[0],
                {"text": (" " if table.separator == "\t" else table.separator).join(cells[1:])},
            )
        elif not cells[0].startswith("#"):
            raise FileError(path, "expected an id, a tab and the query", line)
