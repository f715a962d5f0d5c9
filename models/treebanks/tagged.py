"""A sentence a line, as `word_TAG` items."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_lines

from .sentence import Sentence

# Real corpora have a few stray items, such as words with a space inside.
_MAX_UNTAGGED_SHARE = 0.5


def read_tagged(path: Path, encoding: str | None = None) -> Iterator[Sentence]:
    for number, line in read_lines(path, encoding):
        items = [item.rpartition("_") for item in line.split()]
        tagged = [(word, tag) for word, _, tag in items if word and tag]
        if len(tagged) < len(items) * _MAX_UNTAGGED_SHARE and len(items) > 2:
            raise FileError(path, "expected items of the form word_TAG", number)
        yield Sentence([word for word, _ in tagged], [tag for _, tag in tagged])
