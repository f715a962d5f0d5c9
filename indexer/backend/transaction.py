"""One change to an index: Whoosh's write lock, a scratch folder, and one atomic commit."""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from whoosh.filedb.filestore import FileStorage

from phrasedex.base.callers import is_callers_own
from phrasedex.base.durable import PRIVATE_FILE, PRIVATE_FOLDER, sync, write_durably
from phrasedex.base.errors import FileError, PhrasedexError, describe_os_error, warn

from ..store.commit import NoIndexError, list_folder, read_commit
from ..store.damage import command_for
from ..store.manifest import (
    LOCK_NAME,
    Manifest,
    NewerFormatError,
    attachment_name,
)
from ..store.toc import SegmentEntry
from .access import Access
from .codec import ArraySegment, schema
from .leftovers import clear_leftovers
from .publishing import publish


class Transaction:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.scratch = folder / f"phrasedex_scratch_{secrets.token_hex(8)}"
        self.must_erase = False  # the user has been told that what it drops leaves the disk

    def attach(self, role: str, content: bytes) -> str:
        """Store a file under a name made from its content, and return the name."""
        path = self.folder / attachment_name(role, content)
        # The name may be in use by the current commit. Windows cannot replace a file that a reader has mapped.
        if path.exists() and path.read_bytes() == content:
            sync(path)
        else:
            partial = self.scratch / f"{path.name}.partial"
            write_durably(partial, [content])
            Access.of_index(self.folder).grant(partial)
            partial.replace(path)
        return path.name

    def commit(self, manifest: Manifest, segments: list[SegmentEntry]) -> None:
        publish(self.folder, manifest, schema(manifest.fields), list(map(ArraySegment, segments)))


@contextmanager
def transaction(folder: Path) -> Iterator[Transaction]:
    """Hold the write lock. Leaving without a commit leaves the index as it was."""
    is_new = not folder.exists()
    try:
        _refuse_foreign(folder)
        folder.mkdir(PRIVATE_FOLDER, parents=True, exist_ok=True)
        os.close(os.open(folder / LOCK_NAME, os.O_CREAT | os.O_WRONLY, PRIVATE_FILE))
        lock = FileStorage(str(folder)).lock(LOCK_NAME)
        if not lock.acquire():
            raise PhrasedexError(f"another process is writing to {folder}; try again when it has finished")
        change = Transaction(folder)
        try:
            clear_leftovers(folder)
            change.scratch.mkdir(PRIVATE_FOLDER)
            yield change
        finally:
            staying = clear_leftovers(folder)
            if is_new and list_folder(folder) == [LOCK_NAME]:
                with suppress(OSError):
                    (folder / LOCK_NAME).unlink()
                    folder.rmdir()
            lock.release()
        if staying and change.must_erase:
            warn(
                f"removed text is still on disk, in {', '.join(staying)}, which could not be deleted; close the "
                f"programs that have the index open, and run {command_for('compact', folder)} again"
            )
    except OSError as error:
        if is_callers_own(error):
            raise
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
