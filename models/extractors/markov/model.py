"""The seven-state Markov model (Feng and Croft, section 3.2, model b).

State 0 is outside a phrase, 1 to 5 are positions in one, and 6 is the last word of any phrase.
Unlike the paper's, the vocabulary ignores case, so that lower-case queries agree with documents;
capitals still count through the maximum-entropy features.
"""

from __future__ import annotations

import zlib
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from phrasedex.base.arrayfile import ArrayFile
from phrasedex.base.arrays import Floats, Ints, bounds_of, find, ranges
from phrasedex.base.memo import FormTable
from phrasedex.models.languages.letters import bare
from phrasedex.models.modelfile import load_model, model_bytes
from phrasedex.models.tagging.viterbi import Chain, best_paths
from phrasedex.models.text.tokens import Spans, Tokens

from .candidates import find_candidates
from .dictionary import has_noun_suffix

STATES, OUTSIDE, FIRST, LAST = 7, 0, 1, 6
WORD_FEATURES, FEATURES = 7, 10
# The log of zero, kept finite so that a candidate with no possible path still gets its least bad one.
IMPOSSIBLE = -1000.0


def word_key(word: str) -> int:
    return zlib.crc32(word.encode("utf-8", "surrogatepass"))


def word_cluster(form: str, suffixes: Container[str]) -> int:
    """Features 1 to 7 of the paper's Table 5, as bits."""
    features = (
        has_noun_suffix(bare(form), suffixes),
        form[0].isupper(),
        form.isupper(),
        "." in form and form[0].isalpha(),
        any(map(str.isdigit, form)),
        "-" in form,
        "'" in form or "’" in form,
    )
    return sum(holds << bit for bit, holds in enumerate(features))


def feature_table() -> Floats:
    """(clusters, states, features): 1 where the feature is active."""
    table = np.zeros((1 << WORD_FEATURES, STATES, FEATURES))
    bits = np.arange(1 << WORD_FEATURES)[:, None] >> np.arange(WORD_FEATURES) & 1
    table[:, FIRST:, :WORD_FEATURES] = bits[:, None, :]
    table[:, FIRST, 7] = table[:, FIRST + 1 : LAST, 8] = table[:, LAST, 9] = 1
    return table


@dataclass(frozen=True)
class MarkovExtractor:
    initial: Floats  # (states,) log probability
    transitions: Floats  # (from, to) log probability, plus any bias
    words: Ints  # (words,) sorted keys
    emissions: Floats  # (words + 1, states) log probability; the last row is the unknown word
    log_biases: Floats  # (features,)
    noun_suffixes: frozenset[str]

    needs_tags = False

    @classmethod
    def load(cls, path: Path) -> MarkovExtractor:
        def build(file: ArrayFile) -> MarkovExtractor:
            return cls(**file.arrays, noun_suffixes=frozenset(file.settings["noun_suffixes"].split()))

        return load_model(path, "markov", build)

    def to_bytes(self) -> bytes:
        names = ("initial", "transitions", "words", "emissions", "log_biases")
        settings = {"noun_suffixes": " ".join(sorted(self.noun_suffixes))}
        return model_bytes("markov", settings, {name: getattr(self, name) for name in names})

    @cached_property
    def _forms(self) -> FormTable:
        return FormTable(lambda form: (word_key(bare(form)), word_cluster(form, self.noun_suffixes)), 2)

    @cached_property
    def _cluster_biases(self) -> Floats:
        return feature_table() @ self.log_biases

    @cached_property
    def chain(self) -> Chain:
        final = np.full(STATES, -np.inf)
        final[[OUTSIDE, LAST]] = 0
        return Chain(self.initial, self.transitions, final)

    def form_scores(self, forms: list[str]) -> Floats:
        """(forms, states): log emission probability plus the biases."""
        keys, clusters = self._forms.rows(forms).T
        rows, known = find(self.words, keys)
        scores: Floats = self.emissions[np.where(known, rows, -1)] + self._cluster_biases[clusters]
        return scores

    def spans(self, tokens: Tokens) -> Spans:
        starts, ends = find_candidates(tokens)
        positions = ranges(starts, ends - starts)
        scores = self.form_scores(tokens.forms)[tokens.ids[positions]]
        states = best_paths(scores, bounds_of(ends - starts), self.chain)
        return Spans(positions[states == FIRST], positions[states == LAST] + 1)
