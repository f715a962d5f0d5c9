"""Topics: an id and a plain-text query each."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

from phrasedex.base.errors import FileError, warn
from phrasedex.base.textfile import read_text
from phrasedex.indexer.readers import datasets
from phrasedex.indexer.readers.fields import listed

from .rows import trec_id
from .topic_layouts import QUERY_NAMES, Entry, entries_of

Topics: TypeAlias = dict[str, str]
TOPIC_FIELDS = ("title", "description", "narrative")

_SYNONYMS = {"desc": "description", "narr": "narrative", "question": "description"}


def read_topics(
    path: Path, encoding: str | None = None, fields: Sequence[str] = (), split: str = "test"
) -> Topics:
    """A query is the named fields joined. By default it is the topic's text, or its title."""
    if datasets.is_ir_dataset(path):
        entries = [Entry(None, topic, parts) for topic, parts in datasets.ir_topics(path)]
    else:
        path = datasets.beir_file(path, f"queries.{split}.jsonl", "queries.jsonl")
        entries = list(entries_of(path, read_text(path, encoding)))
    if not entries:
        raise FileError(path, "holds no topics")
    if not fields and all(entry.fields.keys().isdisjoint(QUERY_NAMES) for entry in entries):
        seen = listed([f"`{name}`" for name in entries[0].fields]) or "no field"
        raise FileError(path, f"the topic has {seen}, but no `text`, `query` or `title`", entries[0].line)
    if all(entry.id is None for entry in entries):
        entries = [entry._replace(id=str(number)) for number, entry in enumerate(entries, 1)]
    topics: Topics = {}
    for entry in entries:
        topic = trec_id((entry.id or "").strip())
        if not topic or topic in topics:
            raise FileError(
                path, f"topic {topic} is given twice" if topic else "a topic has no id", entry.line
            )
        topics[topic] = " ".join(_query(path, entry, fields).split())
    if empty := [topic for topic, query in topics.items() if not query.strip(". ")]:
        warn(f"{path}: no text in topic {listed(empty)}")
    return topics


def _query(path: Path, entry: Entry, fields: Sequence[str]) -> str:
    default = next((entry.fields[name] for name in QUERY_NAMES if name in entry.fields), "")
    parts = {"title": default} | {_SYNONYMS.get(name, name): text for name, text in entry.fields.items()}
    for name in fields:
        if name not in parts:
            raise FileError(path, f"the topic has no {name}; leave it out of --topic-field", entry.line)
    # A full stop keeps a phrase from running from one field into the next.
    return " . ".join(parts[name] for name in fields) if fields else default
