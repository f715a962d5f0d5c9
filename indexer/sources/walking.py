"""The files of a source, as they are now."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.errors import FileError, describe_os_error

from ..ledger import Stamp
from ..readers import ReadOptions
from ..store.manifest import LOCK_NAME


class Found(NamedTuple):
    path: str
    name: str  # relative to its source
    stamp: Stamp


def _stamp(status: os.stat_result) -> Stamp:
    return Stamp(status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def _matches(name: str, patterns: tuple[str, ...]) -> bool:
    """A glob applies to the whole relative path and to its last part."""
    base = name.rpartition("/")[2]
    globs = (pattern.rstrip("/").removeprefix("./") for pattern in patterns)
    return any(fnmatch(name, glob) or fnmatch(base, glob.removeprefix("**/")) for glob in globs)


def scan(source: str, options: ReadOptions) -> Iterator[Found | FileError]:
    """A source's files in a fixed order. Links are followed, and each file or folder is visited once."""
    root = Path(source)
    status = root.stat()
    if not stat.S_ISDIR(status.st_mode):
        if not stat.S_ISREG(status.st_mode):
            raise FileError(
                source, "is a pipe or a device, which can be read only once; save it to a file first"
            )
        yield Found(source, root.name, _stamp(status))
        return
    if (root / LOCK_NAME).exists():
        raise FileError(source, "is an index's own folder; keep documents and the index (-i) apart")
    visited = {(status.st_dev, status.st_ino)}
    folders = [(source, "")]
    links: list[tuple[os.DirEntry[str], str]] = []

    def visit(entry: os.DirEntry[str], name: str) -> Iterator[Found | FileError]:
        try:
            status = os.stat(entry.path)  # noqa: PTH116
        except OSError as error:
            yield FileError(
                entry.path, "a link that leads nowhere" if entry.is_symlink() else describe_os_error(error)
            )
            return
        is_folder, identity = stat.S_ISDIR(status.st_mode), (status.st_dev, status.st_ino)
        if status.st_ino and identity in visited and (is_folder or entry.is_symlink()):
            return
        visited.add(identity)
        if is_folder:
            folders.append((entry.path, f"{name}/"))
        elif stat.S_ISREG(status.st_mode) and (not options.include or _matches(name, options.include)):
            yield Found(entry.path, name, _stamp(status))

    # Links come last, so that a file is named by its real place when it has one in the source.
    while folders or links:
        if not folders:
            yield from visit(*links.pop())
            continue
        folder, prefix = folders.pop()
        try:
            entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        except OSError as error:
            yield FileError(folder, describe_os_error(error))
            continue
        if any(entry.name == LOCK_NAME for entry in entries):  # this index, or another
            continue
        for entry in entries:
            name = prefix + entry.name
            if entry.name.startswith((".", "~$")) or (options.exclude and _matches(name, options.exclude)):
                continue
            if entry.is_symlink():
                links.append((entry, name))
            else:
                yield from visit(entry, name)
