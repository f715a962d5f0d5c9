"""The concepts of many documents, as the JSON objects that the `concepts` command and the web API share."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from phrasedex.models.languages import has_concepts
from phrasedex.search.ranking.settings import Ranking
from phrasedex.search.results.answers import Answer
from phrasedex.search.results.facets import RESULTS_READ, Concept, common_phrases, word_relations
from phrasedex.search.results.query_concepts import QueryConcept, query_concepts
from phrasedex.search.searcher import Searcher

from ._concepts import NO_CONCEPTS


def collection_concepts(
    searcher: Searcher, answer: Answer | None, k: int, word: str | None = None
) -> dict[str, Any]:
    """Of an answer's hits, or of the whole collection."""
    snapshot = searcher.snapshot
    documents = snapshot.is_read.nonzero()[0] if answer is None else np.array(answer.documents, np.intp)
    is_sound = snapshot.where("language", has_concepts)[documents]
    remark = {} if is_sound.any() or not len(documents) else {"remark": NO_CONCEPTS}
    documents = documents[is_sound]
    if word is not None:
        relations = word_relations(snapshot, documents, word, k)
        return {
            "word": word,
            **{name: [each._asdict() for each in found] for name, found in relations.items()},
            **remark,
        }
    phrases: Sequence[Concept | QueryConcept] = []
    if answer is None:
        phrases = common_phrases(snapshot, documents, k)
    elif len(documents) and answer.evidence and answer.matching is not None:
        scores = [hit.score for hit in compress(answer.hits, is_sound)]
        phrases = query_concepts(answer.evidence, documents.tolist(), scores, answer.matching, k)
    return {
        "keyphrases": [each.text for each in phrases],
        "phrases": [each._asdict() for each in phrases],
        "documents": len(documents),
        **remark,
    }


def results_of(searcher: Searcher, query: str) -> Answer:
    return searcher.search(query, RESULTS_READ, Ranking())
