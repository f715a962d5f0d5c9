"""Comparing the sources as they are now with the ledger: which files must be read, and which are gone?"""

from __future__ import annotations

import os
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.errors import FileError, describe_os_error

from ..build.changes import Problem
from ..ledger import FileState, Ledger
from ..readers.base import ReadOptions, SourceFile
from .moves import moved_files
from .walking import Found, Walk


@dataclass
class ReadingPlan:
    ledger: Ledger  # as it will be
    to_read: list[SourceFile] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    ignored: int = 0


class _Sighting(NamedTuple):
    file: Found
    source: str


@dataclass
class _Survey:
    """What a look at some of the sources showed."""

    files: dict[str, _Sighting] = field(default_factory=dict)  # by path
    seen: list[str] = field(default_factory=list)  # the sources that could be looked at
    out_of_reach: list[str] = field(default_factory=list)  # sources and folders that could not
    problems: list[Problem] = field(default_factory=list)
    obstacles: dict[str, str] = field(default_factory=dict)  # as in the ledger
    ignored: int = 0


def is_under(path: str, roots: Iterable[str]) -> bool:
    return any(path == root or path.startswith(root.rstrip(os.sep) + os.sep) for root in roots)


def _list_source(source: str, walk: Walk, old: Ledger) -> list[Found | FileError]:
    """Raises OSError for a source that is missing as a whole."""
    entries = list(walk)
    if (
        not entries
        and any(is_under(path, [source]) for path in old.files)
        and not any(Path(source).iterdir())
    ):
        raise OSError("the folder is empty")  # as an unmounted disk leaves it
    return entries


def _survey(sources: dict[str, ReadOptions], old: Ledger, is_fresh: bool) -> _Survey:
    survey = _Survey()
    for source, options in sources.items():
        walk = Walk(source, options)
        try:
            entries = _list_source(source, walk, old)
        except OSError as error:
            if is_fresh or source not in old.sources:
                advice = (
                    "; if it has moved, index its new place first, and if not, `sources --forget` drops it"
                )
                raise FileError(
                    source, describe_os_error(error) + advice * (source in old.sources)
                ) from error
            survey.out_of_reach.append(source)
            survey.problems.append(
                Problem(source, f"{describe_os_error(error)}; its documents stay in the index")
            )
            continue
        survey.seen.append(source)
        survey.ignored += walk.ignored
        for entry in entries:
            if isinstance(entry, Found):
                survey.files.setdefault(entry.path, _Sighting(entry, source))
                continue
            survey.problems.append(Problem(entry.path, entry.reason))
            survey.obstacles[entry.path] = entry.reason
            if Path(entry.path).is_dir():
                survey.out_of_reach.append(entry.path)
    return survey


def _is_gone(path: str, survey: _Survey, old: Ledger) -> bool:
    """Whether a known file that the survey did not find has left the index's sources."""
    if is_under(path, survey.out_of_reach):
        return False
    if is_under(path, (source for source in old.sources if source not in survey.seen)):
        # That other source may take in what the surveyed one leaves out.
        return is_under(path, survey.seen) and not Path(path).exists()
    return True


def plan_reading(
    old: Ledger, named: dict[str, ReadOptions], is_fresh: bool, outdated: Container[str] = ()
) -> ReadingPlan:
    """With sources named, only those are looked at; with none, all. `outdated` files are read even if unchanged."""
    survey = _survey(named or old.sources, old, is_fresh)
    moved = moved_files(old, (each.file for each in survey.files.values()))
    files = {
        path: state
        for path, state in old.files.items()
        if path in survey.files or not (path in moved or _is_gone(path, survey, old))
    }
    obstacles = {path: reason for path, reason in old.obstacles.items() if not is_under(path, survey.seen)}
    ledger = Ledger(old.sources | named, files, obstacles | survey.obstacles)
    plan = ReadingPlan(ledger, problems=survey.problems, ignored=survey.ignored)
    has_new_options = {
        source
        for source in named
        if source in old.sources and not old.sources[source].reads_like(named[source])
    }
    names = {state.name for state in files.values()}
    for path, (found, source) in survey.files.items():
        known = files.get(path)
        must_read = is_fresh or source in has_new_options or path in outdated
        if known and known.stamp == found.stamp and not must_read:
            plan.problems += [Problem(path, reason, line) for reason, line in known.faults]
            continue
        # Two sources can hold the same relative path. The later file goes by its full path.
        name = known.name if known else path if found.name in names else found.name
        names.add(name)
        files[path] = FileState(name, found.stamp)
        options = plan.ledger.sources[source]
        plan.to_read.append(SourceFile(Path(path), name, found.stamp.size, options, is_named=path == source))
    return plan


def plan_forgetting(old: Ledger, forgotten: Sequence[str]) -> Ledger:
    """The ledger without some sources. A file stays if another source takes it in too."""
    sources = {path: options for path, options in old.sources.items() if path not in forgotten}
    overlapping = {
        path: options
        for path, options in sources.items()
        if any(is_under(path, [each]) or is_under(each, [path]) for each in forgotten)
    }
    survey = _survey(overlapping, old, is_fresh=False)

    def stays(path: str) -> bool:
        is_seen = path in survey.files or path in survey.obstacles
        return is_seen or is_under(path, survey.out_of_reach) or not is_under(path, forgotten)

    return Ledger(
        sources,
        {path: state for path, state in old.files.items() if stays(path)},
        {path: reason for path, reason in old.obstacles.items() if stays(path)},
    )
