"""The step that makes a commit: all that it names reaches the disk, and then one file is renamed."""

from __future__ import annotations

import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from whoosh.filedb.filestore import FileStorage
from whoosh.index import TOC

from phrasedex.base.arrayfile import serialise
from phrasedex.base.durable import sync, write_durably
from phrasedex.base.errors import PhrasedexError

from ..store.commit import latest_generation, list_folder, manifest_path, read_commit, spare_path
from ..store.manifest import MANIFEST_NAME, Manifest, generations
from .access import Access


def publish(folder: Path, manifest: Manifest, schema: Any, segments: list[Any]) -> None:
    """The caller holds the write lock. `schema` and `segments` are Whoosh's."""
    # An index that has lost its table of contents goes on from its manifest.
    generation = (
        latest_generation(folder) or max(generations(list_folder(folder), MANIFEST_NAME), default=0)
    ) + 1
    names = {*manifest.attachments.values(), *(segment.make_filename(".pdx") for segment in segments)}
    with suppress(PhrasedexError):
        names -= set(read_commit(folder).filenames)
    access = Access.of_index(folder)
    for name in names:
        access.grant(folder / name)
    TOC(schema, segments, generation).write(_DurableStorage(folder, generation, manifest, access), "MAIN")


class _DurableStorage(FileStorage):
    """Whoosh renames a finished table of contents into place, but syncs nothing."""

    def __init__(self, folder: Path, generation: int, manifest: Manifest, access: Access) -> None:
        super().__init__(str(folder))
        self._generation, self._manifest, self._access = generation, manifest, access

    def rename_file(self, oldname: str, newname: str, safe: bool = False) -> None:
        folder = Path(self.folder)
        self._access.grant(folder / oldname)
        sync(folder / oldname)
        # A manifest with no table of contents beside it, finished or not, would look like damage.
        sync(folder)
        toc = (folder / oldname).read_bytes()
        manifest = self._manifest._replace(toc_checksum=zlib.crc32(toc)).to_bytes()
        copies = {"toc": np.frombuffer(toc, np.uint8), "manifest": np.frombuffer(manifest, np.uint8)}
        self._write(manifest_path(folder, self._generation), [manifest])
        self._write(spare_path(folder, self._generation), serialise({"kind": "spare"}, copies, level=1))
        sync(folder)
        super().rename_file(oldname, newname, safe)
        sync(folder)

    def _write(self, path: Path, pieces: list[bytes]) -> None:
        write_durably(path, pieces)
        self._access.grant(path)
