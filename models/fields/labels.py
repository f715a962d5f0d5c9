"""Labels: the short texts that say what a document or a part of it is. They are its name, title and headings.

They are no part of a document's own words, so the published formulas never see them.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from phrasedex.base.arrays import Ints, Keys

from ..text.links import OPENS_SENTENCE
from .field import Field, LinkedWords, Occurrences, Source
from .grams import GRAMS
from .identifiers import IDENTIFIER_PARTS
from .words import WORDS

_WHOLE_SALT = np.uint64(0xD6E8FEB86659FD93)


def whole_label_key(word_keys: Iterable[int]) -> int:
    """What `WholeLabels` gives for one label."""
    return sum(word_keys) * int(_WHOLE_SALT) % (1 << 64)


class LabelWords(Field):
    is_ranked = is_in_whoosh = False

    def __init__(self, name: str, label: str, source: Source) -> None:
        self.name, self.label, self.source = name, label, source

    def find(self, words: LinkedWords) -> Occurrences:
        found = (field.find(words) for field in (WORDS, GRAMS, IDENTIFIER_PARTS))
        return Occurrences._make(map(np.concatenate, zip(*found, strict=True)))


class WholeLabels(Field):
    """One term for all the words of a label, in any order. A query that is a label is looking for its owner."""

    name, label, source, joiner = "lb", "whole name", "wholes", " "
    is_ranked = is_in_whoosh = False

    def find(self, words: LinkedWords) -> Occurrences:
        return self._of_runs(words.keys, (words.links & OPENS_SENTENCE).nonzero()[0])

    def ask(self, query: LinkedWords) -> Occurrences:
        return self._of_runs(query.keys, np.arange(min(len(query.keys), 1)))

    def _of_runs(self, keys: Keys, starts: Ints) -> Occurrences:
        lasts = np.append(starts, len(keys))[1:] - 1
        return Occurrences(np.add.reduceat(keys, starts) * _WHOLE_SALT, starts, lasts)


NAMES = LabelWords("nm", "file name", "names")
HEADINGS = LabelWords("hd", "heading", "headings")
CONTEXT = LabelWords("cx", "context", "context")
WHOLE_LABELS = WholeLabels()
