"""How far to trust feedback and neighbours for one query, judged from its first hits.

They help a search for a topic, and harm a search for one known thing. benchmarks/trust.py fits the weights.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, find
from phrasedex.indexer.store.stored_words import passage_words
from phrasedex.models.fields import TITLE, WORDS

from ..query.terms import Query
from .neighbours import similarities
from .scoresheet import Scoresheet, Step
from .settings import Ranking, is_on

_JUDGED = 10  # hits
_SHORT_DOCUMENT, _LONG_QUERY = 10, 30  # in words


class Signs(NamedTuple):
    """What the first hits show. All but the query's length are from 0 to 1."""

    constant: float
    lead: float  # by how much the best hit leads the second, as a share of its score
    title: float  # the share of the best hit's title that is the query's words
    brevity: float  # near 1 for hits of a few words, which have little to teach
    long_documents: float  # near 1 for hits of many passages, where one place is sought
    likeness: float  # their mean cosine: what they share cannot tell hits apart that are all alike
    query_length: float  # the logarithm of its words


WEIGHTS = Signs(
    constant=3.36,
    lead=1.15,
    title=-0.16,
    brevity=-5.04,
    long_documents=-6.93,
    likeness=-11.06,
    query_length=0.39,
)


def signs_of(sheet: Scoresheet, query: Query) -> Signs:
    snapshot, places = sheet.snapshot, sheet.best(_JUDGED)
    best, second = [*sheet.totals[places].tolist(), 0.0][:2]
    text, documents = sheet.words_of(places), sheet.shortlist.documents[places]
    title = passage_words(snapshot, snapshot.first_passages[documents[:1]]).words.keys[
        : snapshot.lengths(TITLE)[documents[0]]
    ]
    return Signs(
        constant=1.0,
        lead=1 - second / best,
        title=float(find(np.sort(query.words.keys), title)[1].mean()) if len(title) else 0.0,
        brevity=float(np.mean(1 / (1 + snapshot.lengths(WORDS)[documents] / _SHORT_DOCUMENT))),
        long_documents=float((1 - 1 / sheet.shortlist.passage_counts[places]).mean()),
        likeness=float(similarities(sheet.matcher, text).sum())
        / max(len(documents) * (len(documents) - 1), 1),
        query_length=math.log(min(max(query.length, 1), _LONG_QUERY)),
    )


def trust_for(evidence: Floats) -> Floats:
    """From the weighted sum of the signs. The curve is stretched so that it reaches 0 and 1."""
    trust: Floats = np.clip(0.5 + 0.7 * np.tanh(evidence / 2), 0, 1)
    return trust


class Trust:
    refines = True

    def is_on(self, ranking: Ranking) -> bool:
        return is_on(ranking, "adaptive")

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        return Step(trust=float(trust_for(np.dot(WEIGHTS, signs_of(sheet, query)))))
