"""Writing to a terminal. Users' text goes through here, so that it stays text."""

from __future__ import annotations

import json
import math
import re
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from phrasedex.base.errors import PhrasedexWarning

if TYPE_CHECKING:
    from rich.console import Console

    from phrasedex.indexer.build.progress import Progress

# Control characters, and the marks that reorder the text around them.
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Control characters become visible escapes such as `\\x1b`."""
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def printable_lines(text: str) -> str:
    """As `printable`, but line ends and tabs stay."""
    return _UNSAFE.sub(lambda match: match[0] if match[0] in "\n\t" else printable(match[0]), text)


def note(message: str) -> None:
    click.echo(printable(message), err=True)


@contextmanager
def noting_warnings() -> Iterator[None]:
    """Each warning is one line."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", PhrasedexWarning)
        warnings.showwarning = lambda message, *where, **more: note(f"warning: {message}")
        yield


def print_json(value: Any) -> None:
    text = json.dumps(value, ensure_ascii=False)
    click.echo(_UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", text))


def console() -> Console:
    from rich.console import Console

    # Piped output has no width of its own, and should not be squeezed into 80 columns.
    return Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 200)


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """On standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    columns = (
        "{task.description}",
        progress.BarColumn(20),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.fields[left]}"),
        progress.TextColumn(
            "{task.fields[file]}", "dim", markup=False, table_column=Column(no_wrap=True, ratio=1)
        ),
    )
    terminal = Console(stderr=True)
    # It is drawn without a thread of its own, because workers are forked meanwhile.
    with progress.Progress(
        *columns, console=terminal, transient=True, auto_refresh=False, expand=True
    ) as bar:
        task = bar.add_task("Starting", total=None, left="", file="")
        began: dict[str, float] = {}

        def show(stage: str, done: float, total: float | None, file: str) -> None:
            seconds = time.monotonic() - began.setdefault(stage, time.monotonic())
            left, name = _time_left(seconds, done, total), printable(file)
            room = max(terminal.width - 36 - len(left), 8)
            name = name if len(name) <= room else f"…{name[1 - room :]}"
            bar.update(
                task, description=stage, completed=done, total=total, left=left, file=name, refresh=True
            )

        yield show


def _time_left(seconds: float, done: float, total: float | None) -> str:
    if not done or not total or seconds < 1:
        return ""
    minutes, rest = divmod(math.ceil(seconds * max(total - done, 0) / done), 60)
    return (
        f"{minutes // 60}:{minutes % 60:02}:{rest:02} left" if minutes >= 60 else f"{minutes}:{rest:02} left"
    )
