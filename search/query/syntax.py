"""Query syntax: "exact phrases", +required, -excluded, and FIELD:VALUE. Anything else is text."""

from __future__ import annotations

import re
from typing import NamedTuple

WORD_FIELDS = ("text", "title", "phrase")  # their values rank the hits too
PROPERTIES = ("path", "ext", "after", "before", "kind", "from", "lang")

_QUOTES = '"“”„'
# It is compiled only for a query that may have syntax.
_ITEM = rf"""(?:(?<!\S)(?P<sign>\+(?=[\w{_QUOTES}])|-(?=[^\W\d]|[{_QUOTES}])))?
    (?:(?<![^\s+-])(?P<field>title|phrase|{"|".join(PROPERTIES)}):(?=\S))?
    (?:[{_QUOTES}](?P<quoted>[^{_QUOTES}]*)[{_QUOTES}]|(?P<bare>[{_QUOTES}]?[^\s{_QUOTES}]+|[{_QUOTES}]))"""
_MAY_HAVE_SYNTAX = re.compile(rf"[{_QUOTES}:]|(?<!\S)[+-]")


class Condition(NamedTuple):
    field: str  # one of WORD_FIELDS or PROPERTIES
    value: str
    is_exact: bool
    is_excluded: bool


class Parsed(NamedTuple):
    text: str  # what ranks the hits
    conditions: tuple[Condition, ...] = ()
    remarks: tuple[str, ...] = ()


def parse_query(query: str) -> Parsed:
    """Never fails: what is not well-formed syntax is searched as text."""
    if not _MAY_HAVE_SYNTAX.search(query):
        return Parsed(query)
    pieces, conditions, remarks, end = [], [], [], 0
    for item in re.finditer(_ITEM, query, re.VERBOSE | re.IGNORECASE):
        field, is_exact, is_excluded = (
            (item["field"] or "text").lower(),
            item["quoted"] is not None,
            item["sign"] == "-",
        )
        value = item["quoted"] if is_exact else item["bare"]
        if not is_exact and value[0] in _QUOTES:
            remarks = ["a quotation mark is never closed, so the words were searched in any order"]
            value = value[1:]
        if value.strip() and (is_exact or item["sign"] or item["field"]):
            conditions.append(Condition(field, value.strip(), is_exact, is_excluded))
        # A comma keeps noun phrases from running across the edges of a quotation or of something left out.
        ranked = "," if is_excluded or field in PROPERTIES else f", {value} ," if is_exact else value
        pieces += [query[end : item.start()], ranked]
        end = item.end()
    return Parsed("".join(pieces).strip(", \t\n"), tuple(conditions), tuple(remarks))
