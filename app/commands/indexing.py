"""`index`."""

from __future__ import annotations

import time
from functools import partial
from pathlib import Path
from typing import Any

import click

from phrasedex.base.cores import available_cores
from phrasedex.indexer.build.changes import Changes
from phrasedex.indexer.build.writer import ModelChoice, writing
from phrasedex.indexer.readers import FORMATS, ReadOptions
from phrasedex.indexer.sources.refresh import refresh

from ..locating import HERE, index_above, locate, offer_as_default
from ..terminal import note, progress_bar
from .headings import HeadedOption
from .options import (
    PATH,
    POSITIVE,
    encoding_option,
    extractor_option,
    json_option,
    models_option,
    named_index_option,
    parser_option,
    scheduler_option,
)
from .reporting import report
from .watching import Watcher, check_has_sources, until_terminated, when_free

_reading_option = partial(click.option, cls=HeadedOption, heading="Reading tables and odd files")


def _checked_language(ctx: click.Context, param: click.Parameter, code: str | None) -> str | None:
    if code is None:
        return None
    from phrasedex.models.languages import LANGUAGES

    return click.Choice(["auto", *LANGUAGES], case_sensitive=False).convert(code, param, ctx)


@click.command("index")
@click.argument("sources", nargs=-1, type=PATH)
@named_index_option
@click.option("--watch", is_flag=True, help="Then keep the index current, until Ctrl-C.")
@click.option(
    "--include", multiple=True, metavar="GLOB", help="In folders, read only such files. Repeatable."
)
@click.option(
    "--exclude", multiple=True, metavar="GLOB", help="Leave out such files and folders. Repeatable."
)
@click.option(
    "--ignore/--no-ignore",
    default=None,
    help="Leave out what .gitignore names, node_modules, virtual environments and caches. A new source does.",
)
@click.option("--ocr", is_flag=True, help="Read scans and pictures through Tesseract, which is slow.")
@click.option(
    "--language",
    metavar="CODE",
    callback=_checked_language,
    help="The documents' language, such as en. Default: auto, which detects each one's.",
)
@encoding_option
@click.option("--rebuild", is_flag=True, help="Start again, and retrain the phrase parser.")
@click.option("--strict", is_flag=True, help="Fail, and change nothing, if anything has to be skipped.")
@click.option("--jobs", type=POSITIVE, metavar="N", help="Worker processes. Default: one a core.")
@json_option
@scheduler_option
@extractor_option
@parser_option
@models_option
@_reading_option("--format", type=click.Choice(list(FORMATS)), help="Read every file as this format.")
@_reading_option(
    "--id-field", metavar="NAME", help="The column or key with a record's id; - numbers the records."
)
@_reading_option("--title-field", metavar="NAME", help="The one with its title.")
@_reading_option(
    "--text-field", "text_fields", multiple=True, metavar="NAME", help="Those with its text. Repeatable."
)
def index_command(
    sources: tuple[Path, ...],
    folder: Path | None,
    watch: bool,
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
    With a SOURCE and no -i, the index is .phrasedex in this very folder.
    """
    index = folder or _unnamed_index(sources)
    choice = ModelChoice(extractor, parser, models)

    def update() -> Changes:
        started = time.perf_counter()
        with (
            progress_bar() as progress,
            writing(index, choice, rebuild, jobs or available_cores(), progress, scheduler) as writer,
        ):
            changes = refresh(writer, sources, ReadOptions(**reading), strict)
        report(index, changes, time.perf_counter() - started, as_json)
        if sources and changes.added and changes.ignored:
            note(f"ignored {changes.ignored:,} by .gitignore or as generated; --no-ignore reads them")
        if folder is None:
            offer_as_default(index)
        return changes

    if not watch:
        update()
        return
    with until_terminated():
        absences = {problem.path: problem for problem in when_free(update).problems}
        check_has_sources(index)
        Watcher(index, jobs, scheduler, strict, as_json, absences).run()


def _unnamed_index(sources: tuple[Path, ...]) -> Path:
    """Sources never go into an index above, since a script in some subfolder expects one of its own."""
    if not sources:
        return locate(may_use_default=False)
    if not HERE.exists() and (above := index_above()):
        note(f"making a new index here; `-i {above}` would add to the one above")
    return HERE
