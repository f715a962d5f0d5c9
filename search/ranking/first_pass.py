"""The first stage: the query's own words and phrases, in whole documents."""

from __future__ import annotations

from collections.abc import Iterable

from phrasedex.models.fields import Field, Term

from ..query.terms import Query
from .formulas import repeat_weight
from .lookup import Lookup
from .matching import WeightedTerms
from .scoresheet import Asked, Scoresheet, Step
from .settings import Ranking, field_weights


def weigh_query(query: Query, ranking: Ranking, fields: Iterable[Field]) -> WeightedTerms:
    weights = {
        term: field_weight * field.weight(term.key) * repeat_weight(count, ranking)
        for field, field_weight in field_weights(ranking, fields).items()
        for term, count in query.term_counts(field).items()
    }
    labels: dict[Term, str] = {}

    def label(term: Term) -> str:
        if not labels:  # most searches never ask
            labels.update(query.labels())
        return labels[term]

    return WeightedTerms(weights, label)


class FirstPass:
    refines = False

    def is_on(self, ranking: Ranking) -> bool:
        return True

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        wanted = weigh_query(query, sheet.ranking, sheet.snapshot.fields)
        lookup = Lookup(sheet.snapshot, query, sheet.ranking)
        sheet.asked = Asked(wanted, lookup.postings(list(wanted.weights)), lookup)
        postings = sheet.snapshot.by_document(sheet.asked.postings)
        return Step([sheet.matcher.match(wanted, sheet.ranking, postings, bursty=True)])
