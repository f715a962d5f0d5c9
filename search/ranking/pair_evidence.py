"""What a pair adds to its two words, as the collection shows it.

Where the two words nearly always form the pair, it says no more than they have said. Where they often meet without
forming it, it tells the right documents from the rest. So a pair's idf is taken among the passages that have both
words.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.term_lists import Sought
from phrasedex.models.fields import WORDS, Term

from ..query.rewordings import Pair
from ..query.terms import Query
from .list_counts import count_together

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


def gather_evidence(
    snapshot: Snapshot,
    query: Query,
    pairs: Mapping[Term, Pair],
    sought: Mapping[Term, Sought],
    formed: Mapping[Term, int],
) -> dict[Term, PairEvidence]:
    """`formed` has the passages of each term."""
    words = [sought.get(Term(WORDS.name, key), Sought(())) for key in query.words.keys.tolist()]
    together = count_together(snapshot, [(words[pair.modifier], words[pair.head]) for pair in pairs.values()])
    return {term: PairEvidence(count, formed[term]) for term, count in zip(pairs, together, strict=True)}


def pair_scale(documents: int, query_words: int) -> float:
    for_size = min(max(documents / _SMALL_COLLECTION, 1) ** _SIZE_POWER, _MOST_FOR_SIZE)
    for_length = (_USUAL_QUERY / max(query_words, _USUAL_QUERY)) ** _LENGTH_POWER
    return float(_SCALE * for_size * for_length)
