"""The stage that ranks a document by its best passage, so that a long one does not sink.

A passage is scored by BM25 among passages. A word of its headings or of its document's title counts as one more
occurrence in it. It gains besides from a heading of its own that has the query's words, from a label that is the whole
query, and from query words that stand side by side.

The whole document still counts, since a query's words may lie far apart. A document of one passage is its own
best passage, and keeps its first score.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from phrasedex.base.arrays import Floats, Ints, sum_by_row
from phrasedex.models.fields import CONTEXT, HEADINGS, PAIRS, WHOLE_LABELS, WORDS
from phrasedex.models.text.keys import joined_key

from ..query.terms import Query
from .asked import Asked, is_single_word
from .ceilings import Ceiling, Saturating
from .formulas import bm25, bm25_gain
from .parts import Part, PassageScores
from .proximity import proximity_terms
from .scoresheet import Bounded, Scoresheet, Step
from .settings import Ranking, variant_weights
from .shortlist import Shortlist

_SCALE = 1.7  # brings a passage's score level with that of a short document that matches as well
_SATURATION = 0.5  # times k1: a passage's second use of a word says less than a document's
_PHRASE_BOOST = 1.5  # pairs and phrases tell more in a passage
_HEADING_WEIGHT, _HEADING_B, _WHOLE_LABEL_WEIGHT = 0.6, 0.75, 1.5
_ADJACENT_POOL = 40  # passages whose words are read


def _weights_in_passages(asked: Asked, phrase_boost: float) -> Floats:
    weights = asked.wanted.weights.items()
    boosted: Floats = asked.passage_idfs * [
        weight * (1 if is_single_word(term) else phrase_boost) for term, weight in weights
    ]
    return boosted


def _whole_label_weights(asked: Asked) -> Floats:
    rows = asked.label_rows[WHOLE_LABELS]
    return np.full(rows.stop - rows.start, _WHOLE_LABEL_WEIGHT * sum(asked.words.weights.tolist()))


def _relative_lengths(sheet: Scoresheet, places: Ints) -> Floats:
    return sheet.matcher.relative_passage_lengths(sheet.shortlist.passages.take(places))


def match_passages(sheet: Scoresheet, k1: float, phrase_boost: float = 1.0) -> Part:
    """BM25 of the query's terms, with passages in place of documents."""
    wanted, postings, ranking = sheet.asked.wanted, sheet.own_postings, sheet.ranking
    weights = _weights_in_passages(sheet.asked, phrase_boost).repeat(postings.frequencies)
    counts = postings.counts + ranking.lead_weight * postings.prominence
    shares = bm25(weights, counts, _relative_lengths(sheet, postings.numbers), k1, ranking.b)
    return Part("passage", list(wanted.weights), postings.frequencies, postings.numbers, shares, wanted.label)


def _context(sheet: Scoresheet, k1: float) -> Part:
    """What one more occurrence adds to the share that a word has in the passage already.

    A passage with none of the query's words gets nothing, since it would have nothing to show.
    """
    words, found = sheet.asked.words, sheet.label_postings(CONTEXT)
    own, has_words = sheet.own_postings.of_terms(words.is_word), np.zeros(len(sheet.shortlist.passages), bool)
    has_words[own.numbers] = True
    found = found.select(has_words[found.numbers])
    before, lengths = own.counts_at(found, len(has_words)), _relative_lengths(sheet, found.numbers)
    shares = bm25_gain(words.weights.repeat(found.frequencies), before, 1, lengths, k1, sheet.ranking.b)
    return sheet.asked.label_part("passage", CONTEXT, found, shares)


def _headings(sheet: Scoresheet) -> Part:
    found = sheet.label_postings(HEADINGS)
    sizes = sheet.snapshot.label_sizes(HEADINGS)[sheet.shortlist.passages[found.numbers]]
    weights = (_HEADING_WEIGHT * sheet.asked.words.weights).repeat(found.frequencies)
    lengths = sizes / sheet.matcher.average_label_length(HEADINGS)
    shares = bm25(weights, found.counts * 1.0, lengths, sheet.ranking.k1, _HEADING_B)
    return sheet.asked.label_part("passage", HEADINGS, found, shares)


def _whole_labels(sheet: Scoresheet) -> Part:
    found, asked, words = sheet.label_postings(WHOLE_LABELS), sheet.asked, sheet.asked.query.words
    shares, terms = _whole_label_weights(asked).repeat(found.frequencies), asked.in_field(WHOLE_LABELS)
    return Part(
        "passage", terms, found.frequencies, found.numbers, shares, lambda term: " ".join(words.spellings())
    )


def _adjacent_words(sheet: Scoresheet, query: Query, pool: Ints, weight: float) -> Part:
    """Two words weigh the mean of their own weights."""
    text, words = sheet.words_of_passages(pool), sheet.asked.words
    wanted, found = proximity_terms(text, pool, query, sheet.ranking, {"adjacent": weight})
    by_word = dict(zip((term.key for term in words.terms), words.weights.tolist(), strict=True))
    keys = query.words.keys.tolist()
    neighbours = (keys[first : first + 2] for first in query.neighbours().tolist())
    means = {joined_key(pair): (by_word.get(pair[0], 0) + by_word.get(pair[1], 0)) / 2 for pair in neighbours}
    weights = np.array([means[term.key] * each for term, each in wanted.weights.items()]).repeat(
        found.frequencies
    )
    shares = bm25(
        weights,
        found.counts * 1.0,
        _relative_lengths(sheet, found.numbers),
        sheet.ranking.k1,
        sheet.ranking.b,
    )
    return Part("passage", list(wanted.weights), found.frequencies, found.numbers, shares, wanted.label)


def _leading(sheet: Scoresheet, scores: Floats, count: int) -> Ints:
    """At most `count` of the best. Those tied at the edge are all left out, so that their order does not matter."""
    edge = np.partition(scores, -count - 1)[-count - 1] if len(scores) > count else 0
    sheet.check_above_ceiling(count + 1, edge)
    return (scores > edge).nonzero()[0]


def best_passages(shortlist: Shortlist, totals: Floats) -> Ints:
    """(documents,) the earliest of each one's highest-scoring passages."""
    firsts = shortlist.first_passages[:-1]
    if shortlist.is_flat:
        return firsts
    tops = (totals == np.maximum.reduceat(totals, firsts).repeat(shortlist.passage_counts)).nonzero()[0]
    best: Ints = tops[tops.searchsorted(firsts)]
    return best


class BestPassage(Bounded):
    refines, pool = False, _ADJACENT_POOL + 1

    def is_on(self, ranking: Ranking) -> bool:
        return bool(ranking.passage_weight) and ranking.model == "bm25"

    def _applies(self, asked: Asked) -> bool:
        return CONTEXT in asked.matcher.snapshot.fields and asked.query.length > 0  # format 1 has no passages

    def ceilings(self, asked: Asked, earlier: list[Ceiling]) -> list[Ceiling]:
        """They let each term have the passage that suits it best."""
        if not self._applies(asked):
            return earlier
        matcher, ranking, emphasis, ceilings = asked.matcher, asked.ranking, asked.match.emphasis, earlier
        if isinstance(asked.match.curve, Saturating) and not matcher.snapshot.is_flat:
            whole = replace(asked.match.curve, passage_weight=ranking.passage_weight)
            ceilings = [
                each._replace(curve=whole) if each.curve is asked.match.curve else each for each in earlier
            ]
            curve = replace(
                whole, unit="passage", average=matcher.average_passage_length, k1=_SATURATION * ranking.k1
            )
            weights = (_SCALE * emphasis * _weights_in_passages(asked, _PHRASE_BOOST)).tolist()
            ceilings += [
                Ceiling(each, curve, weight) for each, weight in zip(asked.own, weights, strict=True)
            ]
            if asked.has_labels(CONTEXT):
                once = replace(curve, counts_once=True)
                ceilings += asked.label_ceilings(
                    CONTEXT, once, _SCALE * emphasis * asked.words.weights, makes_hits=False
                )
        if asked.has_labels(HEADINGS):
            curve = Saturating(
                "passage", HEADINGS.name, matcher.average_label_length(HEADINGS), ranking.k1, _HEADING_B
            )
            ceilings = ceilings + asked.label_ceilings(
                HEADINGS, curve, emphasis * _HEADING_WEIGHT * asked.words.weights
            )
        if asked.has_labels(WHOLE_LABELS):
            level = Saturating("passage", WORDS.name, average=1, k1=0, b=0)
            ceilings = ceilings + asked.label_ceilings(
                WHOLE_LABELS, level, emphasis * _whole_label_weights(asked)
            )
        return ceilings

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        asked, ranking, shortlist = sheet.asked, sheet.ranking, sheet.shortlist
        if not self._applies(asked):
            return Step()
        documents, share = (
            shortlist.passage_documents,
            ranking.passage_weight * (1 - 1 / shortlist.passage_counts),
        )
        labels = ((HEADINGS, _headings), (WHOLE_LABELS, _whole_labels))
        parts = [
            part_of(sheet).scaled(sheet.emphasis) for field, part_of in labels if asked.has_labels(field)
        ]
        if not shortlist.is_flat:
            factors, k1 = (_SCALE * sheet.emphasis * share).take(documents), _SATURATION * ranking.k1
            parts.append(match_passages(sheet, k1, _PHRASE_BOOST).scaled(factors))
            if asked.has_labels(CONTEXT):
                parts.append(_context(sheet, k1).scaled(factors))
        totals = _sum_of(parts, len(documents))
        # Word order is the pairs' business, so a variant without them has no adjacent words either.
        if (weight := variant_weights(ranking).get(PAIRS)) and len(query.neighbours()):
            pool = _leading(sheet, totals + ((1 - share) * sheet.totals).take(documents), _ADJACENT_POOL)
            parts.append(_adjacent_words(sheet, query, pool, weight).scaled(sheet.emphasis))
            np.add.at(totals, parts[-1].numbers, parts[-1].shares)
        scores = PassageScores(parts, totals, best_passages(shortlist, totals))
        if shortlist.is_flat:
            return Step(parts, passages=scores)
        return Step(_of_best_passages(scores, documents), 1 - share, scores)


def _sum_of(parts: Sequence[Part], size: int) -> Floats:
    if not parts:
        return np.zeros(size)
    return sum_by_row(
        np.concatenate([part.numbers for part in parts]),
        np.concatenate([part.shares for part in parts]),
        size,
    )


def _of_best_passages(scores: PassageScores, documents: Ints) -> list[Part]:
    """The parts by document: each has the shares of its best passage."""
    is_best = np.zeros(len(documents), bool)
    is_best[scores.best] = True
    parts = (part.select(is_best.take(part.numbers)) for part in scores.parts if len(part.numbers))
    return [part._replace(numbers=documents.take(part.numbers)) for part in parts]
