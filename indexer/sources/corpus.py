"""The text of files and folders, for training, without an index."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from phrasedex.base.batching import batched
from phrasedex.base.errors import FileError, describe_os_error, warn

from ..build.analysis import slices
from ..document import Document
from ..readers import ReadOptions, SourceFile, read_documents
from .walking import Walk


def read_corpus(sources: Sequence[Path], encoding: str | None = None) -> Iterator[Document]:
    options = ReadOptions(encoding=encoding)
    for source in map(str, sources):
        try:
            files = list(Walk(source, options))
        except OSError as error:
            raise FileError(source, describe_os_error(error)) from error
        for file in files:
            if isinstance(file, FileError):
                warn(f"skipped {file}")
                continue
            yield from _documents_of(SourceFile(Path(file.path), file.name, 0, options, file.path == source))


def _documents_of(file: SourceFile) -> Iterator[Document]:
    """A file that was named itself must give one."""
    problems, has_documents = [], False
    for found in read_documents(file):
        if isinstance(found, Document):
            has_documents = True
            yield found
        else:
            problems.append(found)
    if problems and file.is_named and not has_documents:
        raise problems[0]
    for problem in problems:
        warn(f"skipped {problem}")


def read_texts(sources: Sequence[Path], encoding: str | None, batch_characters: int) -> Iterator[list[str]]:
    texts = (text for document in read_corpus(sources, encoding) for text in (document.title, document.text))
    return batched(((piece, len(piece)) for text in texts for piece in slices(text)), batch_characters)
