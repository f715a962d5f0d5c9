"""A Penn part-of-speech tagger.

Words with one tag are looked up. Each other token is classified on its own from its spelling, its neighbours
and its sentence's style. What tags a neighbour *can* have stands in for the tag that it gets, so no token waits for
another and a whole batch is one pass.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np

from phrasedex.base.arrayfile import ArrayFile
from phrasedex.base.arrays import Ints

from ..modelfile import FORMAT_2, load_model, model_bytes
from ..text.tokens import Tokens
from .facts import grid
from .lexicon import COLUMNS, UNSURE, Lexicon
from .verbs import retag_second_verbs
from .windows import Templates, Weights

_OF_THE_FORM = {f"{column}+0" for column in COLUMNS if column != "style"}


class Tagger:
    def __init__(
        self, lexicon: Lexicon, templates: Templates, weights: Weights, second_verb_penalty: int
    ) -> None:
        """Models of format 1 have no penalty."""
        self._penalty = second_verb_penalty
        self.lexicon, self._templates, self._weights = lexicon, templates, weights
        own = {name for name in templates.names if _OF_THE_FORM.issuperset(name.split())}
        self._own = Templates(COLUMNS, sorted(own))
        self._context = Templates(COLUMNS, sorted({*templates.names} - own))

    @classmethod
    def load(cls, path: Path) -> Tagger:
        def build(file: ArrayFile) -> Tagger:
            templates = Templates(COLUMNS, file.settings["templates"])
            return cls(
                Lexicon.from_arrays(file.arrays),
                templates,
                Weights.from_arrays(file.arrays),
                file.settings.get("second_verb_penalty", 0),
            )

        return load_model(path, "tagger", build)

    def to_bytes(self) -> bytes:
        arrays = {**self.lexicon.to_arrays(), **self._weights.to_arrays()}
        settings = {**FORMAT_2, "templates": self._templates.names, "second_verb_penalty": self._penalty}
        return model_bytes("tagger", settings, arrays)

    def tag(self, tokens: Tokens) -> Ints:
        """(tokens,) uint8 rows of tagset.TAGS."""
        description = self.lexicon.describe(tokens.facts.table)
        table, tags = description.table, description.sure_tags.take(tokens.ids)
        unsure = (tags == UNSURE).nonzero()[0]
        facts, rows = grid(tokens, description, unsure)
        if len(unsure) <= 2 * len(table):
            scores = self._weights.scores(self._templates, facts, rows)
        else:  # forms recur, so what depends on the form alone is scored once
            scores = self._weights.scores(self._context, facts, rows)
            own = self._weights.scores(self._own, table, np.arange(len(table)))
            scores += own.take(tokens.ids[unsure], axis=0)
        tags[unsure] = scores.argmax(axis=1)
        if self._penalty:
            retag_second_verbs(tags, tokens.sentences, unsure, scores, self._penalty)
        return tags
