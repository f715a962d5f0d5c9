"""Whole test collections: BEIR folders, and the collections of ir_datasets, named `irds:ID`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from phrasedex.base.compression import COMPRESSED_SUFFIXES
from phrasedex.base.errors import FileError, PhrasedexError, import_extra

from ..document import Document

_PREFIX = "irds:"


def _existing(folder: Path, name: str) -> Path | None:
    return next(
        (path for suffix in ("", *COMPRESSED_SUFFIXES) if (path := folder / (name + suffix)).is_file()), None
    )


def beir_corpus(folder: Path) -> Path | None:
    """The one file to index in a BEIR folder, whose queries and qrels are not documents."""
    return (
        _existing(folder, "corpus.jsonl")
        if (folder / "qrels").is_dir() or _existing(folder, "queries.jsonl")
        else None
    )


def beir_file(path: Path, *names: str) -> Path:
    """The path itself, or the first of these names in it if it is a folder."""
    if not path.is_dir():
        return path
    for name in names:
        if found := _existing(path, name):
            return found
    raise FileError(path, f"is a folder with no {names[-1]}; name the file, or choose a --split")


def is_ir_dataset(path: Path) -> bool:
    return str(path).startswith(_PREFIX)


def _records(path: Path, part: str) -> Iterator[Any]:
    name = path.as_posix().removeprefix(_PREFIX)
    library = import_extra("ir_datasets", "datasets", f"reading {path}")
    try:
        dataset = library.load(name)
    except KeyError:
        raise PhrasedexError(f"ir_datasets has no collection {name!r}") from None
    if not getattr(dataset, f"has_{part}")():
        raise PhrasedexError(f"{name} has no {part}; one of its subsets may, such as {name}/test")
    try:
        yield from getattr(dataset, f"{part}_iter")()
    except (OSError, RuntimeError) as error:
        raise PhrasedexError(f"ir_datasets could not read {name}: {' '.join(str(error).split())}") from error


def ir_documents(path: Path) -> Iterator[Document]:
    for record in _records(path, "docs"):
        fields = {
            name: value
            for name, value in record._asdict().items()
            if isinstance(value, str) and name != "doc_id"
        }
        title = fields.pop("title", "")
        if hasattr(record, "default_text") and not title:
            text = record.default_text()
        else:
            text = next(
                (fields[name] for name in ("text", "body", "abstract") if name in fields),
                "\n\n".join(fields.values()),
            )
        yield Document(record.doc_id, text, title)


def ir_topics(path: Path) -> Iterator[tuple[str, dict[str, str]]]:
    for record in _records(path, "queries"):
        yield (
            record.query_id,
            {name: value for name, value in record._asdict().items() if isinstance(value, str)},
        )


def ir_judgments(path: Path) -> Iterator[tuple[str, str, int]]:
    return ((record.query_id, record.doc_id, int(record.relevance)) for record in _records(path, "qrels"))
