"""The concepts of a query: phrases that are much commoner in its hits' best passages than in the collection.

A phrase that is in the share p of those passages, and q of all passages, scores p * ln(1 + p / q).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Floats, sum_by_row
from phrasedex.models.fields import PHRASES, Term

from .evidence import Evidence
from .facets import commonest_terms, having_phrases, in_own_words

_CANDIDATES = 400
_STEEPNESS = 3  # a hit needs just one of the query's words, so weak passages must count for little
_ALONE = 0.2  # the factor on a phrase that only one of the passages has


class QueryConcept(NamedTuple):
    text: str
    documents: int  # of the hits, those that have it anywhere
    occurrences: int  # in those
    matching: int  # of all the documents that match, those that have it


def _passage_weights(evidence: Evidence, documents: Sequence[int], scores: Sequence[float]) -> Floats:
    """(passages,) zero for all but the hits' best."""
    snapshot = evidence.snapshot
    weights = np.zeros(snapshot.passage_bases[-1])
    for document, score in zip(documents, scores, strict=True):
        best = np.array(evidence.best_passages(document))
        own = evidence.passage_scores(document)[best - snapshot.first_passages[document]]
        weights[best] = (score / max(scores) * (own / own.max() if own.any() else 1)) ** _STEEPNESS
    return weights


def query_concepts(
    evidence: Evidence, documents: Sequence[int], scores: Sequence[float], matching: Flags, k: int
) -> list[QueryConcept]:
    snapshot, weights = evidence.snapshot, _passage_weights(evidence, documents, scores)
    # Best hit first, so a repeat keeps its best weight.
    passages = snapshot.passages_of(np.array(documents, np.intp))
    counts = commonest_terms(
        snapshot, passages[weights[passages] > 0], PHRASES, max(k, _CANDIDATES), weights=weights
    )
    if not len(counts.keys):
        return []
    in_passages = snapshot.passage_postings([Term(PHRASES.name, key) for key in counts.keys.tolist()])
    share = counts.weight / weights.sum()
    usual = np.maximum(in_passages.frequencies, 1) / np.count_nonzero(snapshot.live_passages)
    # The 1 keeps the order sensible where the hits are the whole collection.
    merit = share * np.log1p(share / usual) * np.where(counts.occurrences > counts.repeats + 1, 1, _ALONE)

    found = snapshot.by_document(in_passages)
    owners, is_hit = np.arange(len(merit)).repeat(found.frequencies), np.isin(found.numbers, documents)
    holders, uses = (
        sum_by_row(owners, values.astype(float), len(merit)).astype(int).tolist()
        for values in (is_hit, is_hit * found.counts)
    )

    def matches(text: str) -> int:
        return int(np.count_nonzero(matching & having_phrases(snapshot, [text])))

    return [
        QueryConcept(concept.text, holders[row], uses[row], matches(concept.text))
        for row in np.argsort(-merit, kind="stable")[:k].tolist()
        for concept in in_own_words(snapshot, counts.select(np.array([row])))
    ]
