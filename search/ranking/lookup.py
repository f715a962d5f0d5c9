"""All that counts as the same term as one of a query's."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.term_lists import Sought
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
        return self._equivalents(term, self._in_languages.of(term) if self._in_languages else ())

    def _equivalents(self, term: Term, in_languages: Iterable[Term]) -> list[Term]:
        others = [Term(term.field, key) for key in self._alternatives.get(term.key, ())]
        if self._in_languages:
            others = [each for each in dict.fromkeys([*others, *in_languages]) if each != term]
        if self._with_identifiers and term.field in _OWN_TEXT:
            others += [Term(IDENTIFIER_PARTS.name, each.key) for each in [term, *others]]
        if term in self._same:
            others = list(dict.fromkeys([*others, *self._same[term]]))
        return list(filter(self._snapshot.has_term, others))

    def sought(self, term: Term) -> Sought:
        """In an index of several languages, each term counts only in those in which it is this word."""
        own = self._in_languages.of(term) if self._in_languages else {}
        terms, everywhere = (term, *self._equivalents(term, own)), (1 << len(self._snapshot.languages)) - 1
        languages = tuple([own.get(each, everywhere) for each in terms])
        return Sought(
            terms, () if term.key in self._alternatives or min(languages) == everywhere else languages
        )
