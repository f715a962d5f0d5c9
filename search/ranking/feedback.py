"""Terms to add to a query, from the forward index of its best documents.

- `thesaurus`, Zhai's set-up: the words and phrases that several of the documents share. CLARIT's formula is
  not published; ours is the number of those documents, times a log of the count, times idf.
- `rm3`, Lavrenko and Croft's relevance model mixed with the query, with Anserini's defaults.
- `focused`: many words, from documents weighted steeply by score, so that a clear winner decides.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints, lengths_of
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import StoredWords
from phrasedex.indexer.store.term_lists import Sought
from phrasedex.models.fields import FIELDS, WORDS, Term

from ..query.terms import Query
from .bags import Bags
from .formulas import burstiness
from .likeness import Likeness
from .list_counts import count_lists
from .matching import Matcher, WeightedTerms
from .scoresheet import Scoresheet, Step
from .settings import Ranking, variant_weights

_FOCUS = 6
_LEAST_TRUST = 0.01  # which moves hardly a hit, but lists related documents after the rest
_COMMON_SHARE = 0.1  # RM3 leaves out words that more of the collection's documents hold


class Sample(NamedTuple):
    """The best documents so far."""

    documents: Ints
    scores: Floats
    text: StoredWords


def _strongest(bags: Bags, strengths: Floats, count: int, mass: float = 1.0) -> dict[Term, float]:
    chosen = np.argsort(-strengths, kind="stable")[: min(count, np.count_nonzero(strengths > 0))]
    weights = strengths[chosen] * (mass / (strengths[chosen].sum() or 1))
    terms = (Term(bags.field.name, key) for key in bags.keys[chosen].tolist())
    return dict(zip(terms, weights.tolist(), strict=True))


def labeller(snapshot: Snapshot, text: StoredWords) -> Callable[[Term], str]:
    """Spells the terms of some documents in the index's own words."""
    found = cache(lambda field: field.find(text.words))

    def label(term: Term) -> str:
        field, keys = FIELDS[term.field], [term.key]
        if field.joiner:
            nth = int((found(field).keys == np.uint64(term.key)).argmax())
            keys = text.words.keys[list(field.positions(found(field), nth))].tolist()
        return " ".join(filter(None, map(snapshot.lexicon.spelling, keys)))

    return label


def characteristic_terms(
    matcher: Matcher, text: StoredWords, ranking: Ranking, count: int
) -> dict[Term, float]:
    """Of each field, the terms that the documents share and the collection does not. Also serves one document."""
    weights: dict[Term, float] = {}
    for field, weight in variant_weights(ranking).items():
        bags = Bags.of(text, field)
        holders = bags.holders()
        strengths = holders * np.log1p(bags.by_term(bags.counts)) * (holders >= min(2, len(text.bounds) - 1))
        if field.storage == "listed":
            frequencies = matcher.snapshot.lexicon.statistics(bags.keys).documents
        else:  # phrases are looked up one by one, so only the likely ones are
            likely = np.argsort(-strengths, kind="stable")[: 10 * count]
            frequencies = np.zeros(len(bags.keys), np.intp)
            terms = [Term(field.name, key) for key in bags.keys[likely].tolist()]
            frequencies[likely] = count_lists(matcher.snapshot, [Sought((term,)) for term in terms]).documents
        # A term that no other document holds can find nothing new.
        weights |= _strongest(
            bags, strengths * matcher.idf(frequencies) * (frequencies > holders), count, weight
        )
    return weights


def _thesaurus(matcher: Matcher, sample: Sample, ranking: Ranking, count: int) -> dict[Term, float]:
    return characteristic_terms(matcher, sample.text, ranking, count)


def _relevance_model(matcher: Matcher, sample: Sample, ranking: Ranking, count: int) -> dict[Term, float]:
    bags = Bags.of(sample.text, WORDS)
    by_occurrence = sample.scores / lengths_of(sample.text.bounds).clip(1)  # (documents,)
    probabilities = bags.by_term(bags.counts * by_occurrence[bags.documents])
    common = max(_COMMON_SHARE * matcher.snapshot.count, len(sample.documents))
    is_rare = matcher.snapshot.lexicon.statistics(bags.keys).documents <= common
    return _strongest(bags, probabilities * is_rare, count)


def _focused(matcher: Matcher, sample: Sample, ranking: Ranking, count: int) -> dict[Term, float]:
    bags = Bags.of(sample.text, WORDS)
    lengths = (lengths_of(sample.text.bounds) / matcher.average_length)[bags.documents]
    saturated = bags.counts / (bags.counts + ranking.k1 * lengths)
    strengths = bags.by_term(saturated * ((sample.scores / sample.scores[0]) ** _FOCUS)[bags.documents])
    frequencies, uses = matcher.snapshot.lexicon.statistics(bags.keys)
    strengths *= np.sqrt(matcher.idf(frequencies)) * burstiness(frequencies, uses, ranking.burstiness)
    return _strongest(bags, strengths * (frequencies > 1), count)


class Method(NamedTuple):
    expand: Callable[[Matcher, Sample, Ranking, int], dict[Term, float]]
    terms: int
    weight: Callable[[int], float]  # its share of the score, by the query's length in words
    is_levelled: bool = False  # its best document scores as the query's best does


METHODS = {
    "thesaurus": Method(_thesaurus, terms=30, weight=lambda words: 0.5),
    "rm3": Method(_relevance_model, terms=10, weight=lambda words: 0.5),
    # A long query has said most of what feedback could add.
    "focused": Method(_focused, terms=100, weight=lambda words: 0.7 / (1 + words / 100), is_levelled=True),
}


class Feedback:
    refines = True

    def is_on(self, ranking: Ranking) -> bool:
        return ranking.feedback != "none"

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        ranking, snapshot, method = sheet.ranking, sheet.snapshot, METHODS[sheet.ranking.feedback]
        share = ranking.feedback_weight
        if share is None:
            share = max(sheet.trust, _LEAST_TRUST) * method.weight(query.length)
        places = sheet.best(ranking.feedback_documents)
        sample = Sample(sheet.shortlist.documents[places], sheet.totals[places], sheet.words_of(places))
        weights = method.expand(sheet.matcher, sample, ranking, ranking.feedback_terms or method.terms)
        added = Likeness(
            sheet.matcher, WeightedTerms(weights, labeller(snapshot, sample.text), "feedback"), ranking
        )
        if not added.has_matches:
            return Step()
        if method.is_levelled:
            scale = sample.scores[0] / added.highest(np.sort(sample.documents))
        else:  # its terms weigh as much together as the query's words do
            scale = 1 if ranking.model == "cosine" else query.length * sheet.emphasis
        ceiling = sheet.widen(1 - share, added.scaled_ceilings(share * scale))
        return Step([added.part(sheet.shortlist).scaled(share * scale)], kept=1 - share, ceiling=ceiling)
