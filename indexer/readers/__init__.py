"""Files to documents: one reader for each format, and the choice among them."""

from __future__ import annotations

from collections.abc import Callable

from phrasedex.models.errors import FileError

from .base import Reading, ReadOptions, SourceFile
from .plain import read_markdown, read_plain
from .records import read_json_lines

__all__ = ["FORMATS", "ReadOptions", "SourceFile", "read_documents"]

FORMATS: dict[str, Callable[[SourceFile], Reading]] = {
    "text": read_plain,
    "markdown": read_markdown,
    "jsonl": read_json_lines,
}
_BY_SUFFIX = {".md": "markdown", ".markdown": "markdown", ".jsonl": "jsonl", ".ndjson": "jsonl"}


def read_documents(file: SourceFile) -> Reading:
    """A file's documents and problems. A malformed line stops the run only in a file that was named itself."""
    try:
        for found in FORMATS[file.options.format or _BY_SUFFIX.get(file.suffix, "text")](file):
            if isinstance(found, FileError) and file.is_named:
                raise found
            yield found
    except FileError as error:
        if file.is_named and file.holds_records:
            raise
        yield error
