"""What a refresh tells its user."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

import click

from phrasedex.indexer.build.changes import Changes, Problem

from ..terminal import note, print_json, printable

_MAX_CAUSES = 20
_EXAMPLES = 3
# What differs between problems of one cause: the name of an archive's member, and ids and numbers.
_MEMBER = re.compile(r"^(?:[^:]{1,500}\.\w{1,8}(?:, line \d+)?: )+")
_DETAIL = re.compile(r"(?<!\w)'[^']*'|(?<![\w-])\d+\b")


def report(folder: Path, changes: Changes, seconds: float, as_json: bool) -> None:
    _note_problems(each for each in changes.problems if each.is_new)
    if as_json:
        print_json({"index": str(folder), **asdict(changes), "seconds": round(seconds, 3)})
    else:
        click.echo(printable(f"{folder}: {_summary(changes)} in {seconds:.1f} s"))


def _note_problems(problems: Iterable[Problem]) -> None:
    by_cause: dict[str, list[Problem]] = {}
    for problem in problems:
        by_cause.setdefault(_DETAIL.sub("…", _MEMBER.sub("", problem.reason)), []).append(problem)
    causes = sorted(by_cause, key=lambda cause: -len(by_cause[cause]))
    for cause in causes[:_MAX_CAUSES]:
        group = by_cause[cause]
        if len(group) < _EXAMPLES:
            for problem in group:
                note(f"skipped {problem}")
            continue
        is_uniform = len({problem.reason for problem in group}) == 1
        note(f"skipped {len(group):,}: {group[0].reason if is_uniform else cause}")
        for problem in group[:_EXAMPLES]:
            note(f"  {problem.place if is_uniform else problem}")
        if len(group) > _EXAMPLES:
            note(f"  and {len(group) - _EXAMPLES:,} more")
    if others := sum(len(by_cause[cause]) for cause in causes[_MAX_CAUSES:]):
        note(f"skipped {others:,} more, for other causes")
    if others or any(len(group) > _EXAMPLES for group in by_cause.values()):
        note("`phrasedex info --skipped` lists them all")


def _summary(changes: Changes) -> str:
    counts = {name: getattr(changes, name) for name in ("added", "replaced", "removed", "unchanged")}
    (first, count), *others = [(name, count) for name, count in counts.items() if count] or [("added", 0)]
    new = sum(problem.is_new for problem in changes.problems)
    others += [("skipped", new), ("skipped as before", len(changes.problems) - new)]
    parts = [f"{count:,} document{'s' * (count != 1)} {first}"]
    return ", ".join(parts + [f"{count:,} {name}" for name, count in others if count])
