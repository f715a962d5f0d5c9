"""A searcher for a long-running server, which follows new commits."""

from __future__ import annotations

import threading
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.commit import latest_generation, toc_path
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.searcher import Searcher

from ._searchers import searcher_of

if TYPE_CHECKING:
    from phrasedex.indexer.build.cluster import ClusterWorkers


def _version_of(folder: Path) -> object:
    """An index that was deleted and built again starts its generations afresh, so the time counts too."""
    with suppress(OSError):
        generation = latest_generation(folder)
        return generation, toc_path(folder, generation or 0).stat().st_mtime_ns
    return None


class LatestSearcher:
    def __init__(self, *folders: Path, cluster: ClusterWorkers | None = None) -> None:
        self._folders, self._cluster, self._lock = folders, cluster, threading.Lock()
        self._version, self._searcher = list(map(_version_of, folders)), self._open()

    def _open(self) -> Searcher:
        return searcher_of(Snapshot.open(*self._folders), self._cluster)

    def __call__(self) -> Searcher:
        with self._lock:
            if (version := list(map(_version_of, self._folders))) != self._version:
                with suppress(PhrasedexError):  # the commit that is open still answers
                    self._version, self._searcher = version, self._open()
            return self._searcher
