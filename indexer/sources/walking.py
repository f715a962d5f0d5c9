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
from .ignoring import GENERATED_FOLDERS, MARKERS, IgnoreRules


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


class Folder(NamedTuple):
    """One that a walk has entered."""

    path: str
    prefix: str  # of its entries' names
    options: ReadOptions
    rules: IgnoreRules

    def hides(self, name: str) -> bool:
        exclude = self.options.exclude
        return name.startswith((".", "~$")) or bool(exclude and _matches(self.prefix + name, exclude))

    def ignores(self, name: str, is_folder: bool) -> bool:
        if self.options.ignore and is_folder and name in GENERATED_FOLDERS:
            return True
        return bool(self.rules.files) and self.rules.ignores(os.path.join(self.path, name), is_folder)  # noqa: PTH118

    def includes(self, file_name: str) -> bool:
        return not self.options.include or _matches(self.prefix + file_name, self.options.include)


class Walk:
    """A source's files in a fixed order. Links are followed, and each file or folder is visited once."""

    def __init__(self, source: str, options: ReadOptions) -> None:
        self._source, self._options = source, options
        self._visited: set[tuple[int, int]] = set()
        self._waiting: list[Folder] = []  # each still with its parent's rules
        self._waiting_links: list[tuple[os.DirEntry[str], Folder]] = []
        # What it has met so far, besides files.
        self.folders: list[Folder] = []
        self.links: list[str] = []
        self.ignored = 0

    def __iter__(self) -> Iterator[Found | FileError]:
        source, root = self._source, Path(self._source)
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
        self._visited.add((status.st_dev, status.st_ino))
        rules = IgnoreRules.above(root) if self._options.ignore else IgnoreRules()
        self._waiting.append(Folder(source, "", self._options, rules))
        # Links come last, so that a file is named by its real place when it has one in the source.
        while self._waiting or self._waiting_links:
            if self._waiting:
                yield from self._enter(self._waiting.pop())
            else:
                yield from self._visit(*self._waiting_links.pop())

    def _enter(self, folder: Folder) -> Iterator[Found | FileError]:
        try:
            entries = {entry.name: entry for entry in os.scandir(folder.path)}
        except OSError as error:
            yield FileError(folder.path, describe_os_error(error))
            return
        if LOCK_NAME in entries:  # this index, or another
            return
        if self._options.ignore:
            if folder.prefix and any(name in entries for name in MARKERS):
                self.ignored += 1
                return
            folder = folder._replace(rules=folder.rules.inside(folder.path, entries))
        self.folders.append(folder)
        for name, entry in sorted(entries.items()):
            if folder.hides(name):
                continue
            if folder.ignores(name, os.path.isdir(entry) if entry.is_symlink() else entry.is_dir()):  # noqa: PTH112
                self.ignored += 1
            elif entry.is_symlink():
                self._waiting_links.append((entry, folder))
                self.links.append(entry.path)
            else:
                yield from self._visit(entry, folder)

    def _visit(self, entry: os.DirEntry[str], parent: Folder) -> Iterator[Found | FileError]:
        try:
            status = os.stat(entry.path)  # noqa: PTH116
        except OSError as error:
            yield FileError(
                entry.path, "a link that leads nowhere" if entry.is_symlink() else describe_os_error(error)
            )
            return
        is_folder, identity = stat.S_ISDIR(status.st_mode), (status.st_dev, status.st_ino)
        if status.st_ino and identity in self._visited and (is_folder or entry.is_symlink()):
            return
        self._visited.add(identity)
        if is_folder:
            self._waiting.append(parent._replace(path=entry.path, prefix=f"{parent.prefix}{entry.name}/"))
        elif stat.S_ISREG(status.st_mode) and parent.includes(entry.name):
            yield Found(entry.path, parent.prefix + entry.name, _stamp(status))
