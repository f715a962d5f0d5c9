"""CoNLL-U dependency trees, and the base noun phrases that they imply."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, pairwise
from pathlib import Path

from ..errors import FileError
from ..files.text import read_lines
from .sentence import Sentence, Span

_NOMINAL = {"NOUN", "PROPN", "PRON", "NUM"}
_PREMODIFIERS = {"det", "det:predet", "amod", "compound", "nummod", "nmod:poss", "nmod:desc"}
_NAME_PARTS = {"flat", "goeswith"}
_ARGUMENTS = {"nsubj", "nsubj:pass", "obj", "iobj", "obl", "nmod", "expl"}


def read_conllu(path: Path, encoding: str | None = None) -> Iterator[Sentence]:
    rows: list[list[str]] = []
    for number, line in chain(read_lines(path, encoding), [(0, "")]):
        if not line.strip():
            if rows:
                yield _sentence(rows)
            rows = []
        elif not line.startswith("#"):
            cells = line.rstrip().split("\t")
            if len(cells) != 10:
                raise FileError(path, f"has {len(cells)} tab-separated columns, where CoNLL-U has 10", number)
            if cells[0].isdecimal():  # not a range of words or an empty node
                if int(cells[0]) != len(rows) + 1 or not (cells[6].isdecimal() or cells[6] == "_"):
                    raise FileError(path, "its word number or head number is wrong", number)
                rows.append(cells)


def _sentence(rows: list[list[str]]) -> Sentence:
    words = [cells[1] or "_" for cells in rows]
    tags = [cells[3] if cells[4] == "_" else cells[4] for cells in rows]
    if any(cells[6] == "_" or int(cells[6]) > len(rows) for cells in rows):
        return Sentence(words, tags)
    heads, relations = [int(cells[6]) - 1 for cells in rows], [cells[7] for cells in rows]
    chunks = _base_phrases([cells[3] for cells in rows], tags, heads, relations)
    return Sentence(words, tags, chunks, heads, relations)


def _base_phrases(classes: list[str], tags: list[str], heads: list[int], relations: list[str]) -> list[Span]:
    """A nominal head with its premodifiers, cut as CoNLL-2000 cuts: a possessive `'s` opens a new phrase."""
    children: list[list[int]] = [[] for _ in heads]
    for word, head in enumerate(heads):
        if head >= 0:
            children[head].append(word)

    def left_edge(word: int) -> int:
        return min([word, *(left_edge(child) for child in children[word] if child < word)])

    spans: list[Span] = []
    for word in reversed(range(len(heads))):
        is_nominal = classes[word] in _NOMINAL or tags[word] == "$" or relations[word] in _ARGUMENTS
        if not is_nominal or relations[word] in _NAME_PARTS or (spans and word >= spans[-1][0]):
            continue
        modifiers = [child for child in children[word] if child < word and relations[child] in _PREMODIFIERS]
        start, end = min([word, *map(left_edge, modifiers)]), word + 1
        while end < len(heads) and heads[end] == word and relations[end] in {*_NAME_PARTS, "nummod"}:
            end += 1
        while spans and spans[-1][0] < end:  # a number after the head was taken for a phrase of its own
            end = max(end, spans.pop()[1])
        while start < word and tags[start] in ("``", "''", ","):
            start += 1
        spans.append((start, end))
    return split_at_possessives(spans[::-1], tags)


def split_at_possessives(spans: list[Span], tags: list[str]) -> list[Span]:
    result: list[Span] = []
    for start, end in spans:
        cuts = [start, *(word for word in range(start + 1, end - 1) if tags[word] == "POS"), end]
        result += pairwise(cuts)
    return result
