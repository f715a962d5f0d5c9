"""The postings of a query's terms, with those of all that counts as the same term."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from phrasedex.indexer.store.postings import Postings
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import IDENTIFIER_PARTS, VARIANT_FIELDS, Term

from ..query.terms import Query
from .settings import Ranking, is_on

_OWN_TEXT = {field.name for field in VARIANT_FIELDS}


class Lookup:
    """A prefix's completions count as its word, and the parts of identifiers as words and phrases."""

    def __init__(self, snapshot: Snapshot, query: Query, ranking: Ranking) -> None:
        self._snapshot, self._alternatives = snapshot, query.alternatives
        self._with_identifiers = is_on(ranking, "identifiers") and IDENTIFIER_PARTS in snapshot.fields

    def equivalents(self, term: Term) -> list[Term]:
        """Besides the term itself, as far as the index has them."""
        others = [Term(term.field, key) for key in self._alternatives.get(term.key, ())]
        if self._with_identifiers and term.field in _OWN_TEXT:
            others += [Term(IDENTIFIER_PARTS.name, each.key) for each in [term, *others]]
        return list(filter(self._snapshot.has_term, others))

    def postings(self, terms: Sequence[Term]) -> Postings:
        """By passage."""
        groups = [[term, *self.equivalents(term)] for term in terms]
        found = self._snapshot.passage_postings([term for group in groups for term in group])
        if len(found.frequencies) == len(terms):
            return found
        return found.merged(
            np.arange(len(terms)).repeat(list(map(len, groups))), self._snapshot.passage_bases[-1]
        )
