"""The stage that ranks a document by its best passage, so that a long one does not sink.

A passage is scored by BM25 among passages. A word of its headings or of its document's title counts as one more
occurrence in it. It gains besides from a heading of its own that has the query's words, from a label that is the whole
query, and from query words that stand side by side.

The whole document still counts, since a query's words may lie far apart. A document of one passage is its own
best passage, and keeps its first score.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from phrasedex.base.arrays import Floats, Ints, lengths_of, run_bounds, sum_by_row
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import passage_words
from phrasedex.models.fields import CONTEXT, HEADINGS, PAIRS, WHOLE_LABELS
from phrasedex.models.text.keys import pair_keys

from ..query.terms import Query
from .formulas import bm25, bm25_gain
from .parts import Part, PassageScores
from .proximity import proximity_terms
from .query_words import QueryWords, is_single_word, query_words
from .scoresheet import Scoresheet, Step
from .settings import Ranking, variant_weights

_SCALE = 1.7  # brings a passage's score level with that of a short document that matches as well
_SATURATION = 0.5  # times k1: a passage's second use of a word says less than a document's
_PHRASE_BOOST = 1.5  # pairs and phrases tell more in a passage
_HEADING_WEIGHT, _HEADING_B, _WHOLE_LABEL_WEIGHT = 0.6, 0.75, 1.5
_ADJACENT_POOL = 40  # passages whose words are read


def match_passages(sheet: Scoresheet, k1: float, phrase_boost: float = 1.0) -> Part:
    """BM25 of the query's terms, with passages in place of documents."""
    assert sheet.asked is not None
    (wanted, postings, *_), passages, ranking = sheet.asked, sheet.matcher.passages, sheet.ranking
    boosted = [
        weight * (1 if is_single_word(term) else phrase_boost) for term, weight in wanted.weights.items()
    ]
    weights = (passages.idf(postings.frequencies) * boosted).repeat(postings.frequencies)
    counts = postings.counts + ranking.lead_weight * postings.prominence
    shares = bm25(weights, counts, passages.relative_lengths.take(postings.numbers), k1, ranking.b)
    return Part("passage", list(wanted.weights), postings.frequencies, postings.numbers, shares, wanted.label)


def _context(sheet: Scoresheet, words: QueryWords, k1: float) -> Part:
    """What one more occurrence adds to the share that a word has in the passage already.

    A passage with none of the query's words gets nothing, since it would have nothing to show.
    """
    found, own = words.postings_in(CONTEXT), words.postings
    has_words = np.zeros(sheet.snapshot.passage_bases[-1], bool)
    has_words[own.numbers] = True
    found = found.select(has_words[found.numbers])
    before = own.counts_at(found, len(has_words))
    weights, lengths = (
        words.weights.repeat(found.frequencies),
        sheet.matcher.passages.relative_lengths[found.numbers],
    )
    shares = bm25_gain(weights, before, 1, lengths, k1, sheet.ranking.b)
    return words.part("passage", CONTEXT, found, shares)


def _headings(sheet: Scoresheet, words: QueryWords) -> Part:
    found = words.postings_in(HEADINGS)
    lengths = sheet.matcher.passages.relative_label_lengths(HEADINGS)[found.numbers]
    weights = (_HEADING_WEIGHT * words.weights).repeat(found.frequencies)
    return words.part(
        "passage", HEADINGS, found, bm25(weights, found.counts * 1.0, lengths, sheet.ranking.k1, _HEADING_B)
    )


def _whole_labels(sheet: Scoresheet, words: QueryWords, query: Query) -> Part:
    terms = list(query.term_counts(WHOLE_LABELS))
    found = words.lookup.postings(terms)
    shares = np.full(len(found.numbers), _WHOLE_LABEL_WEIGHT * sum(words.weights.tolist()))
    return Part(
        "passage",
        terms,
        found.frequencies,
        found.numbers,
        shares,
        lambda term: " ".join(query.words.spellings()),
    )


def _adjacent_words(sheet: Scoresheet, words: QueryWords, query: Query, pool: Ints, weight: float) -> Part:
    """Two words weigh the mean of their own weights."""
    wanted, found = proximity_terms(
        passage_words(sheet.snapshot, pool), pool, query, sheet.ranking, {"adjacent": weight}
    )
    by_word = dict(zip((term.key for term in words.terms), words.weights.tolist(), strict=True))
    firsts, seconds = query.words.keys[query.neighbours()], query.words.keys[query.neighbours() + 1]
    pairs = zip(pair_keys(firsts, seconds).tolist(), firsts.tolist(), seconds.tolist(), strict=True)
    means = {pair: (by_word.get(first, 0) + by_word.get(second, 0)) / 2 for pair, first, second in pairs}
    weights = np.array([means[term.key] * each for term, each in wanted.weights.items()]).repeat(
        found.frequencies
    )
    lengths = sheet.matcher.passages.relative_lengths[found.numbers]
    shares = bm25(weights, found.counts * 1.0, lengths, sheet.ranking.k1, sheet.ranking.b)
    return Part("passage", list(wanted.weights), found.frequencies, found.numbers, shares, wanted.label)


def _leading(scores: Floats, count: int) -> Ints:
    """At most `count` of the best. Those tied at the edge are all left out, so that their order does not matter."""
    candidates = scores.nonzero()[0]
    if len(candidates) <= count:
        return candidates
    values = scores[candidates]
    leading: Ints = candidates[values > np.partition(values, -count - 1)[-count - 1]]
    return leading


def best_passages(snapshot: Snapshot, totals: Floats) -> Ints:
    """(documents,) the earliest of each one's highest-scoring passages."""
    best, scored = snapshot.first_passages[:-1].copy(), totals.nonzero()[0]
    if len(scored) and len(totals) > snapshot.size:
        documents, scores = snapshot.passage_documents[scored], totals[scored]
        runs = run_bounds(documents)
        is_top = scores == np.maximum.reduceat(scores, runs[:-1]).repeat(lengths_of(runs))
        best[documents[is_top][::-1]] = scored[is_top][::-1]  # the last assignment stands
    return best


class BestPassage:
    refines = False

    def is_on(self, ranking: Ranking) -> bool:
        return bool(ranking.passage_weight) and ranking.model == "bm25"

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        snapshot, ranking = sheet.snapshot, sheet.ranking
        if CONTEXT not in snapshot.fields or not query.length:  # an index of format 1 has no passages
            return Step()
        words, documents = query_words(sheet), snapshot.passage_documents
        share = ranking.passage_weight * sheet.matcher.passages.share_of_the_rest  # (documents,)
        parts = [
            part.scaled(sheet.emphasis)
            for part in (_headings(sheet, words), _whole_labels(sheet, words, query))
        ]
        if len(documents) > snapshot.size:
            factors, k1 = (_SCALE * sheet.emphasis * share).take(documents), _SATURATION * ranking.k1
            parts += [
                part.scaled(factors)
                for part in (match_passages(sheet, k1, _PHRASE_BOOST), _context(sheet, words, k1))
            ]
        totals = _sum_of(parts, len(documents))
        # Word order is the pairs' business, so a variant without them has no adjacent words either.
        if (weight := variant_weights(ranking).get(PAIRS)) and len(query.neighbours()):
            overall = totals + ((1 - share) * sheet.totals).take(documents)
            pool = _leading(
                overall if sheet.allowed is None else overall * sheet.allowed[documents], _ADJACENT_POOL
            )
            parts.append(_adjacent_words(sheet, words, query, pool, weight).scaled(sheet.emphasis))
            np.add.at(totals, parts[-1].numbers, parts[-1].shares)
        scores = PassageScores(parts, totals, best_passages(snapshot, totals))
        return Step(_of_best_passages(scores, documents), 1 - share, scores)


def _sum_of(parts: Sequence[Part], size: int) -> Floats:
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
