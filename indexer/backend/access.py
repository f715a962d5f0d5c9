"""Who may read an index. It holds its documents' text, so a new one is its owner's alone.

An owner shares it with `chmod`, and the files of each later commit follow the table of contents before them.
"""

from __future__ import annotations

import os
import stat
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.durable import PRIVATE_FILE

from ..store.commit import latest_generation, toc_path


class Access(NamedTuple):
    mode: int = PRIVATE_FILE
    group: int | None = None

    @classmethod
    def of_index(cls, folder: Path) -> Access:
        try:
            status = toc_path(folder, latest_generation(folder) or 0).stat()
        except FileNotFoundError:
            return cls()
        return cls(status.st_mode & 0o666 | PRIVATE_FILE, status.st_gid)

    @property
    def folder_mode(self) -> int:
        """Whoever may read the files may enter."""
        return self.mode | (self.mode & 0o444) >> 2

    def grant(self, path: Path) -> None:
        mode = self.folder_mode if path.is_dir() else self.mode
        if self.group is not None and self.group != path.stat().st_gid:
            try:
                os.chown(path, -1, self.group)
            except OSError:  # another group gets no more than everyone does
                mode = mode & ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3
        with suppress(OSError):  # FAT and some network shares have no modes
            path.chmod(mode)
