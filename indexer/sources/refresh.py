"""Bringing an index in line with its sources: only what changed is read again.

The documents of a file that changed or went are stale. One that is read again with the same digest stays as it
is, and the rest are deleted.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, groupby
from operator import attrgetter
from pathlib import Path

import numpy as np

from phrasedex.base.errors import FileError, PhrasedexError, warn

from ..build.admission import admit
from ..build.changes import Changes, Problem, problems_of, put_documents
from ..build.clashes import Meetings
from ..build.partitions import Outcome, partition_files
from ..build.progress import work_of
from ..build.writer import Writer
from ..document import Document
from ..ledger import Fault, Ledger
from ..readers import datasets
from ..readers.base import ReadOptions
from ..store.remains import read_remains
from ..store.snapshot import Snapshot
from .moves import former_place
from .plan import ReadingPlan, plan_forgetting, plan_reading

Stale = dict[str, dict[int, int]]  # a file's path to its documents' digests to their numbers


def refresh(
    writer: Writer,
    sources: Sequence[Path],
    options: ReadOptions | None = None,
    strict: bool = False,
    new_ones_ignore: bool = True,
) -> Changes:
    """Index new sources and refresh known ones. A known source keeps its options unless new ones are given."""
    if any(map(datasets.is_ir_dataset, sources)):
        return put_documents(writer, _dataset_documents(sources), replace=True)
    old, folder = writer.old, writer.folder
    # A rebuild that names no source takes those of the index that it replaces.
    ledger = Ledger.named_by(folder, read_remains(folder).manifest) if old or not sources else Ledger()
    _follow_moved_sources(sources, ledger)
    named = _named_sources(sources, options or ReadOptions(), ledger, folder, new_ones_ignore)
    if not named and not ledger.sources:
        raise PhrasedexError(f"no source given, and {folder} knows none; name a folder or a file to index")
    plan = plan_reading(ledger, named, old is None, _outdated_files(old, ledger) if old else ())
    for source in filter(Path.exists, map(Path, named or ledger.sources)):
        writer.workers.check_visible(source)

    stale = _stale_documents(old, ledger, plan) if old else {}
    outcome, meetings = _read(writer, plan, stale)
    unchanged = set(outcome.unchanged)
    gone = {number for each in stale.values() for digest, number in each.items() if digest not in unchanged}
    stays = np.ones(old.size if old else 0, bool)
    stays[list(gone)] = False
    kept = admit(outcome.drafts, meetings, old, stays)
    clashes = problems_of(kept)
    for clash in clashes:  # the id may be free by the next run
        plan.ledger.read_again(clash.path)
    _enter_faults(plan.ledger, clashes)

    reported = {Problem(each.path, each.reason, each.line) for each in ledger.skipped()} if old else set()
    problems = tuple(replace(each, is_new=each not in reported) for each in (*plan.problems, *clashes))
    if strict and problems:
        raise PhrasedexError(str(problems[0]) + (f" (and {len(problems) - 1} more)" if problems[1:] else ""))
    if old is None and not any(piece.words for piece in kept.pieces):
        cause = f": {problems[0]}" if problems else ""
        if plan.ignored:
            cause += "; --no-ignore reads what .gitignore and the like leave out"
        raise PhrasedexError(f"nothing to index in {', '.join(map(str, sources or ledger.sources))}{cause}")
    if old is None or old.drift or kept.entering or gone or plan.ledger != ledger:
        writer.delete(gone)
        writer.attach("sources", plan.ledger.to_bytes())
        writer.commit(kept.pieces)
    # A file that is found by its name alone is not counted as a document.
    left, replaced = (int(old.is_read[each].sum()) if old else 0 for each in (list(gone), kept.succeeded))
    return Changes(
        added=kept.read - replaced,
        replaced=replaced,
        removed=left - replaced,
        unchanged=old.count - left if old else 0,
        problems=problems,
        ignored=plan.ignored,
    )


def forget(writer: Writer, sources: Sequence[Path]) -> Changes:
    """Stop following some sources, and remove their documents."""
    old = writer.old
    assert old is not None
    ledger = Ledger.load(writer.folder, old.commit)
    paths = [_known_path(source, ledger) for source in sources]
    plan = ReadingPlan(plan_forgetting(ledger, paths))
    gone = [number for each in _stale_documents(old, ledger, plan).values() for number in each.values()]
    writer.delete(gone)
    writer.attach("sources", plan.ledger.to_bytes())
    writer.commit()
    removed = int(old.is_read[gone].sum())
    return Changes(removed=removed, unchanged=old.count - removed)


def _known_path(source: Path, ledger: Ledger) -> str:
    if (path := _source_path(source)) in ledger.sources:
        return path
    for known in ledger.sources:
        if os.path.realpath(known) == os.path.realpath(path):
            return known
    raise PhrasedexError(f"{path} is not a source of this index; `phrasedex sources` lists them")


def _source_path(source: Path) -> str:
    return os.path.abspath(datasets.beir_corpus(source) or source)  # noqa: PTH100


def _follow_moved_sources(sources: Sequence[Path], ledger: Ledger) -> None:
    """The new place takes over the options of the old, whose files are then in no source."""
    for path in map(_source_path, sources):
        if path not in ledger.sources and (former := former_place(path, ledger)):
            ledger.sources[path] = ledger.sources.pop(former)
            warn(f"{former} has moved to {path}, and the index follows it there")


def _outdated_files(old: Snapshot, ledger: Ledger) -> set[str]:
    """The files that were read before an upgrade, less those in which reading could bring back what was removed."""
    earlier = {path: state for path, state in ledger.files.items() if state.format < old.format}
    held = {path for path, _ in old.by_path(earlier.__contains__)} if earlier else set()
    return {
        path
        for path, state in earlier.items()
        if (state.name in old.numbers if path in held else state.faults)
    }


def _dataset_documents(sources: Sequence[Path]) -> Iterator[Document]:
    if not all(map(datasets.is_ir_dataset, sources)):
        raise PhrasedexError("index files and irds: collections in separate commands")
    return chain.from_iterable(map(datasets.ir_documents, sources))


def _named_sources(
    sources: Sequence[Path], options: ReadOptions, ledger: Ledger, folder: Path, new_ones_ignore: bool
) -> dict[str, ReadOptions]:
    """By absolute path, each with its options. Options without a source apply to all the known ones."""
    paths = list(map(_source_path, sources))
    if not paths and options != ReadOptions():
        paths = list(ledger.sources)
    earlier = ledger.sources
    if not earlier:
        with suppress(PhrasedexError):  # a rebuild drops a named source's options, but not what it ignores
            replaced = Ledger.latest(folder).sources
            earlier = {path: ReadOptions(ignore=each.ignore) for path, each in replaced.items()}
    return {
        path: earlier.get(path, ReadOptions(ignore=new_ones_ignore)).overridden_by(options) for path in paths
    }


def _stale_documents(old: Snapshot, ledger: Ledger, plan: ReadingPlan) -> Stale:
    paths = (ledger.files.keys() - plan.ledger.files.keys()) | {str(file.path) for file in plan.to_read}
    stale: Stale = {}
    if paths:
        for path, numbers in old.by_path(paths.__contains__):
            stale.setdefault(path, {}).update(
                zip(old.column("digests")[numbers].tolist(), numbers.tolist(), strict=True)
            )
    return stale


def _read(writer: Writer, plan: ReadingPlan, stale: Stale) -> tuple[Outcome, Meetings]:
    """Read the plan's files, and enter their faults in the plan and its ledger."""
    known = {path: list(documents) for path, documents in stale.items()}
    partitions = partition_files(plan.to_read, known, writer.workers.count)
    outcome, meetings = writer.analyse(partitions, sum(map(work_of, plan.to_read)))
    _enter_faults(plan.ledger, outcome.problems)
    for error in outcome.problems:
        plan.problems.append(Problem(error.path, error.reason, error.line))
        if error.is_passing:  # its documents stay until it can be read
            plan.ledger.read_again(error.path)
            stale.pop(error.path, None)
    return outcome, meetings


def _enter_faults(ledger: Ledger, problems: Sequence[FileError | Problem]) -> None:
    for path, group in groupby(problems, key=attrgetter("path")):
        ledger.add_faults(path, (Fault(each.reason, each.line) for each in group))
