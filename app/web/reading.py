"""The JSON API for reading one document. No request reads more than a part of its text."""

from __future__ import annotations

import sys
from typing import Any

from flask import Blueprint, request

from phrasedex.models.readable import analyze_texts
from phrasedex.search.results.marking import Marker
from phrasedex.search.results.stored_text import StoredText

from .originals import describe_original
from .parameters import RANKING, asked_ranking, expect, named_text, number
from .served import Latest, Served

DOCUMENT_PART = 50_000  # characters in one answer of /document


def _marker(served: Served, text: StoredText) -> Marker:
    searcher, query = served.searcher, request.args.get("q", "")
    return Marker(text, searcher.search(query, 1, asked_ranking(), searcher.only(text.id)).evidence)


def create_reading_api(current: Latest) -> Blueprint:
    api = Blueprint("reading", __name__)

    @api.get("/outline")
    def outline() -> dict[str, Any]:
        expect("id", "q", *RANKING)
        served = current()
        text = named_text(served)
        stretches = _marker(served, text).stretches()
        return {
            "id": text.id,
            "title": text.title,
            "length": text.length,
            "pages": text.outline.pages,
            "sections": [each._asdict() for each in text.outline.sections],
            "matches": [each._asdict() for each in stretches.found],
            "is_exact": stretches.is_exact,
            "original": describe_original(served, text),
        }

    @api.get("/part")
    def part() -> dict[str, Any]:
        expect("id", "at", "q", *RANKING)
        served = current()
        text = named_text(served)
        extent = text.part_at(number("at", 0, 0, sys.maxsize))
        marked = _marker(served, text).mark(extent)
        return {
            **extent._asdict(),
            "text": text.between(*extent),
            "marks": [each._asdict() for each in marked.marks],
            "phrases": [each._asdict() for each in marked.phrases],
        }

    @api.get("/document")
    def document() -> dict[str, Any]:
        expect("id", "start")
        served = current()
        found = named_text(served)
        start = number("start", 0, 0, found.length)
        text = found.between(start, start + DOCUMENT_PART)
        language = served.snapshot.language_of(found.document)
        return {
            "id": found.id,
            "title": found.title,
            "path": found.path,
            "text": text,
            "phrases": analyze_texts(served.snapshot.analyzer, [text], language=language)[0].as_dict()[
                "phrases"
            ],
            "next": start + len(text) if start + len(text) < found.length else None,
        }

    return api
