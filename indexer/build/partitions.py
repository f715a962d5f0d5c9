"""The first pass over a corpus, cut into tasks that each read their own input and write drafts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.arrays import Ints
from phrasedex.base.batching import batched
from phrasedex.base.errors import FileError, collecting_warnings
from phrasedex.models.recipe import Recipe

from ..document import Document, day_of, digest
from ..passages import passage_starts
from ..readers import SourceFile, read_documents
from ..store.records import Arrival
from ..store.snapshot import Snapshot
from .drafts import CHUNK_CHARACTERS, Piece, chunks, rewrite_draft, write_draft
from .language_choice import Ballot, Tally, choose_languages, stored_votes
from .workers import Workers

# Every sharer of a large file parses all of it, at about a thirtieth of the cost of analysis.
_MAX_SHARES = 16


class Draft(NamedTuple):
    """What the main process must know of one. It is never told every document's id."""

    piece: Piece
    ballot: Ballot
    tables: dict[str, str]  # by path, the names of the files that it has rows of
    unread: list[int]  # its documents that stand for a file's name alone

    @classmethod
    def of(cls, piece: Piece, ballot: Ballot, chunk: Sequence[_Incoming]) -> Draft:
        tables = {each.document.path: each.file.name for each in chunk if each.file and each.document.row}
        return cls(piece, ballot, tables, [row for row, each in enumerate(chunk) if each.document.is_unread])


class Outcome(NamedTuple):
    drafts: list[Draft]
    unchanged: list[int]  # digests of documents that the index has already
    problems: list[FileError]
    warnings: list[str]


class _Incoming(NamedTuple):
    document: Document
    file: SourceFile | None = None
    file_date: str = ""

    @property
    def forced_language(self) -> str:
        return (self.file.options.language or "") if self.file else ""

    def digest(self) -> int:
        """A whole file's document follows the file's date. A record keeps the date that it was last changed on."""
        is_whole_file = self.file is not None and self.document.id == self.file.name
        date = self.file_date if is_whole_file and not self.document.date else ""
        return digest(self.document, date + self.forced_language)

    def arrival(self, language: str) -> Arrival:
        document = self.document
        return Arrival(
            document, self.digest(), document.date or self.file_date, language, passage_starts(document)
        )


def _read(file: SourceFile) -> Iterator[_Incoming | FileError]:
    date = _date_of(file.path)
    return (
        _Incoming(found, file, date) if isinstance(found, Document) else found
        for found in read_documents(file)
    )


def _date_of(path: Path) -> str:
    try:
        return day_of(path.stat().st_mtime)
    except OSError:  # its reader will say why
        return ""


@dataclass(frozen=True)
class Partition:
    """Files or ready documents. Of a large file's chunks, only every `shares`-th is this partition's."""

    number: int
    items: Sequence[SourceFile | Document]
    share: int = 0
    shares: int = 1
    known: frozenset[int] = frozenset()  # digests of what the index holds from these files

    def analyse(self, recipe: Recipe, scratch: Path, learn: bool) -> Outcome:
        analyzer = recipe.load()
        with collecting_warnings() as warnings:
            outcome = Outcome([], [], [], warnings)
            for number, chunk in enumerate(chunks(self._changed_documents(outcome), attrgetter("document"))):
                if number % self.shares == self.share:
                    path = scratch / f"{self.number:09}-{number:09}.draft"
                    given = [each.forced_language or each.document.language for each in chunk]
                    codes, ballot = choose_languages([each.document for each in chunk], given)
                    piece = write_draft(path, list(map(_Incoming.arrival, chunk, codes)), analyzer, learn)
                    outcome.drafts.append(Draft.of(piece, ballot, chunk))
        return outcome if self.share == 0 else Outcome(outcome.drafts, [], [], [])

    def _changed_documents(self, outcome: Outcome) -> Iterator[_Incoming]:
        for item in self.items:
            for found in [_Incoming(item)] if isinstance(item, Document) else _read(item):
                if isinstance(found, FileError):
                    outcome.problems.append(found)
                elif self.known and (identity := found.digest()) in self.known:
                    outcome.unchanged.append(identity)
                else:
                    yield found


def settle_languages(
    drafts: list[Draft], old: Snapshot | None, replaced: Ints, recipe: Recipe, workers: Workers
) -> None:
    """Replace the drafts in which a doubtful document is not in the main language of its source."""
    doubts = [doubt for draft in drafts for doubt in draft.ballot.doubts]
    votes = [vote for draft in drafts for vote in draft.ballot.votes]
    voted = {vote.code for vote in votes}.union(
        *(each.language_codes for each in old.segments) if old else ()
    )
    if all(voted <= {doubt.chosen} and doubt.chosen == doubt.codes[0] for doubt in doubts):
        return  # no vote is for another language
    tally = Tally(
        [*votes, *(stored_votes(old, replaced, any(doubt.path for doubt in doubts)) if old else ())]
    )
    wrong = {row: changes for row, draft in enumerate(drafts) if (changes := tally.changes(draft.ballot))}
    tasks = [
        partial(rewrite_draft, drafts[row].piece.path, codes, recipe, old is None)
        for row, codes in wrong.items()
    ]
    for row, piece in zip(wrong, workers.run(tasks), strict=True):
        drafts[row] = drafts[row]._replace(piece=piece)


def partition_files(
    files: Sequence[SourceFile], known: dict[str, list[int]], workers: int
) -> Iterator[Partition]:
    """Chunks depend on the files alone, never on the number of workers, and so does the index."""
    enough = CHUNK_CHARACTERS // 2  # for one task; small files are slower to read
    left = sum(file.text_size for file in files)
    for number, group in enumerate(batched(((file, file.text_size + 256) for file in files), enough)):
        last_size = group[-1].text_size
        digests = frozenset(identity for file in group for identity in known.get(str(file.path), ()))
        # While much else is left, the other workers keep busy without a share of this.
        is_shared = left < 2 * workers * last_size or last_size > 50 * enough
        left -= sum(file.text_size for file in group)
        shares = max(1, min(workers, last_size // enough, _MAX_SHARES)) if is_shared else 1
        for share in range(shares):
            yield Partition(number, group, share, shares, digests)


def partition_documents(
    documents: Iterable[Document],
    known: Callable[[list[Document]], Iterable[int]] = lambda chunk: (),
    first: int = 0,
) -> Iterator[Partition]:
    """`known` gives the digests of what the index holds under a chunk's ids."""
    for number, chunk in enumerate(chunks(documents, lambda document: document), first):
        yield Partition(number, chunk, known=frozenset(known(chunk)))
