"""A Penn part-of-speech tagger.

Frequent words with one tag are looked up. Each other token is classified on its own from its spelling and
its neighbours. What tags a neighbour *can* have stands in for the tag that it gets, so no token waits for
another and a whole batch is one pass.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ..arrays import Array, Ints
from ..files.arrayfile import ArrayFile
from ..memo import FormTable
from ..modelfile import load_model, model_bytes
from ..tokens import Tokens, bare
from .windows import Grid, Templates, Weights, shape, text_hash

UNSURE = 255
COLUMNS = ("word", "shape", "tags", "end1", "end2", "end3", "end4", "start1", "start3", "sure")
TEMPLATES = (
    *("word+0", "tags+0 shape+0", "end1+0", "end2+0", "end3+0", "end4+0", "start1+0", "start3+0"),
    *("word-1", "word+1", "tags-2", "tags+2", "word-1 word+0", "word+0 word+1"),
    *("tags-1 tags+0", "tags+0 tags+1", "tags-1 tags+1", "tags-2 tags-1", "tags+1 tags+2"),
    *("tags-1", "tags+1", "shape-1 shape+0 shape+1"),
)


class Lexicon:
    """For each known word, a number for the set of tags that it takes, and its tag if it has only one."""

    def __init__(self, words: Ints, tag_sets: Ints, sure_tags: Ints) -> None:
        self._arrays = {"words": words, "tag_sets": tag_sets, "sure_tags": sure_tags}
        self.forms = FormTable(self._describe, len(COLUMNS))
        self._words, self._tag_sets, self._sure_tags = words.data, tag_sets.data, sure_tags.data

    def _describe(self, form: str) -> tuple[int, ...]:
        word = bare(form)
        key, form_shape, ending = text_hash(word), shape(form), text_hash(word[-2:])
        row = self._row(key)
        sure = UNSURE if row is None or form_shape == "X" else self._sure_tags[row]
        if row is None and "-" in word:
            row = self._row(text_hash(word.rpartition("-")[2]))
        # An unknown word's ending says most about what it can be.
        tags = text_hash(f"{word[-1]} {form_shape}") if row is None else text_hash(str(self._tag_sets[row]))
        endings = text_hash(word[-1]), ending, text_hash(word[-3:]), text_hash(word[-4:])
        return key, text_hash(form_shape), tags, *endings, text_hash(word[0]), text_hash(word[:3]), sure

    def _row(self, key: int) -> int | None:
        row = bisect_left(self._words, key)
        return row if row < len(self._words) and self._words[row] == key else None

    def to_arrays(self) -> dict[str, Array]:
        return self._arrays

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Lexicon:
        return cls(arrays["words"], arrays["tag_sets"], arrays["sure_tags"])


class Tagger:
    def __init__(self, lexicon: Lexicon, templates: Templates, weights: Weights) -> None:
        self.lexicon, self._templates, self._weights = lexicon, templates, weights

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
        form_facts = self.lexicon.forms.rows(tokens.forms)
        tags = form_facts[:, -1].astype(np.uint8).take(tokens.ids)
        unsure = (tags == UNSURE).nonzero()[0]
        if len(unsure):
            facts, rows = Grid.of(tokens, form_facts)
            tags[unsure] = self._weights.scores(self._templates, facts, rows[unsure]).argmax(axis=1)
        return tags
