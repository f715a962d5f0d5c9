"""The commit that is being served, and what is worked out once for it."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

from phrasedex.indexer.ledger import FileState, Ledger
from phrasedex.search.results.narrowing import Narrowing
from phrasedex.search.searcher import Searcher

from .._collection_concepts import collection_concepts
from .._latest import LatestSearcher

_REMEMBERED = 200


class Served:
    def __init__(self, searcher: Searcher) -> None:
        self.searcher, self.snapshot = searcher, searcher.snapshot
        self._answers: dict[bytes, bytes] = {}
        self._concepts: dict[tuple[int, str | None], dict[str, Any]] = {}

    @cached_property
    def narrowing(self) -> Narrowing:
        return Narrowing(self.snapshot)

    @cached_property
    def files(self) -> dict[str, FileState]:
        """By path, those that indexing found in the sources."""
        return {
            path: state
            for folder in self.snapshot.folders
            for path, state in Ledger.latest(folder).files.items()
        }

    def remembered(self, asked: bytes, answer: Callable[[], bytes]) -> bytes:
        """Typing asks again for what it had a moment ago, whenever a letter is taken back."""
        found = self._answers.pop(asked, None) or answer()
        self._answers[asked] = found  # which makes it the latest
        for oldest in list(self._answers)[:-_REMEMBERED]:
            self._answers.pop(oldest, None)
        return found

    def concepts(self, k: int, word: str | None) -> dict[str, Any]:
        """Of the whole collection, which takes a while to read."""
        if len(self._concepts) > _REMEMBERED:
            self._concepts.clear()
        return self._concepts.get((k, word)) or self._concepts.setdefault(
            (k, word), collection_concepts(self.searcher, None, k, word)
        )


class Latest:
    """Gives the index's newest commit whenever it is called."""

    def __init__(self, searcher: LatestSearcher) -> None:
        self._searcher, self._served = searcher, lru_cache(1)(Served)

    def __call__(self) -> Served:
        return self._served(self._searcher())
