"""Statistical phrases, as in the sequential dependence model: two query words in order, or in a window.

They are counted in the forward index of the best documents so far, and so are their document frequencies.
Function words are not indexed, so they do not part two words.
"""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import NO_INTS, Ints, find
from phrasedex.indexer.store.postings import PROMINENCE_BITS
from phrasedex.indexer.store.snapshot import Postings, Snapshot, Term
from phrasedex.models.text.terms import OPENS_SENTENCE, pair_keys

from ..query.terms import Query, repeat_weight
from .settings import Ranking

POOL = 1000
WINDOW = 8


def proximity_terms(
    snapshot: Snapshot, query: Query, pool: Ints, ranking: Ranking
) -> tuple[dict[Term, float], Postings]:
    vocabulary, words = np.unique(query.words.keys, return_inverse=True)
    firsts = query.neighbours()
    pairs, repeats = np.unique(words[firsts] * len(vocabulary) + words[firsts + 1], return_counts=True)
    keys = pair_keys(vocabulary[pairs // len(vocabulary)], vocabulary[pairs % len(vocabulary)]).tolist()

    text = snapshot.passages(pool)
    # A table on the keys' low bits discards most words more quickly than a search would.
    is_near = np.zeros(1 << 16, bool)
    is_near[vocabulary.astype(np.uint16)] = True
    positions = is_near.take(text.keys.astype(np.uint16)).nonzero()[0]
    found, is_query_word = find(vocabulary, text.keys[positions])
    positions, found = positions[is_query_word], found[is_query_word]
    owners = text.bounds.searchsorted(positions, "right") - 1

    def cells(step: int, reach: int, is_ordered: bool) -> Ints:
        """pair * documents + document, wherever a query word and the `step`-th after it form a pair."""
        near = (positions[step:] - positions[:-step] < reach) & (owners[step:] == owners[:-step])
        if is_ordered:
            near &= text.links[positions[step:]] & OPENS_SENTENCE == 0
        left, right, owner = found[:-step][near], found[step:][near], owners[step:][near]
        codes = left * len(vocabulary) + right
        if not is_ordered:
            codes = np.append(codes, (right * len(vocabulary) + left)[left != right])
            owner = np.append(owner, owner[left != right])
        numbers, is_pair = find(pairs, codes)
        matches: Ints = (numbers * len(pool) + owner)[is_pair]
        return matches

    weights: dict[Term, float] = {}
    lists = [(NO_INTS, NO_INTS, NO_INTS)]
    for kind, weight, reach in (
        ("adjacent", ranking.adjacent_weight, 2),
        ("window", ranking.window_weight, WINDOW),
    ):
        if weight:
            weights |= {
                (kind, key): weight * repeat_weight(count, ranking)
                for key, count in zip(keys, repeats.tolist(), strict=True)
            }
            matches = np.concatenate([cells(step, reach, kind == "adjacent") for step in range(1, reach)])
            distinct, counts = np.unique(matches, return_counts=True)
            frequencies = np.bincount(distinct // len(pool), minlength=len(pairs))
            lists.append((frequencies, pool[distinct % len(pool)], counts << PROMINENCE_BITS))
    return weights, Postings(*(np.concatenate(column) for column in zip(*lists, strict=True)))
