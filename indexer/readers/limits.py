"""The time and memory that the reading of one file may take, as the process that reads it enforces them."""

from __future__ import annotations

import faulthandler
import os
import sys
import threading
import time

from phrasedex.base.errors import PhrasedexError

_SECONDS, _SECONDS_A_MEGABYTE, _MEGABYTES = 60, 10, 2048
SECONDS_VARIABLE, MEMORY_VARIABLE = "PHRASEDEX_READER_SECONDS", "PHRASEDEX_READER_MB"
OUT_OF_TIME, OUT_OF_MEMORY = 1, 3  # exit codes; the first is faulthandler's
_WATCH_SECONDS = 0.05


def _setting(variable: str, default: int) -> int:
    text = os.environ.get(variable, "").strip() or str(default)
    if not (text.isascii() and text.isdecimal() and 0 < int(text) < 10**7):
        raise PhrasedexError(f"${variable} must be a whole number from 1 to 9999999, not {text!r}")
    return int(text)


def seconds_for(size: int) -> int:
    """To give the next document of a file of that size."""
    return _setting(SECONDS_VARIABLE, _SECONDS) + _SECONDS_A_MEGABYTE * (size >> 20)


def megabytes() -> int:
    return _setting(MEMORY_VARIABLE, _MEGABYTES)


def check_settings() -> None:
    """A bad one should fail under its own name, and not as a fault of some file."""
    seconds_for(0)
    megabytes()


def limit_memory(limit: int) -> None:
    """In bytes. Linux refuses more; macOS accepts such a limit but ignores it, so there the peak is watched."""
    if sys.platform == "win32":
        return
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "darwin":
        threading.Thread(target=_watch_memory, args=(limit,), daemon=True).start()
        return
    given, most = resource.getrlimit(resource.RLIMIT_DATA)
    if given == resource.RLIM_INFINITY or given > limit:
        resource.setrlimit(resource.RLIMIT_DATA, (limit, most))


def _watch_memory(limit: int) -> None:
    import resource

    while resource.getrusage(resource.RUSAGE_SELF).ru_maxrss <= limit:  # which macOS gives in bytes
        time.sleep(_WATCH_SECONDS)
    os._exit(OUT_OF_MEMORY)


class Clock:
    """Ends the process when its time is up, even inside a library's C code."""

    def __init__(self) -> None:
        self._seconds: int | None = None  # None while it is not running

    def start(self, seconds: int) -> None:
        self._seconds = seconds
        faulthandler.dump_traceback_later(seconds, exit=True)

    def stop(self) -> None:
        self._seconds = None
        faulthandler.cancel_dump_traceback_later()

    def allow(self, seconds: int) -> None:
        """For an outside program that is about to run under a limit of its own."""
        if self._seconds is not None:
            faulthandler.dump_traceback_later(self._seconds + seconds, exit=True)


CLOCK = Clock()
