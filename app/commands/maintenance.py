"""`info` and `export`."""

from __future__ import annotations

from pathlib import Path

import click

from phrasedex.indexer.backend.export import export_index
from phrasedex.indexer.maintenance import describe
from phrasedex.indexer.store.snapshot import Snapshot

from ..terminal import note, print_json, printable
from .options import PATH, index_option, json_option


@click.command("info")
@index_option
@json_option
def info_command(folder: Path, as_json: bool) -> None:
    """Describe an index."""
    facts = describe(Snapshot.open(folder))
    if as_json:
        print_json(facts)
        return
    training = f"trained on {facts['parser_trained_on_words']:,} words"
    if facts["parser_outgrown"]:
        training += "; the corpus has outgrown it, and `phrasedex index --rebuild` retrains it"
    lines = [
        ("index", f"{facts['path']} (format {facts['format']}, {facts['bytes'] / 1e6:.1f} MB)"),
        ("documents", f"{facts['documents']:,}, and {facts['deleted']:,} deleted"),
        ("segments", facts["segments"]),
        ("terms", "{wd:,} words, {hm:,} pairs, {np:,} phrases".format(**facts["terms"])),
        ("extractor", facts["extractor"]),
        ("parser", f"{facts['parser']}, {training}"),
        *(("source", source) for source in facts["sources"]),
    ]
    for name, value in lines:
        click.echo(printable(f"{name:<10} {value}"))


@click.command("export")
@click.argument("target", metavar="DIR", type=PATH)
@index_option
def export_command(target: Path, folder: Path) -> None:
    """Write an index out with Whoosh's stock codec."""
    snapshot = Snapshot.open(folder)
    export_index(snapshot, target)
    note(f"{target}: {snapshot.count:,} documents, in the fields WD, WD-HM, WD-NP and WD-HM-NP")
