"""The postings of a query's terms, with those of all that counts as the same term."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from phrasedex.indexer.store.postings import Postings
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import IDENTIFIER_PARTS, VARIANT_FIELDS, Term

from ..query.equivalents import Added, Equivalents
from ..query.terms import Query
from .settings import Ranking, is_on

_OWN_TEXT = {field.name for field in VARIANT_FIELDS}


class Lookup:
    """A prefix's completions count as its word, and the parts of identifiers as words and phrases.

    A term's lists in all languages become one, so that it has one idf and no language gains by being rare.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        query: Query,
        ranking: Ranking,
        same: Mapping[Term, Sequence[Term]] | None = None,
    ) -> None:
        """`same` has more terms that count as some of the query's."""
        self._same = same or {}
        self._snapshot, self._alternatives = snapshot, query.alternatives
        splits_words = is_on(ranking, "identifiers")
        self._with_identifiers = splits_words and IDENTIFIER_PARTS in snapshot.fields
        self._in_languages = (
            Equivalents(snapshot, query, splits_words, is_on(ranking, "corrections"))
            if query.readings
            else None
        )
        self.added: Mapping[Term, Added] = self._in_languages.added if self._in_languages else {}

    def equivalents(self, term: Term) -> list[Term]:
        """Besides the term itself, as far as the index has them."""
        others = [Term(term.field, key) for key in self._alternatives.get(term.key, ())]
        if self._in_languages:
            others = [each for each in dict.fromkeys([*others, *self._in_languages.of(term)]) if each != term]
        if self._with_identifiers and term.field in _OWN_TEXT:
            others += [Term(IDENTIFIER_PARTS.name, each.key) for each in [term, *others]]
        if term in self._same:
            others = list(dict.fromkeys([*others, *self._same[term]]))
        return list(filter(self._snapshot.has_term, others))

    def postings(self, terms: Sequence[Term]) -> Postings:
        """By passage."""
        groups = [[term, *self.equivalents(term)] for term in terms]
        found = self._snapshot.passage_postings([term for group in groups for term in group])
        if self._in_languages and len(self._snapshot.languages) > 1:
            found = self._in_own_languages(self._in_languages, groups, found)
        if len(found.frequencies) == len(terms):
            return found
        return found.merged(
            np.arange(len(terms)).repeat(list(map(len, groups))), self._snapshot.passage_bases[-1]
        )

    def _in_own_languages(
        self, equivalents: Equivalents, groups: list[list[Term]], found: Postings
    ) -> Postings:
        """Without the passages in whose language a list's term is another word."""
        languages = self._snapshot.languages
        counts_in = []  # (lists, languages)
        for group in groups:
            own = {} if group[0].key in self._alternatives else equivalents.of(group[0])
            counts_in += [[each in own.get(term, languages) for each in languages] for term in group]
        lists = np.arange(len(counts_in)).repeat(found.frequencies)
        table = np.array(counts_in, bool).reshape(-1, len(languages))
        return found.select(table[lists, self._snapshot.passage_languages[found.numbers]])
