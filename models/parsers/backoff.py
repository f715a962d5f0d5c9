"""Zhai's parser, backed off to the modifier's tag.

His structures are equally likely, so a phrase whose pairs are unseen, or seen only in that phrase, is a tie.
Here each arc also has the probability of its modifier's tag, given that it ends at the next word or at a
later one. That is learned from plain text too, but not by EM, which he found drifts to the left. Each
three-word phrase casts one vote, shared by how often its two possible pairs occur as phrases of their own.
How many votes go each way depends on the corpus, so only each tag's share of them is used.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from phrasedex.base.arrays import Floats, Ints

from ..text.keys import key_of, pair_keys
from ..text.sketch import Phrases
from .counts import CountTable, merge
from .trees import forest, sum_over_trees
from .zhai import ZhaiParser

# Added to each pair's count, so that only a frequent pair outweighs the tag. Chosen on CRAFT's train part.
_UNSEEN_COUNT = 10
_LEAST_SHARE = 0.001  # so that a tag with few votes decides little
# The votes share the pairs' table, under keys that no word has. A row is a word's traits: its tag and hyphen.
_TO_NEXT, _TO_LATER = (
    np.array([key_of(f"{traits} to {head}") for traits in range(256)], np.uint64)
    for head in ("next", "later")
)


def count_votes(phrases: Phrases) -> CountTable:
    keys = phrases.keys
    twos, threes = (phrases.starts[phrases.lengths == length] for length in (2, 3))
    certain = CountTable.of(pair_keys(keys[twos], keys[twos + 1]))
    to_next, to_later = (certain.lookup(pair_keys(keys[threes], keys[threes + reach])) for reach in (1, 2))
    totals, traits = np.maximum(to_next + to_later, 1), phrases.traits[threes]
    return CountTable.of(
        np.concatenate([_TO_NEXT[traits], _TO_LATER[traits]]),
        np.concatenate([to_next / totals, to_later / totals]),
    )


class BackoffParser(ZhaiParser):
    kind = "backoff"
    needs_tags = True

    def observe(self, phrases: Phrases) -> CountTable:
        pairs = super().observe(phrases)
        return merge([pairs, count_votes(phrases)]) if len(pairs.keys) else pairs

    @cached_property
    def _tag_shares(self) -> Floats:
        """(2, traits) of the votes for the next word, and of those for a later one."""
        votes = self._counts(np.stack([_TO_NEXT, _TO_LATER]))
        shares: Floats = votes / (votes.sum(axis=1, keepdims=True) + 1) + _LEAST_SHARE
        return shares

    def tree_scores(self, phrases: Phrases, positions: Ints) -> Floats:
        words, trees = phrases.keys[positions], forest(positions.shape[1])
        counts = self._counts(pair_keys(words[:, trees.modifiers], words[:, trees.heads]))
        skips = (trees.heads > trees.modifiers + 1).astype(np.intp)  # (arcs,)
        shares = self._tag_shares[skips, phrases.traits[positions[:, trees.modifiers]]]
        return sum_over_trees(np.log((counts + _UNSEEN_COUNT) * shares), positions.shape[1])
