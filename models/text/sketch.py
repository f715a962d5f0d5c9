"""A sketch: a batch's words and noun phrases, before the phrases are parsed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints, Keys, ranges

from .links import AFTER_GAP, CONTINUES, IN_PHRASE, OPENS_SENTENCE, REACH_BITS
from .tokens import Spans, Tokens
from .units import find_units
from .words import Words, find_words

HYPHENATED = 128  # in a word's traits: a hyphen ties it to the next word. The lower bits hold its tag.


class Phrases(NamedTuple):
    """Runs in a stream of words."""

    keys: Keys  # (words,)
    traits: Ints  # (words,) uint8
    starts: Ints  # (phrases,)
    lengths: Ints  # (phrases,)

    def by_length(self, shortest: int) -> Iterator[Ints]:
        """For each length that occurs, the (phrases, length) positions of the words."""
        for length, count in enumerate(np.bincount(self.lengths).tolist()):
            if count and length >= shortest:
                yield self.starts[self.lengths == length, None] + np.arange(length)


class Sketch(NamedTuple):
    tokens: Tokens
    words: Words
    phrases: Phrases
    links: Ints  # (words,) as in links.py, but with no heads inside units yet

    @property
    def text_bounds(self) -> Ints:
        """(texts + 1,) in words."""
        return self.words.tokens.searchsorted(self.tokens.texts)


def sketch_of(tokens: Tokens, spans: Spans) -> Sketch:
    words = find_words(tokens)
    units = find_units(tokens, words, spans)
    steps = words.tokens[1:] - words.tokens[:-1]  # (words - 1,) in tokens; 0 inside a compound
    traits = np.zeros(len(words.keys), np.uint8) if tokens.tags is None else tokens.tags[words.tokens]
    traits[:-1][steps == 0] |= HYPHENATED
    links = np.zeros(len(words.keys) + 1, np.uint8)
    links[ranges(units.starts, units.lengths)] = IN_PHRASE | CONTINUES
    links[units.starts] = IN_PHRASE
    if len(units.starts) > 1:
        links[units.starts + units.lengths - 1] |= (units.reach & REACH_BITS).astype(np.uint8)
    links[1:-1][steps > 1] |= AFTER_GAP
    links[words.tokens.searchsorted(tokens.sentences)] |= OPENS_SENTENCE | AFTER_GAP
    return Sketch(tokens, words, Phrases(words.keys, traits, units.starts, units.lengths), links[:-1])
