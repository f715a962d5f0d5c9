"""`concepts`."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Any

import click

from phrasedex.base.textfile import read_text
from phrasedex.indexer.document import Document
from phrasedex.indexer.sources.corpus import read_corpus
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.searcher import Searcher

from .._collection_concepts import collection_concepts, results_of
from .._concepts import document_concepts
from ..terminal import print_json, printable
from .options import PATH, POSITIVE, encoding_option, index_option, json_option

_SHOWN_PHRASES = 6


@click.command("concepts")
@click.argument("path", metavar="[FILE]", required=False, type=PATH)
@index_option
@click.option("--id", "document_id", metavar="ID", help="An indexed document, in place of FILE.")
@click.option(
    "--query", metavar="QUERY", help="The results of a query. With no FILE, ID or query: the whole index."
)
@click.option("--word", metavar="WORD", help="Show what modifies this word, and what it modifies.")
@click.option("-k", type=POSITIVE, default=10, metavar="N", help="How many of each. Default: 10.")
@encoding_option
@json_option
def concepts_command(
    path: Path | None,
    folder: Path,
    document_id: str | None,
    query: str | None,
    word: str | None,
    k: int,
    encoding: str | None,
    as_json: bool,
) -> None:
    """What a document, some results or a collection is about."""
    if sum(each is not None for each in (path, document_id, query)) > 1:
        raise click.UsageError("give only one of FILE, --id and --query")
    if path is not None:
        result = document_concepts(_whole_file(path, encoding), k, word)
    else:
        snapshot = Snapshot.open(folder)
        searcher = Searcher(snapshot)
        if document_id is not None:
            result = document_concepts(snapshot.document(snapshot.number_of(document_id)), k, word)
        else:
            result = collection_concepts(
                searcher, None if query is None else results_of(searcher, query), k, word
            )
    if as_json:
        print_json(result)
        return
    if "remark" in result:
        click.echo(result["remark"])
        return
    for heading, lines in _sections(result).items():
        click.secho(printable(heading), bold=True)
        click.echo("".join(f"  {printable(' '.join(line.split()))}\n" for line in lines or ["none"]))


def _whole_file(path: Path, encoding: str | None) -> Document:
    documents = (
        [Document("-", read_text(path, encoding))]
        if str(path) == "-"
        else list(read_corpus([path], encoding))
    )
    if len(documents) == 1:
        return documents[0]
    return Document(path.name or "-", "\n\n".join(f"{each.title}\n\n{each.text}" for each in documents))


def _counted(phrases: list[dict[str, Any]], most: int | None = None) -> list[str]:
    return [
        text + f" ({count})" * (count > 1)
        for text, count in Counter(each["text"] for each in phrases).most_common(most)
    ]


def _sections(result: dict[str, Any]) -> dict[str, list[str]]:
    if "as_head" in result:
        return {
            f"{result['word']} as head": _counted(result["as_head"]),
            f"{result['word']} as modifier": _counted(result["as_modifier"]),
        }
    if "groups" in result:
        return {
            "Keyphrases": result["keyphrases"],
            "Groups by head": [
                f"{each['head']} ({each['count']}): {'; '.join(_counted(each['phrases'], _SHOWN_PHRASES))}"
                for each in result["groups"]
            ],
            "Links": [
                f"{each['kind']}: {each['first']} → {each['second']}"
                for each in result["links"][: len(result["groups"])]
            ],
            "Dates": _counted(result["dates"], len(result["groups"]) or None),
        }
    headings = {
        "phrases": "Phrases",
        "modifiers": f"What modifies {result.get('word')}",
        "heads": f"What {result.get('word')} modifies",
    }
    return {
        f"{heading} (documents)": [f"{each['text']} ({each['documents']})" for each in result[name]]
        for name, heading in headings.items()
        if name in result
    }
