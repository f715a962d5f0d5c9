"""The commit that is being served, and what is worked out once for it."""

from __future__ import annotations

import threading
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.ledger import FileState, Ledger
from phrasedex.indexer.store.commit import latest_generation
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.results.narrowing import Narrowing
from phrasedex.search.searcher import Searcher

from .._collection_concepts import collection_concepts

_REMEMBERED = 200


class Served:
    def __init__(self, folder: Path) -> None:
        self.snapshot = Snapshot.open(folder)
        self.searcher = Searcher(self.snapshot)
        self._concepts: dict[tuple[int, str | None], dict[str, Any]] = {}

    @cached_property
    def narrowing(self) -> Narrowing:
        return Narrowing(self.snapshot)

    @cached_property
    def files(self) -> dict[str, FileState]:
        """By path, those that indexing found in the sources."""
        return Ledger.latest(self.snapshot.folder).files

    def concepts(self, k: int, word: str | None) -> dict[str, Any]:
        """Of the whole collection, which takes a while to read."""
        if len(self._concepts) > _REMEMBERED:
            self._concepts.clear()
        return self._concepts.get((k, word)) or self._concepts.setdefault(
            (k, word), collection_concepts(self.searcher, None, k, word)
        )


class Latest:
    """Gives the index's newest commit whenever it is called."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.Lock()
        self._version, self._served = self._current_version(), Served(folder)

    def _current_version(self) -> object:
        """An index that was deleted and built again starts its generations afresh, so the time counts too."""
        with suppress(OSError):
            generation = latest_generation(self._folder)
            return generation, (self._folder / f"_MAIN_{generation}.toc").stat().st_mtime_ns
        return None

    def __call__(self) -> Served:
        with self._lock:
            if (version := self._current_version()) != self._version:
                with suppress(PhrasedexError):  # the commit that is open still answers
                    self._version, self._served = version, Served(self._folder)
            return self._served
