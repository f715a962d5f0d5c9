"""A request's parameters, checked, and the search that they ask for."""

from __future__ import annotations

import dataclasses

from flask import request
from werkzeug.exceptions import NotFound

from phrasedex.base.arrays import Flags
from phrasedex.base.errors import PhrasedexError
from phrasedex.search.ranking.settings import Ranking, parse_value, ranking_of
from phrasedex.search.results.answers import Answer
from phrasedex.search.results.completion import while_typing
from phrasedex.search.results.facets import having_phrases
from phrasedex.search.results.narrowing import GROUPS
from phrasedex.search.results.stored_text import StoredText

from .served import Served

MAX_TEXT, MAX_CONCEPTS = 2000, 10
RANKING = {"preset", *(setting.name for setting in dataclasses.fields(Ranking))}
SEARCH = {"q", "like", "concept", "typing", *GROUPS, *RANKING}


def expect(*names: str) -> None:
    for name, values in request.args.lists():
        if name not in names:
            raise PhrasedexError(
                f"unknown parameter {name[:50]!r}; this takes {', '.join(sorted(names)) or 'none'}"
            )
        if len(values) > (MAX_CONCEPTS if name == "concept" else 1):
            raise PhrasedexError(f"{name} is given too many times")
        if max(map(len, values)) > MAX_TEXT:
            raise PhrasedexError(f"{name} is longer than {MAX_TEXT:,} characters")


def required(name: str) -> str:
    if name not in request.args:
        raise PhrasedexError(f"{name} is missing")
    return request.args[name]


def number(name: str, default: int, lowest: int, highest: int) -> int:
    text = request.args.get(name, str(default))
    if not text.isdecimal() or not lowest <= int(text) <= highest:
        raise PhrasedexError(f"{name} must be a whole number from {lowest} to {highest}")
    return int(text)


def named_text(served: Served, name: str = "id") -> StoredText:
    document = served.snapshot.numbers.get(required(name))
    if document is None:
        raise NotFound(f"no document with id {request.args[name]!r}")
    return StoredText(served.snapshot, document)


def asked_ranking() -> Ranking:
    return ranking_of({name: parse_value(request.args[name]) for name in RANKING & request.args.keys()})


def asked_query(served: Served) -> str:
    return while_typing(served.snapshot, required("q")) if number("typing", 0, 0, 1) else required("q")


def chosen_filters() -> dict[str, str]:
    return {group: request.args[group] for group in GROUPS if request.args.get(group)}


def asked_answer(served: Served, depth: int, *, filtered: bool = True, counted: bool = False) -> Answer:
    concepts, ranking, sort = (
        request.args.getlist("concept"),
        asked_ranking(),
        request.args.get("sort", "score"),
    )
    allowed: Flags | None = having_phrases(served.snapshot, concepts) if concepts else None
    if filtered and (chosen := chosen_filters()):
        allowed = served.narrowing.allowed(chosen) & (True if allowed is None else allowed)
    if "like" in request.args:
        return served.searcher.similar(named_text(served, "like").id, depth, ranking, allowed, sort=sort)
    return served.searcher.search(asked_query(served), depth, ranking, allowed, sort=sort, counted=counted)
