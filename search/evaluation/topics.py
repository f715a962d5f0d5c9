"""Topics: an id and a plain-text query each."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

from phrasedex.models.errors import FileError
from phrasedex.models.files.text import read_lines

from .rows import trec_id

Topics: TypeAlias = dict[str, str]
_Entry = tuple[int, str, str]  # line, id, text


def read_topics(path: Path, encoding: str | None = None) -> Topics:
    lines = [(number, line) for number, line in read_lines(path, encoding) if line.strip()]
    if not lines:
        raise FileError(path, "holds no topics")
    topics: Topics = {}
    for number, topic, text in (_json_lines if lines[0][1].lstrip().startswith("{") else _table)(path, lines):
        if trec_id(topic) in topics:
            raise FileError(path, f"topic {topic} is given twice", number)
        topics[trec_id(topic)] = text
    return topics


def _json_lines(path: Path, lines: list[tuple[int, str]]) -> Iterator[_Entry]:
    for number, line in lines:
        try:
            record = json.loads(line)
            yield number, str(record["_id" if "_id" in record else "id"]), record["text"]
        except (ValueError, KeyError, TypeError):
            raise FileError(path, "expected a JSON object with `_id` and `text`", number) from None


def _table(path: Path, lines: list[tuple[int, str]]) -> Iterator[_Entry]:
    for number, line in lines:
        topic, tab, text = line.partition("\t")
        if not tab:
            raise FileError(path, "expected an id, a tab and the query", number)
        yield number, topic.strip(), text.strip()
