"""The order in which hits are listed: by score or date, with near-duplicates folded and one table's rows thinned."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.fingerprints import shingles
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import document_words
from phrasedex.models.fields import WORDS

from ..ranking.scoresheet import Scoresheet

SORTS = ("score", "date")
_FOLDED_DEPTH = 200  # hits below this are not compared
# The share of their fingerprints, and of their shingles, that two documents have in common.
_SUSPICIOUS, _SAME = 0.35, 0.7
# Short texts are often alike by their nature. Words that two files need, and that any other two documents do.
_FEWEST_WORDS_IN_FILES, _FEWEST_WORDS = 12, 40
_FIRST_PAGE, _ROWS_ON_IT = 10, 3


class Listed(NamedTuple):
    numbers: list[int]
    duplicates: dict[int, list[int]]  # by a listed document, those that were folded into it


def check_sort(sort: str) -> None:
    if sort not in SORTS:
        raise PhrasedexError(f"unknown sort {sort!r}; choose from {', '.join(SORTS)}")


def order_of(snapshot: Snapshot, totals: Floats, sort: str, documents: Ints) -> Floats:
    """Values whose greatest is listed first, and which are 0 where `totals` are. `documents` has each total's."""
    if sort == "score":
        return totals
    dates = snapshot.column("dates")[documents]
    order: Floats = (totals > 0) * dates + totals / (2 * totals.max(initial=1))
    return order


def _path_of(snapshot: Snapshot, document: int) -> str:
    segment, number = snapshot.locate(document)
    return segment.coded["path"].string(number)


def _suspects(snapshot: Snapshot, documents: Sequence[int]) -> list[list[int]]:
    """The places of each document and an earlier one that it may be a copy of, by their fingerprints."""
    prints = np.array([segment.fingerprint(number) for segment, number in map(snapshot.locate, documents)])
    lengths, is_filled = snapshot.lengths(WORDS).take(documents), prints > 0
    same = ((prints[:, None] == prints) & is_filled).sum(axis=2, dtype=np.uint8)
    filled = is_filled.sum(axis=1)
    later, earlier = (same > _SUSPICIOUS * np.maximum.outer(filled, filled)).nonzero()
    is_suspect = (earlier < later) & (np.minimum(lengths[earlier], lengths[later]) >= _FEWEST_WORDS_IN_FILES)
    return list(np.column_stack([later, earlier])[is_suspect].tolist())


class _Comparer:
    """Says whether two documents are near-duplicates, by the shingles of their words."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._shingles: dict[int, set[int]] = {}

    def read(self, documents: set[int]) -> None:
        """Several at once take little longer than one."""
        if new := sorted(documents - self._shingles.keys()):
            text = document_words(self._snapshot, np.array(new))
            found = shingles(text.words.keys).tolist()
            for document, (start, end) in zip(new, pairwise(text.bounds.tolist()), strict=True):
                self._shingles[document] = set(found[start : end - 1])

    def are_copies(self, one: int, other: int) -> bool:
        self.read({one, other})
        first, second = self._shingles[one], self._shingles[other]
        if min(len(first), len(second)) < _FEWEST_WORDS:
            paths = {_path_of(self._snapshot, one), _path_of(self._snapshot, other)} - {""}
            if len(paths) < 2:
                return False
        shared = len(first & second)
        return shared >= _SAME * (len(first) + len(second) - shared)


def _best_documents(sheet: Scoresheet, order: Floats, k: int) -> list[int]:
    return list(sheet.shortlist.documents[sheet.best(k, order)].tolist())


def listed_depth(k: int, folds: bool) -> int:
    """How many of the best documents are looked at to list `k`, unless many are folded."""
    if not folds:
        return k
    return k + _FOLDED_DEPTH if k >= _FOLDED_DEPTH else max(k, _FIRST_PAGE) + _FIRST_PAGE


def _fold(sheet: Scoresheet, order: Floats, k: int) -> Listed:
    comparer, depth = _Comparer(sheet.snapshot), listed_depth(k, folds=True)
    while True:
        ranked = _best_documents(sheet, order, depth)
        compared = ranked[:_FOLDED_DEPTH]
        duplicates: dict[int, list[int]] = {}
        folded: set[int] = set()
        suspects = _suspects(sheet.snapshot, compared) if compared else []
        comparer.read({compared[place] for pair in suspects for place in pair})
        for later, earlier in suspects:
            kept, copy = compared[earlier], compared[later]
            if folded.isdisjoint((kept, copy)) and comparer.are_copies(kept, copy):
                duplicates.setdefault(kept, []).append(copy)
                folded.add(copy)
        numbers = [document for document in ranked if document not in folded]
        if len(ranked) < depth or len(numbers) >= k + _FIRST_PAGE // 2:
            return Listed(numbers[:k], duplicates)
        depth *= 3


def _crowding_table(snapshot: Snapshot, documents: Sequence[int]) -> Flags | None:
    """(documents,) the rows beyond its first few, of the first table that has too many among these."""
    rows_by_path: dict[str, list[int]] = {}
    for document in documents:
        segment, number = snapshot.locate(document)
        if segment.numbers["rows"][number]:
            rows = rows_by_path.setdefault(path := _path_of(snapshot, document), [])
            if len(rows) == _ROWS_ON_IT:
                extra = snapshot.where("path", path.__eq__) & (snapshot.column("rows") > 0)
                extra[rows] = False
                return extra
            rows.append(document)
    return None


def list_documents(sheet: Scoresheet, order: Floats, k: int, folds: bool) -> Listed:
    """A table's further rows come straight after the first page, or fill it if nothing else does."""
    if not folds:
        return Listed(_best_documents(sheet, order, k), {})
    listed = first_page = _fold(sheet, order, max(k, _FIRST_PAGE))
    while (extra := _crowding_table(sheet.snapshot, first_page.numbers[:_FIRST_PAGE])) is not None:
        order = order * ~extra[sheet.shortlist.documents]
        first_page = _fold(sheet, order, _FIRST_PAGE)
    numbers = list(dict.fromkeys([*first_page.numbers, *listed.numbers]))
    return Listed(numbers[:k], first_page.duplicates | listed.duplicates)
