"""Where to look for changes to an index's sources, and which changes matter."""

from __future__ import annotations

import os
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from phrasedex.base.errors import FileError

from ..readers import ReadOptions
from ..store.manifest import LOCK_NAME
from .ignoring import MARKERS, RULE_NAMES, repository_folders
from .walking import Folder, Walk


class Lookout:
    """Made by a walk of the sources. Its paths are real ones, as the system reports changes."""

    def __init__(self, sources: dict[str, ReadOptions]) -> None:
        self.sources = sources
        # Each folder that a walk entered, by the source that it was entered for.
        self._entered: dict[Path, dict[str, Folder]] = defaultdict(dict)
        # Single paths that sources depend on: their own, their links' targets, ignore files above them.
        self._singles: dict[Path, set[str]] = defaultdict(set)
        self._identities = self._current_identities()
        for source, options in sources.items():
            self._add(source, options)
        parents = {path.parent for path in self._singles if os.access(path.parent, os.R_OK)}
        self.folders = self._entered.keys() | parents

    def _add(self, source: str, options: ReadOptions) -> None:
        walk = Walk(source, options)
        with suppress(OSError, FileError):  # a refresh will say why
            for _ in walk:
                pass
        for folder in walk.folders:
            self._entered[_real(folder.path)][source] = folder
        above = repository_folders(Path(source)) if options.ignore else []
        singles = [_real(Path(source).parent) / Path(source).name, *map(_real, [source, *walk.links])]
        for path in singles + [_real(folder / ".gitignore") for folder in above]:
            # Of a missing path, the first step that is missing can be watched for.
            reachable = next((each for each in (path, *path.parents) if os.path.isdir(each.parent)), path)  # noqa: PTH112
            self._singles[reachable].add(source)

    def sources_of(self, path: Path) -> set[str]:
        """Those that a change at this path concerns."""
        sources = {
            source for source, each in self._entered.get(path.parent, {}).items() if _matters(each, path)
        }
        return sources | self._singles.get(path, set()) | self._entered.get(path, {}).keys()

    def is_outdated_by(self, path: Path) -> bool:
        """Whether, after a change that matters, other folders may have to be watched."""
        if path in self.folders or path.name in RULE_NAMES | MARKERS:
            return True
        return os.path.isdir(path) or os.path.islink(path)  # noqa: PTH112, PTH114

    def has_moved(self) -> bool:
        """Whether a source is no longer the folder that it was, as after a disk was mounted or unmounted."""
        return self._current_identities() != self._identities

    def _current_identities(self) -> dict[str, tuple[int, int]]:
        identities = {}
        for source in self.sources:
            with suppress(OSError):
                status = Path(source).stat()
                identities[source] = status.st_dev, status.st_ino if Path(source).is_dir() else 0
        return identities


def _real(path: str | Path) -> Path:
    return Path(os.path.realpath(path))


def _matters(folder: Folder, path: Path) -> bool:
    name, is_folder = path.name, os.path.isdir(path)  # noqa: PTH112
    markers = MARKERS if folder.options.ignore else frozenset()
    if name in markers or (folder.options.ignore and name == ".gitignore"):
        return True
    if folder.hides(name) or folder.ignores(name, is_folder):
        return False
    if is_folder:
        return not any(os.path.lexists(path / each) for each in (LOCK_NAME, *markers))
    return folder.includes(name)
