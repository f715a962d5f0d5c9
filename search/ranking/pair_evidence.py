"""What a pair adds to its two words, as the collection shows it.

Where the two words nearly always form the pair, it says no more than they have said. Where they often meet without
forming it, it tells the right documents from the rest. So a pair's idf is taken among the passages that have both
words.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints, bounds_of, find
from phrasedex.indexer.store.postings import Postings
from phrasedex.models.fields import WORDS, Term

from ..query.rewordings import Pair
from ..query.terms import Query

_SCALE = 3.5  # this idf is that much smaller than the usual one, for which `pair_weight` is set
# Words meet by chance more often in a large collection, and in a long query each pair is one of many.
_SMALL_COLLECTION, _SIZE_POWER, _MOST_FOR_SIZE = 7000, 0.3, 2.5
_USUAL_QUERY, _LENGTH_POWER = 8, 0.2


class PairEvidence(NamedTuple):
    together: int  # the passages that have both words
    formed: int  # those that have the pair

    @property
    def idf(self) -> float:
        return math.log((max(self.together, self.formed) + 1) / (self.formed + 0.5))


def _shared(one: Ints, other: Ints) -> int:
    shorter, longer = sorted((one, other), key=len)
    return int(np.count_nonzero(find(longer, shorter)[1]))


def gather_evidence(
    query: Query, pairs: Mapping[Term, Pair], terms: list[Term], postings: Postings
) -> dict[Term, PairEvidence]:
    """`postings` are those of `terms`, by passage."""
    bounds, keys = bounds_of(postings.frequencies).tolist(), query.words.keys.tolist()
    lists = {term: postings.numbers[bounds[nth] : bounds[nth + 1]] for nth, term in enumerate(terms)}
    words = [lists.get(Term(WORDS.name, key), postings.numbers[:0]) for key in keys]
    return {
        term: PairEvidence(_shared(words[pair.modifier], words[pair.head]), len(lists[term]))
        for term, pair in pairs.items()
    }


def pair_scale(documents: int, query_words: int) -> float:
    for_size = min(max(documents / _SMALL_COLLECTION, 1) ** _SIZE_POWER, _MOST_FOR_SIZE)
    for_length = (_USUAL_QUERY / max(query_words, _USUAL_QUERY)) ** _LENGTH_POWER
    return float(_SCALE * for_size * for_length)
