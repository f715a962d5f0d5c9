"""Bringing an index in line with its sources: only what changed is read again."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from phrasedex.base.errors import FileError, PhrasedexError, describe_os_error

from ..build.changes import Changes, Problem, drop_repeats, put_documents
from ..build.partitions import partition_files
from ..build.writer import Writer
from ..document import Document
from ..readers import ReadOptions, SourceFile, datasets
from ..store.commit import read_commit
from .ledger import FileState, Ledger
from .walking import Found, scan


@dataclass
class _Plan:
    ledger: Ledger  # as it will be
    to_read: list[SourceFile] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def _is_under(path: str, root: str) -> bool:
    return path == root or path.startswith(root.rstrip(os.sep) + os.sep)


def _plan(old: Ledger, named: dict[str, ReadOptions], is_fresh: bool) -> _Plan:
    """With sources named, only those are looked at; with none, all that the index knows."""
    plan = _Plan(Ledger(old.sources | named, dict(old.files)))
    files = plan.ledger.files
    seen: dict[str, tuple[Found, str]] = {}
    looked_at, out_of_reach = [], []
    for source in named or old.sources:
        had_files = any(_is_under(path, source) for path in old.files)
        try:
            entries = list(scan(source, plan.ledger.sources[source]))
            # An unmounted disk leaves an empty folder behind.
            absence = "the folder is empty" if not entries and had_files and not os.listdir(source) else None  # noqa: PTH208
        except OSError as error:
            entries, absence = [], describe_os_error(error)
        if absence and (is_fresh or source not in old.sources):
            raise FileError(source, absence)
        if absence:
            out_of_reach.append(source)
            plan.problems.append(Problem(source, f"{absence}; its documents stay in the index"))
            continue
        looked_at.append(source)
        for entry in entries:
            if isinstance(entry, FileError):
                plan.problems.append(Problem(entry.path, entry.reason))
                out_of_reach += [entry.path] if Path(entry.path).is_dir() else []
            else:
                seen.setdefault(entry.path, (entry, source))

    other_sources = [source for source in old.sources if source not in looked_at]
    for path in old.files.keys() - seen.keys():
        if not any(_is_under(path, root) for root in out_of_reach) and (
            not any(_is_under(path, root) for root in other_sources)
            or (any(_is_under(path, root) for root in looked_at) and not Path(path).exists())
        ):
            del files[path]

    names = {state.name for state in files.values()}
    for path, (found, source) in seen.items():
        options, known = plan.ledger.sources[source], files.get(path)
        same_reading = source not in old.sources or old.sources[source].reads_like(options)
        if known and known.stamp == found.stamp and same_reading and not is_fresh:
            plan.problems += [Problem(path, reason, line) for reason, line in known.problems]
            continue
        # Two sources can hold the same relative path. The later file goes by its full path.
        name = known.name if known else path if found.name in names else found.name
        names.add(name)
        files[path] = FileState(name, found.stamp, [])
        plan.to_read.append(SourceFile(Path(path), name, found.stamp[0], options, is_named=path == source))
    return plan


def _dataset_documents(sources: Sequence[Path]) -> Iterator[Document]:
    if not all(map(datasets.is_ir_dataset, sources)):
        raise PhrasedexError("index files and irds: collections in separate commands")
    return chain.from_iterable(map(datasets.ir_documents, sources))


def refresh(
    writer: Writer, sources: Sequence[Path], options: ReadOptions | None = None, strict: bool = False
) -> Changes:
    """Index new sources and refresh known ones. A known source keeps its options unless new ones are given."""
    folder, options = writer.folder, options or ReadOptions()
    # A rebuild that names no source takes those of the index that it replaces.
    ledger = Ledger.load(folder, read_commit(folder)) if writer.old or not sources else Ledger()
    if any(map(datasets.is_ir_dataset, sources)):
        return put_documents(writer, _dataset_documents(sources), replace=True)
    paths = [os.path.abspath(datasets.beir_corpus(source) or source) for source in sources]  # noqa: PTH100
    if options != ReadOptions():
        paths = paths or list(ledger.sources)
    named = {path: ledger.sources.get(path, ReadOptions()).overridden_by(options) for path in paths}
    if not named and not ledger.sources:
        raise PhrasedexError(f"no source given, and {folder} knows none; name a folder or a file to index")
    old = writer.old
    plan = _plan(ledger, named, is_fresh=old is None)

    # Documents of files that are gone or changed stay only if they are read again, unchanged.
    stale_paths = (ledger.files.keys() - plan.ledger.files.keys()) | {str(file.path) for file in plan.to_read}
    stale: defaultdict[str, dict[int, int]] = defaultdict(dict)  # path to digest to document
    if old is not None and stale_paths:
        digests = old.digests()
        for path, documents in old.by_path():
            if path in stale_paths:
                stale[path].update(zip(digests[documents].tolist(), documents.tolist(), strict=True))
    known = {path: list(documents) for path, documents in stale.items()}
    for source in named or ledger.sources:
        if Path(source).exists():
            writer.workers.check_visible(Path(source))
    partitions = partition_files(plan.to_read, known, writer.workers.count)
    outcome = writer.analyse(partitions, sum(file.text_size for file in plan.to_read))

    for error in outcome.problems:
        state = plan.ledger.files[error.path]
        state.problems.append((error.reason, error.line))
        plan.problems.append(Problem(error.path, error.reason, error.line))
        if error.is_passing:
            state.stamp.clear()
            stale.pop(error.path, None)
    unchanged = set(outcome.unchanged)
    gone = {
        number for documents in stale.values() for key, number in documents.items() if key not in unchanged
    }
    gone_ids = {old.id_of(number) for number in gone} if old else set()
    taken = old.numbers.keys() - gone_ids if old and outcome.drafts else set()
    pieces, ids, clashes = drop_repeats(outcome.drafts, taken)
    for clash in clashes:  # the id may be free by the next run
        plan.ledger.files[clash.path].stamp.clear()
    problems = (*plan.problems, *clashes)

    if strict and problems:
        raise PhrasedexError(str(problems[0]) + (f" (and {len(problems) - 1} more)" if problems[1:] else ""))
    if old is None and not any(piece.words for piece in pieces):
        cause = f": {problems[0]}" if problems else ""
        raise PhrasedexError(f"nothing to index in {', '.join(map(str, sources or ledger.sources))}{cause}")
    if old is None or ids or gone or plan.ledger != ledger:
        writer.delete(gone)
        writer.attach("sources", plan.ledger.to_bytes())
        writer.commit(pieces)
    replaced = len(ids & gone_ids)
    untouched = old.count - len(gone) if old else 0
    return Changes(len(ids) - replaced, replaced, len(gone) - replaced, untouched, problems)
