"""A query's terms with their weights, and all that is known of their lists before any document is scored."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Floats
from phrasedex.indexer.store.postings import Postings
from phrasedex.models.fields import CONTEXT, FIELDS, HEADINGS, NAMES, PAIRS, TITLE, WHOLE_LABELS, Field, Term

from ..query.equivalents import Added
from ..query.rewordings import Pair, Rewordings, query_pairs
from ..query.terms import Query
from .ceilings import Ceiling, Curve
from .formulas import repeat_weight
from .list_counts import count_lists
from .lookup import Lookup
from .matching import Match, Matcher, WeightedTerms
from .pair_evidence import gather_evidence, pair_scale
from .parts import Part
from .settings import Ranking, field_weights, has_wordings, is_on, variant_weights


def weigh_query(
    query: Query, ranking: Ranking, fields: Iterable[Field], added: Mapping[Term, Added] | None = None
) -> WeightedTerms:
    """`added` are terms that its text does not give, such as the parts of a compound."""
    by_field = field_weights(ranking, fields)
    weights = {
        term: field_weight * field.weight(term.key) * repeat_weight(count, ranking)
        for field, field_weight in by_field.items()
        for term, count in query.term_counts(field).items()
    }
    for term, each in (added or {}).items():
        if FIELDS[term.field] in by_field:
            weights.setdefault(term, by_field[FIELDS[term.field]] * each.weight)
    labels: dict[Term, str] = {}

    def label(term: Term) -> str:
        if not labels:  # most searches never ask
            labels.update({term: each.label for term, each in (added or {}).items()} | query.labels())
        return labels[term]

    return WeightedTerms(weights, label)


def _with_pairs(added: Mapping[Term, Added], pairs: Mapping[Term, Pair], query: Query) -> dict[Term, Added]:
    spellings, terms = query.words.spellings(), dict(added)
    for term, pair in pairs.items():
        terms.setdefault(term, Added(pair.weight, f"{spellings[pair.modifier]} {spellings[pair.head]}"))
    return terms


def is_single_word(term: Term) -> bool:
    return not FIELDS[term.field].joiner


class QueryWords(NamedTuple):
    """The single words of a query, by which the labels of passages and documents are matched."""

    is_word: Flags  # (the query's own terms,)
    terms: list[Term]
    asked: Floats  # (terms,) their weights in the query
    weights: Floats  # (terms,) those times their idf among passages


class Asked:
    """`sought` has a list for each of the query's own terms, and then for its words in each kind of label."""

    def __init__(self, matcher: Matcher, query: Query, ranking: Ranking) -> None:
        self.matcher, self.query, self.ranking, snapshot = matcher, query, ranking, matcher.snapshot
        other = Rewordings(snapshot, matcher.glossary, query) if has_wordings(ranking) else None
        self.lookup = Lookup(snapshot, query, ranking, other.same if other else None)
        pairs = query_pairs(query, other is not None) if PAIRS in variant_weights(ranking) else {}
        added = _with_pairs(self.lookup.added, pairs, query) if other else self.lookup.added
        self.wanted = weigh_query(query, ranking, snapshot.fields, added)

        self.own = list(map(self.lookup.sought, self.wanted.weights))
        self.sought, self.label_rows = self.own.copy(), dict[Field, slice]()
        for field in self._label_fields():
            start = len(self.sought)
            self.sought += map(self.lookup.sought, self.in_field(field))
            self.label_rows[field] = slice(start, len(self.sought))
        self.counts = count_lists(snapshot, self.sought)
        self.passage_idfs = matcher.passage_idf(self.counts.passages[: len(self.own)])  # (own terms,)
        self.pair_worths = self._weigh_pairs(pairs)
        self.match = Match(matcher, self.wanted, ranking, self.counts.between(0, len(self.own)), bursty=True)

    def _label_fields(self) -> list[Field]:
        """Those that the ranking reads and the index has filled. An index of format 1 has none."""
        ranking, snapshot = self.ranking, self.matcher.snapshot
        if ranking.model != "bm25" or NAMES not in snapshot.fields:
            return []
        fields = [CONTEXT, HEADINGS, WHOLE_LABELS] * bool(ranking.passage_weight) + [NAMES, TITLE] * bool(
            ranking.name_weight
        )
        return [field for field in fields if snapshot.has_postings(field.name)]

    def _weigh_pairs(self, pairs: Mapping[Term, Pair]) -> dict[Term, float]:
        """Each pair's weight times its idf. By evidence, `wanted` is changed so that the usual idf gives just that."""
        weights, snapshot = self.wanted.weights, self.matcher.snapshot
        idfs = dict(zip(weights, self.passage_idfs.tolist(), strict=True))
        if pairs and is_on(self.ranking, "pair_evidence"):
            scale = pair_scale(snapshot.count, self.query.length)
            sought, formed = (
                dict(zip(weights, self.own, strict=True)),
                dict(zip(weights, self.counts.passages.tolist(), strict=False)),
            )
            for term, evidence in gather_evidence(snapshot, self.query, pairs, sought, formed).items():
                weights[term] *= scale * evidence.idf / idfs[term]
        return {term: weights[term] * idfs[term] for term in pairs}

    def in_field(self, field: Field) -> list[Term]:
        """The query's terms in a field of labels."""
        if field is WHOLE_LABELS:
            return list(self.query.term_counts(field))
        return [Term(field.name, term.key) for term in self.wanted.weights if is_single_word(term)]

    @cached_property
    def words(self) -> QueryWords:
        is_word = np.array(list(map(is_single_word, self.wanted.weights)), bool)
        asked = np.array(list(self.wanted.weights.values()))[is_word]
        return QueryWords(
            is_word, list(compress(self.wanted.weights, is_word)), asked, asked * self.passage_idfs[is_word]
        )

    def has_labels(self, field: Field) -> bool:
        """Whether any label of that kind has some of the query."""
        return field in self.label_rows and bool(self.counts.passages[self.label_rows[field]].any())

    def label_part(self, origin: str, field: Field, postings: Postings, shares: Floats) -> Part:
        own, label = {term.key: term for term in self.words.terms}, self.wanted.label
        return Part(
            origin,
            self.in_field(field),
            postings.frequencies,
            postings.numbers,
            shares,
            lambda term: label(own[term.key]),
        )

    def label_ceilings(
        self, field: Field, curve: Curve, weights: Floats, makes_hits: bool = True
    ) -> list[Ceiling]:
        rows = self.label_rows[field]
        weighted = compress(
            zip(self.sought[rows], weights.tolist(), strict=True), self.counts.passages[rows].tolist()
        )
        return [Ceiling(sought, curve, weight, makes_hits) for sought, weight in weighted]
