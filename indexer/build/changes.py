"""Adding, replacing and removing documents that a program hands over."""

from __future__ import annotations

import itertools
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from phrasedex.base.callers import from_caller
from phrasedex.base.errors import PhrasedexError

from ..document import Document
from .drafts import Piece
from .partitions import Draft, partition_documents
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


class Kept(NamedTuple):
    pieces: list[Piece]
    ids: set[str]
    unread: set[str]  # those of the ids that stand for a file's name alone
    clashes: list[Problem]


def drop_repeats(drafts: Sequence[Draft], taken: Container[str]) -> Kept:
    """Keep the first document of each id that is not taken. A later row of a table goes by its file and its id."""
    kept = Kept([], set(), set(), [])
    own_ids = {each.id for draft in drafts for each in draft.documents if each.spare_id}

    def is_free(document_id: str) -> bool:
        return document_id not in kept.ids and document_id not in taken

    for piece, documents, _ in drafts:
        dropped, renamed = set(), []
        for number, (document_id, path, spare_id, is_unread) in enumerate(documents):
            if not is_free(document_id) and spare_id:
                spares = (spare_id + "+" * nth for nth in itertools.count())
                document_id = next(each for each in spares if is_free(each) and each not in own_ids)
                renamed.append((number, document_id))
            if not is_free(document_id):
                dropped.add(number)
                kept.clashes.append(Problem(path, f"id {document_id!r} is used again; the first one is kept"))
                continue
            kept.ids.add(document_id)
            if is_unread:
                kept.unread.add(document_id)
        kept.pieces.append(piece._replace(dropped=frozenset(dropped), renamed=tuple(renamed)))
    return kept


def put_documents(writer: Writer, documents: Iterable[Document], replace: bool) -> Changes:
    """Add documents. One whose id the index has replaces the old one, or without `replace` is an error."""
    numbers = writer.old.numbers if writer.old else {}
    digests = writer.old.column("digests").tolist() if writer.old else []

    def checked() -> Iterator[Document]:
        for document in [documents] if isinstance(documents, Document) else from_caller(documents):
            if not isinstance(document, Document):
                raise PhrasedexError(f"expected a Document, not {type(document).__name__}")
            if document.id in numbers and not replace:
                raise PhrasedexError(
                    f"the index has a document with id {document.id!r}; `update` replaces one"
                )
            yield named_by_path(document)

    known = {document_id: digests[number] for document_id, number in numbers.items()}
    outcome = writer.analyse(partition_documents(checked(), known))
    unchanged = set(outcome.unchanged)
    pieces, ids, _, clashes = drop_repeats(
        outcome.drafts, {name for name in known if known[name] in unchanged}
    )
    replaced = [numbers[document_id] for document_id in ids if document_id in numbers]
    writer.delete(replaced)
    if pieces or writer.old is None or writer.old.drift:
        writer.commit(pieces)
    return Changes(len(ids) - len(replaced), len(replaced), 0, len(unchanged), tuple(clashes))


def remove_documents(writer: Writer, ids: Iterable[str]) -> Changes:
    assert writer.old is not None
    numbers = {writer.old.number_of(document_id) for document_id in from_caller(ids)}
    writer.delete(numbers)
    writer.commit()
    return Changes(removed=len(numbers))
