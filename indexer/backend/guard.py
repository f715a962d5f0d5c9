"""Keeps Whoosh's own writer from ruining an index: it may delete documents, and nothing else.

It would add and merge in its own codec, and then delete our segments. Whoosh has no hook for refusing that, but
each writer unpickles our segments as it starts, and that is when it is found and restrained.
"""

from __future__ import annotations

import inspect
from pathlib import Path
from typing import NoReturn

from whoosh.writing import NO_MERGE, SegmentWriter

from phrasedex.base.errors import PhrasedexError

from ..store.commit import read_commit
from .leftovers import clear_leftovers
from .publishing import publish


class _OnlyDeleting(SegmentWriter):
    def _refuse(self, *arguments: object, **options: object) -> NoReturn:
        raise PhrasedexError(
            "Whoosh's writer can only delete documents from a Phrasedex index; "
            "`Index.update` adds documents, and `phrasedex compact` merges segments"
        )

    add_document = update_document = add_reader = add_field = remove_field = _refuse

    def commit(
        self, mergetype: object = None, optimize: bool | None = None, merge: bool | None = None
    ) -> None:
        self._check_state()
        try:
            if (mergetype or self.mergetype) not in (None, NO_MERGE) or optimize or self.optimize:
                self._refuse()
            folder = Path(self.storage.folder)
            publish(folder, read_commit(folder).manifest, self.schema, self.segments)
            clear_leftovers(folder)
        finally:
            self.cancel()

    def cancel(self) -> None:
        SegmentWriter.cancel(self)
        for name in self.newsegment.list_files(self.storage):  # the start of a segment in its own codec
            self.storage.delete_file(name)


def restrain_starting_writer() -> None:
    frame = inspect.currentframe()
    while frame is not None and frame.f_code is not SegmentWriter.__init__.__code__:
        frame = frame.f_back
    if frame is not None:
        frame.f_locals["self"].__class__ = _OnlyDeleting
