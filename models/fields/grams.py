"""Single characters and bigrams, for scripts that put no spaces between words.

They find a text however it was cut into words. A gram's key is its characters, scrambled in a way that can
be undone.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from phrasedex.base.arrays import NO_INTS, NO_KEYS, bounds_of, lengths_of, ranges

from ..languages import has_grams
from ..text.links import AFTER_GAP
from .field import Field, LinkedWords, Occurrences

_CODE_BITS = 21
_SPREAD = 0x9E3779B97F4A7C15  # odd, so that multiplying by it can be undone
_UNSPREAD = pow(_SPREAD, -1, 1 << 64)
_WEIGHTS = {1: 0.3, 2: 0.7}  # by length


def gram_text(key: int) -> str:
    return "".join(chr(code) for code in divmod(key * _UNSPREAD % (1 << 64), 1 << _CODE_BITS) if code)


class GramField(Field):
    name, label = "cj", "characters"

    def find(self, words: LinkedWords) -> Occurrences:
        stems = words.stems()
        if not has_grams("".join(stems.vocabulary.stems)):
            return Occurrences(NO_KEYS, NO_INTS, NO_INTS)
        texts = [stem if has_grams(stem) else "" for stem in stems.vocabulary.stems]
        codes = np.frombuffer("".join(texts).encode("utf-32-le"), "<u4").astype(np.uint64)
        bounds = bounds_of(list(map(len, texts)))
        lengths = lengths_of(bounds)[stems.rows]  # (words,) 0 for a word of another script
        characters = codes[ranges(bounds[stems.rows], lengths)]  # (characters,) in text order
        owners = np.arange(len(lengths)).repeat(lengths)  # (characters,) each one's word
        steps = owners[1:] - owners[:-1]
        touches_next = (steps == 0) | ((steps == 1) & (words.links[owners[1:]] & AFTER_GAP == 0))
        firsts = touches_next.nonzero()[0]
        bigrams = characters[firsts] << np.uint64(_CODE_BITS) | characters[firsts + 1]
        keys = np.append(characters, bigrams) * np.uint64(_SPREAD)
        return Occurrences(keys, np.append(owners, owners[firsts]), np.append(owners, owners[firsts + 1]))

    def spell(self, found: Occurrences, nth: int, words: Sequence[str], joiner: str | None = None) -> str:
        return gram_text(int(found.keys[nth]))

    def key(self, term: str) -> int:
        value = 0
        for character in term:
            value = value << _CODE_BITS | ord(character)
        return value * _SPREAD % (1 << 64)

    def weight(self, key: int) -> float:
        return _WEIGHTS[len(gram_text(key))]


GRAMS = GramField()
