"""Where a query's terms stand among the words of some passages."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import find
from phrasedex.models.fields import FIELDS, GRAMS, WORDS, LinkedWords, Term
from phrasedex.models.fields.grams import gram_text

_MAX_TERMS = 24


class Match(NamedTuple):
    field: str
    weight: float
    spans: list[tuple[int, int]]  # the leftmost and the rightmost word of each occurrence


def marked_terms(shares: Mapping[Term, float]) -> dict[Term, float]:
    """Those that can be marked in a text, the weightiest first."""
    terms = [term for term in shares if term.field in FIELDS and FIELDS[term.field].source == "text"]
    is_long = {term: len(gram_text(term.key)) > 1 for term in terms if term.field == GRAMS.name}
    if any(is_long.values()):  # single characters would mark half the text
        terms = [term for term in terms if is_long.get(term, True)]
    return {term: shares[term] for term in sorted(terms, key=lambda term: -shares[term])}


def find_matches(words: LinkedWords, shares: Mapping[Term, float]) -> list[Match]:
    return matches_in_parts(words, [range(len(words.keys))], [marked_terms(shares)])[0]


def matches_in_parts(
    words: LinkedWords, parts: Sequence[range], terms: Sequence[Mapping[Term, float]]
) -> list[list[Match]]:
    """For each of some runs of the words, in order, the matches of its own marked terms. They count from its start."""
    by_field: dict[str, set[int]] = {}
    for term in {term for own in terms for term in own}:
        by_field.setdefault(term.field, set()).add(term.key)
    starts = [part.start for part in parts]
    spans: list[dict[tuple[str, int], list[tuple[int, int]]]] = [{} for _ in parts]
    for name, keys in by_field.items():
        found = FIELDS[name].find(words)
        found = found.select(find(np.array(sorted(keys), np.uint64), found.keys)[1].nonzero()[0])
        for key, one, other in zip(*(column.tolist() for column in found), strict=True):
            first, last = (one, other) if one <= other else (other, one)
            if (nth := bisect_right(starts, first) - 1) >= 0 and last < parts[nth].stop:
                spans[nth].setdefault((name, key), []).append((first - starts[nth], last - starts[nth]))
    return [
        [
            Match(term.field if FIELDS[term.field].joiner else WORDS.name, weight, found[term])
            for term, weight in own.items()
            if term in found
        ][:_MAX_TERMS]
        for own, found in zip(terms, spans, strict=True)
    ]
