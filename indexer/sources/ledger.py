"""The sources that an index follows, and what it last saw of each file."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrayfile import read_arrays, serialise

from ..readers.base import ReadOptions
from ..store.commit import Commit


class FileState(NamedTuple):
    name: str  # the id of its document, or the stem of its documents' ids
    stamp: list[int]  # empty when the file must be read again
    problems: list[tuple[str, int | None]]  # reason and line


@dataclass
class Ledger:
    """Sources in the order that they were added, and files by absolute path."""

    sources: dict[str, ReadOptions] = field(default_factory=dict)
    files: dict[str, FileState] = field(default_factory=dict)

    @classmethod
    def load(cls, folder: Path, commit: Commit) -> Ledger:
        if "sources" not in commit.manifest.attachments:
            return cls()
        content = json.loads(
            read_arrays(folder / commit.manifest.attachments["sources"]).arrays["json"].tobytes()
        )
        sources = {path: ReadOptions.from_json(saved) for path, saved in content["sources"].items()}
        return cls(sources, {path: FileState(*state) for path, state in content["files"].items()})

    def to_bytes(self) -> bytes:
        content = {
            "sources": {path: asdict(options) for path, options in self.sources.items()},
            "files": self.files,
        }
        return b"".join(
            serialise({"kind": "sources"}, {"json": np.frombuffer(json.dumps(content).encode(), np.uint8)}, 3)
        )
