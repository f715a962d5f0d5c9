"""The first stage: the query's own words and phrases, in whole documents."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from phrasedex.models.fields import FIELDS, Field, Term

from ..query.equivalents import Added
from ..query.terms import Query
from .formulas import repeat_weight
from .lookup import Lookup
from .matching import WeightedTerms
from .scoresheet import Asked, Scoresheet, Step
from .settings import Ranking, field_weights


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


class FirstPass:
    refines = False

    def is_on(self, ranking: Ranking) -> bool:
        return True

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        lookup = Lookup(sheet.snapshot, query, sheet.ranking)
        wanted = weigh_query(query, sheet.ranking, sheet.snapshot.fields, lookup.added)
        sheet.asked = Asked(wanted, lookup.postings(list(wanted.weights)), lookup)
        postings = sheet.snapshot.by_document(sheet.asked.postings)
        return Step([sheet.matcher.match(wanted, sheet.ranking, postings, bursty=True)])
