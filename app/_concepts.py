"""Concepts as the JSON objects that the `concepts` command and the web API share."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from phrasedex.indexer.document import Document
from phrasedex.models.concepts.groups import link_phrases
from phrasedex.models.concepts.keyphrases import keyphrases
from phrasedex.models.extractors.linkit import LinkitExtractor
from phrasedex.models.languages import has_concepts
from phrasedex.models.languages.detection import guess_language
from phrasedex.models.recipe import Recipe
from phrasedex.models.text.sketch import sketch_of
from phrasedex.models.text.tokens import tokenize

NO_CONCEPTS = "concepts are found only in English and Chinese text"


def document_concepts(document: Document, k: int, word: str | None = None) -> dict[str, Any]:
    """Positions count from the start of the title, which is a paragraph of its own."""
    text = f"{document.title}\n\n{document.text}" if document.title else document.text
    is_sound = has_concepts(document.language or guess_language(text).codes[0])
    text = text if is_sound else ""
    analyzer = Recipe.choose().load()
    tokens, spans = analyzer.find_spans(tokenize([text], with_offsets=True))
    concepts = link_phrases(text, tokens, replace(analyzer, extractor=LinkitExtractor()).find_spans)
    result = {"keyphrases": keyphrases(text, sketch_of(tokens, spans), k), **concepts.as_dict(k)}
    if word is not None:
        as_head, as_modifier = ([phrase._asdict() for phrase in phrases] for phrases in concepts.uses(word))
        result |= {"word": word, "as_head": as_head, "as_modifier": as_modifier}
    return result if is_sound else result | {"remark": NO_CONCEPTS}
