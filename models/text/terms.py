"""The three kinds of index term, read off a stream of words and their links.

One byte a word holds all structure:

    bits 0-3  signed distance to the word's head, or 0
    bit 4     the word continues the unit of the word before it
    bit 5     the word is inside a noun phrase
    bit 6     something was left out before it: function words or punctuation
    bit 7     it opens a sentence
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints, Keys, ranges

from .folding import key_of
from .units import MAX_UNIT

FIELDS = ("wd", "hm", "np")
VARIANTS = {"WD": ("wd",), "WD-HM": ("wd", "hm"), "WD-NP": ("wd", "np"), "WD-HM-NP": FIELDS}
REACH_BITS, CONTINUES, IN_PHRASE, AFTER_GAP, OPENS_SENTENCE = 15, 16, 32, 64, 128
REACH = ((np.arange(256) & REACH_BITS) ^ 8) - 8  # by link byte

# Word keys are uniform already, so a polynomial in an odd constant combines them well.
_BASE = 0x9E3779B97F4A7C15
_KEY_MASK = (1 << 64) - 1
_POWERS = np.array([pow(_BASE, power, 1 << 64) for power in range(MAX_UNIT)], np.uint64)
_JOINERS = {"wd": "", "hm": "+", "np": "_"}


class Occurrences(NamedTuple):
    """Where one field's terms stand. For a pair, `first` is the modifier and `last` the head."""

    keys: Keys
    first: Ints  # in words
    last: Ints

    def words(self, field: str, occurrence: int) -> Sequence[int]:
        first, last = int(self.first[occurrence]), int(self.last[occurrence])
        return (first, last) if field == "hm" else range(first, last + 1)


def pair_keys(modifiers: Keys, heads: Keys) -> Keys:
    keys: Keys = modifiers * _POWERS[1] + heads
    return keys


def phrase_keys(word_keys: Keys, starts: Ints, lengths: Ints) -> Keys:
    if not len(starts):
        return word_keys[:0]
    positions = ranges(starts, lengths)
    weighted = word_keys[positions] * _POWERS[(starts + lengths - 1).repeat(lengths) - positions]
    keys: Keys = np.add.reduceat(weighted, lengths.cumsum() - lengths)
    return keys


def occurrences(field: str, word_keys: Keys, links: Ints) -> Occurrences:
    if field == "hm":
        modifiers = (links & REACH_BITS).nonzero()[0]
        heads = modifiers + REACH[links[modifiers]]
        return Occurrences(pair_keys(word_keys[modifiers], word_keys[heads]), modifiers, heads)
    if field == "np":
        continues = np.zeros(len(links) + 1, bool)
        continues[:-1] = links & CONTINUES
        edges = (continues[1:] != continues[:-1]).nonzero()[0]
        first, last = edges[0::2], edges[1::2]
        return Occurrences(phrase_keys(word_keys, first, last + 1 - first), first, last)
    positions = np.arange(len(word_keys))
    return Occurrences(word_keys, positions, positions)


def count_terms(word_keys: list[int], links: list[int]) -> dict[str, dict[int, int]]:
    """How often each field's terms occur, in order. For a few words this is quicker than `occurrences`."""
    counts: dict[str, dict[int, int]] = {field: {} for field in FIELDS}
    words, pairs, phrases = counts.values()
    phrase = 0
    for position, (key, link, following) in enumerate(zip(word_keys, links, [*links[1:], 0], strict=False)):
        words[key] = words.get(key, 0) + 1
        if link & REACH_BITS:
            pair = (key * _BASE + word_keys[position + ((link & REACH_BITS) ^ 8) - 8]) & _KEY_MASK
            pairs[pair] = pairs.get(pair, 0) + 1
        phrase = (phrase * _BASE + key) & _KEY_MASK if link & CONTINUES else key
        if link & CONTINUES and not following & CONTINUES:
            phrases[phrase] = phrases.get(phrase, 0) + 1
    return counts


def term_text(field: str, words: Sequence[str]) -> str:
    """`heavi+construct` for a pair and `heavi_construct_industri` for a whole phrase."""
    return _JOINERS.get(field, "").join(words)


def term_key(field: str, text: str) -> int:
    # A word may end in "+", as "c++" does, but never starts with one.
    words = {"hm": re.split(r"\+(?=[^+])", text), "np": text.split("_")}.get(field, [text])
    key = 0
    for word in words:
        key = (key * _BASE + key_of(word)) & _KEY_MASK
    return key
