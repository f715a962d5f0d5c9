"""Describing and verifying an index."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from phrasedex.base.arrayfile import read_arrays
from phrasedex.base.errors import FileError
from phrasedex.models.fields import VARIANT_FIELDS, WORDS

from .ledger import Ledger
from .store.attachments import verify_attachment
from .store.commit import latest_generation, read_commit
from .store.damage import DamageError
from .store.manifest import ATTACHMENT_NAME
from .store.snapshot import Snapshot

# The parser has been outgrown when the corpus is this many times what it learned from.
_OUTGROWN = 2


def describe(snapshot: Snapshot) -> dict[str, Any]:
    commit, folder = snapshot.commit, snapshot.folder
    ledger = Ledger.load(folder, commit)
    terms = {field.name: int(snapshot.lengths(field)[snapshot.live].sum()) for field in VARIANT_FIELDS}
    return {
        "path": str(folder),
        "format": snapshot.format,
        "generation": commit.generation,
        "documents": snapshot.count,
        "passages": int(snapshot.column("passage_counts")[snapshot.is_read].sum()),
        "unread": snapshot.size - snapshot.deleted - snapshot.count,
        "deleted": snapshot.deleted,
        "segments": len(snapshot.segments),
        "terms": terms,
        "bytes": sum((folder / name).stat().st_size for name in commit.filenames),
        "extractor": commit.manifest.extractor,
        "parser": commit.manifest.parser,
        "parser_trained_on_words": commit.manifest.trained_words,
        "parser_outgrown": terms[WORDS.name] > _OUTGROWN * commit.manifest.trained_words,
        "models": commit.manifest.models,
        "sources": list(ledger.sources),
        "skipped": len(ledger.skipped()),
    }


def verify(folder: Path) -> tuple[int, list[FileError]]:
    """How many files the index has, and those that fail their checksums."""
    while True:
        generation = latest_generation(folder)
        names, damaged = [], []
        try:
            names = read_commit(folder).filenames  # which checks the first two
        except FileError as error:
            damaged.append(error)
        for name in names[2:]:
            try:
                if ATTACHMENT_NAME.fullmatch(name):
                    verify_attachment(folder / name)
                else:
                    read_arrays(folder / name, blame=DamageError)
            except FileError as error:
                damaged.append(error)
        if not damaged or latest_generation(folder) == generation:
            return len(names), damaged
