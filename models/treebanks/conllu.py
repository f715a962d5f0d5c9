"""CoNLL-U dependency trees."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_lines

from .base_phrases import Tree, base_phrases
from .sentence import Sentence


def read_conllu(path: Path, encoding: str | None = None) -> Iterator[Sentence]:
    rows: list[list[str]] = []
    first_line = 0
    for number, line in chain(read_lines(path, encoding), [(0, "")]):
        if not line.strip():
            if rows:
                yield _sentence(rows, path, first_line)
            rows = []
        elif not line.startswith("#"):
            cells = line.rstrip().split("\t")
            if len(cells) != 10:
                raise FileError(path, f"has {len(cells)} tab-separated columns, where CoNLL-U has 10", number)
            if cells[0].isdecimal():  # not a range of words or an empty node
                if int(cells[0]) != len(rows) + 1 or not (cells[6].isdecimal() or cells[6] == "_"):
                    raise FileError(path, "its word number or head number is wrong", number)
                first_line = first_line if rows else number
                rows.append(cells)


def _sentence(rows: list[list[str]], path: Path, line: int) -> Sentence:
    words = [cells[1] or "_" for cells in rows]
    tags = [cells[3] if cells[4] == "_" else cells[4] for cells in rows]
    if any(cells[6] == "_" for cells in rows):
        return Sentence(words, tags)
    heads, relations = [int(cells[6]) - 1 for cells in rows], [cells[7] for cells in rows]
    if not _is_tree(heads):
        raise FileError(path, "the heads of this sentence do not form a tree", line)
    classes = [cells[3] for cells in rows]
    spans = base_phrases(Tree(words, tags, classes, heads, relations))
    return Sentence(words, tags, spans, heads, relations, classes)


def _is_tree(heads: list[int]) -> bool:
    if max(heads) >= len(heads):
        return False
    ancestors = [*heads, -1]
    for _ in range(len(heads).bit_length()):
        ancestors = [ancestors[ancestor] for ancestor in ancestors]
    return max(ancestors) == -1
