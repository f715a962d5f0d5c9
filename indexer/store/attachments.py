"""An index's own copies of its models, and its list of source files. Each is named by the hash of its content."""

from __future__ import annotations

from pathlib import Path

from phrasedex.base.arrayfile import FAILS_CHECKSUM, MAGIC
from phrasedex.base.compression import open_bytes
from phrasedex.base.errors import PhrasedexError
from phrasedex.models.analyzer import Analyzer

from .damage import DamageError, read_whole
from .manifest import Manifest, attachment_name


def fits_name(name: str, content: bytes) -> bool:
    return attachment_name(name.split("_")[1], content) == name


def verify_attachment(path: Path) -> None:
    if not fits_name(path.name, read_whole(path)):
        raise DamageError(path, FAILS_CHECKSUM)


def load_models(folder: Path, manifest: Manifest) -> Analyzer:
    recipe = manifest.recipe(folder)
    try:
        for path in filter(_is_text, recipe.files.values()):  # an array file verifies itself, and faster
            verify_attachment(path)
        return recipe.load()
    except PhrasedexError:
        for path in recipe.files.values():
            verify_attachment(path)
        raise


def _is_text(path: Path) -> bool:
    with open_bytes(path) as file:
        return file.read(len(MAGIC)) != MAGIC
