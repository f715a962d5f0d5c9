"""Reading a file in another process, where a crash, a hang or runaway memory costs that file alone.

The process is a plain subprocess, so it can be started from any thread or worker and never imports the caller's main
module. It is kept for the next file, and ended when none has come for a moment.
"""

from __future__ import annotations

import atexit
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from phrasedex.base.errors import FileError, warn

from ..document import Document
from .base import Reading, SourceFile
from .detection import evident_format
from .formats import Format
from .limits import (
    MEMORY_VARIABLE,
    OUT_OF_MEMORY,
    OUT_OF_TIME,
    SECONDS_VARIABLE,
    check_settings,
    megabytes,
    seconds_for,
)
from .reading import give_up, read_here
from .sandbox import Batch, file_size

_IDLE_SECONDS = 2
_CANNOT_START = 4
# Ctrl-C and Ctrl-Z are the parent's to handle. The package's own __init__ imports NumPy and the search, which a reader
# has no use for.
_PROGRAM = f"""
import os, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
if hasattr(os, "setpgid"):
    os.setpgid(0, 0)
scratch, package, sys.path[:] = sys.argv[1], sys.argv[2], sys.argv[3:]
try:
    sys.modules["phrasedex"] = type(sys)("phrasedex")
    sys.modules["phrasedex"].__path__ = [package]
    from {__package__}.sandbox import serve
except Exception:
    sys.exit({_CANNOT_START})
serve(scratch)
"""


def _surroundings() -> object:
    """What a process takes over when it starts."""
    with suppress(OSError):
        return Path.cwd(), os.environ.copy(), list(sys.path)
    return None


class _Sandbox:
    def __init__(self) -> None:
        self.surroundings, self.files, self.idle_since = _surroundings(), 0, 0.0
        self._scratch = tempfile.mkdtemp(prefix="phrasedex-")
        command = [
            sys.executable,
            "-c",
            _PROGRAM,
            self._scratch,
            sys.modules["phrasedex"].__path__[0],
            *map(str, sys.path),
        ]
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
        except OSError:
            Path(self._scratch).rmdir()
            raise

    def batches(self, file: SourceFile) -> Iterator[Batch]:
        """They end without a last one if the process dies."""
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        self.files += 1
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            self._process.stdin.write(pickle.dumps(file))
            self._process.stdin.flush()
            while not (batch := pickle.load(self._process.stdout)).is_last:
                yield batch
            yield batch

    def end(self, has_died: bool = False) -> int:
        """Returns its exit code."""
        if not has_died:
            self._process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self._process.kill()
        with suppress(OSError), self._process:  # which closes the pipes and waits
            pass
        shutil.rmtree(self._scratch, ignore_errors=True)
        return self._process.wait()


class _Idle:
    """The sandboxes that wait for a file. Each thread that reads takes its own."""

    def __init__(self) -> None:
        self.forget()
        atexit.register(self.end_older, 0)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self.forget)

    def forget(self) -> None:
        self._waiting: list[_Sandbox] = []
        self._lock, self._is_watched = threading.Lock(), False

    def take(self) -> _Sandbox:
        with self._lock:
            sandbox = self._waiting.pop() if self._waiting else None
        if sandbox is not None and sandbox.surroundings == _surroundings():
            return sandbox
        if sandbox is not None:
            sandbox.end()
        return _Sandbox()

    def give_back(self, sandbox: _Sandbox) -> None:
        sandbox.idle_since = time.monotonic()
        with self._lock:
            self._waiting.append(sandbox)
            if not self._is_watched:
                self._is_watched = True
                threading.Thread(target=self._watch, daemon=True).start()

    def end_older(self, seconds: float) -> None:
        with self._lock:
            for sandbox in [each for each in self._waiting if time.monotonic() - each.idle_since >= seconds]:
                self._waiting.remove(sandbox)
                sandbox.end()

    def _watch(self) -> None:
        while True:
            time.sleep(_IDLE_SECONDS)
            self.end_older(_IDLE_SECONDS)
            with self._lock:
                if not self._waiting:
                    self._is_watched = False
                    return


_idle = _Idle()


def _cause_of_death(file: SourceFile, code: int) -> FileError:
    if code == OUT_OF_TIME:
        seconds = seconds_for(file_size(file))
        return FileError(
            file.path, f"reading it took over {seconds} seconds; ${SECONDS_VARIABLE} sets the limit"
        )
    memory = f"more than {megabytes():,} MB of memory; ${MEMORY_VARIABLE} sets the limit"
    if code == OUT_OF_MEMORY:
        return FileError(file.path, f"needs {memory}")
    # Signals by number, since Windows has no SIGKILL. A sandbox that is told to end exits with 0.
    if code in (_CANNOT_START, 0, -9, -signal.SIGTERM):
        error = FileError(
            file.path, "its reader could not start" if code == _CANNOT_START else "its reader was killed"
        )
        error.is_passing = True
        return error
    return FileError(file.path, f"its reader crashed: it is damaged, or needs {memory}")


def _read_apart(file: SourceFile, format: Format | None) -> Reading:
    has_documents = False
    while True:
        sandbox, batch = _idle.take(), None
        try:
            for batch in sandbox.batches(file):
                has_documents |= any(isinstance(found, Document) for found in batch.found)
                yield from batch.found
        except BaseException:
            sandbox.end()
            raise
        if batch is not None and batch.is_last:
            _idle.give_back(sandbox)
            for message in batch.warnings:
                warn(message)
            if batch.failure:
                raise batch.failure
            return
        code = sandbox.end(has_died=True)
        # In any other case, an earlier file may be to blame.
        if sandbox.files == 1 or batch is not None or code == OUT_OF_TIME:
            yield from give_up(file, format, _cause_of_death(file, code), has_documents)
            return


def read_documents(file: SourceFile) -> Reading:
    """A file's documents and problems. A fault stops the run only in a collection file that was named itself.

    A file that gives only lasting problems ends with a document of no text and no title, which its name finds.
    """
    format = evident_format(file)
    is_passed_over = format is not None and format.family == "image" and not file.options.ocr
    can_start_python = bool(sys.executable) and not getattr(sys, "frozen", False)
    if is_passed_over or (format is not None and format.is_plain) or not can_start_python:
        return read_here(file, format)
    check_settings()
    return _read_apart(file, format)
