"""What unlabelled text says of which words belong together. Only the training of the default parser reads this.

"Heat pump" is a unit if it ends phrases, is hyphenated or capitalised, or is paraphrased as "pump for heat".
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints, Keys, ranges

from ..text.forms import CAPITALISED
from ..text.keys import pair_keys, phrase_keys
from ..text.sketch import HYPHENATED, Sketch
from ..text.tagset import TAG_NUMBERS, tag_flags
from .counts import CountTable, merge

_VERBS = tag_flags("VB VBD VBG VBP VBZ")


class Clues(NamedTuple):
    """Counts of pairs and of single words, by the name of the use that was counted."""

    pairs: dict[str, CountTable]
    words: dict[str, CountTable]

    @classmethod
    def of(cls, sketch: Sketch) -> Clues:
        keys, uses = sketch.phrases.keys, _Uses(sketch)
        return cls(
            {name: CountTable.of(pair_keys(keys[a], keys[b])) for name, (a, b) in uses.of_pairs().items()},
            {name: CountTable.of(keys[words]) for name, words in uses.of_words().items()},
        )

    @classmethod
    def sum(cls, parts: Sequence[Clues]) -> Clues:
        return cls(
            {name: merge(part.pairs[name] for part in parts) for name in parts[0].pairs},
            {name: merge(part.words[name] for part in parts) for name in parts[0].words},
        )


class _Uses:
    """The positions of the words in each use."""

    def __init__(self, sketch: Sketch) -> None:
        assert sketch.tokens.tags is not None
        keys, traits, starts, lengths = sketch.phrases
        self._starts, self._lengths, self._heads = starts, lengths, starts + lengths - 1
        self._tokens, self._token_tags = sketch.words.tokens, sketch.tokens.tags
        self._tags = self._token_tags[self._tokens]
        self._hyphenated = (traits[:-1] & HYPHENATED).nonzero()[0]
        # From here on, each array has the first words of runs of two or three.
        self._endings = self._heads[lengths > 1] - 1
        is_capitalised = sketch.tokens.traits()[self._tokens] & CAPITALISED > 0
        self._names = self._endings[is_capitalised[self._endings] & is_capitalised[self._endings + 1]]
        self._distinct_endings = _distinct(keys, self._endings, 2)
        self._triples = _distinct(keys, ranges(starts[lengths > 2], lengths[lengths > 2] - 2), 3)

    def of_pairs(self) -> dict[str, tuple[Ints, Ints]]:
        """The modifier, then the head."""
        side_by_side = {
            "ending": self._endings,
            "whole phrase": self._starts[self._lengths == 2],
            "inner": self._triples,
            "hyphenated": self._hyphenated,
            "name": self._names,
            "neighbours": (np.diff(self._tokens) == 1).nonzero()[0],
        }
        # Of each phrase but the last: the tag that joins it to the next, if they stand close.
        earlier, later = self._heads[:-1], self._heads[1:]
        gaps = self._tokens[self._starts[1:]] - self._tokens[earlier] - 1
        joints = self._token_tags.take(self._tokens[earlier] + 1, mode="clip")
        prepositions, possessives = (
            (gaps > 0) & (gaps < 3) & (joints == TAG_NUMBERS[tag]) for tag in ("IN", "POS")
        )
        before = self._starts - 1
        objects = (
            (before >= 0)
            & _VERBS[self._tags[before]]
            & (self._tokens[self._starts] - self._tokens[before] < 3)
        )
        return {name: (firsts, firsts + 1) for name, firsts in side_by_side.items()} | {
            "one apart": (self._triples, self._triples + 2),
            "paraphrase": (later[prepositions], earlier[prepositions]),
            "possessive": (earlier[possessives], later[possessives]),
            "object": (self._heads[objects], before[objects]),
        }

    def of_words(self) -> dict[str, Ints]:
        return {
            "alone": self._starts[self._lengths == 1],
            "modifier": self._endings,
            "head": self._endings + 1,
            "modifier of distinct heads": self._distinct_endings,
            "head of distinct modifiers": self._distinct_endings + 1,
            "first of three": self._triples,
            "second of three": self._triples + 1,
            "third of three": self._triples + 2,
            "before a hyphen": self._hyphenated,
            "after a hyphen": self._hyphenated + 1,
            "in a name": self._names,
            "adjective": self._endings[self._tags[self._endings] == TAG_NUMBERS["JJ"]],
        }


def _distinct(keys: Keys, firsts: Ints, length: int) -> Ints:
    runs = phrase_keys(keys, firsts, np.full(len(firsts), length))
    return firsts[np.unique(runs, return_index=True)[1]]
