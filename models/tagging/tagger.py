"""A Penn part-of-speech tagger.

Frequent words with one tag are looked up. Each other token is classified on its own from its spelling and
its neighbours. What tags a neighbour *can* have stands in for the tag that it gets, so no token waits for
another and a whole batch is one pass.
"""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from phrasedex.base.arrayfile import ArrayFile
from phrasedex.base.arrays import Array, Ints

from ..modelfile import load_model, model_bytes
from ..text import forms
from ..text.forms import GUESS, LAST_PART, SHAPE, WORD, text_hash
from ..text.tokens import Tokens
from .windows import Grid, Templates, Weights

UNSURE = 255
# `tags` is the set of tags that a known word takes, and the guess from its ending for any other.
COLUMNS = tuple("tags" if column == "guess" else column for column in forms.COLUMNS)
TEMPLATES = (
    *("word+0", "tags+0 shape+0", "end1+0", "end2+0", "end3+0", "end4+0", "start1+0", "start3+0"),
    *("word-1", "word+1", "tags-2", "tags+2", "word-1 word+0", "word+0 word+1"),
    *("tags-1 tags+0", "tags+0 tags+1", "tags-1 tags+1", "tags-2 tags-1", "tags+1 tags+2"),
    *("tags-1", "tags+1", "shape-1 shape+0 shape+1"),
)
_IN_CAPITALS = text_hash("X")


class Lexicon:
    """For each known word, a number for the set of tags that it takes, and its tag if it has only one."""

    def __init__(self, words: Ints, tag_sets: Ints, sure_tags: Ints) -> None:
        self._arrays = {"words": words, "tag_sets": tag_sets, "sure_tags": sure_tags}
        hashes = np.array(
            [text_hash(str(number)) for number in range(int(tag_sets.max(initial=0)) + 1)], np.uint32
        )
        # A last row stands for a search that runs off the end.
        self._words, self._tag_sets = (
            np.append(words, np.uint32(0)),
            np.append(hashes[tag_sets], np.uint32(0)),
        )
        self._sure_tags = np.append(sure_tags, np.uint8(UNSURE))

    def describe(self, form_table: Ints) -> tuple[Ints, Ints]:
        """The forms' table with its `tags` column filled in, and each form's sure tag."""
        keys = form_table[
            :, WORD : LAST_PART + 1 : LAST_PART - WORD
        ]  # the whole word, and a compound's last part
        rows = self._words[:-1].searchsorted(keys)
        is_known = self._words[rows] == keys
        table = form_table.copy()
        for column in (1, 0):
            np.copyto(table[:, GUESS], self._tag_sets[rows[:, column]], where=is_known[:, column])
        return table, self._sure_tags[
            np.where(is_known[:, 0] & (table[:, SHAPE] != _IN_CAPITALS), rows[:, 0], -1)
        ]

    def to_arrays(self) -> dict[str, Array]:
        return self._arrays

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Lexicon:
        return cls(arrays["words"], arrays["tag_sets"], arrays["sure_tags"])


class Tagger:
    def __init__(self, lexicon: Lexicon, templates: Templates, weights: Weights) -> None:
        self.lexicon, self._templates, self._weights = lexicon, templates, weights
        own = [name for name in templates.names if all(fact.endswith("+0") for fact in name.split())]
        self._own, self._context = (
            Templates(COLUMNS, own),
            Templates(COLUMNS, sorted({*templates.names} - {*own})),
        )

    @classmethod
    def load(cls, path: Path) -> Tagger:
        def build(file: ArrayFile) -> Tagger:
            templates = Templates(COLUMNS, file.settings["templates"])
            return cls(Lexicon.from_arrays(file.arrays), templates, Weights.from_arrays(file.arrays))

        return load_model(path, "tagger", build)

    def to_bytes(self) -> bytes:
        arrays = self.lexicon.to_arrays() | self._weights.to_arrays()
        return model_bytes("tagger", {"templates": self._templates.names}, arrays)

    def tag(self, tokens: Tokens) -> Ints:
        """(tokens,) uint8 rows of tagset.TAGS."""
        table, sure_tags = self.lexicon.describe(tokens.facts.table)
        tags = sure_tags.take(tokens.ids)
        unsure = (tags == UNSURE).nonzero()[0]
        facts, rows = Grid.of(tokens, table)
        if len(unsure) <= 2 * len(table):
            scores = self._weights.scores(self._templates, facts, rows[unsure])
        else:  # forms recur, so what depends on the form alone is scored once
            scores = self._weights.scores(self._context, facts, rows[unsure])
            scores += self._weights.scores(self._own, table, np.arange(len(table))).take(
                tokens.ids[unsure], axis=0
            )
        tags[unsure] = scores.argmax(axis=1)
        return tags
