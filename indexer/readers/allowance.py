"""How much one file may unpack to, with all that is nested in it."""

from __future__ import annotations

from pathlib import Path

from phrasedex.base.errors import FileError

MAX_MEMBERS = 100_000
_LEAST_BYTES = 256 << 20
_MOST_BYTES = 16 << 30
_TIMES_ITS_SIZE = 100  # so that time stays linear in the size on disk


class Allowance:
    """Shared by all levels of nesting. Once it has raised, `is_spent` tells the outer levels to stop too."""

    def __init__(self, path: Path, packed_size: int) -> None:
        self._path = path
        self._limit = min(max(_LEAST_BYTES, _TIMES_ITS_SIZE * packed_size), _MOST_BYTES)
        self._bytes = self._members = 0

    @property
    def is_spent(self) -> bool:
        return self._bytes > self._limit or self._members > MAX_MEMBERS

    def spend(self, size: int) -> None:
        self._bytes += size
        if self._bytes > self._limit:
            reason = f"unpacks to more than its limit of {self._limit >> 20} MB; the rest is left out"
            raise FileError(self._path, reason)

    def count_member(self) -> None:
        self._members += 1
        if self._members > MAX_MEMBERS:
            raise FileError(self._path, f"holds more than {MAX_MEMBERS:,} files; the rest is left out")
