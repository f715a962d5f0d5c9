"""The OLE compound file that holds Outlook's messages and the Office formats from before 2007."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

import olefile

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE

from .base import SourceFile
from .metadata import believable_date
from .package import open_seekable, reporting_damage
from .prose import Properties

_CREATED, _SAVED = 12, 13  # properties in the summary


class Compound:
    """Its streams and storages are olefile's directory entries."""

    def __init__(self, file: SourceFile, stream: IO[bytes]) -> None:
        self._file, self._size = file, stream.seek(0, 2)
        self._ole = olefile.OleFileIO(stream)
        self.root: Any = self._ole.root
        self._bytes_read = 0

    def read(self, *path: str) -> bytes:
        """A stream, or nothing if there is none."""
        entry = self.root
        for name in path:
            if (entry := entry.kids_dict.get(name.lower())) is None:
                return b""
        self._bytes_read += entry.size
        if entry.size > MAX_PIECE_BYTES and entry.size <= self._size:
            raise FileError(self._file.path, TOO_LARGE)
        if max(self._bytes_read // 2, self.root.size) > self._size:
            raise ValueError("streams overlap, or their sectors form a loop")
        return bytes(self._ole.openstream(list(path)).read())

    def properties(self) -> Properties:
        with suppress(OSError, ValueError, OverflowError):
            if self.read("\x05SummaryInformation"):
                summary = self._ole.getproperties(
                    "\x05SummaryInformation", convert_time=True, no_conversion=[10]
                )
                return Properties(date=believable_date(str(summary.get(_SAVED)), str(summary.get(_CREATED))))
        return Properties()


@contextmanager
def open_compound(file: SourceFile, label: str) -> Iterator[Compound]:
    with open_seekable(file) as stream, reporting_damage(file, f"a damaged {label} file"):
        yield Compound(file, stream)
