"""Running a build's or an experiment's tasks on a Dask cluster. They are the tasks that run locally too."""

from __future__ import annotations

import asyncio
import logging
import os
import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from phrasedex.base.errors import ClusterError, import_extra

from .workers import Result, Workers, in_order

_CONNECT_SECONDS = 5
_WITHOUT_WORKERS_SECONDS = 30
_MAKERS_OF_WORDS = ("Phrasedex", "PyStemmer", "opencc", "rjieba")  # another release may make other words


class ClusterWorkers(Workers):
    def __init__(self, address: str) -> None:
        self._dask = import_extra("distributed", "cluster", "--scheduler")
        self.address = address
        # Dask logs the tracebacks of what we report in one line.
        for logger in ("distributed", "distributed.client", "tornado.application"):
            logging.getLogger(logger).setLevel(logging.CRITICAL)
        try:
            self._client = self._dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, asyncio.TimeoutError) as error:
            raise ClusterError(
                f"no Dask scheduler answers at {address}; start one with `dask scheduler`"
            ) from error
        try:
            self._check_workers()
        except BaseException:
            self._client.close()
            raise
        self.count = sum(self._client.nthreads().values())

    def _check_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except (TimeoutError, asyncio.TimeoutError) as error:
            raise ClusterError(
                f"the scheduler has no workers; start some with `dask worker {self.address}`"
            ) from error
        for package in _MAKERS_OF_WORDS:
            # A function of the standard library, since a worker may lack ours.
            for worker, installed in self._client.run(version, package, on_error="return").items():
                if installed != version(package):
                    raise ClusterError(
                        f"the worker at {worker} does not have {package} {version(package)} installed"
                    )

    def check_visible(self, path: Path) -> None:
        for worker, is_visible in self._client.run(os.path.exists, str(path), on_error="ignore").items():
            if not is_visible:
                raise ClusterError(
                    f"the worker at {worker} cannot see {path}; it must be on storage that all share"
                )

    def run(
        self, tasks: Iterable[Callable[[], Result]], tick: Callable[[], None] = lambda: None
    ) -> Iterator[Result]:
        """Dask runs a lost worker's tasks again, and a task that runs twice writes the same file twice."""
        with self.explaining_losses():
            yield from in_order(
                map(self.submit, tasks), lambda future: self._result(future, tick), self.count
            )

    def addresses(self) -> list[str]:
        """Of the workers that are there now."""
        with self.explaining_losses():
            return sorted(self._client.nthreads())

    @property
    def _is_connected(self) -> bool:
        return bool(self._client.status == "running")

    @contextmanager
    def explaining_losses(self) -> Iterator[None]:
        try:
            yield
        except self._dask.KilledWorker as error:
            raise ClusterError(
                "a task killed every worker that tried it, perhaps for lack of memory"
            ) from error
        except Exception as error:
            # A client that has given up fails in many ways.
            if self._is_connected and not isinstance(
                error, (CancelledError, self._dask.comm.CommClosedError)
            ):
                raise
            raise ClusterError(f"lost the scheduler at {self.address}") from error

    def submit(self, task: Callable[[], Result], worker: str | None = None) -> Future[Result]:
        """A standard future. A timed wait for one of Dask's own cancels a fetch that other threads may share."""
        executor = self._client.get_executor(pure=False, workers=worker)
        # Wrapped, so that Dask does not look inside the task's arguments for tasks of its own.
        future: Future[Result] = executor.submit(_unpickle_and_run, pickle.dumps(task))
        return future

    def withdraw(self, future: Future[Result]) -> None:
        """Its task, if that has not finished. One for a lost worker would wait for ever."""
        if self._is_connected:
            future.cancel()

    def _result(self, future: Future[Result], tick: Callable[[], None]) -> Result:
        last_worker_seen = time.monotonic()
        while not wait([future], 1).done:
            tick()
            if self._client.nthreads():
                last_worker_seen = time.monotonic()
            elif time.monotonic() - last_worker_seen > _WITHOUT_WORKERS_SECONDS:
                raise ClusterError(f"all the workers of {self.address} have gone")
        return future.result()

    def stop(self, abort: bool) -> None:
        self._client.close()


def _unpickle_and_run(task: bytes) -> Any:
    return pickle.loads(task)()
