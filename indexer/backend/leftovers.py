"""Whatever the latest commit does not name is a leftover, and is cleared if its name shows that it is ours."""

from __future__ import annotations

import gc
import os
import re
from contextlib import suppress
from pathlib import Path

from phrasedex.base.errors import PhrasedexError

from ..store.commit import NoIndexError, list_folder, read_commit
from ..store.manifest import (
    ATTACHMENT_NAME,
    MANIFEST_NAME,
    SEGMENT_FILE_NAME,
    SPARE_NAME,
    TOC_NAME,
    UNFINISHED_TOC_NAME,
)

_INDEX_FILES = SEGMENT_FILE_NAME, TOC_NAME, UNFINISHED_TOC_NAME, MANIFEST_NAME, SPARE_NAME, ATTACHMENT_NAME
_SCRATCH_FOLDER = re.compile(r"phrasedex_scratch_[0-9a-f]{16}")
_SCRATCH_FILE = re.compile(r".*\.(draft|partial)")


def is_index_file(name: str) -> bool:
    return any(pattern.fullmatch(name) for pattern in _INDEX_FILES)


def clear_leftovers(folder: Path) -> list[str]:
    """The caller holds the write lock. Returns those that stay, as a file does on Windows while it is mapped."""
    if _clear(folder):
        gc.collect()  # this process may hold the mapping itself
        return _clear(folder)
    return []


def _clear(folder: Path) -> list[str]:
    needed: set[str] | None
    try:
        needed = set(read_commit(folder).filenames)
    except NoIndexError:
        needed = set()
    except PhrasedexError:
        needed = None  # a damaged index keeps its files until a repair or a rebuild has replaced it
    staying = []
    # A manifest goes before its table of contents, since one that is left alone means damage.
    for name in sorted(list_folder(folder), key=lambda name: not MANIFEST_NAME.fullmatch(name)):
        path = folder / name
        try:
            if _SCRATCH_FOLDER.fullmatch(name) and not path.is_symlink():
                for draft in filter(_SCRATCH_FILE.fullmatch, os.listdir(path)):  # noqa: PTH208
                    (path / draft).unlink()
                with suppress(OSError):  # what else it holds is not ours
                    path.rmdir()
            elif needed is not None and name not in needed and is_index_file(name):
                path.unlink(missing_ok=True)
        except OSError:
            staying.append(name)
    return staying
