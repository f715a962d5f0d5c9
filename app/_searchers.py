"""A searcher over one index or several, whose postings are read here or on a cluster."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.searcher import Searcher

if TYPE_CHECKING:  # a search on this machine should not pay for importing it
    from phrasedex.indexer.build.cluster import ClusterWorkers


@contextmanager
def cluster_at(scheduler: str | None) -> Iterator[ClusterWorkers | None]:
    if scheduler is None:
        yield None
        return
    from phrasedex.indexer.build.cluster import ClusterWorkers

    cluster = ClusterWorkers(scheduler)
    try:
        yield cluster
    finally:
        cluster.stop(abort=False)


def searcher_of(snapshot: Snapshot, cluster: ClusterWorkers | None) -> Searcher:
    if cluster is None:
        return Searcher(snapshot)
    from phrasedex.indexer.shares import SharedOut

    return Searcher(SharedOut(snapshot, cluster))
