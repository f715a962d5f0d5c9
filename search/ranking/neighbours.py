"""The cluster hypothesis as a score: a hit is likelier relevant when the hits most like it score well."""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Floats
from phrasedex.indexer.store.stored_words import StoredWords
from phrasedex.models.fields import WORDS

from ..query.terms import Query
from .bags import Bags
from .matching import Matcher
from .parts import Part
from .scoresheet import Scoresheet, Step
from .settings import Ranking

_POOL = 200
_NEIGHBOURS = 5
_OWN_WEIGHT = 0.3  # a hit counts among its own neighbours, so that far-off ones move it little
_COLUMNS = 8192  # terms multiplied at a time, which bounds memory


def similarities(matcher: Matcher, text: StoredWords) -> Floats:
    """(documents, documents) the cosines of their tf-idf word vectors, with zeros on the diagonal."""
    bags, count = Bags.of(text, WORDS), len(text.bounds) - 1
    idf = matcher.idf(matcher.snapshot.lexicon.statistics(bags.keys).documents)
    weights = (1 + np.log(bags.counts)) * idf[bags.terms]
    weights /= np.sqrt(np.bincount(bags.documents, weights**2))[bags.documents]
    # Whole numbers this small multiply and add exactly, so no BLAS library can change the result.
    weights = np.rint(weights * 2048)
    is_shared = bags.holders() > 1
    kept = is_shared[bags.terms]
    columns, rows, weights = (is_shared.cumsum() - 1)[bags.terms[kept]], bags.documents[kept], weights[kept]
    products = np.zeros((count, count), np.float32)
    for first in range(0, int(is_shared.sum()), _COLUMNS):
        cells = slice(*columns.searchsorted([first, first + _COLUMNS]))
        vectors = np.zeros((columns[cells][-1] - first + 1, count), np.float32)
        vectors[columns[cells] - first, rows[cells]] = weights[cells]
        products += vectors.T @ vectors
    np.fill_diagonal(products, 0)
    return products.astype(np.float64) / 2048**2


def neighbour_scores(matcher: Matcher, text: StoredWords, scores: Floats) -> Floats:
    """For each document, the mean score of its nearest neighbours, weighted by their similarity."""
    cosines = similarities(matcher, text)
    nearest = np.argsort(-cosines, axis=1, kind="stable")[:, :_NEIGHBOURS]
    weights = np.take_along_axis(cosines, nearest, axis=1)
    means: Floats = ((weights * scores[nearest]).sum(axis=1) + _OWN_WEIGHT * scores) / (
        weights.sum(axis=1) + _OWN_WEIGHT
    )
    return means


class Neighbours:
    refines, pool = True, _POOL

    def is_on(self, ranking: Ranking) -> bool:
        return bool(ranking.neighbour_weight)

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        if not sheet.trust:
            return Step()
        documents, share = sheet.best(_POOL), sheet.trust * sheet.ranking.neighbour_weight
        gains = share * neighbour_scores(sheet.matcher, sheet.words_of(documents), sheet.totals[documents])
        return Step([Part.without_terms("neighbours", "similar hits", documents, gains)], kept=1 - share)
