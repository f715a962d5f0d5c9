"""Opening the file behind a document, but no other file.

A program can give a document any path, so only files that indexing found in a source count. Indexing follows links,
so a link is fine as long as it leads to the very file that was read.
"""

from __future__ import annotations

import io
import os
import stat
from collections.abc import Mapping
from pathlib import PurePath

from werkzeug.exceptions import NotFound

from phrasedex.base.errors import describe_os_error
from phrasedex.indexer.ledger import FileState, Stamp

# Opening a pipe that has taken the file's place must not wait for a writer.
_READING = (
    os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_NOCTTY", 0) | getattr(os, "O_BINARY", 0)
)
_REPLACED = "the file has changed since it was indexed; `phrasedex index` brings the index up to date"


def _open_without_links(path: str) -> int:
    """A folder at a time, so that no step can be swapped for a link in between."""
    if os.open not in os.supports_dir_fd:
        raise NotFound(_REPLACED)
    root, *folders, name = PurePath(path).parts
    entering = getattr(os, "O_PATH", os.O_RDONLY) | os.O_DIRECTORY | os.O_NOFOLLOW
    folder = os.open(root, entering)
    try:
        for step in folders:
            outer, folder = folder, os.open(step, entering, dir_fd=folder)
            os.close(outer)
        return os.open(name, _READING | os.O_NOFOLLOW, dir_fd=folder)
    except OSError as error:
        raise NotFound(_REPLACED) from error
    finally:
        os.close(folder)


def _stamp(status: os.stat_result) -> Stamp:
    return Stamp(status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def open_indexed(path: str, files: Mapping[str, FileState]) -> io.BufferedReader:
    """A file that was edited since is opened too, if no link of either kind is involved."""
    if path not in files:
        raise NotFound("the document did not come from a file of the index's sources")
    try:
        is_same = _stamp(os.stat(path)) == files[path].stamp  # noqa: PTH116
        descriptor = os.open(path, _READING) if is_same else _open_without_links(path)
    except OSError as error:
        raise NotFound(f"the file cannot be opened: {describe_os_error(error)}") from error
    status = os.fstat(descriptor)
    is_own = _stamp(status) == files[path].stamp if is_same else status.st_nlink == 1
    if not (is_own and stat.S_ISREG(status.st_mode)):
        os.close(descriptor)
        raise NotFound(_REPLACED)
    return os.fdopen(descriptor, "rb")
