"""The record that every treebank reader gives."""

from __future__ import annotations

from typing import NamedTuple

Span = tuple[int, int]


class Sentence(NamedTuple):
    """What a format does not mark is None."""

    words: list[str]
    tags: list[str]
    chunks: list[Span] | None = None  # base noun phrases
    heads: list[int] | None = None  # each word's head, or -1; from constituents, only inside base phrases
    relations: list[str] | None = None  # to those heads, in a dependency treebank
    classes: list[str] | None = None  # its universal tags
