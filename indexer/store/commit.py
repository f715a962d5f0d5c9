"""Finding an index's latest commit: its manifest and its list of segments."""

from __future__ import annotations

import os
import zlib
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.errors import FileError, PhrasedexError, describe_os_error
from phrasedex.base.textfile import read_bytes

from .manifest import MANIFEST_NAME, TOC_NAME, Manifest, generations, parse_manifest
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


def read_commit(folder: Path) -> Commit:
    names = list_folder(folder)
    generation = max(generations(names, TOC_NAME), default=None)
    if generation is None:
        raise NoIndexError(f"no index in {folder}; build one with `phrasedex index SOURCE -i {folder}`")
    # Deleting through Whoosh's own writer makes a generation that has no manifest of its own.
    described = [number for number in generations(names, MANIFEST_NAME) if number <= generation]
    if not described:
        raise FileError(folder, "holds a Whoosh index with no Phrasedex manifest")
    manifest_path, toc_path = folder / f"phrasedex_{described[-1]}.json", folder / f"_MAIN_{generation}.toc"
    manifest = parse_manifest(manifest_path, read_bytes(manifest_path))
    toc = read_bytes(toc_path)
    segments = parse_toc(toc_path, toc)
    if described[-1] == generation and zlib.crc32(toc) != manifest.toc_checksum:
        raise FileError(toc_path, "damaged: its content fails its checksum")
    filenames = [toc_path.name, manifest_path.name, *manifest.attachments.values()]
    return Commit(generation, manifest, segments, filenames + [segment.filename for segment in segments])
