"""Concepts as the JSON objects that the `concepts` command and the web API share."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from phrasedex.indexer.document import Document
from phrasedex.models.concepts.groups import link_phrases
from phrasedex.models.concepts.keyphrases import keyphrases
from phrasedex.models.extractors.linkit import LinkitExtractor
from phrasedex.models.recipe import Recipe
from phrasedex.models.text.sketch import sketch_of
from phrasedex.models.text.tokens import tokenize
from phrasedex.search.ranking.settings import Ranking
from phrasedex.search.results.facets import RESULTS_READ, common_phrases, word_relations
from phrasedex.search.searcher import Answer, Searcher


def document_concepts(document: Document, k: int, word: str | None = None) -> dict[str, Any]:
    """Positions count from the start of the title, which is a paragraph of its own."""
    text = f"{document.title}\n\n{document.text}" if document.title else document.text
    analyzer = Recipe.choose().load()
    tokens, spans = analyzer.find_spans(tokenize([text], with_offsets=True))
    concepts = link_phrases(text, tokens, replace(analyzer, extractor=LinkitExtractor()).find_spans)
    result = {"keyphrases": keyphrases(text, sketch_of(tokens, spans), k), **concepts.as_dict(k)}
    if word is not None:
        as_head, as_modifier = ([phrase._asdict() for phrase in phrases] for phrases in concepts.uses(word))
        result |= {"word": word, "as_head": as_head, "as_modifier": as_modifier}
    return result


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
    phrases = common_phrases(snapshot, documents, k)
    return {
        "keyphrases": [each.text for each in phrases],
        "phrases": [each._asdict() for each in phrases],
        "documents": len(documents),
    }


def results_of(searcher: Searcher, query: str) -> Answer:
    return searcher.search(query, RESULTS_READ, Ranking())
