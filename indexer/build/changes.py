"""Adding, replacing and removing documents that a program hands over."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from phrasedex.base.callers import from_caller
from phrasedex.base.errors import PhrasedexError

from ..document import Document
from ..store.snapshot import NOWHERE, Snapshot
from .admission import Admitted, admit
from .partitions import partition_documents
from .upgrade import named_by_path
from .writer import Writer


@dataclass(frozen=True)
class Problem:
    """A file, or a line of one, that was left out."""

    path: str
    reason: str
    line: int | None = None
    is_new: bool = True  # no earlier run has reported it

    @property
    def place(self) -> str:
        return self.path if self.line is None else f"{self.path}, line {self.line}"

    def __str__(self) -> str:
        return f"{self.place}: {self.reason}" if self.place else self.reason


@dataclass(frozen=True)
class Changes:
    """What one run did, in documents."""

    added: int = 0
    replaced: int = 0
    removed: int = 0
    unchanged: int = 0
    problems: tuple[Problem, ...] = ()
    ignored: int = 0  # files and folders that ignore rules left out


def problems_of(admitted: Admitted) -> list[Problem]:
    return [
        Problem(each.path, f"id {each.id!r} is used again; the first one is kept")
        for each in admitted.refused
    ]


def put_documents(writer: Writer, documents: Iterable[Document], replace: bool) -> Changes:
    """Add documents. One whose id the index has replaces the old one, or without `replace` is an error."""
    old = writer.old

    def checked() -> Iterator[Document]:
        for document in [documents] if isinstance(documents, Document) else from_caller(documents):
            if not isinstance(document, Document):
                raise PhrasedexError(f"expected a Document, not {type(document).__name__}")
            yield named_by_path(document)

    def known(chunk: list[Document]) -> Iterator[int]:
        for number in old.find_ids([each.id for each in chunk]).tolist() if old else ():
            if old and number != NOWHERE:
                if not replace:
                    raise PhrasedexError(
                        f"the index has a document with id {old.id_of(number)!r}; `update` replaces one"
                    )
                yield _digest_of(old, number)

    outcome, meetings = writer.analyse(partition_documents(checked(), known))
    unchanged, stays = set(outcome.unchanged), np.zeros(old.size if old else 0, bool)
    stays[[number for number in meetings.former.tolist() if old and _digest_of(old, number) in unchanged]] = (
        True
    )
    admitted = admit(outcome.drafts, meetings, old, stays)
    replaced = {number for number in meetings.former.tolist() if not stays[number]}
    writer.delete(replaced)
    if admitted.pieces or old is None or old.drift:
        writer.commit(admitted.pieces)
    return Changes(
        admitted.entering - len(replaced), len(replaced), 0, len(unchanged), tuple(problems_of(admitted))
    )


def _digest_of(snapshot: Snapshot, document: int) -> int:
    segment, number = snapshot.locate(document)
    return int(segment.numbers["digests"][number])


def remove_documents(writer: Writer, ids: Iterable[str]) -> Changes:
    assert writer.old is not None
    numbers = {writer.old.number_of(document_id) for document_id in from_caller(ids)}
    writer.delete(numbers)
    writer.commit()
    return Changes(removed=len(numbers))
