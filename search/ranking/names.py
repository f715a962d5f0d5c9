"""The stage that finds a document by the words of its file's name and folders, and favours those of its title."""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Floats
from phrasedex.models.fields import NAMES, TITLE

from ..query.terms import Query
from .asked import Asked
from .ceilings import Ceiling, Covering, Saturating
from .formulas import bm25, idf
from .parts import Part
from .scoresheet import Bounded, Scoresheet, Step
from .settings import Ranking

_NAME_B = 0.5
_TITLE_SHARE, _TITLE_B = 0.15, 0.75  # a title's words have counted in the text already
# Of a title of nothing but query words: times their idf, and besides.
_COVERED_WEIGHT, _COVERED_BASE = 1.0, 5.0


def _weights_in_names(asked: Asked) -> Floats:
    """A word weighs by its rarity among names, so that a folder which holds everything counts for nothing."""
    snapshot = asked.matcher.snapshot
    return asked.words.asked * idf(
        asked.counts.passages[asked.label_rows[NAMES]], snapshot.size - snapshot.deleted
    )


def _in_names(sheet: Scoresheet) -> Part:
    found = sheet.label_postings(NAMES)  # filed under each document's first passage
    weights = _weights_in_names(sheet.asked).repeat(found.frequencies)
    sizes = sheet.snapshot.label_sizes(NAMES)[sheet.shortlist.passages[found.numbers]]
    shares = bm25(
        weights,
        np.ones(len(weights)),
        sizes / sheet.matcher.average_label_length(NAMES),
        sheet.ranking.k1,
        _NAME_B,
    )
    return sheet.asked.label_part("query", NAMES, sheet.shortlist.by_document(found), shares)


def _in_titles(sheet: Scoresheet) -> Part:
    found = sheet.shortlist.by_document(sheet.label_postings(TITLE))
    weights = sheet.asked.words.weights.repeat(found.frequencies)
    sizes = sheet.snapshot.lengths(TITLE)[sheet.shortlist.documents[found.numbers]]
    lengths = sizes / sheet.matcher.average_label_length(TITLE)
    shares = bm25(_TITLE_SHARE * weights, found.counts * 1.0, lengths, sheet.ranking.k1, _TITLE_B)
    # A title that has little else than the query's words is likely what the query names.
    covered = found.counts / sizes
    coverage = np.minimum(np.bincount(found.numbers, covered)[found.numbers], 1)
    shares += (_COVERED_WEIGHT * weights + _COVERED_BASE) * covered * coverage
    return sheet.asked.label_part("query", TITLE, found, shares)


class Names(Bounded):
    refines = False

    def is_on(self, ranking: Ranking) -> bool:
        return bool(ranking.name_weight) and ranking.model == "bm25"

    def ceilings(self, asked: Asked, earlier: list[Ceiling]) -> list[Ceiling]:
        matcher, k1, factor = (
            asked.matcher,
            asked.ranking.k1,
            asked.ranking.name_weight * asked.match.emphasis,
        )
        ceilings = earlier.copy()
        if asked.has_labels(NAMES):
            curve = Saturating(
                "passage", NAMES.name, matcher.average_label_length(NAMES), k1, _NAME_B, counts_once=True
            )
            ceilings += asked.label_ceilings(NAMES, curve, factor * _weights_in_names(asked))
        if asked.has_labels(TITLE):
            curve, weights = (
                Saturating("document", TITLE.name, matcher.average_label_length(TITLE), k1, _TITLE_B),
                asked.words.weights,
            )
            ceilings += asked.label_ceilings(TITLE, curve, factor * _TITLE_SHARE * weights)
            ceilings += asked.label_ceilings(
                TITLE, Covering(), factor * (_COVERED_WEIGHT * weights + _COVERED_BASE)
            )
        return ceilings

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        parts = (
            part_of(sheet)
            for field, part_of in ((NAMES, _in_names), (TITLE, _in_titles))
            if sheet.asked.has_labels(field)
        )
        return Step(
            [part.scaled(sheet.ranking.name_weight * sheet.emphasis) for part in parts if len(part.numbers)]
        )
