"""An index rewritten with Whoosh's stock codec, which plain Whoosh opens without this package."""

from __future__ import annotations

import shutil
import tempfile
import warnings
from pathlib import Path

from whoosh import fields, index

from phrasedex.base.durable import PRIVATE_FOLDER
from phrasedex.base.errors import FileError, describe_os_error
from phrasedex.models.fields import VARIANT_FIELDS, VARIANTS

from ..store.commit import list_folder
from ..store.snapshot import Snapshot
from ..store.spelled import spelled_terms
from .access import Access


def export_index(snapshot: Snapshot, folder: Path) -> None:
    """Write the fields `WD`, `WD-HM`, `WD-NP` and `WD-HM-NP`, each with all the terms of its variant."""
    if list_folder(folder):
        raise FileError(folder, "is not empty; export into a new folder")
    try:
        access = Access.of_index(snapshot.folder)
        if not folder.exists():
            folder.mkdir(PRIVATE_FOLDER, parents=True)
            access.grant(folder)
        partial = Path(tempfile.mkdtemp(dir=folder))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # Whoosh compiles more of itself here
                _write(snapshot, partial)
            # The table of contents goes last, so that the folder is never half an index.
            for path in sorted(partial.iterdir(), key=lambda path: path.suffix == ".toc"):
                access.grant(path)
                path.rename(folder / path.name)
        finally:
            shutil.rmtree(partial)
    except OSError as error:
        raise FileError(folder, f"cannot write: {describe_os_error(error)}") from error


def _write(snapshot: Snapshot, folder: Path) -> None:
    stored = {"id": fields.ID(stored=True, unique=True), "title": fields.STORED(), "text": fields.STORED()}
    schema = fields.Schema(**stored, **{variant: fields.KEYWORD(scorable=True) for variant in VARIANTS})
    with index.create_in(str(folder), schema).writer() as writer:
        for segment, base in zip(snapshot.segments, snapshot.bases, strict=False):
            terms = zip(*(spelled_terms(segment, field) for field in VARIANT_FIELDS), strict=True)
            for number, (document, field_terms) in enumerate(zip(segment.documents(), terms, strict=True)):
                if snapshot.is_read[base + number]:
                    by_field = dict(zip(VARIANT_FIELDS, field_terms, strict=True))
                    variants = {
                        variant: [term for field in members for term in by_field[field]]
                        for variant, members in VARIANTS.items()
                    }
                    name = document.id.encode(errors="replace").decode()
                    writer.add_document(id=name, title=document.title, text=document.text, **variants)
