"""The phrases of a text that could be keyphrases, and where each occurs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from phrasedex.base.arrays import Flags, lengths_of, ranges

from ..languages import fold
from ..languages.wordlists import wordlist
from ..text.offsets import word_extents
from ..text.sketch import Sketch
from ..text.tagset import TAGS, tag_flags
from ..text.tokens import Tokens
from .dates import find_dates

_FINITE_VERBS = tag_flags("VB VBD VBP VBZ MD")
_LONGEST_LABEL = 12  # tokens
_SHORTEST_CLAUSE = 5
_MARKUP = re.compile(r'[|_"“”]')
_CELL_BOUNDARY = re.compile(r"\||\S(?:\t| {3})\s*\S")
# What touches a word that is only a piece of a path, an address or a name in code.
_GLUED_BEFORE, _GLUED_AFTER = re.compile(r"(?:[_@\\=#]|\w\.|--|://)$"), re.compile(r"[_@\\=]|\.[a-z]|:/")


@dataclass
class Candidate:
    text: str
    words: list[str]
    stems: tuple[str, ...]
    tags: list[str]
    position: int  # among the candidates, by first appearance
    in_prose: int = 0  # occurrences in running text or the title

    @property
    def is_name(self) -> bool:
        return all(tag.startswith("NNP") for tag in self.tags)


def _table_rows(text: str) -> Iterator[tuple[int, int]]:
    """Lines with bars between their cells, or with two gaps; one may be only a typist's."""
    for line in re.finditer(r"[^\n]+", text):
        if " | " in line[0] or len(_CELL_BOUNDARY.findall(line[0])) > 1:
            yield line.span()


def _in_prose(text: str, tokens: Tokens) -> Flags:
    """(tokens,) False in a table's rows and in labels: short lines that are no clause, such as headings and cells."""
    assert tokens.tags is not None
    assert tokens.offsets is not None
    lengths, lasts = lengths_of(tokens.sentences), tokens.sentences[1:] - 1
    has_verb = np.logical_or.reduceat(_FINITE_VERBS[tokens.tags], tokens.sentences[:-1])
    has_stop = tokens.tags[lasts] == TAGS.index(".")
    is_prose = has_stop | (has_verb & (lengths >= _SHORTEST_CLAUSE)) | (lengths > _LONGEST_LABEL)
    is_prose[0] = True  # the title
    flags: Flags = is_prose.repeat(lengths)
    for row in _table_rows(text):
        flags[slice(*tokens.offsets[:, 0].searchsorted(row))] = False
    return flags


def _can_be_key(wording: str, before: str, after: str) -> bool:
    is_piece = _GLUED_BEFORE.search(before) or _GLUED_AFTER.match(after)
    is_only_letters = all(len(word) == 1 and word.isascii() for word in wording.split())
    return not (is_piece or is_only_letters or _MARKUP.search(wording))


def find_candidates(text: str, sketch: Sketch) -> list[Candidate]:
    tokens, words = sketch.tokens, sketch.words
    assert tokens.tags is not None
    assert tokens.offsets is not None
    if not len(sketch.phrases.starts):
        return []
    spellings = [text[start:end] for start, end in word_extents(tokens, words, [text])]
    stems, tags = words.stems(), [TAGS[tag] for tag in tokens.tags[words.tokens].tolist()]
    token_starts, token_ends = tokens.offsets[words.tokens].T.tolist()
    dates = find_dates(tokens)
    in_date = np.isin(words.tokens, ranges(dates.starts, dates.ends - dates.starts)).tolist()
    in_prose = _in_prose(text, tokens)[words.tokens].tolist()

    def is_dispensable(word: int) -> bool:
        is_whole_token = token_ends[word] - token_starts[word] == len(spellings[word])
        return in_date[word] or (is_whole_token and fold(spellings[word]) in wordlist("vague_modifiers"))

    found: dict[tuple[str, ...], Candidate] = {}
    for start, length in zip(sketch.phrases.starts.tolist(), sketch.phrases.lengths.tolist(), strict=True):
        end = start + length
        while start < end and in_date[end - 1]:
            end -= 1
        while (
            start < end - 1
            and is_dispensable(start)
            and not _opens_name(spellings[start : start + 2], tags[start])
        ):
            start += 1
        if start == end or not tags[end - 1].startswith(("NN", "VBG", "CD", "FW")):
            continue
        first, last = token_starts[start], token_ends[end - 1]
        wording, key = " ".join(text[first:last].split()), tuple(stems[start:end])
        if _can_be_key(wording, text[max(first - 3, 0) : first], text[last : last + 2]):
            if key not in found:
                found[key] = Candidate(wording, spellings[start:end], key, tags[start:end], len(found))
            found[key].in_prose += in_prose[start]
    return list(found.values())


def _opens_name(words: list[str], first_tag: str) -> bool:
    """As in "New York" and "General Motors", where the first word is not vague."""
    return first_tag.startswith("NNP") and all(word[0].isupper() for word in words)
