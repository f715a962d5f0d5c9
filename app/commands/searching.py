"""`search`."""

from __future__ import annotations

from pathlib import Path

import click

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.analysis import analyze_texts
from phrasedex.search.ranking import Ranking
from phrasedex.search.searcher import Searcher

from ..terminal import note, print_json
from .options import POSITIVE, index_option, json_option, ranking_options


@click.command("search")
@click.argument("words", metavar="QUERY", nargs=-1, required=True)
@index_option
@click.option("-k", type=POSITIVE, default=10, metavar="N", help="How many hits. Default: 10.")
@click.option("--explain", is_flag=True, help="Show the query's phrases and each term's share of a score.")
@json_option
@ranking_options
def search_command(
    words: tuple[str, ...], folder: Path, k: int, explain: bool, as_json: bool, ranking: Ranking
) -> None:
    """Search an index."""
    query = " ".join(words)
    searcher = Searcher(Snapshot.open(folder))
    answer = searcher.search(query, k, ranking)
    for remark in answer.remarks:
        note(remark)
    if as_json:
        for hit in answer.hits:
            print_json(hit.as_dict(explain))
        return
    from ..display import show_analysis, show_hits

    if explain:
        show_analysis(analyze_texts(searcher.snapshot.analyzer, [query])[0], with_terms=False)
    show_hits(answer.hits, explain)
