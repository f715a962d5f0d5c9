"""The JSON API. Hits, analyses and concepts have the fields that `--json` prints."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

from flask import Blueprint, request
from werkzeug.exceptions import NotFound

from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.document import Document
from phrasedex.models.readable import analyze_texts
from phrasedex.search.ranking.settings import Ranking, parse_value, ranking_of
from phrasedex.search.results.completion import complete
from phrasedex.search.results.facets import RESULTS_READ, having_phrases
from phrasedex.search.searcher import Answer, Searcher

from .._concepts import collection_concepts, document_concepts

MAX_TEXT, MAX_HITS, MAX_DEPTH, MAX_CONCEPTS = 2000, 100, 1000, 10
DOCUMENT_PART = 50_000  # characters in one answer
_REMEMBERED = 200
_RANKING = {"preset", *(setting.name for setting in dataclasses.fields(Ranking))}
_SEARCH = {"q", "like", "concept", *_RANKING}


def _expect(*names: str) -> None:
    for name, values in request.args.lists():
        if name not in names:
            raise PhrasedexError(
                f"unknown parameter {name[:50]!r}; this takes {', '.join(sorted(names)) or 'none'}"
            )
        if len(values) > (MAX_CONCEPTS if name == "concept" else 1):
            raise PhrasedexError(f"{name} is given too many times")
        if max(map(len, values)) > MAX_TEXT:
            raise PhrasedexError(f"{name} is longer than {MAX_TEXT:,} characters")


def _required(name: str) -> str:
    if name not in request.args:
        raise PhrasedexError(f"{name} is missing")
    return request.args[name]


def _number(name: str, default: int, lowest: int, highest: int) -> int:
    text = request.args.get(name, str(default))
    if not text.isdecimal() or not lowest <= int(text) <= highest:
        raise PhrasedexError(f"{name} must be a whole number from {lowest} to {highest}")
    return int(text)


def _document(searcher: Searcher, name: str) -> Document:
    number = searcher.snapshot.numbers.get(_required(name))
    if number is None:
        raise NotFound(f"no document with id {request.args[name]!r}")
    return searcher.snapshot.document(number)


def _answer(searcher: Searcher, depth: int) -> Answer:
    ranking = ranking_of({name: parse_value(request.args[name]) for name in _RANKING & request.args.keys()})
    concepts = request.args.getlist("concept")
    allowed = having_phrases(searcher.snapshot, concepts) if concepts else None
    if "like" in request.args:
        return searcher.similar(_document(searcher, "like").id, depth, ranking, allowed)
    return searcher.search(_required("q"), depth, ranking, allowed)


def create_api(current: Callable[[], Searcher]) -> Blueprint:
    api = Blueprint("api", __name__)
    remembered: WeakKeyDictionary[Searcher, dict[object, dict[str, Any]]] = WeakKeyDictionary()

    @api.get("/search")
    def search() -> dict[str, Any]:
        _expect("k", "page", "explain", *_SEARCH)
        searcher, k, explain = current(), _number("k", 10, 1, MAX_HITS), bool(_number("explain", 0, 0, 1))
        end = k * _number("page", 1, 1, MAX_DEPTH // k)
        answer = _answer(searcher, end + 1)
        return {
            "hits": [hit.as_dict(explain) for hit in answer.hits[end - k : end]],
            "more": len(answer.hits) > end and end + k <= MAX_DEPTH,
            "remarks": answer.remarks,
            "suggestion": answer.suggestion,
            "phrases": analyze_texts(searcher.snapshot.analyzer, [answer.text])[0].as_dict()["phrases"],
        }

    @api.get("/concepts")
    def concepts() -> dict[str, Any]:
        _expect("id", "word", "k", *_SEARCH)
        searcher, k, word = current(), _number("k", 10, 1, MAX_HITS), request.args.get("word")
        if "id" in request.args:
            document = _document(searcher, "id")
            return document_concepts(
                dataclasses.replace(document, text=document.text[: 10 * DOCUMENT_PART]), k, word
            )
        if request.args.keys() & {"q", "like"}:
            return collection_concepts(searcher, _answer(searcher, RESULTS_READ), k, word)
        # Reading the whole collection takes a while, so its answers are kept until the next commit.
        known = remembered.setdefault(searcher, {})
        if len(known) > _REMEMBERED:
            known.clear()
        return known.get((k, word)) or known.setdefault(
            (k, word), collection_concepts(searcher, None, k, word)
        )

    @api.get("/document")
    def document() -> dict[str, Any]:
        _expect("id", "start")
        searcher = current()
        found = _document(searcher, "id")
        start = _number("start", 0, 0, len(found.text))
        text = found.text[start : start + DOCUMENT_PART]
        phrases = analyze_texts(searcher.snapshot.analyzer, [text])[0].as_dict()["phrases"]
        following = start + len(text) if start + len(text) < len(found.text) else None
        return {
            "id": found.id,
            "title": found.title,
            "path": found.path,
            "text": text,
            "phrases": phrases,
            "next": following,
        }

    @api.get("/complete")
    def completions() -> dict[str, Any]:
        _expect("q")
        return {"completions": complete(current().matcher, _required("q"), 8)}

    @api.get("/analyze")
    def analysis() -> dict[str, Any]:
        _expect("q")
        return analyze_texts(current().snapshot.analyzer, [_required("q")])[0].as_dict()

    @api.get("/info")
    def info() -> dict[str, Any]:
        _expect()
        snapshot = current().snapshot
        return {"documents": snapshot.count, "generation": snapshot.commit.generation}

    return api
