"""`index`."""

from __future__ import annotations

import time
from dataclasses import asdict
from pathlib import Path

import click

from phrasedex.indexer.changes import Changes
from phrasedex.indexer.readers import FORMATS, ReadOptions
from phrasedex.indexer.refresh import refresh
from phrasedex.indexer.workers import available_cores
from phrasedex.indexer.writer import ModelChoice, writing

from ..terminal import note, print_json, printable, progress_bar
from .options import (
    PATH,
    POSITIVE,
    encoding_option,
    extractor_option,
    index_option,
    json_option,
    models_option,
    parser_option,
)

_MAX_LISTED = 100


@click.command("index")
@click.argument("sources", nargs=-1, type=PATH)
@index_option
@extractor_option
@parser_option
@models_option
@click.option(
    "--format", "file_format", type=click.Choice(list(FORMATS)), help="Read every file as this format."
)
@encoding_option
@click.option("--jobs", type=POSITIVE, metavar="N", help="Worker processes. Default: one a core.")
@click.option("--rebuild", is_flag=True, help="Start again, and retrain the phrase parser.")
@json_option
def index_command(
    sources: tuple[Path, ...],
    folder: Path,
    extractor: str | None,
    parser: str | None,
    models: tuple[Path, ...],
    file_format: str | None,
    encoding: str | None,
    jobs: int | None,
    rebuild: bool,
    as_json: bool,
) -> None:
    """Index files and folders, or bring an index up to date."""
    started = time.perf_counter()
    options = ReadOptions(file_format, encoding)
    choice = ModelChoice(extractor, parser, models)
    with (
        progress_bar() as progress,
        writing(folder, choice, rebuild, jobs or available_cores(), progress) as writer,
    ):
        changes = refresh(writer, sources, options)
    seconds = time.perf_counter() - started
    for problem in changes.problems[:_MAX_LISTED]:
        note(f"skipped {problem}")
    if unlisted := changes.problems[_MAX_LISTED:]:
        note(f"skipped {len(unlisted)} more; --json lists them all")
    if as_json:
        print_json({"index": str(folder), **asdict(changes), "seconds": round(seconds, 3)})
    else:
        click.echo(printable(f"{folder}: {_summary(changes)} in {seconds:.1f} s"))


def _summary(changes: Changes) -> str:
    counts = {**asdict(changes), "skipped": len(changes.problems)}
    names = [name for name in ("added", "replaced", "removed", "unchanged", "skipped") if counts[name]] or [
        "added"
    ]
    parts = [f"{counts[name]:,} {name}" for name in names]
    parts[0] = parts[0].replace(" ", " document " if counts[names[0]] == 1 else " documents ")
    return ", ".join(parts)
