"""Single words: all of a document's, and those of its title again."""

from __future__ import annotations

import numpy as np

from .field import Field, LinkedWords, Occurrences


class WordField(Field):
    name, label, storage = "wd", "word", "listed"

    def find(self, words: LinkedWords) -> Occurrences:
        positions = np.arange(len(words.keys))
        return Occurrences(words.keys, positions, positions)


class TitleField(Field):
    """It answers `title:`."""

    name, label, is_ranked = "ti", "title word", False

    def find(self, words: LinkedWords) -> Occurrences:
        return Occurrences(words.keys[words.in_titles], words.in_titles, words.in_titles)


WORDS, TITLE = WordField(), TitleField()
