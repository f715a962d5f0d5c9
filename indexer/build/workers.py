"""What a build asks of whatever runs its tasks."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")
Pending = TypeVar("Pending")


class Workers:
    """Runs tasks in this process. Subclasses run them elsewhere."""

    count = 1
    memory: int | None = None  # the bytes that each can count on, if that is known

    def run(
        self, tasks: Iterable[Callable[[], Result]], tick: Callable[[], None] = lambda: None
    ) -> Iterator[Result]:
        """The tasks' results in order. `tick` is called now and then while waiting."""
        return (task() for task in tasks)

    def check_visible(self, path: Path) -> None:
        pass

    def stop(self, abort: bool) -> None:
        pass


def in_order(
    futures: Iterable[Pending], result: Callable[[Pending], Result], workers: int
) -> Iterator[Result]:
    """`futures` submits as it is read. Only a few are taken ahead, so that memory stays bounded."""
    pending: deque[Pending] = deque()
    for future in futures:
        pending.append(future)
        if len(pending) > 4 * workers:
            yield result(pending.popleft())
    while pending:
        yield result(pending.popleft())
