"""A sketch: a batch's words and noun phrases, before the phrases are parsed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints, Keys, ranges

from .links import AFTER_GAP, CONTINUES, IN_PHRASE, OPENS_SENTENCE, REACH_BITS
from .tokens import Spans, Tokens
from .units import find_units, heads_of
from .words import Words, find_words

HYPHENATED = 128  # in a word's traits: a hyphen ties it to the next word. The lowest six bits hold its tag.
HEAD_FIRST = 64  # there too: its language puts a head before its modifiers. A parser never sees this bit.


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

    def with_heads_last(self) -> tuple[Phrases, Ints | None]:
        """As parsers take them. If any had to be reversed, also (words,) the place that each word swapped with."""
        is_reversed = self.traits[self.starts] & HEAD_FIRST > 0
        if not is_reversed.any():
            return self, None
        starts, lengths = self.starts[is_reversed], self.lengths[is_reversed]
        positions, order = ranges(starts, lengths), np.arange(len(self.keys))
        order[positions] = (2 * starts + lengths - 1).repeat(lengths) - positions
        traits = self.traits.copy()
        traits[positions] = 0  # such a language has no tags, and a hyphen would now tie the wrong two words
        return self._replace(keys=self.keys[order], traits=traits), order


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
    if tokens.facts.language.is_head_first:
        traits |= HEAD_FIRST
    links = np.zeros(len(words.keys) + 1, np.uint8)
    links[ranges(units.starts, units.lengths)] = IN_PHRASE | CONTINUES
    links[units.starts] = IN_PHRASE
    if len(units.starts) > 1:
        links[heads_of(tokens, units.starts, units.lengths)] |= (units.reach & REACH_BITS).astype(np.uint8)
    links[1:-1][steps > 1] |= AFTER_GAP
    links[words.tokens.searchsorted(tokens.sentences)] |= OPENS_SENTENCE | AFTER_GAP
    return Sketch(tokens, words, Phrases(words.keys, traits, units.starts, units.lengths), links[:-1])
