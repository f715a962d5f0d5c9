"""The single words of a query, as the labels of passages and documents are matched by them."""

from __future__ import annotations

from collections.abc import Callable
from itertools import compress
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats
from phrasedex.indexer.store.postings import Postings
from phrasedex.models.fields import FIELDS, Field, Term

from .lookup import Lookup
from .parts import Part
from .scoresheet import Scoresheet


class QueryWords(NamedTuple):
    terms: list[Term]
    asked: Floats  # (terms,) their weights in the query
    weights: Floats  # (terms,) those times their idf among passages
    postings: Postings  # by passage
    label: Callable[[Term], str]
    lookup: Lookup

    def in_field(self, field: Field) -> list[Term]:
        return [Term(field.name, term.key) for term in self.terms]

    def postings_in(self, field: Field) -> Postings:
        return self.lookup.postings(self.in_field(field))

    def part(self, origin: str, field: Field, postings: Postings, shares: Floats) -> Part:
        own = {term.key: term for term in self.terms}
        return Part(
            origin,
            self.in_field(field),
            postings.frequencies,
            postings.numbers,
            shares,
            lambda term: self.label(own[term.key]),
        )


def is_single_word(term: Term) -> bool:
    return not FIELDS[term.field].joiner


def query_words(sheet: Scoresheet) -> QueryWords:
    assert sheet.asked is not None
    wanted, postings, lookup, _ = sheet.asked
    is_single = np.array(list(map(is_single_word, wanted.weights)), bool)
    asked, own = np.array(list(wanted.weights.values()))[is_single], postings.of_terms(is_single)
    weights = asked * sheet.matcher.passages.idf(own.frequencies)
    return QueryWords(list(compress(wanted.weights, is_single)), asked, weights, own, wanted.label, lookup)
