"""`sources`."""

from __future__ import annotations

import os
import shlex
from dataclasses import asdict
from pathlib import Path

import click

from phrasedex.indexer.build.writer import changing
from phrasedex.indexer.ledger import Ledger
from phrasedex.indexer.readers import ReadOptions
from phrasedex.indexer.sources.plan import is_under
from phrasedex.indexer.sources.refresh import forget

from ..locating import locate
from ..terminal import print_json, printable
from .options import PATH, json_option, named_index_option


@click.command("sources")
@named_index_option
@click.option(
    "--forget",
    "forgotten",
    multiple=True,
    type=PATH,
    metavar="SOURCE",
    help="Stop following it, and remove its documents from the index. Its files stay. Repeatable.",
)
@json_option
def sources_command(folder: Path | None, forgotten: tuple[Path, ...], as_json: bool) -> None:
    """List the files and folders that an index follows, or forget some."""
    folder = folder or locate(may_use_default=not forgotten)
    if forgotten:
        with changing(folder) as writer:
            removed = forget(writer, forgotten).removed
        summary = f"{folder}: forgot {', '.join(map(str, forgotten))}; {removed:,} removed"
        print_json({"removed": removed}) if as_json else click.echo(printable(summary))
        return
    ledger = Ledger.latest(folder)
    for source, options in ledger.sources.items():
        files = sum(is_under(path, [source]) for path in ledger.files)
        exists = os.path.exists(source)  # noqa: PTH110 (Path.exists raises in a folder that we may not enter)
        if as_json:
            settings = asdict(options) | {"ignore": bool(options.ignore)}
            print_json({"path": source, "files": files, "exists": exists, "options": settings})
        else:
            facts = f"{files:,} file{'s' * (files != 1)}" + ", missing now" * (not exists)
            click.echo(printable(f"{source}  ({facts})  {shlex.join(_flags(options))}".rstrip()))


def _flags(options: ReadOptions) -> list[str]:
    """As `index` takes them."""
    flags = []
    for name, value in asdict(options).items():
        flag = "--text-field" if name == "text_fields" else f"--{name.replace('_', '-')}"
        if name == "ignore":
            flags += [] if value else ["--no-ignore"]
        elif value is True:
            flags.append(flag)
        elif value:
            flags += [
                word for each in (value if isinstance(value, tuple) else [value]) for word in (flag, each)
            ]
    return flags
