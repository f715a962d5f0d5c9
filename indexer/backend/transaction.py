"""One change to an index: Whoosh's write lock, a scratch folder, and one atomic commit.

Every file that a commit names is on disk before the table of contents is renamed into place. Whatever the
latest commit does not name is a leftover, and is cleared if its name shows that it is ours.
"""

from __future__ import annotations

import os
import re
import secrets
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from whoosh.filedb.filestore import FileStorage
from whoosh.index import TOC

from phrasedex.base.arrayfile import write_durably
from phrasedex.base.errors import FileError, PhrasedexError, describe_os_error

from ..store.commit import NoIndexError, latest_generation, list_folder, read_commit
from ..store.manifest import (
    ATTACHMENT_NAME,
    LOCK_NAME,
    MANIFEST_NAME,
    Manifest,
    NewerFormatError,
    attachment_name,
)
from ..store.toc import SegmentEntry
from .codec import ArraySegment, schema

_SEGMENT_FILE = re.compile(r"MAIN_[0-9a-f]{16}\.pdx")
_TOC_FILE = re.compile(r"_MAIN_\d+\.toc(\.\d+\.\d+)?")
_SCRATCH_FOLDER = re.compile(r"phrasedex_scratch_[0-9a-f]{16}")
_SCRATCH_FILE = re.compile(r".*\.(draft|partial)")


def _sync(path: Path) -> None:
    if os.name == "posix" or path.is_file():  # Windows cannot open a folder
        descriptor = os.open(path, os.O_RDONLY if os.name == "posix" else os.O_RDWR)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


class _DurableStorage(FileStorage):
    """Whoosh renames a finished table of contents into place, but syncs nothing."""

    def __init__(self, folder: Path, before_rename: Callable[[bytes], None]) -> None:
        super().__init__(str(folder))
        self._before_rename = before_rename

    def rename_file(self, oldname: str, newname: str, safe: bool = False) -> None:
        folder = Path(self.folder)
        self._before_rename((folder / oldname).read_bytes())
        _sync(folder / oldname)
        _sync(folder)
        super().rename_file(oldname, newname, safe)
        _sync(folder)


class Transaction:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.scratch = folder / f"phrasedex_scratch_{secrets.token_hex(8)}"

    def attach(self, role: str, content: bytes) -> str:
        """Store a file under a name made from its content, and return the name."""
        name = attachment_name(role, content)
        # The name may be in use by the current commit, so it is replaced whole.
        partial = self.scratch / f"{name}.partial"
        write_durably(partial, [content])
        partial.replace(self.folder / name)
        return name

    def commit(self, manifest: Manifest, segments: list[SegmentEntry]) -> None:
        generation = (latest_generation(self.folder) or 0) + 1

        def write_manifest(toc: bytes) -> None:
            content = manifest._replace(toc_checksum=zlib.crc32(toc)).to_bytes()
            write_durably(self.folder / f"phrasedex_{generation}.json", [content])

        toc = TOC(schema(manifest.fields), list(map(ArraySegment, segments)), generation)
        toc.write(_DurableStorage(self.folder, write_manifest), "MAIN")


@contextmanager
def transaction(folder: Path) -> Iterator[Transaction]:
    """Hold the write lock. Leaving without a commit leaves the index as it was."""
    is_new = not folder.exists()
    try:
        _refuse_foreign(folder)
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileStorage(str(folder)).lock(LOCK_NAME)
        if not lock.acquire():
            raise PhrasedexError(f"another process is writing to {folder}; try again when it has finished")
        try:
            _clear_leftovers(folder)
            change = Transaction(folder)
            change.scratch.mkdir()
            yield change
        finally:
            _clear_leftovers(folder)
            if is_new and list_folder(folder) == [LOCK_NAME]:
                with suppress(OSError):
                    (folder / LOCK_NAME).unlink()
                    folder.rmdir()
            lock.release()
    except OSError as error:
        raise FileError(folder, f"cannot write the index: {describe_os_error(error)}") from error


def _refuse_foreign(folder: Path) -> None:
    """A stock Whoosh index, or one from a newer release, is not ours to replace."""
    try:
        read_commit(folder)
    except NewerFormatError:
        raise
    except NoIndexError:
        pass
    except PhrasedexError:
        if not any(name.startswith("phrasedex_") for name in list_folder(folder)):
            raise FileError(
                folder, "holds a Whoosh index that Phrasedex did not make; choose another folder"
            ) from None


def _clear_leftovers(folder: Path) -> None:
    needed: set[str] | None
    try:
        needed = set(read_commit(folder).filenames)
    except NoIndexError:
        needed = set()
    except PhrasedexError:
        needed = None  # a damaged index keeps its files until a rebuild has replaced it
    for name in list_folder(folder):
        path = folder / name
        with suppress(OSError):
            if _SCRATCH_FOLDER.fullmatch(name) and not path.is_symlink():
                for draft in filter(_SCRATCH_FILE.fullmatch, os.listdir(path)):  # noqa: PTH208
                    (path / draft).unlink()
                path.rmdir()
            elif needed is not None and name not in needed and is_index_file(name):
                path.unlink()


def is_index_file(name: str) -> bool:
    return any(
        pattern.fullmatch(name) for pattern in (_SEGMENT_FILE, _TOC_FILE, MANIFEST_NAME, ATTACHMENT_NAME)
    )
