"""The first pass over a corpus, cut into tasks that each read their own input and write drafts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.errors import FileError
from phrasedex.models.recipe import Recipe

from ..document import Document, digest
from ..readers import SourceFile, read_documents
from .drafts import CHUNK_CHARACTERS, Piece, batched, chunks, write_draft

# Every sharer of a large file parses all of it, at about a thirtieth of the cost of analysis.
_MAX_SHARES = 16


class Draft(NamedTuple):
    piece: Piece
    ids: list[str]
    paths: list[str]


class Outcome(NamedTuple):
    drafts: list[Draft]
    unchanged: list[int]  # digests of documents that the index has already
    problems: list[FileError]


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
        outcome = Outcome([], [], [])
        for number, chunk in enumerate(chunks(self._changed_documents(outcome))):
            if number % self.shares == self.share:
                piece = write_draft(scratch / f"{self.number:09}-{number:09}.draft", chunk, analyzer, learn)
                outcome.drafts.append(
                    Draft(piece, [each.id for each in chunk], [each.path for each in chunk])
                )
        return outcome if self.share == 0 else Outcome(outcome.drafts, [], [])

    def _changed_documents(self, outcome: Outcome) -> Iterator[Document]:
        for item in self.items:
            for found in [item] if isinstance(item, Document) else read_documents(item):
                if isinstance(found, FileError):
                    outcome.problems.append(found)
                elif self.known and (identity := digest(found)) in self.known:
                    outcome.unchanged.append(identity)
                else:
                    yield found


def partition_files(
    files: Sequence[SourceFile], known: dict[str, list[int]], workers: int
) -> Iterator[Partition]:
    """Chunks depend on the files alone, never on the number of workers, and so does the index."""
    large_files = sum(file.text_size >= CHUNK_CHARACTERS for file in files)
    groups = batched(((file, file.text_size + 256) for file in files), CHUNK_CHARACTERS)
    for number, group in enumerate(groups):
        size = sum(file.text_size for file in group)
        digests = frozenset(identity for file in group for identity in known.get(str(file.path), ()))
        # With many large files the workers keep busy without sharing any.
        is_shared = large_files < 4 * workers or size > 50 * CHUNK_CHARACTERS
        shares = (
            max(1, min(workers, group[-1].text_size // CHUNK_CHARACTERS, _MAX_SHARES)) if is_shared else 1
        )
        for share in range(shares):
            yield Partition(number, group, share, shares, digests)


def partition_documents(documents: Iterable[Document], known: dict[str, int]) -> Iterator[Partition]:
    for number, chunk in enumerate(chunks(documents)):
        digests = frozenset(known[each.id] for each in chunk if each.id in known)
        yield Partition(number, chunk, known=digests)
