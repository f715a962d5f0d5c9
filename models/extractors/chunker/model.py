"""A base noun phrase chunker: a linear model over words, shapes and tags, decoded by Viterbi."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from phrasedex.base.arrayfile import ArrayFile
from phrasedex.base.arrays import Flags, Floats, lengths_of
from phrasedex.models.modelfile import FORMAT_2, load_model, model_bytes
from phrasedex.models.tagging.viterbi import Chain, best_paths
from phrasedex.models.tagging.windows import TAG_HASHES, Grid, Templates, Weights
from phrasedex.models.text import forms
from phrasedex.models.text.tagset import tag_flags
from phrasedex.models.text.tokens import Spans, Tokens

from .queries import verbless_queries

OUTSIDE, SINGLE, BEGIN, INSIDE, END = range(5)
STATES = 5
COLUMNS = ("word", "shape", "end", "style", "tag")
TEMPLATES = (
    *("word-1", "word+0", "word+1", "word-2", "word+2", "word-1 word+0", "word+0 word+1", "end+0"),
    *("tag+0", "tag-1 tag+0", "tag+0 tag+1", "tag-2 tag-1", "tag+1 tag+2"),
    *("tag-2 tag-1 tag+0", "tag-1 tag+0 tag+1", "tag+0 tag+1 tag+2", "tag+1 tag+2 tag+3"),
    *("style+0 tag-1 tag+0", "style+0 tag+0 tag+1"),
    *(
        "word+0 tag-1",
        "word+0 tag+1",
        "word-1 tag+0",
        "word+1 tag+0",
        "word+0 tag+0",
        "shape-1 shape+0 shape+1",
    ),
)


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


_PUNCTUATION = tag_flags(". , :")
# The last two only make room for the style and the tag.
_FORM_COLUMNS = np.array([forms.COLUMNS.index(name) for name in ("word", "shape", "end3", "traits", "parts")])


def grid(tokens: Tokens) -> Grid:
    assert tokens.tags is not None
    facts, rows = Grid.of(tokens, tokens.facts.table.take(_FORM_COLUMNS, axis=1))
    facts[:, -1][rows] = TAG_HASHES.take(tokens.tags)
    # Where a sentence has punctuation, two nouns with none between them are likelier to be one phrase.
    is_punctuated = np.logical_or.reduceat(_PUNCTUATION.take(tokens.tags), tokens.sentences[:-1])
    facts[:, -2][rows] = is_punctuated.repeat(lengths_of(tokens.sentences))
    return Grid(facts, rows)


class Chunker:
    needs_tags = True

    def __init__(
        self, templates: Templates, weights: Weights, transitions: Floats, longest_query: int
    ) -> None:
        """A verbless text of up to `longest_query` tokens is one phrase. Models of format 1 have 0."""
        self._longest_query = longest_query
        self._templates, self._weights, self._transitions = templates, weights, transitions
        self._chain = ALLOWED._replace(transitions=ALLOWED.transitions + transitions.astype(np.float32))

    @classmethod
    def load(cls, path: Path) -> Chunker:
        def build(file: ArrayFile) -> Chunker:
            templates = Templates(COLUMNS, file.settings["templates"])
            return cls(
                templates,
                Weights.from_arrays(file.arrays),
                file.arrays["transitions"],
                file.settings.get("longest_query", 0),
            )

        return load_model(path, "chunker", build)

    def to_bytes(self) -> bytes:
        arrays = {**self._weights.to_arrays(), "transitions": self._transitions}
        settings = {**FORMAT_2, "templates": self._templates.names, "longest_query": self._longest_query}
        return model_bytes("chunker", settings, arrays)

    def spans(self, tokens: Tokens) -> Spans:
        queries = verbless_queries(tokens, self._longest_query)
        if queries == [range(len(tokens.ids))]:  # a search need not wait for the rest
            return Spans(np.array([0]), np.array([len(tokens.ids)]))
        scores = self._weights.scores(self._templates, *grid(tokens))
        states = best_paths(scores, tokens.sentences, self._chain)
        for query in queries:
            states[query] = INSIDE
            states[query[0]], states[query[-1]] = BEGIN, END
        return Spans(_OPENS[states].nonzero()[0], _CLOSES[states].nonzero()[0] + 1)
