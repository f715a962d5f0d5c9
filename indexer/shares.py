"""An index whose postings are read by the workers of a cluster, each in its own share of the segments.

The client maps all the segments too, but reads only their small columns and the few documents that lead.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Future, wait
from contextlib import ExitStack
from functools import partial
from hashlib import blake2b
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import bounds_of
from phrasedex.base.errors import ClusterError
from phrasedex.models.languages import main_language

from .build.cluster import ClusterWorkers
from .store.segment import Segment
from .store.segment_set import Result, SegmentSet, Span
from .store.snapshot import Snapshot

_POLL_SECONDS, _ANSWER_SECONDS = 0.25, 120
_MOST_OPEN = 16  # shares in one worker, which may have taken over some, and serve several clients


class _Share(NamedTuple):
    """All that a worker needs in order to open one."""

    paths: list[Path]
    deletions: Sequence[Collection[int]]
    languages: list[str]  # those of the whole index, in its order

    def name(self) -> bytes:
        return blake2b(
            repr((self.paths, list(map(sorted, self.deletions)), self.languages)).encode()
        ).digest()

    def open(self) -> SegmentSet:
        if gone := next((path for path in self.paths if not path.exists()), None):
            raise ClusterError(
                f"a worker cannot see {gone}; the index has changed, or is not on storage that all share"
            )
        segments = SegmentSet(list(map(Segment, self.paths)), self.deletions)
        segments.languages = list(map(main_language, self.languages))
        return segments


class _NotOpen:
    """A worker's answer when it must be sent the share itself."""


_open: dict[bytes, SegmentSet] = {}


def _run_on_share(
    name: bytes, share: _Share | None, task: Callable[[SegmentSet], Result]
) -> Result | _NotOpen:
    segments = _open.pop(name, None) or (share and share.open())
    if not segments:
        return _NotOpen()
    _open[name] = segments  # which makes it the latest
    for oldest in list(_open)[:-_MOST_OPEN]:
        _open.pop(oldest, None)
    return task(segments)


class SharedOut(Snapshot):
    """A lost worker's share goes to another. A task gives every share's result or an error, and never some of them."""

    def __init__(self, snapshot: Snapshot, cluster: ClusterWorkers) -> None:
        super().__init__(snapshot.members)
        for folder in self.folders:
            cluster.check_visible(folder.absolute())
        self._cluster, workers = cluster, self._workers(cluster)
        edges = _even_edges([each.path.stat().st_size for each in self.segments], len(workers))
        codes = [language.stored_code for language in self.languages]
        self._shares = [
            _Share(
                [each.path.absolute() for each in self.segments[first:end]], self.deletions[first:end], codes
            )
            for first, end in pairwise(edges)
        ]
        self._names, self.keepers = [share.name() for share in self._shares], workers[: len(self._shares)]
        self.spans = [
            Span(
                slice(self.bases[first], self.bases[end]),
                slice(self.passage_bases[first], self.passage_bases[end]),
            )
            for first, end in pairwise(edges)
        ]

    @staticmethod
    def _workers(cluster: ClusterWorkers) -> list[str]:
        if not (workers := cluster.addresses()):
            raise ClusterError(f"all the workers of {cluster.address} have gone")
        return workers

    def spread(self, task_for: Callable[[Span], Callable[[SegmentSet], Result]]) -> list[Result]:
        tasks = list(map(task_for, self.spans))
        with self._cluster.explaining_losses(), ExitStack() as cleanup:
            sent = [self._send(nth, task, cleanup) for nth, task in enumerate(tasks)]
            return [self._answer(nth, task, cleanup, *sent[nth]) for nth, task in enumerate(tasks)]

    def _send(
        self, nth: int, task: Callable[[SegmentSet], Result], cleanup: ExitStack, with_share: bool = False
    ) -> tuple[str, Future[Result | _NotOpen]]:
        """The worker that was asked, and the future of its answer."""
        keeper, share = self.keepers[nth], self._shares[nth] if with_share else None
        future = self._cluster.submit(partial(_run_on_share, self._names[nth], share, task), keeper)
        cleanup.callback(self._cluster.withdraw, future)
        return keeper, future

    def _answer(
        self,
        nth: int,
        task: Callable[[SegmentSet], Result],
        cleanup: ExitStack,
        keeper: str,
        future: Future[Result | _NotOpen],
    ) -> Result:
        deadline = time.monotonic() + _ANSWER_SECONDS
        while time.monotonic() < deadline:
            if wait([future], _POLL_SECONDS).done:
                if not isinstance(answer := future.result(), _NotOpen):
                    return answer
                keeper, future = self._send(nth, task, cleanup, with_share=True)
            elif keeper not in (workers := self._workers(self._cluster)):
                if self.keepers[nth] not in workers:
                    self.keepers[nth] = min(workers, key=self.keepers.count)
                keeper, future = self._send(nth, task, cleanup, with_share=True)
        raise ClusterError(f"the worker at {keeper} has not answered for {_ANSWER_SECONDS} s")


def _even_edges(sizes: list[int], count: int) -> list[int]:
    """Bounds that cut some sizes into at most `count` runs with about equal totals."""
    totals = bounds_of(sizes)
    middles = (totals[1:] + totals[:-1]) / 2
    inner = middles.searchsorted(np.linspace(0, totals[-1], count + 1)[1:-1]).tolist()
    return sorted({0, *inner, len(sizes)}) if sizes else [0, 0]
