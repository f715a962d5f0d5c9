"""The process in which foreign formats are read. It takes files on standard input, and answers on standard output."""

from __future__ import annotations

import os
import pickle
import shutil
import signal
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from phrasedex.base.errors import FileError, collecting_warnings

from ..document import Document
from .base import SourceFile
from .limits import CLOCK, limit_memory, megabytes, seconds_for
from .reading import read_here

_BATCH_CHARACTERS, _BATCH_SECONDS = 200_000, 1


@dataclass
class Batch:
    """What a file gave since the last batch."""

    found: list[Document | FileError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failure: FileError | None = None  # one that must stop the run
    is_last: bool = False


def _batches(file: SourceFile) -> Iterator[Batch]:
    with collecting_warnings() as warnings:
        batch, size, started = Batch(), 0, time.monotonic()
        try:
            for found in read_here(file):
                batch.found.append(found)
                size += len(found.text) + 100 if isinstance(found, Document) else 100
                if size > _BATCH_CHARACTERS or time.monotonic() > started + _BATCH_SECONDS:
                    yield batch
                    batch, size, started = Batch(), 0, time.monotonic()
        except FileError as error:
            batch.failure = error
        yield replace(batch, warnings=warnings, is_last=True)


def serve(scratch: str) -> None:
    requests, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not pass for an answer
    # This lets a reader end the programs that it started.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    tempfile.tempdir = scratch
    limit_memory(megabytes() << 20)
    try:
        with suppress(EOFError, BrokenPipeError):  # the parent has finished, or died
            while True:
                file: SourceFile = pickle.load(requests)
                seconds = seconds_for(file_size(file))
                CLOCK.start(seconds)
                for batch in _batches(file):
                    CLOCK.stop()  # the parent may be busy, which is not the file's fault
                    answers.write(pickle.dumps(batch, pickle.HIGHEST_PROTOCOL))
                    answers.flush()
                    if not batch.is_last:
                        CLOCK.start(seconds)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def file_size(file: SourceFile) -> int:
    with suppress(OSError):
        return file.size or file.path.stat().st_size
    return 0
