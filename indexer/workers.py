"""Where tasks run: in this process, or in a pool of others."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from phrasedex.models.errors import PhrasedexError

Result = TypeVar("Result")
_TICK_SECONDS = 0.2


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_jobs() -> int:
    """Without fork, workers import the caller's main module, which a library must not assume is safe."""
    return available_cores() if sys.platform == "linux" else 1


class Workers:
    """Runs tasks in this process. Subclasses run them elsewhere."""

    count = 1

    def executor(self) -> Executor | None:
        return None

    def stop(self, abort: bool) -> None:
        pass

    def run(
        self, tasks: Iterable[Callable[[], Result]], tick: Callable[[], None] = lambda: None
    ) -> Iterator[Result]:
        """The tasks' results in order. Only a few tasks are taken ahead, so that memory stays bounded."""
        tasks = iter(tasks)
        waiting = [task for task in (next(tasks, None), next(tasks, None)) if task is not None]
        executor = self.executor() if self.is_worth_sending(len(waiting)) else None
        pending: deque[Future[Result]] = deque()
        while task := (waiting.pop(0) if waiting else next(tasks, None)):
            if executor is None:
                yield task()
                continue
            pending.append(executor.submit(task))
            if len(pending) > 4 * self.count:
                yield self._result(pending.popleft(), tick)
        while pending:
            yield self._result(pending.popleft(), tick)

    def is_worth_sending(self, tasks: int) -> bool:
        return tasks > 1

    def _result(self, future: Future[Result], tick: Callable[[], None]) -> Result:
        while not wait([future], _TICK_SECONDS).done:
            tick()
        return future.result()


class ProcessWorkers(Workers):
    def __init__(self, count: int) -> None:
        self.count = count
        self._pool: ProcessPoolExecutor | None = None

    def executor(self) -> Executor:
        if self._pool is None:
            context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
            self._pool = ProcessPoolExecutor(self.count, context, _start_worker)
            with warnings.catch_warnings():
                # Python warns of forking beside threads. Ours draw a progress bar, which workers never touch.
                warnings.simplefilter("ignore", DeprecationWarning)
                self._pool.submit(int)
        return self._pool

    def stop(self, abort: bool) -> None:
        if self._pool is not None:
            if abort:  # the pool has no public way to stop running tasks before Python 3.14
                for process in list(self._pool._processes.values()):
                    process.kill()
            self._pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    gc.set_threshold(100_000)  # analysis makes many small objects, and no cycles
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """An orphan would keep the index's write lock, which it inherited."""
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)


@contextmanager
def start_workers(jobs: int | None) -> Iterator[Workers]:
    if jobs is not None and jobs < 1:
        raise PhrasedexError(f"jobs must be 1 or more, not {jobs}")
    jobs = jobs or default_jobs()
    workers = ProcessWorkers(jobs) if jobs > 1 else Workers()
    failed = True
    try:
        yield workers
        failed = False
    except BrokenExecutor as error:
        raise PhrasedexError(
            "a worker process died, perhaps for lack of memory; try a smaller --jobs"
        ) from error
    finally:
        workers.stop(abort=failed)
