"""The first stage: the query's own words and phrases, in whole documents."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from phrasedex.indexer.store.postings import Postings
from phrasedex.models.fields import FIELDS, PAIRS, Field, Term

from ..query.equivalents import Added
from ..query.rewordings import Pair, Rewordings, query_pairs
from ..query.terms import Query
from .formulas import repeat_weight
from .lookup import Lookup
from .matching import WeightedTerms
from .pair_evidence import gather_evidence, pair_scale
from .scoresheet import Asked, Scoresheet, Step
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


def _weigh_pairs(
    sheet: Scoresheet, query: Query, pairs: Mapping[Term, Pair], wanted: WeightedTerms, postings: Postings
) -> dict[Term, float]:
    """Each pair's weight times its idf. By evidence, `wanted` is changed so that the usual idf gives just that."""
    if not pairs:
        return {}
    terms, weights = list(wanted.weights), wanted.weights
    idfs = dict(zip(terms, sheet.matcher.passages.idf(postings.frequencies).tolist(), strict=True))
    if is_on(sheet.ranking, "pair_evidence"):
        scale = pair_scale(sheet.snapshot.count, query.length)
        for term, evidence in gather_evidence(query, pairs, terms, postings).items():
            weights[term] *= scale * evidence.idf / idfs[term]
    return {term: weights[term] * idfs[term] for term in pairs}


class FirstPass:
    refines = False

    def is_on(self, ranking: Ranking) -> bool:
        return True

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        snapshot, ranking = sheet.snapshot, sheet.ranking
        other = Rewordings(snapshot, sheet.matcher.glossary, query) if has_wordings(ranking) else None
        lookup = Lookup(snapshot, query, ranking, other.same if other else None)
        pairs = query_pairs(query, other is not None) if PAIRS in variant_weights(ranking) else {}
        added = _with_pairs(lookup.added, pairs, query) if other else lookup.added
        wanted = weigh_query(query, ranking, snapshot.fields, added)
        by_passage = lookup.postings(list(wanted.weights))
        worths = _weigh_pairs(sheet, query, pairs, wanted, by_passage)
        sheet.asked = Asked(wanted, by_passage, lookup, worths)
        return Step([sheet.matcher.match(wanted, ranking, snapshot.by_document(by_passage), bursty=True)])
