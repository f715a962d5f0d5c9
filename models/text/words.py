"""Tokens to the words that are indexed: split at hyphens, without function words, folded and stemmed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints, Keys, ranges

from ..languages import ENGLISH, Language
from .forms import CONTENT, LONE_VOWEL, PARTS
from .tokens import Tokens, tokenize
from .vocabulary import Vocabulary


class Words(NamedTuple):
    """A part is one indexed word of one form."""

    vocabulary: Vocabulary  # (parts,)
    part_keys: Keys  # (parts,)
    parts: Ints  # (words,) in text order
    keys: Keys  # (words,)
    tokens: Ints  # (words,) the token that each word is in

    def stems(self) -> list[str]:
        return [self.vocabulary.stems[part] for part in self.parts.tolist()]

    def spellings(self) -> list[str]:
        return [self.vocabulary.spellings[part] for part in self.parts.tolist()]


def find_words(tokens: Tokens) -> Words:
    part_counts = tokens.facts.table[:, PARTS].astype(np.intp)
    word_counts = part_counts[tokens.ids]
    if tokens.facts.present & LONE_VOWEL:
        # A capital A or I is a word only after a content word, as in "vitamin A" and "World War I".
        traits = tokens.traits()
        letters = ((traits & LONE_VOWEL) * word_counts).nonzero()[0]
        word_counts[letters[(traits[letters - 1] & CONTENT == 0) | tokens.opens_sentence()[letters]]] = 0
    parts = ranges((part_counts.cumsum() - part_counts)[tokens.ids], word_counts)
    rows, described = tokens.facts.part_rows(), tokens.facts.known.described
    part_keys = described.part_keys.take(rows)
    vocabulary = Vocabulary(described.stems.take(rows).tolist(), described.spellings.take(rows).tolist())
    return Words(
        vocabulary, part_keys, parts, part_keys[parts], np.arange(len(word_counts)).repeat(word_counts)
    )


def stems_of(text: str, language: Language = ENGLISH) -> list[str]:
    return find_words(tokenize([text], language=language)).stems()
