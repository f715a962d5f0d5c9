"""A base noun phrase chunker: a linear model over words, shapes and tags, decoded by Viterbi."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from phrasedex.base.arrayfile import ArrayFile
from phrasedex.base.arrays import Flags, Floats
from phrasedex.models.modelfile import load_model, model_bytes
from phrasedex.models.tagging.viterbi import Chain, best_paths
from phrasedex.models.tagging.windows import Grid, Templates, Weights
from phrasedex.models.text import forms
from phrasedex.models.text.forms import text_hash
from phrasedex.models.text.tagset import TAGS
from phrasedex.models.text.tokens import Spans, Tokens

OUTSIDE, SINGLE, BEGIN, INSIDE, END = range(5)
STATES = 5
COLUMNS = ("word", "shape", "end", "tag")
TEMPLATES = (
    *("word-1", "word+0", "word+1", "word-2", "word+2", "word-1 word+0", "word+0 word+1", "end+0"),
    *("tag-2", "tag+0", "tag+2", "tag-1 tag+0", "tag+0 tag+1", "tag-2 tag-1", "tag+1 tag+2"),
    *("tag-2 tag-1 tag+0", "tag-1 tag+0 tag+1", "tag+0 tag+1 tag+2", "tag+1 tag+2 tag+3"),
    *(
        "word+0 tag-1",
        "word+0 tag+1",
        "word-1 tag+0",
        "word+1 tag+0",
        "word+0 tag+0",
        "shape-1 shape+0 shape+1",
    ),
)
_TAG_HASHES = np.array([text_hash(tag) for tag in TAGS], np.uint32)


def _among(*states: int) -> Flags:
    return np.array([state in states for state in range(STATES)])


_starts_afresh = _among(OUTSIDE, SINGLE, BEGIN)
_is_closed = _among(OUTSIDE, SINGLE, END)
_OPENS, _CLOSES = _among(SINGLE, BEGIN), _among(SINGLE, END)
ALLOWED = Chain(
    np.where(_starts_afresh, 0, -np.inf).astype(np.float32),
    np.where(_is_closed[:, None] == _starts_afresh, 0, -np.inf).astype(np.float32),
    np.where(_is_closed, 0, -np.inf).astype(np.float32),
)


_FORM_COLUMNS = np.array([forms.COLUMNS.index(name) for name in ("word", "shape", "end3", "parts")])


def grid(tokens: Tokens) -> Grid:
    assert tokens.tags is not None
    facts, rows = Grid.of(tokens, tokens.facts.table.take(_FORM_COLUMNS, axis=1))
    facts[:, -1][rows] = _TAG_HASHES.take(tokens.tags)
    return Grid(facts, rows)


class Chunker:
    needs_tags = True

    def __init__(self, templates: Templates, weights: Weights, transitions: Floats) -> None:
        self._templates, self._weights, self._transitions = templates, weights, transitions
        self._chain = ALLOWED._replace(transitions=ALLOWED.transitions + transitions.astype(np.float32))

    @classmethod
    def load(cls, path: Path) -> Chunker:
        def build(file: ArrayFile) -> Chunker:
            templates = Templates(COLUMNS, file.settings["templates"])
            return cls(templates, Weights.from_arrays(file.arrays), file.arrays["transitions"])

        return load_model(path, "chunker", build)

    def to_bytes(self) -> bytes:
        arrays = {**self._weights.to_arrays(), "transitions": self._transitions}
        return model_bytes("chunker", {"templates": self._templates.names}, arrays)

    def spans(self, tokens: Tokens) -> Spans:
        scores = self._weights.scores(self._templates, *grid(tokens))
        states = best_paths(scores, tokens.sentences, self._chain)
        return Spans(_OPENS[states].nonzero()[0], _CLOSES[states].nonzero()[0] + 1)
