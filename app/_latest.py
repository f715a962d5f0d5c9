"""A searcher for a long-running server, which follows new commits."""

from __future__ import annotations

import threading
from contextlib import suppress
from pathlib import Path

from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.commit import latest_generation
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.searcher import Searcher


class LatestSearcher:
    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.Lock()
        self._version, self._searcher = self._current_version(), Searcher(Snapshot.open(folder))

    def _current_version(self) -> object:
        """An index that was deleted and built again starts its generations afresh, so the time counts too."""
        with suppress(OSError):
            generation = latest_generation(self._folder)
            return generation, (self._folder / f"_MAIN_{generation}.toc").stat().st_mtime_ns
        return None

    def __call__(self) -> Searcher:
        with self._lock:
            if (version := self._current_version()) != self._version:
                with suppress(PhrasedexError):  # the commit that is open still answers
                    self._version, self._searcher = version, Searcher(Snapshot.open(self._folder))
            return self._searcher
