"""Writing files that survive a loss of power, and that only their owner can read until they are shared."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

PRIVATE_FILE, PRIVATE_FOLDER = 0o600, 0o700


def write_durably(path: Path, pieces: Iterable[bytes]) -> None:
    with open(path, "wb", opener=lambda name, flags: os.open(name, flags, PRIVATE_FILE)) as file:
        file.writelines(pieces)
        file.flush()
        _flush(file.fileno())


def sync(path: Path) -> None:
    """A file, or the names in a folder."""
    is_windows = sys.platform == "win32"
    if not (is_windows and path.is_dir()):  # Windows cannot open a folder
        descriptor = os.open(path, os.O_RDWR if is_windows else os.O_RDONLY)
        try:
            _flush(descriptor)
        finally:
            os.close(descriptor)


def _flush(descriptor: int) -> None:
    if sys.platform == "darwin":  # where fsync leaves the data in the drive's own cache
        import fcntl

        with suppress(OSError):  # some file systems cannot, and fsync then reports any real failure
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)
