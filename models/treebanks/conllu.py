"""CoNLL-U dependency trees, and the base noun phrases that they imply."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, pairwise
from pathlib import Path

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_lines

from .sentence import Sentence, Span

_NOMINAL = {"NOUN", "PROPN", "PRON", "NUM"}
_PREMODIFIERS = {"det", "det:predet", "amod", "compound", "nummod", "nmod:poss", "nmod:desc"}
_NAME_PARTS = {"flat", "goeswith"}
_HEDGES = {"RB", "JJR", "JJS", "RBR", "RBS"}
_ARGUMENTS = {"nsubj", "nsubj:pass", "obj", "iobj", "obl", "nmod", "expl"}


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
    return Sentence(words, tags, _base_phrases(classes, tags, heads, relations), heads, relations, classes)


def _is_tree(heads: list[int]) -> bool:
    if max(heads) >= len(heads):
        return False
    ancestors = [*heads, -1]
    for _ in range(len(heads).bit_length()):
        ancestors = [ancestors[ancestor] for ancestor in ancestors]
    return max(ancestors) == -1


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
        while spans and (spans[-1][0] < end or _stays_flat(word, end, spans[-1], tags, heads)):
            end = max(end, spans.pop()[1])
        while (
            start and tags[start] in ("$", "CD") and heads[start - 1] >= start and tags[start - 1] in _HEDGES
        ):
            start -= 1  # about $ 5 million
        while start < word and tags[start] in ("``", "''", ","):
            start += 1
        spans.append((start, end))
    return split_at_possessives(spans[::-1], tags)


def _stays_flat(head: int, end: int, following: Span, tags: list[str], heads: list[int]) -> bool:
    """Whether the Penn Treebank keeps the next phrase in this one: "$ 5 million", "May 3", "oil and gas"."""
    start, last = following[0], following[1] - 1
    if start == end:
        return set(tags[start : last + 1]) == {"CD"} and tags[end - 1] in ("$", "CD", "NNP")
    are_nouns = tags[head].startswith("NN") and tags[last].startswith("NN")
    return are_nouns and start == last == end + 1 and tags[end] == "CC" and heads[last] == head


def split_at_possessives(spans: list[Span], tags: list[str]) -> list[Span]:
    result: list[Span] = []
    for start, end in spans:
        cuts = [start, *(word for word in range(start + 1, end - 1) if tags[word] == "POS"), end]
        result += pairwise(cuts)
    return result
