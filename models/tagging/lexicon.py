"""What the tagger knows of a word before it looks at the word's neighbours."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Ints

from ..text import forms
from ..text.forms import GUESS, LAST_PART, SHAPE, WORD, text_hash
from ..text.tagset import TAG_NUMBERS
from .windows import TAG_HASHES

UNSURE = 255
# The forms' table, in which the tagger's own facts replace those that it does not read. `tags` is the set of
# tags that a known word takes, and the guess from its ending for any other. `usual` is its commonest tag.
_REPLACED = {"guess": "tags", "last_part": "usual", "parts": "style"}
COLUMNS = tuple(_REPLACED.get(column, column) for column in forms.COLUMNS)
_IN_CAPITALS = text_hash("X")


class Description(NamedTuple):
    table: Ints  # (forms, COLUMNS) with `tags` and `usual` filled in
    sure_tags: Ints  # (forms,) the tag of a word that has only one, or UNSURE
    usual_tags: Ints  # (forms,) a word's commonest tag, or XX


class Lexicon:
    def __init__(self, words: Ints, tag_sets: Ints, sure_tags: Ints, usual_tags: Ints) -> None:
        """`words` are sorted hashes, and `tag_sets` number the sets of tags that they take."""
        hashes = [text_hash(str(number)) for number in range(int(tag_sets.max(initial=0)) + 1)]
        self._set_numbers = tag_sets
        # A last row stands for an unknown word, and for a search that runs off the end.
        self._words = np.append(words, np.uint32(0))
        self._tag_sets = np.append(np.array(hashes, np.uint32)[tag_sets], np.uint32(0))
        self._sure_tags = np.append(sure_tags, np.uint8(UNSURE))
        self._usual_tags = np.append(usual_tags, np.uint8(TAG_NUMBERS["XX"]))

    def describe(self, form_table: Ints) -> Description:
        """A compound that is not known takes the tags of its last part."""
        keys = form_table[:, WORD : LAST_PART + 1 : LAST_PART - WORD]
        rows = self._words[:-1].searchsorted(keys)
        rows[self._words[rows] != keys] = -1
        whole, last_part = rows.T
        nearest = np.where(whole >= 0, whole, last_part)
        table = form_table.copy()
        np.copyto(table[:, GUESS], self._tag_sets[nearest], where=nearest >= 0)
        whole[table[:, SHAPE] == _IN_CAPITALS] = -1  # "IT" and "WHO" may be names
        usual_tags = self._usual_tags.take(nearest)
        table[:, LAST_PART] = TAG_HASHES.take(usual_tags)
        return Description(table, self._sure_tags.take(whole), usual_tags)

    def to_arrays(self) -> dict[str, Array]:
        gaps = np.diff(self._words[:-1], prepend=0).astype("<u4")
        return {
            "word_gap_planes": gaps.view(np.uint8).reshape(-1, 4).T,  # which compress, where hashes do not
            "tag_sets": self._set_numbers,
            "sure_tags": self._sure_tags[:-1],
            "usual_tags": self._usual_tags[:-1],
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Lexicon:
        if "words" in arrays:  # format 1, whose templates never read a usual tag
            words, usual_tags = arrays["words"], np.zeros_like(arrays["sure_tags"])
        else:
            words = arrays["word_gap_planes"].T.copy().view("<u4").cumsum(dtype=np.uint32)
            usual_tags = arrays["usual_tags"]
        return cls(words, arrays["tag_sets"], arrays["sure_tags"], usual_tags)
