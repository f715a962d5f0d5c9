"""The words of all of an index's segments: how they are spelled, and how common they are."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Ints, Keys, find
from phrasedex.models.fields import Stems
from phrasedex.models.text.vocabulary import Vocabulary

from .postings import PROMINENCE_BITS
from .segment import Segment


class WordStatistics(NamedTuple):
    documents: Ints  # (words,) the live documents that hold each
    uses: Ints  # (words,) its occurrences in them


def _count_words(segment: Segment, live: Flags) -> WordStatistics:
    words = segment.words
    documents, starts = (
        segment.passage_documents[words.passages(0, words.size)],
        words.bounds[:-1].astype(np.intp),
    )
    is_live, is_new = live[documents], np.ones(len(documents), bool)
    is_new[1:] = documents[1:] != documents[:-1]
    is_new[starts] = True
    counts = words.tallies(0, len(documents)) >> PROMINENCE_BITS
    return WordStatistics(
        *(np.add.reduceat(each * is_live, starts, dtype=np.uint32) for each in (is_new, counts))
    )


class Lexicon:
    def __init__(self, segments: Sequence[Segment], live: Flags) -> None:
        self._segments, self._live = segments, live

    @cached_property
    def _counted(self) -> list[WordStatistics]:
        bases = accumulate(map(len, self._segments), initial=0)
        return [
            _count_words(segment, self._live[base:])
            for segment, base in zip(self._segments, bases, strict=False)
        ]

    def statistics(self, keys: Keys) -> WordStatistics:
        documents, uses = np.zeros((2, len(keys)), np.intp)
        for segment, counted in zip(self._segments, self._counted, strict=True):
            words, found = find(segment.words.keys, keys)
            documents[found] += counted.documents[words[found]]
            uses[found] += counted.uses[words[found]]
        return WordStatistics(documents, uses)

    def starting_with(self, prefix: str) -> dict[str, str]:
        """A spelling for each stem with that prefix. Some may be only in files' names, or in deleted documents."""
        found: dict[str, str] = {}
        for segment in reversed(self._segments):
            found.update(re.findall(rf"\n({re.escape(prefix)}[^\t]*)\t([^\n]*)", segment.vocabulary_lines))
        return found

    def passage_counts(self, keys: Keys) -> Ints:
        """How many passages hold each word, deleted ones too. Unlike `statistics`, it reads no postings."""
        counts = np.zeros(len(keys), np.intp)
        for segment in self._segments:
            words, found = find(segment.words.keys, keys)
            counts[found] += (
                segment.words.bounds[words[found] + 1] - segment.words.bounds[words[found]]
            ).astype(np.intp)
        return counts

    def _locate(self, key: int) -> tuple[Segment, int] | None:
        for segment in self._segments:
            if (word := segment.words.word(key)) is not None:
                return segment, word
        return None

    def spelling(self, key: int) -> str | None:
        """One way that the documents spell a word."""
        located = self._locate(key)
        return located[0].entry(located[1]).spellings[0] if located else None

    def stems(self, keys: Keys) -> Stems:
        """Of words that the index has."""
        distinct, rows = np.unique(keys, return_inverse=True)
        located = filter(None, map(self._locate, distinct.tolist()))
        return Stems(Vocabulary.concatenate([segment.entry(word) for segment, word in located]), rows)
