"""The documents of an outdated index, ready to be analysed again. Its sources are not needed."""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import PurePath

from ..document import Document, day_of
from ..ledger import Ledger
from ..store.snapshot import Snapshot


def named_by_path(document: Document) -> Document:
    """A program's document is found by the name of its file too, if it has a file and some text of its own."""
    if document.name or not document.path or not (document.text or document.title):
        return document
    return replace(document, name=PurePath(document.path).name)


def with_file_details(document: Document, ledger: Ledger) -> Document:
    """With the date and the name that format 1 did not store."""
    if (file := ledger.files.get(document.path)) is None:
        return named_by_path(document)
    date = day_of(file.stamp.modified / 1e9) if file.stamp else ""
    name = file.name if document.id == file.name and (document.text or document.title) else ""
    return replace(document, date=document.date or date, name=document.name or name)


def stored_documents(old: Snapshot, deleted: Container[int]) -> Iterator[Document]:
    ledger = Ledger.load(old.folder, old.commit)
    for number, document in enumerate(chain.from_iterable(segment.documents() for segment in old.segments)):
        if old.live[number] and number not in deleted:
            yield with_file_details(document, ledger)
