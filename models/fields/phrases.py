"""What syntax adds to words: head-modifier pairs such as `heat+pump`, and whole phrases such as `new_heat_pump`."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..text.keys import combined_key, pair_keys, phrase_keys
from ..text.links import CONTINUES, REACH, REACH_BITS
from .field import Field, LinkedWords, Occurrences


class PairField(Field):
    name, label, joiner, weight_setting = "hm", "pair", "+", "pair_weight"

    def find(self, words: LinkedWords) -> Occurrences:
        modifiers = (words.links & REACH_BITS).nonzero()[0]
        heads = modifiers + REACH[words.links[modifiers]]
        if len(heads) and not 0 <= heads.min() <= heads.max() < len(words.keys):  # a passage cut the phrase
            is_whole = (heads >= 0) & (heads < len(words.keys))
            modifiers, heads = modifiers[is_whole], heads[is_whole]
        return Occurrences(pair_keys(words.keys[modifiers], words.keys[heads]), modifiers, heads)

    def positions(self, found: Occurrences, nth: int) -> Sequence[int]:
        return int(found.first[nth]), int(found.last[nth])

    def key(self, term: str) -> int:
        # A word may end in "+", as "c++" does, but never starts with one.
        return combined_key(re.split(r"\+(?=[^+])", term))


class PhraseField(Field):
    name, label, joiner, weight_setting = "np", "phrase", "_", "phrase_weight"
    host = PairField.name

    def find(self, words: LinkedWords) -> Occurrences:
        continues = np.zeros(len(words.links) + 1, bool)
        continues[1:-1] = words.links[1:] & CONTINUES
        edges = (continues[1:] != continues[:-1]).nonzero()[0]
        first, last = edges[0::2], edges[1::2]
        return Occurrences(phrase_keys(words.keys, first, last + 1 - first), first, last)


PAIRS, PHRASES = PairField(), PhraseField()
