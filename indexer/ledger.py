"""The sources that an index follows, and what it last saw of each file."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from phrasedex.base.arrayfile import read_arrays, serialise
from phrasedex.base.errors import FileError, PhrasedexError

from .readers.base import ReadOptions
from .store.commit import Commit, latest_generation, read_commit
from .store.damage import DamageError
from .store.manifest import FORMAT, Manifest


class Stamp(NamedTuple):
    """A file whose stamp is the same need not be read again. Times are in nanoseconds."""

    size: int
    modified: int
    changed: int  # the time of its entry, which a program cannot set back


class Fault(NamedTuple):
    reason: str
    line: int | None


class FileState(NamedTuple):
    name: str  # the id of its document, or the stem of its documents' ids
    stamp: Stamp | None  # None when the file must be read again
    faults: tuple[Fault, ...] = ()
    format: int = FORMAT  # of the index when the file was read

    @classmethod
    def from_json(cls, name: str, stamp: list[int], faults: list[list[Any]], format: int = 1) -> FileState:
        return cls(name, Stamp(*stamp) if stamp else None, tuple(Fault(*each) for each in faults), format)


@dataclass
class Ledger:
    """Sources in the order that they were added, and files by absolute path."""

    sources: dict[str, ReadOptions] = field(default_factory=dict)
    files: dict[str, FileState] = field(default_factory=dict)
    # Links and folders that could not be followed, with why.
    obstacles: dict[str, str] = field(default_factory=dict)

    @classmethod
    def load(cls, folder: Path, commit: Commit) -> Ledger:
        return cls.named_by(folder, commit.manifest)

    @classmethod
    def named_by(cls, folder: Path, manifest: Manifest) -> Ledger:
        if "sources" not in manifest.attachments:
            return cls()
        stored = read_arrays(folder / manifest.attachments["sources"], blame=DamageError)
        content = json.loads(stored.arrays["json"].tobytes())
        sources = {path: ReadOptions.from_json(saved) for path, saved in content["sources"].items()}
        files = {path: FileState.from_json(*state) for path, state in content["files"].items()}
        return cls(sources, files, content.get("obstacles", {}))

    @classmethod
    def latest(cls, folder: Path) -> Ledger:
        """For one who does not hold the write lock, so that a commit may clear the file meanwhile."""
        while True:
            generation = latest_generation(folder)
            try:
                return cls.load(folder, read_commit(folder))
            except PhrasedexError:
                if latest_generation(folder) == generation:
                    raise

    def skipped(self) -> list[FileError]:
        """All that was left out, by path."""
        faults = [FileError(path, *fault) for path, state in self.files.items() for fault in state.faults]
        faults += [FileError(path, reason) for path, reason in self.obstacles.items()]
        return sorted(faults, key=attrgetter("path"))

    def add_faults(self, path: str, faults: Iterable[Fault]) -> None:
        self.files[path] = self.files[path]._replace(faults=(*self.files[path].faults, *faults))

    def read_again(self, path: str) -> None:
        self.files[path] = self.files[path]._replace(stamp=None)

    def to_bytes(self) -> bytes:
        content = {
            "sources": {path: asdict(options) for path, options in self.sources.items()},
            "files": self.files,
            "obstacles": self.obstacles,
        }
        return b"".join(
            serialise({"kind": "sources"}, {"json": np.frombuffer(json.dumps(content).encode(), np.uint8)}, 3)
        )
