"""One change to an index, from partitions to the commit."""

from __future__ import annotations

import secrets
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.errors import PhrasedexError, warn
from phrasedex.base.textfile import read_bytes
from phrasedex.models.fields import FIELDS
from phrasedex.models.parsers.counts import merge
from phrasedex.models.recipe import Recipe

from ..backend.transaction import Transaction, transaction
from ..store.attachments import load_models
from ..store.commit import NoIndexError
from ..store.manifest import FORMAT, Manifest
from ..store.remains import read_remains
from ..store.snapshot import Snapshot
from ..store.toc import SegmentEntry
from .clashes import Meetings, find_meetings
from .drafts import Piece, build_segment, merge_observations
from .merging import group_pieces, segments_to_merge
from .partitions import Outcome, Partition, partition_documents, settle_languages
from .pools import start_workers
from .progress import Progress, ReadingProgress
from .upgrade import stored_documents
from .workers import Workers

_DRAFTS_PER_REDUCTION = 32
_FIRST_UPGRADE_TASK = 500_000_000  # drafts are named by their task's number, and a change has its own
# A large corpus keeps only the parser's commoner counts, so that they stay a small part of the index.
_FEWEST_COUNTS, _WORDS_PER_COUNT = 80_000, 25


class ModelChoice(NamedTuple):
    """What was asked for. With `inherit`, a rebuild keeps what the index had for all that was not."""

    extractor: str | None = None
    parser: str | None = None
    models: tuple[Path, ...] = ()
    inherit: bool = True
    base: Recipe | None = None  # what to inherit, if not from the index as it stands

    def for_new_index(self, folder: Path) -> Recipe:
        base = self.base
        if self.inherit and base is None:
            with suppress(PhrasedexError):  # there is no index, or it is being rebuilt because it is damaged
                earlier = read_remains(folder).manifest
                load_models(folder, earlier)
                base = earlier.recipe(folder)
        return Recipe.choose(self.extractor, self.parser, self.models, base)

    def check_fits(self, current: Recipe) -> None:
        """Documents analysed in two ways would not match each other."""
        wanted = Recipe.choose(self.extractor, self.parser, self.models, current)
        changes = [
            f"the {role} {getattr(current, role)}"
            for role in ("extractor", "parser")
            if getattr(current, role) != getattr(wanted, role)
        ]
        changes += [
            f"another {role} model"
            for role, path in wanted.files.items()
            if not changes and path in self.models and read_bytes(path) != read_bytes(current.files[role])
        ]
        if changes:
            raise PhrasedexError(f"the index was built with {changes[0]}; add --rebuild to change it")


class Writer:
    """`old` is the index being changed, or None when it is being replaced."""

    def __init__(
        self,
        change: Transaction,
        workers: Workers,
        old: Snapshot | None,
        choice: ModelChoice,
        progress: Progress | None,
    ) -> None:
        self._change, self.workers, self.old, self._progress = change, workers, old, progress
        self.folder = change.folder
        self._deleted: set[int] = set()
        if old is not None:
            self._manifest = old.commit.manifest
            choice.check_fits(self._recipe)
        else:
            recipe = choice.for_new_index(self.folder)
            recipe.load()  # a bad model should fail now, under its own name
            models = {role: change.attach(role, read_bytes(path)) for role, path in recipe.files.items()}
            self._manifest = Manifest(recipe.extractor, recipe.parser, models, field_names=list(FIELDS))

    @property
    def _recipe(self) -> Recipe:
        return self._manifest.recipe(self.folder)

    def attach(self, role: str, content: bytes) -> None:
        attachments = {**self._manifest.attachments, role: self._change.attach(role, content)}
        self._manifest = self._manifest._replace(attachments=attachments)

    def delete(self, documents: Iterable[int]) -> None:
        self._deleted.update(documents)

    def analyse(
        self, partitions: Iterable[Partition], total_size: int | None = None
    ) -> tuple[Outcome, Meetings]:
        """The first pass. Drafts come back in the order of the input."""
        scratch, whole = self._change.scratch, Outcome([], [], [], [])
        reading = ReadingProgress(self._progress, scratch, total_size)
        followed = map(reading.follow, partitions)
        tasks = (partial(each.analyse, self._recipe, scratch, learn=self.old is None) for each in followed)
        reading.show()
        for outcome in self.workers.run(tasks, reading.show):
            whole.drafts.extend(outcome.drafts)
            whole.unchanged.extend(outcome.unchanged)
            whole.problems.extend(outcome.problems)
            for message in outcome.warnings:
                warn(message)
            reading.finish_one()
        whole.drafts.sort(key=lambda draft: draft.piece.path.name)
        meetings = find_meetings([draft.piece for draft in whole.drafts], self.old, self.workers)
        settle_languages(whole.drafts, self.old, meetings.former, self._recipe, self.workers)
        return whole, meetings

    def commit(self, drafts: Sequence[Piece] = (), compact: bool = False) -> None:
        self._change.must_erase = compact
        if self.old is None:
            self._learn(drafts)
        elif self.old.is_outdated:
            drafts = [*self._upgrade(self.old), *drafts]
        surviving = self._surviving_segments()
        merged = segments_to_merge([piece for _, piece in surviving], drafts, compact)
        segments = [entry for entry, piece in surviving if piece not in merged]
        groups = group_pieces([*merged, *drafts], 1 if compact else self.workers.count, self.workers.memory)
        names = [SegmentEntry(secrets.token_hex(8), 0) for _ in groups]
        tasks = (
            partial(build_segment, self.folder / entry.filename, group, self._manifest, self._change.scratch)
            for entry, group in zip(names, groups, strict=True)
        )
        self._show_writing(0, len(groups))
        for done, (entry, size) in enumerate(zip(names, self.workers.run(tasks), strict=True), 1):
            segments.append(entry._replace(size=size))
            self._show_writing(done, len(groups))
        self._change.commit(self._manifest, segments)

    def _show_writing(self, done: int, total: int) -> None:
        if self._progress is not None:
            self._progress("Writing", done, total, "")

    def _upgrade(self, old: Snapshot) -> list[Piece]:
        """Drafts of all that stays of an outdated index. They take its place in the same commit as the change."""
        outcome, _ = self.analyse(
            partition_documents(stored_documents(old, self._deleted), first=_FIRST_UPGRADE_TASK)
        )
        self.delete(range(old.size))
        self._manifest = self._manifest._replace(format=FORMAT, field_names=list(FIELDS))
        return [draft.piece for draft in outcome.drafts]

    def _learn(self, drafts: Sequence[Piece]) -> None:
        words = sum(draft.words for draft in drafts)
        starts = range(0, len(drafts), _DRAFTS_PER_REDUCTION)
        tasks = (
            partial(merge_observations, drafts[start : start + _DRAFTS_PER_REDUCTION]) for start in starts
        )
        self.attach(
            "counts",
            merge(self.workers.run(tasks)).largest(max(_FEWEST_COUNTS, words // _WORDS_PER_COUNT)).to_bytes(),
        )
        self._manifest = self._manifest._replace(trained_words=words)

    def _surviving_segments(self) -> list[tuple[SegmentEntry, Piece]]:
        surviving = []
        if self.old is not None:
            for entry, segment, base in zip(
                self.old.commit.segments, self.old.segments, self.old.bases, strict=False
            ):
                deleted = entry.deleted | {
                    number - base for number in self._deleted if 0 <= number - base < entry.size
                }
                if len(deleted) < entry.size:
                    piece = Piece(
                        segment.path,
                        entry.size,
                        segment.passage_count,
                        int(segment.forward.lengths.sum()),
                        deleted,
                    )
                    surviving.append((entry._replace(deleted=deleted), piece))
        return surviving


@contextmanager
def writing(
    folder: Path,
    choice: ModelChoice | None = None,
    replace: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
) -> Iterator[Writer]:
    folder = folder.absolute()
    # The workers stop before the transaction clears its leftovers.
    with transaction(folder) as change, start_workers(jobs, scheduler) as workers:
        workers.check_visible(change.scratch)
        writer = Writer(
            change, workers, None if replace else _open_if_any(folder), choice or ModelChoice(), progress
        )
        try:
            yield writer
        finally:
            writer.old = None  # Windows cannot delete a segment while it is mapped


def _open_if_any(folder: Path) -> Snapshot | None:
    try:
        return Snapshot.open(folder)
    except NoIndexError:
        return None


def changing(folder: Path, jobs: int | None = None) -> AbstractContextManager[Writer]:
    """A writer for an index that must exist."""
    Snapshot.open(folder)
    return writing(folder, jobs=jobs)
