"""Whole test collections: BEIR folders, and the collections of ir_datasets, named `irds:ID`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from phrasedex.base.compression import COMPRESSED_SUFFIXES
from phrasedex.base.errors import FileError, PhrasedexError, import_extra

from ..document import Document

_PREFIX = "irds:"
_PROSE_FIELDS = ("abstract", "text", "body", "spans", "sections")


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


def _strings(value: Any) -> Iterator[str]:
    """Sections and spans are tuples of text and offsets."""
    if isinstance(value, (list, tuple)):
        for each in value:
            yield from _strings(each)
    elif isinstance(value, str) and value:
        yield value


def _ir_document(record: Any) -> Document:
    fields = record._asdict()
    identifier, title = fields.pop("doc_id"), fields.pop("title", None) or ""
    if hasattr(record, "default_text"):  # the collection's own choice of fields, which starts with the title
        text = record.default_text()
        if title and text != fields.get("text") and text.startswith(title):
            text = text[len(title) + 1 :]
    else:
        prose = [fields[name] for name in _PROSE_FIELDS if name in fields]
        text = "\n\n".join(_strings(prose or list(fields.values())))
    return Document(identifier, text, title)


def ir_documents(path: Path) -> Iterator[Document]:
    return map(_ir_document, _records(path, "docs"))


def ir_topics(path: Path) -> Iterator[tuple[str, dict[str, str]]]:
    for record in _records(path, "queries"):
        yield (
            record.query_id,
            {name: value for name, value in record._asdict().items() if isinstance(value, str)},
        )


def ir_judgments(path: Path) -> Iterator[tuple[str, str, int]]:
    return ((record.query_id, record.doc_id, int(record.relevance)) for record in _records(path, "qrels"))
