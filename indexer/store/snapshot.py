"""One commit of an index, open for reading; or one commit of each of several indexes, read as one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Ints, run_starts
from phrasedex.base.errors import PhrasedexError, warn

from ..document import Document
from .attachments import load_models
from .commit import Commit, latest_generation, read_commit
from .damage import DamageError, command_for
from .drift import find_drift
from .ids import id_keys, suspects
from .lexicon import Lexicon
from .manifest import FORMAT
from .segment import Segment
from .segment_set import SegmentSet

NOWHERE = -1


class Member(NamedTuple):
    """One of the indexes of a snapshot."""

    folder: Path
    commit: Commit
    segments: list[Segment]

    @classmethod
    def at(cls, folder: Path, commit: Commit) -> Member:
        segments = [Segment(folder / entry.filename) for entry in commit.segments]
        for segment, entry in zip(segments, commit.segments, strict=True):
            if len(segment) != entry.size:
                raise DamageError(segment.path, "damaged: not the segment that the table of contents names")
        return cls(folder, commit, segments)


class Snapshot(SegmentSet):
    """`folder`, `commit` and the models are those of its first index.

    Where an earlier index has a document's id too, the document goes by `N:ID`, and N is its own index's place from 1.
    """

    def __init__(self, members: Sequence[Member]) -> None:
        deletions = [entry.deleted for member in members for entry in member.commit.segments]
        super().__init__([segment for member in members for segment in member.segments], deletions)
        self.members, (self.folder, self.commit, _) = members, members[0]
        self.analyzer = load_models(self.folder, self.commit.manifest)
        manifests = [member.commit.manifest for member in members]
        self.fields = [
            each for each in manifests[0].fields if all(each in other.fields for other in manifests)
        ]
        self.format = min(manifest.format for manifest in manifests)
        self.is_read: Flags = self.live & (self.column("unread") == 0)  # live, and more than a file's name
        self.count = int(np.count_nonzero(self.is_read))
        self.lexicon = Lexicon(self.segments, deletions)
        self._places = {segment: nth for nth, member in enumerate(members) for segment in member.segments}

    @classmethod
    def open(cls, *folders: Path) -> Snapshot:
        """An index that is named twice counts once."""
        distinct: dict[Path, Path] = {}
        for folder in folders:
            distinct.setdefault(folder.resolve() if folders[1:] else folder, folder)
        while True:
            generations = list(map(latest_generation, distinct.values()))
            try:
                return cls([Member.at(folder, read_commit(folder)) for folder in distinct.values()])
            except PhrasedexError:
                # A writer may have committed, and cleared the older files, while we were opening them.
                if list(map(latest_generation, distinct.values())) == generations:
                    raise

    @property
    def folders(self) -> list[Path]:
        return [member.folder for member in self.members]

    @cached_property
    def drift(self) -> str:
        """How the libraries that make words have changed since these were made, or nothing."""
        return find_drift(self.segments)

    @property
    def is_outdated(self) -> bool:
        """Its stored text must be analysed again before anything is added."""
        return self.format < FORMAT or not all(each.has_atoms for each in self.segments) or bool(self.drift)

    def warn_of_drift(self) -> None:
        for folder, _, segments in self.members:
            if drift := find_drift(segments):
                warn(
                    f"the index {drift}, so a search may miss words; {command_for('upgrade', folder)} "
                    "analyses its stored text again, and so does the next change"
                )

    def ids_of(self, documents: Sequence[int]) -> list[str]:
        located = list(map(self.locate, documents))
        ids = [segment.ids[number] for segment, number in located]
        if len(self.members) == 1:
            return ids
        rows = zip(ids, documents, self.find_ids(ids).tolist(), located, strict=True)
        return [
            own if first in (document, NOWHERE) else f"{self._places[segment] + 1}:{own}"
            for own, document, first, (segment, _) in rows
        ]

    def id_of(self, document: int) -> str:
        return self.ids_of([document])[0]

    def document(self, document: int) -> Document:
        segment, number = self.locate(document)
        found = segment.document(number)
        return found if len(self.members) == 1 else replace(found, id=self.id_of(document))

    def find_ids(self, ids: Sequence[str], member: int | None = None) -> Ints:
        """(ids,) the first live document that was stored with each, or NOWHERE. `member` names one of the indexes."""
        keys, numbers = id_keys(ids), np.full(len(ids), NOWHERE)
        for segment, base in reversed(list(zip(self.segments, self.bases, strict=False))):
            for nth, row in (
                suspects(segment.id_entries, keys) if member in (None, self._places[segment]) else ()
            ):
                if self.live[base + row] and segment.ids[row] == ids[nth]:
                    numbers[nth] = base + row
        return numbers

    @property
    def numbers(self) -> Mapping[str, int]:
        """The live documents by id."""
        return _NumbersById(self)

    def number_of(self, document_id: str) -> int:
        if (number := self.numbers.get(document_id)) is None:
            raise PhrasedexError(
                f"no document with id {document_id!r} in {', '.join(map(str, self.folders))}"
            )
        return number

    def by_path(self, is_wanted: Callable[[str], bool]) -> Iterator[tuple[str, Ints]]:
        """The live documents that came from each of some files. A file can appear once for each segment."""
        for segment, base in zip(self.segments, self.bases, strict=False):
            paths = segment.coded["path"]
            documents = (paths.where(is_wanted) & self.live[base : base + len(segment)]).nonzero()[0]
            documents = documents[paths.codes[documents].argsort(kind="stable")]
            for group in np.split(documents, run_starts(paths.codes[documents]))[1:]:
                yield paths.string(group[0]), base + group


class _NumbersById(Mapping[str, int]):
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot

    def __getitem__(self, document_id: str) -> int:
        if not isinstance(document_id, str):
            raise KeyError(document_id)
        number = int(self._snapshot.find_ids([document_id])[0])
        place, _, stored = document_id.partition(":")
        if number == NOWHERE and place in map(str, range(2, len(self._snapshot.members) + 1)):
            number = int(self._snapshot.find_ids([stored], int(place) - 1)[0])
        if number == NOWHERE:
            raise KeyError(document_id)
        return number

    def __iter__(self) -> Iterator[str]:
        return iter(self._snapshot.ids_of(self._snapshot.live.nonzero()[0].tolist()))

    def __len__(self) -> int:
        return int(self._snapshot.size - self._snapshot.deleted)
