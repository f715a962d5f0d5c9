"""The order in which hits are listed: by score or date, with near-duplicates folded and one table's rows thinned."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.fingerprints import shingles
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import document_words
from phrasedex.models.fields import WORDS

from ..ranking.top import top_documents

SORTS = ("score", "date")
_FOLDED_DEPTH = 200  # hits below this are not compared
_SUSPICIOUS, _SAME = (
    0.35,
    0.7,
)  # the share of their fingerprints, and of their shingles, that two documents have in common
# Short texts are often alike by their nature. Words that two files need, and that any other two documents do.
_FEWEST_WORDS_IN_FILES, _FEWEST_WORDS = 12, 40
_FIRST_PAGE, _ROWS_ON_IT = 10, 3


class Listed(NamedTuple):
    numbers: list[int]
    duplicates: dict[int, list[int]]  # by a listed document, those that were folded into it


def order_of(snapshot: Snapshot, totals: Floats, sort: str, documents: Ints | None = None) -> Floats:
    """Values whose greatest is listed first, and which are 0 where `totals` are. `documents` are those of passages."""
    if sort not in SORTS:
        raise PhrasedexError(f"unknown sort {sort!r}; choose from {', '.join(SORTS)}")
    if sort == "score":
        return totals
    dates = snapshot.column("dates") if documents is None else snapshot.column("dates")[documents]
    order: Floats = (totals > 0) * dates + totals / (2 * totals.max(initial=1))
    return order


def _path_of(snapshot: Snapshot, document: int) -> str:
    segment, number = snapshot.locate(document)
    return segment.coded["path"].string(number)


class _Comparer:
    """Says whether two documents are near-duplicates, by the shingles of their words."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._shingles = cache(
            lambda document: np.unique(shingles(document_words(snapshot, np.array([document])).words.keys))
        )

    def suspects(self, documents: Sequence[int]) -> Flags:
        """(documents, documents) which earlier ones each may be a copy of."""
        located = list(map(self._snapshot.locate, documents))
        prints = np.array([segment.fingerprints[number] for segment, number in located])
        lengths = np.array([segment.lengths[WORDS.name][number] for segment, number in located], np.intp)
        is_filled = prints > 0
        same = ((prints[:, None] == prints) & is_filled).sum(axis=2)
        alike = same > _SUSPICIOUS * np.maximum.outer(*[is_filled.sum(axis=1)] * 2)
        suspects: Flags = np.tril(alike & (np.minimum.outer(lengths, lengths) >= _FEWEST_WORDS_IN_FILES), -1)
        return suspects

    def are_copies(self, one: int, other: int) -> bool:
        first, second = self._shingles(one), self._shingles(other)
        paths = {_path_of(self._snapshot, one), _path_of(self._snapshot, other)} - {""}
        if len(paths) < 2 and min(len(first), len(second)) < _FEWEST_WORDS:
            return False
        shared = len(np.intersect1d(first, second, assume_unique=True))
        return shared >= _SAME * (len(first) + len(second) - shared)


def _fold(snapshot: Snapshot, order: Floats, k: int) -> Listed:
    comparer, depth = _Comparer(snapshot), k + _FIRST_PAGE
    while True:
        ranked = list(top_documents(order, depth, snapshot).numbers)
        compared = ranked[:_FOLDED_DEPTH]
        duplicates: dict[int, list[int]] = {}
        folded: set[int] = set()
        for later, earlier in np.argwhere(comparer.suspects(compared)).tolist() if compared else ():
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


def list_documents(snapshot: Snapshot, order: Floats, k: int, folds: bool) -> Listed:
    """A table's further rows come straight after the first page, or fill it if nothing else does."""
    if not folds:
        return Listed(list(top_documents(order, k, snapshot).numbers), {})
    listed = first_page = _fold(snapshot, order, max(k, _FIRST_PAGE))
    while (extra := _crowding_table(snapshot, first_page.numbers[:_FIRST_PAGE])) is not None:
        order = order * ~extra
        first_page = _fold(snapshot, order, _FIRST_PAGE)
    numbers = list(dict.fromkeys([*first_page.numbers, *listed.numbers]))
    return Listed(numbers[:k], first_page.duplicates | listed.duplicates)
