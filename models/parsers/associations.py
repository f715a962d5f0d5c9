"""The default parser's shipped knowledge of words and pairs, already weighed into scores.

Training weighs dozens of counts for each word and pair. Only the sums ship, so parsing looks each up once.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Floats, Ints, Keys

from ..text.keys import pair_keys
from .arcs import PLACES, places
from .counts import CountTable
from .trees import forest

# A pair has a score as an arc in each place, and one more for when a longer arc to its head passes over it:
# "cake recipe" is an arc in both readings of "chocolate cake recipe", but its strength favours one of them.
_PASSED_OVER = PLACES
PAIR_ROLES = PLACES + 1
WORD_ROLES = 2 * PLACES  # as the modifier of an arc in each place, then as its head
_STEP = 0.05  # of a stored score


class ScoreTable(NamedTuple):
    rows: CountTable  # in place of a count, each key has its row of `scores`
    scores: Ints  # (distinct rows, columns) int8; row 0 is zeros, for a key that is not there

    @classmethod
    def of(cls, keys: Ints, scores: Floats) -> ScoreTable:
        """`keys` are as a CountTable keeps them."""
        steps = (scores / _STEP).round().clip(-127, 127).astype(np.int8)
        distinct, rows = np.unique(steps, axis=0, return_inverse=True)
        return cls(CountTable(keys, rows.reshape(-1) + 1.0), np.pad(distinct, ((1, 0), (0, 0))))

    def lookup(self, keys: Keys) -> Floats:
        return self.scores.take(self.rows.lookup(keys).astype(np.intp), axis=0) * _STEP

    def to_arrays(self, name: str) -> dict[str, Array]:
        return {
            f"{name}.{part}": array
            for part, array in {**self.rows.to_arrays(), "scores": self.scores.T}.items()
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array], name: str) -> ScoreTable:
        own = {key.partition(".")[2]: array for key, array in arrays.items() if key.startswith(f"{name}.")}
        return cls(CountTable.from_arrays(own), np.ascontiguousarray(own["scores"].T))


class Associations(NamedTuple):
    pairs: ScoreTable  # (PAIR_ROLES,) a pair
    words: ScoreTable  # (WORD_ROLES,) a word

    def tree_scores(self, keys: Keys) -> Floats:
        """(phrases, length) words to (phrases, trees)."""
        return over_trees(self.pairs.lookup(arc_keys(keys)), self.words.lookup(keys))

    def to_arrays(self) -> dict[str, Array]:
        return self.pairs.to_arrays("pairs") | self.words.to_arrays("words")

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Associations:
        return cls(ScoreTable.from_arrays(arrays, "pairs"), ScoreTable.from_arrays(arrays, "words"))


def arc_keys(keys: Keys) -> Keys:
    """(phrases, length) words to (phrases, arcs)."""
    trees = forest(keys.shape[1])
    return pair_keys(keys[:, trees.modifiers], keys[:, trees.heads])


class Roles(NamedTuple):
    """How often each tree of one length gives each role to each pair and word."""

    pairs: Floats  # (arcs * PAIR_ROLES, trees)
    words: Floats  # (length * WORD_ROLES, trees)


@cache
def roles(length: int) -> Roles:
    trees = forest(length)
    arcs = list(zip(trees.modifiers.tolist(), trees.heads.tolist(), strict=True))
    pairs, words = np.zeros((len(arcs), PAIR_ROLES, len(arcs))), np.zeros((length, WORD_ROLES, len(arcs)))
    for arc, ((modifier, head), place) in enumerate(zip(arcs, places(length), strict=True)):
        pairs[arc, place, arc] = words[modifier, place, arc] = words[head, PLACES + place, arc] = 1
        if head - modifier > 1:
            pairs[arcs.index((head - 1, head)), _PASSED_OVER, arc] = 1
    return Roles(*(each.reshape(-1, len(arcs)) @ trees.incidence.T for each in (pairs, words)))


def over_trees(pair_scores: Floats, word_scores: Floats) -> Floats:
    """From (phrases, arcs, PAIR_ROLES) and (phrases, length, WORD_ROLES)."""
    count, length, _ = word_scores.shape
    pairs, words = roles(length)
    scores: Floats = pair_scores.reshape(count, -1) @ pairs + word_scores.reshape(count, -1) @ words
    return scores
