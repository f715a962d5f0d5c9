"""Statistical phrases, as in the sequential dependence model: two query words in order, or in a window.

They are counted in the forward index of the best documents so far, and so are their document frequencies.
Function words are not indexed, so they do not part two words.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Ints, Keys, find
from phrasedex.indexer.store.postings import Postings
from phrasedex.indexer.store.stored_words import StoredWords
from phrasedex.models.fields import Term
from phrasedex.models.text.keys import pair_keys
from phrasedex.models.text.links import OPENS_SENTENCE

from ..query.terms import Query
from .formulas import repeat_weight
from .list_counts import ListCounts
from .matching import Match, WeightedTerms
from .scoresheet import Scoresheet, Step
from .settings import Ranking

_POOL = 1000
WINDOW = 8
_REACHES = {"adjacent": 2, "window": WINDOW}


class _Sightings(NamedTuple):
    """The query's words where they stand in the pool's documents, in text order."""

    words: Ints  # a row of the query's distinct words
    positions: Ints
    documents: Ints  # a place in the pool
    opens_sentence: Flags


def _sightings(text: StoredWords, query_words: Keys) -> _Sightings:
    keys = text.words.keys
    # A table on the keys' low bits discards most words more quickly than a search would.
    is_near = np.zeros(1 << 16, bool)
    is_near[query_words.astype(np.uint16)] = True
    positions = is_near.take(keys.astype(np.uint16)).nonzero()[0]
    words, is_query_word = find(query_words, keys[positions])
    positions = positions[is_query_word]
    documents = text.bounds.searchsorted(positions, "right") - 1
    return _Sightings(
        words[is_query_word], positions, documents, text.words.links[positions] & OPENS_SENTENCE > 0
    )


def _meetings(
    seen: _Sightings, word_count: int, step: int, reach: int, is_ordered: bool
) -> tuple[Ints, Ints]:
    """Wherever a sighting is within reach of the `step`-th after it: the code of their pair, and the document."""
    near = (seen.positions[step:] - seen.positions[:-step] < reach) & (
        seen.documents[step:] == seen.documents[:-step]
    )
    if is_ordered:
        near &= ~seen.opens_sentence[step:]
    left, right, documents = seen.words[:-step][near], seen.words[step:][near], seen.documents[step:][near]
    codes = left * word_count + right
    if is_ordered:
        return codes, documents
    differ = left != right
    return np.append(codes, (right * word_count + left)[differ]), np.append(documents, documents[differ])


def proximity_terms(
    text: StoredWords, pool: Ints, query: Query, ranking: Ranking, kinds: dict[str, float]
) -> tuple[WeightedTerms, Postings]:
    """`text` holds the words of the documents or passages in `pool`. `kinds` has a weight for each of _REACHES."""
    distinct, words = np.unique(query.words.keys, return_inverse=True)
    firsts, spellings = query.neighbours(), query.words.spellings()
    codes = words[firsts] * len(distinct) + words[firsts + 1]
    pairs, examples, repeats = np.unique(codes, return_index=True, return_counts=True)
    keys = pair_keys(query.words.keys[firsts[examples]], query.words.keys[firsts[examples] + 1]).tolist()
    labels = {
        key: " ".join(spellings[at : at + 2]) for key, at in zip(keys, firsts[examples].tolist(), strict=True)
    }
    in_any_language = np.concatenate([query.words.keys, *(each.keys for each in query.readings)])
    sought, examples = np.unique(in_any_language, return_index=True)
    seen = _sightings(text, sought)
    seen = seen._replace(words=words[examples % query.length][seen.words])
    weights: dict[Term, float] = {}
    lists = []
    for kind, weight in kinds.items():
        if not weight:
            continue
        reach = _REACHES[kind]
        for key, count in zip(keys, repeats.tolist(), strict=True):
            weights[Term(kind, key)] = weight * repeat_weight(count, ranking)
        met = [_meetings(seen, len(distinct), step, reach, kind == "adjacent") for step in range(1, reach)]
        met_codes, documents = map(np.concatenate, zip(*met, strict=True))
        numbers, is_pair = find(pairs, met_codes)
        cells, counts = np.unique((numbers * len(pool) + documents)[is_pair], return_counts=True)
        frequencies = np.bincount(cells // len(pool), minlength=len(pairs))
        lists.append(Postings(frequencies, pool[cells % len(pool)], counts, np.zeros_like(counts)))
    postings = Postings(*map(np.concatenate, zip(*lists, strict=True)))
    return WeightedTerms(weights, lambda term: labels[term.key]), postings


class Proximity:
    refines, pool = True, _POOL

    def is_on(self, ranking: Ranking) -> bool:
        return bool(ranking.adjacent_weight or ranking.window_weight)

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        if not len(query.neighbours()):
            return Step()
        pool, ranking = sheet.best(_POOL), sheet.ranking
        kinds = {"adjacent": ranking.adjacent_weight, "window": ranking.window_weight}
        wanted, postings = proximity_terms(sheet.words_of(pool), pool, query, ranking, kinds)
        # Cosine makes these terms a unit vector of their own, so their weight is applied again.
        factor = max(wanted.weights.values()) if ranking.model == "cosine" else sheet.emphasis
        counts = ListCounts(postings.frequencies, postings.frequencies, postings.frequencies)
        part = Match(sheet.matcher, wanted, ranking, counts).part(postings, sheet.shortlist.documents)
        return Step([part.scaled(factor)])
