"""Starting the workers that were asked for: this process, a pool of others, or a cluster."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from itertools import chain, islice

from phrasedex.base.allocator import keep_freed_memory
from phrasedex.base.callers import is_callers_own
from phrasedex.base.cores import available_cores
from phrasedex.base.errors import PhrasedexError

from .workers import Result, Workers, in_order

_TICK_SECONDS = 0.2
_MOST_ON_WINDOWS = 61  # where ProcessPoolExecutor refuses more


def default_jobs() -> int:
    """Without fork, workers import the caller's main module, which a library must not assume is safe."""
    can_fork = sys.platform == "linux" and not multiprocessing.current_process().daemon
    return available_cores() if can_fork else 1


class ProcessWorkers(Workers):
    def __init__(self, count: int) -> None:
        self.count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
        self._pool: ProcessPoolExecutor | None = None
        if "SC_PHYS_PAGES" in getattr(os, "sysconf_names", ()):  # half is left for all else
            self.memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // (2 * self.count)

    def run(
        self, tasks: Iterable[Callable[[], Result]], tick: Callable[[], None] = lambda: None
    ) -> Iterator[Result]:
        tasks = iter(tasks)
        first = list(islice(tasks, 2))
        if len(first) < 2:  # one task is not worth starting processes for
            return super().run(first)
        futures = (self._submit(task) for task in chain(first, tasks))
        return in_order(futures, lambda future: self._result(future, tick), self.count)

    def _submit(self, task: Callable[[], Result]) -> Future[Result]:
        if self._pool is not None:
            return self._pool.submit(task)
        context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self._pool = ProcessPoolExecutor(self.count, context, _start_worker)
        with warnings.catch_warnings():
            # Python warns of forking beside threads, which here are BLAS's idle ones.
            warnings.simplefilter("ignore", DeprecationWarning)
            return self._pool.submit(task)

    def _result(self, future: Future[Result], tick: Callable[[], None]) -> Result:
        while not wait([future], _TICK_SECONDS).done:
            tick()
        return future.result()

    def stop(self, abort: bool) -> None:
        if self._pool is not None:
            if abort:  # the pool has no public way to stop running tasks before Python 3.14
                for process in list(self._pool._processes.values()):
                    process.kill()
            self._pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    gc.set_threshold(100_000)  # analysis makes many small objects, and no cycles
    keep_freed_memory()
    follow_parent()


def follow_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """An orphan would keep what it inherited: the index's write lock, or a server's port."""
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)


@contextmanager
def start_workers(jobs: int | None, scheduler: str | None = None) -> Iterator[Workers]:
    if jobs is not None and jobs < 1:
        raise PhrasedexError(f"jobs must be 1 or more, not {jobs}")
    jobs = jobs or default_jobs()
    if scheduler:
        from .cluster import ClusterWorkers

        workers: Workers = ClusterWorkers(scheduler)
    else:
        workers = ProcessWorkers(jobs) if jobs > 1 else Workers()
    failed = True
    try:
        yield workers
        failed = False
    except BrokenExecutor as error:
        if is_callers_own(error):
            raise
        raise PhrasedexError(
            "a worker process died, perhaps for lack of memory; try a smaller --jobs"
        ) from error
    finally:
        workers.stop(abort=failed)
