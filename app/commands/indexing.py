"""`index`."""

from __future__ import annotations

import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from phrasedex.indexer.build.changes import Changes
from phrasedex.indexer.build.pools import available_cores
from phrasedex.indexer.build.writer import ModelChoice, writing
from phrasedex.indexer.readers import FORMATS, ReadOptions
from phrasedex.indexer.sources.refresh import refresh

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
    scheduler_option,
)

_MAX_LISTED = 100


def _checked_language(ctx: click.Context, param: click.Parameter, code: str | None) -> str | None:
    if code is None:
        return None
    from phrasedex.models.languages import LANGUAGES

    return click.Choice(["auto", *LANGUAGES], case_sensitive=False).convert(code, param, ctx)


@click.command("index")
@click.argument("sources", nargs=-1, type=PATH)
@index_option
@extractor_option
@parser_option
@models_option
@click.option("--format", type=click.Choice(list(FORMATS)), help="Read every file as this format.")
@encoding_option
@click.option(
    "--language",
    metavar="CODE",
    callback=_checked_language,
    help="The documents' language, such as en. Default: auto, which detects each one's.",
)
@click.option(
    "--id-field", metavar="NAME", help="The column or key with a record's id; - numbers the records."
)
@click.option("--title-field", metavar="NAME", help="The one with its title.")
@click.option(
    "--text-field", "text_fields", multiple=True, metavar="NAME", help="Those with its text. Repeatable."
)
@click.option(
    "--include", multiple=True, metavar="GLOB", help="In folders, read only such files. Repeatable."
)
@click.option(
    "--exclude", multiple=True, metavar="GLOB", help="Leave out such files and folders. Repeatable."
)
@click.option("--ocr", is_flag=True, help="Read scans and pictures through Tesseract, which is slow.")
@click.option("--strict", is_flag=True, help="Fail, and change nothing, if anything has to be skipped.")
@scheduler_option
@click.option("--jobs", type=POSITIVE, metavar="N", help="Worker processes. Default: one a core.")
@click.option("--rebuild", is_flag=True, help="Start again, and retrain the phrase parser.")
@json_option
def index_command(
    sources: tuple[Path, ...],
    folder: Path,
    extractor: str | None,
    parser: str | None,
    models: tuple[Path, ...],
    strict: bool,
    scheduler: str | None,
    jobs: int | None,
    rebuild: bool,
    as_json: bool,
    **reading: Any,
) -> None:
    """Index files and folders, or bring an index up to date.

    With no SOURCE, the sources that the index knows are refreshed. A source keeps its reading options.
    """
    started = time.perf_counter()
    options = ReadOptions(**reading)
    choice = ModelChoice(extractor, parser, models)
    with (
        progress_bar() as progress,
        writing(folder, choice, rebuild, jobs or available_cores(), progress, scheduler) as writer,
    ):
        changes = refresh(writer, sources, options, strict)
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
