"""Finding an index's latest commit: its manifest and its list of segments."""

from __future__ import annotations

import os
import zlib
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.arrayfile import FAILS_CHECKSUM
from phrasedex.base.errors import FileError, PhrasedexError, describe_os_error

from .damage import DamageError, read_whole
from .manifest import MANIFEST_NAME, TOC_NAME, UNFINISHED_TOC_NAME, Manifest, generations, parse_manifest
from .toc import SegmentEntry, parse_toc


class NoIndexError(PhrasedexError):
    pass


class Commit(NamedTuple):
    generation: int
    manifest: Manifest
    segments: list[SegmentEntry]
    filenames: list[str]  # all that the commit needs


def list_folder(folder: Path) -> list[str]:
    try:
        return os.listdir(folder)  # noqa: PTH208
    except FileNotFoundError:
        return []
    except OSError as error:
        raise FileError(folder, describe_os_error(error)) from error


def latest_generation(folder: Path) -> int | None:
    return max(generations(list_folder(folder), TOC_NAME), default=None)


def lost_generation(names: list[str]) -> int:
    """In a folder with no table of contents, the last commit that was finished. 0 if none was."""
    return max({*generations(names, MANIFEST_NAME)} - {*generations(names, UNFINISHED_TOC_NAME)}, default=0)


def toc_path(folder: Path, generation: int) -> Path:
    return folder / f"_MAIN_{generation}.toc"


def manifest_path(folder: Path, generation: int) -> Path:
    return folder / f"phrasedex_{generation}.json"


def spare_path(folder: Path, generation: int) -> Path:
    """A second copy of those two files, which only a repair reads."""
    return folder / f"phrasedex_{generation}.spare"


def read_commit(folder: Path) -> Commit:
    names = list_folder(folder)
    generation = max(generations(names, TOC_NAME), default=None)
    if generation is None:
        if lost := lost_generation(names):
            raise DamageError(toc_path(folder, lost), "the file is missing")
        raise NoIndexError(f"no index in {folder}; build one with `phrasedex index SOURCE -i {folder}`")
    # Under the first release, deleting through Whoosh's writer made a generation with no manifest of its own.
    described = max(
        (number for number in generations(names, MANIFEST_NAME) if number <= generation), default=generation
    )
    if not any(name.startswith("phrasedex_") for name in names):
        raise FileError(folder, "holds a Whoosh index with no Phrasedex manifest")
    paths = toc_path(folder, generation), manifest_path(folder, described)
    manifest = parse_manifest(paths[1], read_whole(paths[1]))
    toc = read_whole(paths[0])
    segments = parse_toc(paths[0], toc)
    if described == generation and zlib.crc32(toc) != manifest.toc_checksum:
        raise DamageError(paths[0], FAILS_CHECKSUM)
    filenames = [*(path.name for path in paths), *manifest.attachments.values()]
    filenames += [segment.filename for segment in segments]
    filenames += {spare_path(folder, generation).name} & set(names)
    return Commit(generation, manifest, segments, filenames)
