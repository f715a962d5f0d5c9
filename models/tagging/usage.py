"""How often each word takes each tag, and the lexicon that follows from it.

A treebank shows a few uses of a word, all from its own subjects: "pump" may be only a verb there. Plain text
shows many. It is first read by a blind tagger, which sees only a word's ending and its neighbours, so the
treebank's accidents are not passed on. A second reading, with the lexicon from the first, clears up the noise.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints

from ..text.forms import ALPHABETIC, WORD
from ..text.tagset import TAG_NUMBERS, TAGS
from ..text.tokens import Tokens
from .lexicon import UNSURE, Lexicon
from .tagger import Tagger

_KNOWN_FROM = 5  # uses, in the treebanks or in plain text; rarer words teach the tagger to guess
_SURE_FROM, _SURE_SHARE = 20, 0.98
_TAG_SET_SHARE = 0.08  # a word can take the tags that have this share of its uses
_TEXT_WEIGHT = 20  # however much plain text there is, it counts as this many of the treebank's uses at most


class Usage(NamedTuple):
    words: Ints  # (words,) sorted hashes
    counts: Floats  # (words, tags)

    @classmethod
    def of(cls, tokens: Tokens, tags: Ints, counted: Flags) -> Usage:
        words, rows = np.unique(tokens.facts.table[:, WORD], return_inverse=True)
        cells = (rows[tokens.ids] * len(TAGS) + tags)[counted & (tags != TAG_NUMBERS["XX"])]
        counts = np.bincount(cells, minlength=len(words) * len(TAGS)).reshape(-1, len(TAGS))
        return cls(words, counts.astype(np.float32))

    @property
    def totals(self) -> Floats:
        totals: Floats = self.counts.sum(axis=1)
        return totals

    def at_least(self, uses: float) -> Usage:
        kept = self.totals >= uses
        return Usage(self.words[kept], self.counts[kept])

    def counts_of(self, words: Ints) -> Floats:
        """`words` are sorted, and hold all of our own."""
        counts = np.zeros((len(words), len(TAGS)), np.float32)
        counts[words.searchsorted(self.words)] = self.counts
        return counts

    def plus(self, other: Usage) -> Usage:
        words = np.union1d(self.words, other.words)
        return Usage(words, self.counts_of(words) + other.counts_of(words))


NO_USAGE = Usage(np.zeros(0, np.uint32), np.zeros((0, len(TAGS)), np.float32))


def usage_in_text(batches: Iterable[Tokens], tagger: Tagger) -> Usage:
    usage = NO_USAGE
    for tokens in batches:
        usage = usage.plus(Usage.of(tokens, tagger.tag(tokens), tokens.traits() & ALPHABETIC > 0).at_least(1))
    return usage.at_least(_KNOWN_FROM)


def lexicon_of(labelled: Usage, plain: Usage = NO_USAGE, sure_from: int = _SURE_FROM) -> Lexicon:
    """A word that is used `sure_from` times, nearly always with one tag, is looked up and never classified."""
    labelled = labelled.at_least(_KNOWN_FROM)
    words = np.union1d(labelled.words, plain.words)
    guessed = plain.counts_of(words)
    guessed *= _TEXT_WEIGHT / np.maximum(guessed.sum(axis=1, keepdims=True), _TEXT_WEIGHT)
    counts = labelled.counts_of(words) + guessed
    totals, usual = counts.sum(axis=1), counts.argmax(axis=1).astype(np.uint8)
    shares = counts / totals[:, None]
    tag_sets = np.unique(np.column_stack([usual, shares >= _TAG_SET_SHARE]), axis=0, return_inverse=True)[1]
    is_sure = (totals.round() >= sure_from) & (shares.max(axis=1) >= _SURE_SHARE)
    return Lexicon(
        words, tag_sets.reshape(-1).astype(np.uint16), np.where(is_sure, usual, np.uint8(UNSURE)), usual
    )
