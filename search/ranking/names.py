"""The stage that finds a document by the words of its file's name and folders, and favours those of its title."""

from __future__ import annotations

import numpy as np

from phrasedex.models.fields import NAMES, TITLE

from ..query.terms import Query
from .formulas import bm25, idf
from .parts import Part
from .query_words import QueryWords, query_words
from .scoresheet import Scoresheet, Step
from .settings import Ranking

_NAME_B = 0.5
_TITLE_SHARE, _TITLE_B = 0.15, 0.75  # a title's words have counted in the text already
_COVERED_WEIGHT, _COVERED_BASE = (
    1.0,
    5.0,
)  # of a title of nothing but query words: times their idf, and besides


def _in_names(sheet: Scoresheet, words: QueryWords) -> Part:
    """A word weighs by its rarity among names, so that a folder which holds everything counts for nothing."""
    snapshot = sheet.snapshot
    found = words.postings_in(NAMES)  # filed under each document's first passage
    weights = (words.asked * idf(found.frequencies, snapshot.size - snapshot.deleted)).repeat(
        found.frequencies
    )
    lengths = sheet.matcher.passages.relative_label_lengths(NAMES)[found.numbers]
    shares = bm25(weights, np.ones(len(weights)), lengths, sheet.ranking.k1, _NAME_B)
    return words.part("query", NAMES, snapshot.by_document(found), shares)


def _in_titles(sheet: Scoresheet, words: QueryWords) -> Part:
    found = sheet.snapshot.by_document(words.postings_in(TITLE))
    weights = words.weights.repeat(found.frequencies)
    lengths = sheet.matcher.relative_title_lengths[found.numbers]
    shares = bm25(_TITLE_SHARE * weights, found.counts * 1.0, lengths, sheet.ranking.k1, _TITLE_B)
    # A title that has little else than the query's words is likely what the query names.
    covered = found.counts / sheet.snapshot.lengths(TITLE)[found.numbers]
    coverage = np.bincount(found.numbers, covered)[found.numbers].clip(max=1)
    return words.part(
        "query", TITLE, found, shares + (_COVERED_WEIGHT * weights + _COVERED_BASE) * covered * coverage
    )


class Names:
    refines = False

    def is_on(self, ranking: Ranking) -> bool:
        return bool(ranking.name_weight) and ranking.model == "bm25"

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        if NAMES not in sheet.snapshot.fields:  # an index of format 1
            return Step()
        words, weight = query_words(sheet), sheet.ranking.name_weight * sheet.emphasis
        parts = _in_names(sheet, words), _in_titles(sheet, words)
        return Step([part.scaled(weight) for part in parts if len(part.numbers)])
