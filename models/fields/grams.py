"""Runs of one to three characters, for scripts that put no spaces between words.

They find a text however it was cut into words. A gram's key is its characters, scrambled in a way that can
be undone.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import NO_INTS, NO_KEYS, Flags, Ints, Keys, bounds_of, lengths_of, ranges

from ..languages import has_grams, language_of
from ..text.links import AFTER_GAP
from .field import ALL, Field, LinkedWords, Occurrences

_CODE_BITS = 21
_SPREAD = 0x9E3779B97F4A7C15  # odd, so that multiplying by it can be undone
_UNSPREAD = pow(_SPREAD, -1, 1 << 64)
_WEIGHTS = {1: 0.3, 2: 0.7, 3: 0.25}  # by length; a word of Thai has about four trigrams
_NONE = Occurrences(NO_KEYS, NO_INTS, NO_INTS)


def gram_text(key: int) -> str:
    value = key * _UNSPREAD % (1 << 64)
    codes = (value >> nth * _CODE_BITS & (1 << _CODE_BITS) - 1 for nth in reversed(range(max(_WEIGHTS))))
    return "".join(chr(code) for code in codes if code)


class _Characters(NamedTuple):
    """(characters,) those of the words that have grams, in text order."""

    codes: Keys
    owners: Ints  # each one's word
    shortest: Ints  # of its language's grams
    longest: Ints
    following: Ints  # how many characters follow it with no gap, as far as a gram can reach

    @classmethod
    def of(cls, words: LinkedWords) -> _Characters | None:
        vocabulary, rows = words.stems(ALL)
        if not has_grams("".join(vocabulary.stems)):
            return None
        texts, sizes = [""] * len(vocabulary.stems), np.zeros((len(vocabulary.stems), 2), np.uint8)
        for row, stem in enumerate(vocabulary.stems):
            if not stem.isascii() and (own := language_of(stem).gram_lengths):
                texts[row], sizes[row] = stem, (own[0], own[-1])
        codes = np.frombuffer("".join(texts).encode("utf-32-le", "surrogatepass"), "<u4").astype(np.uint64)
        bounds = bounds_of(list(map(len, texts)))
        holders = (sizes[:, 0] > 0).take(rows).nonzero()[0]
        lengths = lengths_of(bounds)[rows[holders]]
        owners = holders.repeat(lengths)
        steps = owners[1:] - owners[:-1]
        following = np.zeros(len(owners), np.uint8)
        following[:-1] = (steps == 0) | ((steps == 1) & (words.links[owners[1:]] & AFTER_GAP == 0))
        following[:-1] += following[:-1] & following[1:]
        shortest, longest = sizes[rows[owners]].T
        return cls(codes[ranges(bounds[rows[holders]], lengths)], owners, shortest, longest, following)

    def grams(self, length: int, is_wanted: Flags | bool = True) -> Occurrences:
        fits = (self.shortest <= length) & (length <= self.longest) & (self.following >= length - 1)
        firsts = (fits & is_wanted).nonzero()[0]
        keys = self.codes[firsts]
        for nth in range(1, length):
            keys = keys << np.uint64(_CODE_BITS) | self.codes[firsts + nth]
        return Occurrences(keys * np.uint64(_SPREAD), self.owners[firsts], self.owners[firsts + length - 1])


def _joined(parts: Sequence[Occurrences]) -> Occurrences:
    return Occurrences._make(map(np.concatenate, zip(*parts, strict=True)))


class GramField(Field):
    name, label = "cj", "characters"

    def find(self, words: LinkedWords) -> Occurrences:
        text = _Characters.of(words)
        return _NONE if text is None else _joined([text.grams(length) for length in _WEIGHTS])

    def ask(self, query: LinkedWords) -> Occurrences:
        """Where a language has trigrams, only a run of two characters asks for its bigram."""
        if (text := _Characters.of(query)) is None:
            return _NONE
        opens_run = np.append(0, text.following)[:-1] == 0
        needs_bigram = (text.longest == 2) | (opens_run & (text.following == 1))
        return _joined([text.grams(1), text.grams(2, needs_bigram), text.grams(3)])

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
