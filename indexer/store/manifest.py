"""The JSON file beside each table of contents, and the names of an index's files."""

from __future__ import annotations

import json
import re
import zlib
from collections.abc import Sequence
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.arrayfile import FAILS_CHECKSUM
from phrasedex.base.errors import PhrasedexError
from phrasedex.models.catalog import KINDS
from phrasedex.models.fields import FIELDS, Field
from phrasedex.models.recipe import Recipe

from .damage import DamageError

FORMAT = 2
TOC_NAME = re.compile(r"_MAIN_(\d+)\.toc")
MANIFEST_NAME = re.compile(r"phrasedex_(\d+)\.json")
UNFINISHED_TOC_NAME = re.compile(r"_MAIN_(\d+)\.toc\.\d+\.\d+")  # Whoosh adds the time
SPARE_NAME = re.compile(r"phrasedex_(\d+)\.spare")
SEGMENT_FILE_NAME = re.compile(r"MAIN_([0-9a-f]{16})\.pdx")
ATTACHMENT_NAME = re.compile(r"phrasedex_[a-z]+_[0-9a-f]{16}\.bin")
LOCK_NAME = "MAIN_WRITELOCK"


class NewerFormatError(PhrasedexError):
    pass


class Manifest(NamedTuple):
    extractor: str
    parser: str
    attachments: dict[str, str]  # role to file name: the models, and the list of source files
    trained_words: int = 0  # the size of the corpus that the parser learned from
    toc_checksum: int = 0
    field_names: Sequence[str] = ("wd", "hm", "np", "ti", "cj")  # a manifest that lists none has these
    format: int = FORMAT

    @property
    def fields(self) -> list[Field]:
        return [FIELDS[name] for name in self.field_names]

    @property
    def models(self) -> dict[str, str]:
        return {role: name for role, name in self.attachments.items() if role != "sources"}

    def recipe(self, folder: Path) -> Recipe:
        files = {role: folder / name for role, name in self.models.items()}
        return Recipe(self.extractor, self.parser, files)

    def to_bytes(self) -> bytes:
        content = self._asdict()
        return json.dumps({**content, "checksum": _checksum(content)}, indent=1).encode()


def attachment_name(role: str, content: bytes) -> str:
    return f"phrasedex_{role}_{blake2b(content, digest_size=8).hexdigest()}.bin"


def _checksum(content: dict[str, object]) -> int:
    return zlib.crc32(json.dumps(content, sort_keys=True).encode())


def _has_flipped_format(content: dict[str, object], size: int) -> bool:
    """Whether it is a manifest of ours, of the right size and checksum, in all but its format."""
    for known in range(1, FORMAT + 1):
        mended = {**content, "format": known}
        is_of_size = len(json.dumps(mended, indent=1)) == size
        if is_of_size and mended.pop("checksum", None) == _checksum(mended):
            return True
    return False


def generations(names: list[str], pattern: re.Pattern[str]) -> list[int]:
    return sorted(int(match[1]) for name in names if (match := pattern.fullmatch(name)))


def parse_manifest(path: Path, data: bytes) -> Manifest:
    try:
        content = json.loads(data)
        if content["format"] > FORMAT and not _has_flipped_format(content, len(data)):
            raise NewerFormatError(
                f"{path.parent}: the index has format {content['format']}, from a newer Phrasedex; "
                f"this one reads up to format {FORMAT}. Upgrade Phrasedex to open it"
            )
        if content.pop("checksum") != _checksum(content):
            raise DamageError(path, FAILS_CHECKSUM)
        manifest = Manifest(**{field: content[field] for field in Manifest._fields if field in content})
        if not all(map(ATTACHMENT_NAME.fullmatch, manifest.attachments.values())):
            raise ValueError("a file name is not ours")
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise DamageError(path, "damaged: not a whole manifest") from error
    if not (
        {manifest.extractor, manifest.parser} <= KINDS.keys() and set(manifest.field_names) <= FIELDS.keys()
    ):
        raise NewerFormatError(
            f"{path.parent}: the index uses models or fields of a newer Phrasedex; upgrade to open it"
        )
    return manifest
