"""Errors and warnings that a user can cause. Each message is one line that names its cause."""

from __future__ import annotations

import importlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from os import PathLike
from types import ModuleType


class PhrasedexError(Exception):
    """The base of every error that bad input or a bad setting can cause."""


class PhrasedexWarning(UserWarning):
    """The work went on, but its result may not be what was meant."""


class ClusterError(PhrasedexError):
    """A cluster cannot do its part. The request was not at fault, and may work later."""


class FileError(PhrasedexError):
    """A file that cannot be read as what it should be."""

    def __init__(self, path: str | PathLike[str], reason: str, line: int | None = None) -> None:
        super().__init__(path, reason, line)
        self.path, self.reason, self.line = str(path), reason, line
        self.is_passing = False  # the cause lies outside the file, so another try may work

    def __str__(self) -> str:
        where = self.path if self.line is None else f"{self.path}, line {self.line}"
        return f"{where}: {self.reason}"


_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


def warn(message: str) -> None:
    if (messages := _collected.get()) is not None:
        messages.append(message)
    else:
        warnings.warn(message, PhrasedexWarning, stacklevel=3)


def describe_os_error(error: OSError) -> str:
    reason = error.strerror or str(error)
    return reason[:1].lower() + reason[1:]


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise PhrasedexError(
            f"{purpose} needs the {extra} extra: pip install 'phrasedex[{extra}]'"
        ) from error


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """Keep `warn`'s messages instead, so that a worker can hand them to the process that the user sees."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)
