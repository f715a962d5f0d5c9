"""The format of a document's file, also where the index has not recorded it."""

from __future__ import annotations

from pathlib import PurePath

from phrasedex.base.compression import COMPRESSED_SUFFIXES
from phrasedex.indexer.readers.formats import FORMATS

_BY_SUFFIX = {suffix: each.name for each in reversed(FORMATS.values()) for suffix in each.suffixes}


def uncompressed_name(path: str) -> PurePath:
    name = PurePath(PurePath(path).name)
    return PurePath(name.stem) if name.suffix.lower() in COMPRESSED_SUFFIXES else name


def format_of(kind: str, path: str) -> str:
    """A program's documents and those of format 1 have no kind, and go by their suffix."""
    return kind or _BY_SUFFIX.get(uncompressed_name(path).suffix.lower(), "")
