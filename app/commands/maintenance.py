"""`info`, `check`, `repair`, `remove`, `compact`, `upgrade` and `export`."""

from __future__ import annotations

from operator import attrgetter
from pathlib import Path

import click

from phrasedex.base.cores import available_cores
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.backend.export import export_index
from phrasedex.indexer.build.changes import remove_documents
from phrasedex.indexer.build.writer import changing, writing
from phrasedex.indexer.ledger import Ledger
from phrasedex.indexer.maintenance import describe, verify
from phrasedex.indexer.repair import repair
from phrasedex.indexer.store.damage import DamageError, repair_advice
from phrasedex.indexer.store.manifest import FORMAT
from phrasedex.indexer.store.snapshot import Snapshot

from ..terminal import note, print_json, printable, progress_bar
from .options import PATH, changed_index_option, index_option, json_option


@click.command("info")
@index_option
@click.option("--skipped", is_flag=True, help="List all that could not be read instead, with the reasons.")
@json_option
def info_command(folder: Path, skipped: bool, as_json: bool) -> None:
    """Describe an index."""
    if skipped:
        for each in Ledger.latest(folder).skipped():
            if as_json:
                print_json({"path": each.path, "reason": each.reason, "line": each.line})
            else:
                click.echo(printable(str(each)))
        return
    snapshot = Snapshot.open(folder)
    snapshot.warn_of_drift()
    facts = describe(snapshot)
    if as_json:
        print_json(facts)
        return
    training = f"trained on {facts['parser_trained_on_words']:,} words"
    if facts["parser_outgrown"]:
        training += "; the corpus has outgrown it, and `phrasedex index --rebuild` retrains it"
    lines = [
        ("index", f"{facts['path']} (format {facts['format']}, {facts['bytes'] / 1e6:.1f} MB)"),
        ("documents", f"{facts['documents']:,}, and {facts['deleted']:,} deleted"),
        ("passages", f"{facts['passages']:,}"),
        ("segments", facts["segments"]),
        ("terms", "{wd:,} words, {hm:,} pairs, {np:,} phrases".format(**facts["terms"])),
        ("extractor", facts["extractor"]),
        ("parser", f"{facts['parser']}, {training}"),
        *(("source", source) for source in facts["sources"]),
    ]
    if facts["skipped"]:
        lines.append(("skipped", f"{facts['skipped']:,}, which --skipped lists"))
    for name, value in lines:
        click.echo(printable(f"{name:<10} {value}"))
    if facts["format"] < FORMAT:
        note("`phrasedex upgrade` brings it up to the current format, which has passages")


@click.command("check")
@index_option
@json_option
def check_command(folder: Path, as_json: bool) -> None:
    """Verify every file of an index by its checksum."""
    files, damaged = verify(folder)
    if as_json:
        print_json(
            {
                "ok": not damaged,
                "files": files,
                "damaged": [{"path": e.path, "reason": e.reason} for e in damaged],
            }
        )
    if damaged:
        advice = (
            f". {repair_advice(folder)}" if any(isinstance(each, DamageError) for each in damaged) else ""
        )
        raise PhrasedexError("; ".join(f"{each.path}: {each.reason}" for each in damaged) + advice)
    if not as_json:
        click.echo(printable(f"{folder}: all {files} files are whole"))


@click.command("repair")
@changed_index_option
@json_option
def repair_command(folder: Path, as_json: bool) -> None:
    """Mend a damaged index, keeping every document that is still whole. Its source files are not needed."""
    with progress_bar() as progress:
        done = repair(folder, available_cores(), progress)
    lost = [each.id for each in done.lost]
    if as_json:
        print_json({"damaged": done.damaged, "kept": done.kept, "lost": lost, "remarks": done.remarks})
        return
    for line in [*(f"lost {each}" for each in lost if each), *done.remarks]:
        note(line)
    summary = f"{done.kept:,} documents kept, {len(lost):,} lost" if done.damaged else "nothing to repair"
    click.echo(printable(f"{folder}: {summary}"))


@click.command("remove")
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@changed_index_option
@json_option
def remove_command(ids: tuple[str, ...], folder: Path, as_json: bool) -> None:
    """Remove documents. One that came from a file stays out until the file changes."""
    with changing(folder) as writer:
        removed = remove_documents(writer, ids).removed
    print_json({"removed": removed}) if as_json else click.echo(printable(f"{folder}: {removed} removed"))


@click.command("compact")
@changed_index_option
@json_option
def compact_command(folder: Path, as_json: bool) -> None:
    """Merge small segments, and drop deleted documents for good."""
    with changing(folder, available_cores()) as writer:
        writer.commit(compact=True)
    facts = describe(Snapshot.open(folder))
    summary = f"{folder}: {facts['segments']} segments, {facts['bytes'] / 1e6:.1f} MB"
    print_json(facts) if as_json else click.echo(printable(summary))


@click.command("upgrade")
@changed_index_option
@json_option
def upgrade_command(folder: Path, as_json: bool) -> None:
    """Bring an index up to the current format and libraries. Its source files are not needed."""
    before, is_outdated = attrgetter("format", "is_outdated")(Snapshot.open(folder))
    if is_outdated:
        with progress_bar() as progress, writing(folder, jobs=available_cores(), progress=progress) as writer:
            writer.commit()
    facts = describe(Snapshot.open(folder))
    if as_json:
        print_json({**facts, "upgraded": is_outdated})
    elif not is_outdated:
        click.echo(printable(f"{folder}: has format {FORMAT} already"))
    elif before == FORMAT:
        click.echo(printable(f"{folder}: {facts['documents']:,} documents analysed again"))
    else:
        click.echo(
            printable(f"{folder}: {facts['documents']:,} documents brought from format {before} to {FORMAT}")
        )
        if facts["sources"]:
            note("`phrasedex index` reads the files again, for their sections and lines")


@click.command("export")
@click.argument("target", metavar="DIR", type=PATH)
@index_option
def export_command(target: Path, folder: Path) -> None:
    """Write an index out with Whoosh's stock codec."""
    snapshot = Snapshot.open(folder)
    export_index(snapshot, target)
    note(f"{target}: {snapshot.count:,} documents, in the fields WD, WD-HM, WD-NP and WD-HM-NP")
