"""Terms to add to a query, from the forward index of its best documents.

- `thesaurus`, Zhai's set-up: the words and phrases that several of the documents share. CLARIT's formula is
  not published; ours is the number of those documents, times a log of the count, times idf.
- `rm3`, Lavrenko and Croft's relevance model mixed with the query, with Anserini's defaults.
- `focused`: many words, from documents weighted steeply by score, so that a clear winner decides.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints, lengths_of
from phrasedex.indexer.store.snapshot import Passages, Term

from .bags import Bags
from .matcher import Scorer, burstiness
from .settings import Ranking, field_weights

_FOCUS = 6
_COMMON_SHARE = 0.1  # RM3 leaves out words that more of the collection's documents hold


class Sample(NamedTuple):
    """The best documents so far."""

    documents: Ints
    scores: Floats
    text: Passages


class Expansion(NamedTuple):
    weights: dict[Term, float]
    words: dict[Term, tuple[int, ...]]  # the keys of each phrase's words, for showing it


def _strongest(bags: Bags, strengths: Floats, count: int, mass: float = 1.0) -> Expansion:
    chosen = np.argsort(-strengths, kind="stable")[: min(count, np.count_nonzero(strengths > 0))]
    terms = [(bags.field, key) for key in bags.keys[chosen].tolist()]
    weights = dict(
        zip(terms, (strengths[chosen] * (mass / (strengths[chosen].sum() or 1))).tolist(), strict=True)
    )
    words = {} if bags.field == "wd" else dict(zip(terms, map(bags.word_keys, chosen.tolist()), strict=True))
    return Expansion(weights, words)


def characteristic_terms(scorer: Scorer, text: Passages, ranking: Ranking, count: int) -> Expansion:
    """Of each field, the terms that the documents share and the collection does not. Also serves one document."""
    expansion = Expansion({}, {})
    for field, weight in field_weights(ranking).items():
        bags = Bags.of(text, field)
        holders = bags.by_term()
        strengths = holders * np.log1p(bags.by_term(bags.counts)) * (holders >= min(2, len(text.bounds) - 1))
        if field == "wd":
            frequencies = scorer.snapshot.word_statistics(bags.keys)[0]
        else:  # phrases are looked up one by one, so only the likely ones are
            frequencies, likely = (
                np.zeros(len(bags.keys), np.intp),
                np.argsort(-strengths, kind="stable")[: 10 * count],
            )
            frequencies[likely] = scorer.snapshot.postings(
                [(field, key) for key in bags.keys[likely].tolist()]
            ).frequencies
        # A term that no other document holds can find nothing new.
        chosen = _strongest(
            bags, strengths * scorer.idf(frequencies) * (frequencies > holders), count, weight
        )
        expansion.weights.update(chosen.weights)
        expansion.words.update(chosen.words)
    return expansion


def _thesaurus(scorer: Scorer, sample: Sample, ranking: Ranking, count: int) -> Expansion:
    return characteristic_terms(scorer, sample.text, ranking, count)


def _relevance_model(scorer: Scorer, sample: Sample, ranking: Ranking, count: int) -> Expansion:
    bags = Bags.of(sample.text, "wd")
    probabilities = bags.by_term(
        bags.counts * (sample.scores / lengths_of(sample.text.bounds).clip(1))[bags.documents]
    )
    common = max(_COMMON_SHARE * scorer.snapshot.count, len(sample.documents))
    return _strongest(bags, probabilities * (scorer.snapshot.word_statistics(bags.keys)[0] <= common), count)


def _focused(scorer: Scorer, sample: Sample, ranking: Ranking, count: int) -> Expansion:
    bags = Bags.of(sample.text, "wd")
    saturated = bags.counts / (
        bags.counts + scorer.half_points(ranking.k1, 1.0)[sample.documents][bags.documents]
    )
    strengths = bags.by_term(saturated * ((sample.scores / sample.scores[0]) ** _FOCUS)[bags.documents])
    frequencies, uses = scorer.snapshot.word_statistics(bags.keys)
    strengths *= np.sqrt(scorer.idf(frequencies)) * burstiness(frequencies, uses, ranking.burstiness)
    return _strongest(bags, strengths * (frequencies > 1), count)


class Method(NamedTuple):
    expand: Callable[[Scorer, Sample, Ranking, int], Expansion]
    terms: int
    weight: Callable[[int], float]  # its share of the score, by the query's length in words


METHODS = {
    "thesaurus": Method(_thesaurus, terms=30, weight=lambda words: 0.5),
    "rm3": Method(_relevance_model, terms=10, weight=lambda words: 0.5),
    # A long query has said most of what feedback could add.
    "focused": Method(_focused, terms=100, weight=lambda words: 0.7 / (1 + words / 100)),
}
