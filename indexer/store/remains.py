"""What a damaged index's last commit named: from the spare, or failing that, from the files in its folder."""

from __future__ import annotations

import errno
import re
import zlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.arrayfile import read_arrays
from phrasedex.base.errors import FileError, describe_os_error
from phrasedex.base.mending import with_byte_restored
from phrasedex.models.catalog import KINDS
from phrasedex.models.modelfile import model_kind
from phrasedex.models.recipe import Recipe

from .commit import (
    latest_generation,
    list_folder,
    lost_generation,
    manifest_path,
    read_commit,
    spare_path,
    toc_path,
)
from .damage import DamageError
from .manifest import (
    ATTACHMENT_NAME,
    SEGMENT_FILE_NAME,
    Manifest,
    parse_manifest,
)
from .toc import SegmentEntry, parse_toc

_SECTOR_BYTES = 4096


class Remains(NamedTuple):
    manifest: Manifest
    segments: list[SegmentEntry]
    knows_deletions: bool = True  # if not, these are all the folder's segments, newest first and of size 0


def read_what_is_left(path: Path) -> bytes:
    """Nothing for a missing file, and zeros for each sector that the disk cannot read."""
    sectors = []
    try:
        with path.open("rb", buffering=0) as file:
            for start in range(0, path.stat().st_size, _SECTOR_BYTES):
                try:
                    file.seek(start)
                    sectors.append(file.read(_SECTOR_BYTES))
                except OSError as error:
                    if error.errno != errno.EIO:
                        raise
                    sectors.append(bytes(_SECTOR_BYTES))
    except FileNotFoundError:
        pass
    except OSError as error:
        raise FileError(path, describe_os_error(error)) from error
    return b"".join(sectors)


def read_remains(folder: Path) -> Remains:
    with suppress(DamageError):
        commit = read_commit(folder)
        return Remains(commit.manifest, commit.segments)
    generation = latest_generation(folder) or lost_generation(list_folder(folder))
    with suppress(DamageError):
        path = spare_path(folder, generation)
        copies = read_arrays(path, blame=DamageError).arrays
        return Remains(
            parse_manifest(path, copies["manifest"].tobytes()), parse_toc(path, copies["toc"].tobytes())
        )
    path, toc = manifest_path(folder, generation), read_what_is_left(toc_path(folder, generation))
    try:
        manifest = parse_manifest(path, read_what_is_left(path))
        toc = with_byte_restored(toc, manifest.toc_checksum)
        is_toc_whole = zlib.crc32(toc) == manifest.toc_checksum
    except DamageError:
        manifest, is_toc_whole = _manifest_from_files(folder, read_what_is_left(path)), True
    if is_toc_whole:
        with suppress(DamageError):
            return Remains(manifest, parse_toc(path, toc))
    found = _newest_first(folder, SEGMENT_FILE_NAME)
    return Remains(manifest, [SegmentEntry(match[1], 0) for match in found], knows_deletions=False)


def _newest_first(folder: Path, pattern: re.Pattern[str]) -> list[re.Match[str]]:
    found = filter(None, map(pattern.fullmatch, list_folder(folder)))
    return sorted(found, key=lambda match: -(folder / match[0]).stat().st_mtime_ns)


def _manifest_from_files(folder: Path, damaged: bytes) -> Manifest:
    attachments = {
        match[0].split("_")[1]: match[0] for match in reversed(_newest_first(folder, ATTACHMENT_NAME))
    }
    default = Recipe.choose()
    names = {"extractor": default.extractor, "parser": default.parser}
    for role in names:
        # A grammar has no file, so only what is left of the manifest can name it.
        candidates = re.findall(rf'"{role}": "(\w+)"', damaged.decode("latin-1"))
        with suppress(KeyError, FileError):
            candidates.insert(0, model_kind(folder / attachments[role]))
        names[role] = next(
            (each for each in candidates if each in KINDS and KINDS[each].role == role), names[role]
        )
    return Manifest(names["extractor"], names["parser"], attachments)
