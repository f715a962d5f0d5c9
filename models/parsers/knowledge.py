"""Clues as the features that training weighs, and then as the scores that ship."""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Floats, Keys

from .associations import Associations, ScoreTable
from .clues import Clues
from .counts import CountTable, merge

_CLUE_SCALE = 0.6  # a smaller scale penalises the weights of the clues more
_PAIRS_FOR_A_WORD = 8  # how many more pairs are kept than words
_TRUST = 4  # in choosing what to keep, a use in a treebank or a list of terms is worth so many in plain text
_TELLING_PAIRS = ("ending", "inner", "hyphenated", "one apart")
_TELLING_WORDS = ("modifier", "head", "first of three")


class Knowledge:
    """The clues of plain text, a list of terms and the treebanks, for the pairs and words most often seen."""

    def __init__(self, text: Clues, terms: Clues, treebanks: Clues, entries: int) -> None:
        self._pair_tables = [table for source in (text, terms, treebanks) for table in source.pairs.values()]
        self._word_tables = [table for source in (text, terms, treebanks) for table in source.words.values()]
        worths = (text, 1), (terms, _TRUST), (treebanks, _TRUST)
        pairs = (source.pairs[use].scaled(worth) for source, worth in worths for use in _TELLING_PAIRS)
        words = (source.words[use].scaled(worth) for source, worth in worths for use in _TELLING_WORDS)
        self._pairs = merge(pairs).largest(entries)
        self._words = merge(words).largest(entries // _PAIRS_FOR_A_WORD + 1)

    def of_pairs(self, keys: Keys) -> Floats:
        """How often each clue was seen, and whether at all."""
        counts = _log_counts(self._pair_tables, self._pairs, keys)
        return np.concatenate([counts, np.sign(counts) * _CLUE_SCALE], axis=-1)

    def of_words(self, keys: Keys) -> Floats:
        return _log_counts(self._word_tables, self._words, keys)

    def weighed(self, pair_weights: Floats, word_weights: Floats) -> Associations:
        return Associations(
            ScoreTable.of(self._pairs.keys, self.of_pairs(self._pairs.long_keys()) @ pair_weights),
            ScoreTable.of(self._words.keys, self.of_words(self._words.long_keys()) @ word_weights),
        )


def _log_counts(tables: list[CountTable], kept: CountTable, keys: Keys) -> Floats:
    counts = np.stack([table.lookup(keys).astype(np.float32) for table in tables], axis=-1)
    scaled: Floats = np.log1p(counts) * (kept.lookup(keys) > 0)[..., None] * _CLUE_SCALE
    return scaled
