"""The concepts of many documents, as the JSON objects that the `concepts` command and the web API share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from phrasedex.search.ranking.settings import Ranking
from phrasedex.search.results.facets import RESULTS_READ, Concept, common_phrases, word_relations
from phrasedex.search.results.query_concepts import QueryConcept, query_concepts
from phrasedex.search.searcher import Answer, Searcher


def collection_concepts(
    searcher: Searcher, answer: Answer | None, k: int, word: str | None = None
) -> dict[str, Any]:
    """Of an answer's hits, or of the whole collection."""
    snapshot = searcher.snapshot
    documents = snapshot.is_read.nonzero()[0] if answer is None else np.array(answer.documents, np.intp)
    if word is not None:
        relations = word_relations(snapshot, documents, word, k)
        return {
            "word": word,
            **{name: [each._asdict() for each in found] for name, found in relations.items()},
        }
    phrases: Sequence[Concept | QueryConcept] = []
    if answer is None:
        phrases = common_phrases(snapshot, documents, k)
    elif answer.hits and answer.evidence and answer.matching is not None:
        scores = [hit.score for hit in answer.hits]
        phrases = query_concepts(answer.evidence, answer.documents, scores, answer.matching, k)
    return {
        "keyphrases": [each.text for each in phrases],
        "phrases": [each._asdict() for each in phrases],
        "documents": len(documents),
    }


def results_of(searcher: Searcher, query: str) -> Answer:
    return searcher.search(query, RESULTS_READ, Ranking())
