"""`--watch`: refreshing an index whenever its sources change, in this process or beside a server."""

from __future__ import annotations

import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from phrasedex.base.cores import available_cores
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.build.changes import Problem
from phrasedex.indexer.build.writer import writing
from phrasedex.indexer.ledger import Ledger
from phrasedex.indexer.sources.refresh import refresh
from phrasedex.indexer.sources.watching import changed_sources

from ..terminal import note, noting_warnings
from .reporting import report

Result = TypeVar("Result")
_RETRY_SECONDS = 1


def when_free(change: Callable[[], Result]) -> Result:
    """Make a change to an index, once no other process is writing to it."""
    has_waited = False
    while True:
        try:
            return change()
        except PhrasedexError as error:
            if not str(error).startswith("another process is writing"):
                raise
        if not has_waited:
            note("waiting for another process that is writing to the index")
        has_waited = True
        time.sleep(_RETRY_SECONDS)


@dataclass
class Watcher:
    folder: Path
    jobs: int | None = None
    scheduler: str | None = None
    strict: bool = False
    as_json: bool = False
    # What every refresh meets again, but is said once. Both are by source.
    absences: dict[str, Problem] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)

    def run(self, is_wanted: Callable[[], bool] = lambda: True) -> None:
        for number, sources in enumerate(changed_sources(self.folder)):
            if not is_wanted():
                return
            if sources:
                self._refresh_or_say_why(sources)
            if not number:
                note(f"watching the sources of {self.folder} (Ctrl-C stops it)")

    def _refresh_or_say_why(self, sources: set[str]) -> None:
        try:
            when_free(lambda: self._refresh(sources))
        except PhrasedexError as error:
            Ledger.latest(self.folder)  # without its index, the watch ends
            for source in sorted(sources):
                if len(sources) > 1:  # one source's fault must not hold up the others
                    self._refresh_or_say_why({source})
                elif self.errors.get(source) != str(error):
                    self.errors[source] = str(error)
                    note(f"error: {error}; it is tried again when {source} changes")

    def _refresh(self, sources: set[str]) -> None:
        started = time.perf_counter()
        with writing(self.folder, jobs=self.jobs or available_cores(), scheduler=self.scheduler) as writer:
            # Under the lock, so that a source that was just forgotten is not added again.
            known = [Path(each) for each in Ledger.latest(self.folder).sources if each in sources]
            if not known:
                return
            changes = refresh(writer, known, strict=self.strict)
        problems = tuple(
            replace(each, is_new=False) if self.absences.get(each.path) == each else each
            for each in changes.problems
        )
        for source in sources:
            self.absences.pop(source, None)
            self.errors.pop(source, None)
        self.absences |= {each.path: each for each in changes.problems if each.path in sources}
        if changes.added or changes.replaced or changes.removed or any(each.is_new for each in problems):
            report(
                self.folder, replace(changes, problems=problems), time.perf_counter() - started, self.as_json
            )


@contextmanager
def until_terminated() -> Iterator[None]:
    """SIGTERM ends the block as cleanly as Ctrl-C does, and is no error."""
    process, is_terminated = os.getpid(), False

    def terminate(*_: object) -> None:
        nonlocal is_terminated
        if os.getpid() != process:  # a forked worker, which has nothing to clear up
            os._exit(1)
        if not is_terminated:
            is_terminated = True
            raise KeyboardInterrupt  # the one exception that watchfiles lets through

    earlier = signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    except KeyboardInterrupt:
        if not is_terminated:
            raise
    finally:
        signal.signal(signal.SIGTERM, earlier)


def check_has_sources(folder: Path) -> None:
    if not Ledger.latest(folder).sources:
        raise PhrasedexError(f"{folder} follows no files or folders, so there is nothing to watch")


@contextmanager
def watching_beside(folder: Path) -> Iterator[None]:
    """In a process started afresh, since a server has threads and so must not fork workers."""
    check_has_sources(folder)
    process = multiprocessing.get_context("spawn").Process(target=_watch_for_parent, args=(folder,))
    with until_terminated():
        process.start()
        try:
            yield
        finally:
            process.terminate()
            process.join()


def _watch_for_parent(folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    parent = multiprocessing.parent_process()
    assert parent is not None
    with until_terminated(), noting_warnings():
        try:
            Watcher(folder).run(parent.is_alive)
        except PhrasedexError as error:
            note(f"error: {error}; the sources are no longer watched")
