"""`show`."""

from __future__ import annotations

import re
from pathlib import Path

import click

from phrasedex.indexer.document import Document
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.results.excerpts import find_part, section_parts

from ..terminal import print_json, printable, printable_lines
from .options import POSITIVE, index_option, json_option


@click.command("show")
@click.argument("document_id", metavar="ID")
@index_option
@click.option("--start", type=click.IntRange(min=0), metavar="N", help="From this offset, as a hit gives it.")
@click.option("--end", type=click.IntRange(min=0), metavar="N", help="Up to this offset.")
@click.option("--page", type=POSITIVE, metavar="N", help="One page or slide.")
@click.option(
    "--section", metavar="HEADING", help="The first section with this heading, or path of headings."
)
@click.option("--outline", is_flag=True, help="List the sections instead.")
@json_option
def show_command(
    document_id: str,
    folder: Path,
    start: int | None,
    end: int | None,
    page: int | None,
    section: str | None,
    outline: bool,
    as_json: bool,
) -> None:
    """Print a document as the index holds it, or a part of it. ID may be a passage's, from `run --passages`."""
    snapshot = Snapshot.open(folder)
    if document_id not in snapshot.numbers and (named := re.fullmatch(r"(.*)#(\d+)-(\d+)", document_id)):
        document_id, start, end = named[1], int(named[2]), int(named[3])
    document = snapshot.document(snapshot.number_of(document_id))
    if outline:
        _print_outline(document, as_json)
        return
    part = find_part(document, start, end, page, section)
    text = document.text[part.start : part.end]
    if as_json:
        print_json(
            {
                "id": document.id,
                "title": document.title,
                "path": document.path,
                **part._asdict(),
                "text": text,
            }
        )
        return
    if document.title and (start, end, page, section) == (None, None, None, None):
        click.secho(f"{printable(document.title)}\n", bold=True)
    click.echo(printable_lines(text.rstrip("\n")))


def _print_outline(document: Document, as_json: bool) -> None:
    for part in section_parts(document):
        if as_json:
            print_json(part._asdict())
        else:
            click.echo(printable(part.section + (f"  (page {part.page})" if part.page else "")))
