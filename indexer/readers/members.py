"""Files inside a file: the members of an archive and the attachments of a message."""

from __future__ import annotations

import io
import re
import tempfile
from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import IO

from phrasedex.base.compression import open_bytes
from phrasedex.base.errors import FileError

from ..document import Document
from .allowance import Allowance
from .base import Reading, SourceFile
from .detection import is_opaque
from .reading import as_problem, read_here

MAX_DEPTH = 6
_BLOCK_BYTES = 1 << 12  # zipfile unpacks as many LZMA bytes as are asked for, whatever they grow to
_RESERVED_ON_WINDOWS = re.compile(r"(?i)(?:con|prn|aux|nul|com\d|lpt\d)\b")

Opener = Callable[[], AbstractContextManager[IO[bytes]]]


class Members:
    """Reads the members of one archive or message through the ordinary readers, each from a temporary copy."""

    def __init__(self, file: SourceFile, packed_size: int, owner_id: str | None = None) -> None:
        """`owner_id` stands before the members' ids, in place of the file's name."""
        self._file, self._owner_id = file, owner_id or file.name
        self.allowance = file.allowance or Allowance(file.path, packed_size)
        self._uses: Counter[str] = Counter()

    def unique(self, name: str) -> str:
        """A relative path that no earlier member has."""
        steps = re.split(r"[/\\]", re.sub(r"[\0-\x1f\x7f\ud800-\udfff]", " ", name))
        name = "/".join(step for step in steps if step.strip(". ")).strip() or "unnamed"
        stem, dot, suffix = name.rpartition(".") if "." in name.rpartition("/")[2] else (name, "", "")
        unique = name
        while self._uses[unique]:
            self._uses[name] += 1
            unique = f"{stem} ({self._uses[name]}){dot}{suffix}"
        self._uses[unique] += 1
        return unique

    def _inner_file(self, name: str, path: Path, size: int) -> SourceFile:
        if self._file.depth >= MAX_DEPTH:
            raise FileError(path, f"lies inside more than {MAX_DEPTH} archives and messages")
        options = replace(self._file.options, format=None)
        size = size if self._file.size else 0
        return SourceFile(path, name, size, options, depth=self._file.depth + 1, allowance=self.allowance)

    def read(self, name: str, opener: Opener, date: str = "") -> Reading:
        """A member's documents and problems, as the outer file's. `date` is for those that state none."""
        name = self.unique(name)
        with tempfile.TemporaryDirectory(prefix="phrasedex-") as folder:
            path = Path(folder, _harmless(name))
            try:
                size = self._unpack(opener, path)
                inner = self._inner_file(name, path, size)
            except FileError as error:
                yield self.adopt(name, error)
                if self._file.size and not error.is_passing:
                    yield self.adopt(name, SourceFile(path, name).document(""), date)
                return
            except OSError as error:
                if error.errno is None:  # the archive's own compression is damaged
                    raise
                yield self.adopt(name, as_problem(self._file, error))
                return
            for found in read_here(inner):
                yield self.adopt(name, found, date)

    def read_data(self, name: str, data: bytes, date: str = "") -> Reading:
        return self.read(name, lambda: io.BytesIO(data), date)

    def _unpack(self, opener: Opener, path: Path) -> int:
        with opener() as source, path.open("wb") as copy:
            while block := source.read(_BLOCK_BYTES):
                self.allowance.spend(len(block))
                copy.write(block)
                if copy.tell() == len(block) and is_opaque(block, self._file.options):
                    return len(block)  # enough for a reader to say what it is
            size = copy.tell()
        with open_bytes(path) as stream:  # its reader will undo any compression of its own
            while not isinstance(stream, io.BufferedReader) and (block := stream.read(1 << 20)):
                self.allowance.spend(len(block))
        return size

    def adopt(self, name: str, found: Document | FileError, date: str = "") -> Document | FileError:
        if isinstance(found, FileError):
            problem = FileError(self._file.path, str(FileError(name, found.reason, found.line)))
            problem.is_passing = found.is_passing
            return problem
        # A record's own id may be used again in another member.
        is_named_for_it = found.id == name or found.id.startswith(f"{name}#")
        return replace(
            found,
            id=f"{self._owner_id}#{found.id}" if is_named_for_it else f"{self._owner_id}#{name}#{found.id}",
            path=str(self._file.path),
            name=f"{self._file.name}/{found.name or name}",
            member=f"{name}/{found.member}" if found.member else name,
            date=found.date or date,
        )


def _harmless(name: str) -> str:
    """A file name that any system accepts and that leads nowhere else, with the same extension."""
    last = re.sub(r"[^A-Za-z0-9 .+()-]", "_", name.rpartition("/")[2])[-100:].rstrip(". ") or "_"
    return f"_{last}" if _RESERVED_ON_WINDOWS.match(last) else last
