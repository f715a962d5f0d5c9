"""The JSON API for searching. Hits, analyses and concepts have the fields that `--json` prints."""

from __future__ import annotations

from typing import Any

import numpy as np
from flask import Blueprint, Response, jsonify, request

from phrasedex.search.query.as_indexed import analyze_as_indexed
from phrasedex.search.results.completion import complete
from phrasedex.search.results.facets import RESULTS_READ

from .._collection_concepts import collection_concepts
from .._concepts import document_concepts
from .parameters import (
    SEARCH,
    asked_answer,
    asked_query,
    chosen_filters,
    expect,
    named_text,
    number,
    required,
)
from .served import Latest, Served

MAX_HITS, MAX_DEPTH = 100, 1000
_READ_FOR_CONCEPTS = 500_000  # characters of one document


def create_api(current: Latest) -> Blueprint:
    api = Blueprint("api", __name__)

    @api.get("/search")
    def search() -> Response:
        expect("k", "page", "explain", "sort", *SEARCH)
        served = current()
        content = served.remembered(request.query_string, lambda: jsonify(search_answer(served)).get_data())
        return Response(content, mimetype="application/json")

    def search_answer(served: Served) -> dict[str, Any]:
        k, explain = number("k", 10, 1, MAX_HITS), bool(number("explain", 0, 0, 1))
        end = k * number("page", 1, 1, MAX_DEPTH // k)
        answer = asked_answer(served, end + 1, counted=True)
        return {
            "hits": [hit.as_dict(explain) for hit in answer.hits[end - k : end]],
            "more": len(answer.hits) > end and end + k <= MAX_DEPTH,
            "total": 0 if answer.matching is None else int(np.count_nonzero(answer.matching)),
            "is_complete": answer.is_complete,
            "query": None if "like" in request.args else asked_query(served),
            "remarks": answer.remarks,
            "corrections": dict(answer.corrections),
            "suggestion": answer.suggestion,
            "phrases": [each.as_dict() for each in answer.query.phrases(answer.text)] if answer.query else [],
        }

    @api.get("/filters")
    def filters() -> dict[str, Any]:
        expect("sort", *SEARCH)
        served = current()
        answer = asked_answer(served, 1, filtered=False, counted=True)
        matching = np.zeros(served.snapshot.size, bool) if answer.matching is None else answer.matching
        groups = served.narrowing.choices(matching, chosen_filters())
        return {
            **{group: [each._asdict() for each in choices] for group, choices in groups.items()},
            "is_complete": answer.is_complete,
        }

    @api.get("/concepts")
    def concepts() -> dict[str, Any]:
        expect("id", "word", "k", *SEARCH)
        served, k, word = current(), number("k", 10, 1, MAX_HITS), request.args.get("word")
        if "id" in request.args:
            return document_concepts(named_text(served).opening(_READ_FOR_CONCEPTS), k, word)
        if request.args.keys() & {"q", "like"}:
            return collection_concepts(
                served.searcher, asked_answer(served, RESULTS_READ, counted=True), k, word
            )
        return served.concepts(k, word)

    @api.get("/complete")
    def completions() -> dict[str, Any]:
        expect("q")
        return {"completions": complete(current().searcher.matcher, required("q"), 8)}

    @api.get("/analyze")
    def analysis() -> dict[str, Any]:
        expect("q")
        return analyze_as_indexed(current().snapshot, required("q")).as_dict()

    @api.get("/info")
    def info() -> dict[str, Any]:
        expect()
        snapshot = current().snapshot
        # With several indexes it is their sum, which grows with a commit to any.
        return {
            "documents": snapshot.count,
            "generation": sum(each.commit.generation for each in snapshot.members),
        }

    return api
