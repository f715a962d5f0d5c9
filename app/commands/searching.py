"""`search`."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import click

from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.results.answers import Answer
from phrasedex.search.results.listing import SORTS
from phrasedex.search.searcher import Searcher

from .._searchers import cluster_at, searcher_of
from ..locating import locate
from ..terminal import note, print_json
from .options import POSITIVE, indexes_option, json_option, ranking_from, ranking_options, scheduler_option


class _SearchCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """`-word` excludes a word, so only `-i`, `-k`, `-k5`, `-h` and long options are options."""
        marked = [f"\0{arg}" if _EXCLUSION.match(arg) else arg for arg in args]
        # A bare --open takes a number after it, but never a word of the query.
        for position, (argument, following) in enumerate(zip(args, [*args[1:], ""], strict=False)):
            if argument == "--open" and not following.isdecimal():
                marked[position] = "--open=1"
        return super().parse_args(ctx, marked)


_EXCLUSION = re.compile(r'-(?![ikh]$|k\d+$)(?:[^\W\d]|")')


@click.command("search", cls=_SearchCommand)
@click.argument("words", metavar="QUERY", nargs=-1)
@indexes_option
@click.option("-k", type=POSITIVE, default=10, metavar="N", help="How many hits. Default: 10.")
@click.option("--sort", type=click.Choice(SORTS), default="score", help="By date, the newest come first.")
@click.option(
    "--open", "to_open", type=POSITIVE, metavar="[N]", help="Open the first hit, or hit N, at its place."
)
@click.option("--passages", is_flag=True, help="List passages in place of documents.")
@click.option("--in", "inside", metavar="ID", help="List the passages of this one document.")
@click.option("--like", metavar="ID", help="Find the documents most like this one, in place of a query.")
@click.option("--explain", is_flag=True, help="Show the query's phrases and each term's share of a score.")
@json_option
@scheduler_option
@ranking_options
def search_command(
    words: tuple[str, ...],
    folders: tuple[Path, ...],
    k: int,
    sort: str,
    to_open: int | None,
    passages: bool,
    inside: str | None,
    like: str | None,
    explain: bool,
    as_json: bool,
    scheduler: str | None,
    settings: dict[str, Any],
) -> None:
    """Search an index, or several as one.

    A query is plain text, and may hold "exact phrases", phrase:"any wording", +required and -excluded
    words, prefix*, title:word, path:part, ext:pdf, kind:mail, from:ann, lang:de, after:2023 and before:2024-06.
    """
    if bool(words) == (like is not None):
        raise click.UsageError("give either a QUERY or --like ID")
    if like is not None and (passages or inside is not None):
        raise click.UsageError("--like finds whole documents, so it takes neither --passages nor --in")
    ranking, k = ranking_from(settings), max(k, to_open or 0)
    query = " ".join(word.removeprefix("\0") for word in words)
    snapshot = Snapshot.open(*folders or [locate(may_use_default=True)])
    searcher = searcher_of(snapshot, click.get_current_context().with_resource(cluster_at(scheduler)))
    if like is not None:
        answer = searcher.similar(like.removeprefix("\0"), k, ranking, sort=sort)
    elif inside is not None:
        answer = searcher.search(
            query, k, ranking, searcher.only(inside.removeprefix("\0")), passages=True, sort=sort
        )
    else:
        answer = searcher.search(query, k, ranking, passages=passages, sort=sort)
    for remark in answer.remarks:
        note(remark)
    if answer.suggestion and not answer.corrections:
        note(f"did you mean: {answer.suggestion}")
    _print(answer, searcher, explain, as_json)
    if to_open is not None:
        from ..opening import open_hit

        if to_open > len(answer.hits):
            raise PhrasedexError(f"there is no hit {to_open} to open")
        open_hit(answer.hits[to_open - 1])


def _print(answer: Answer, searcher: Searcher, explain: bool, as_json: bool) -> None:
    if as_json:
        for hit in answer.hits:
            print_json(hit.as_dict(explain))
        return
    from ..display import show_analysis, show_hits

    if explain and answer.text:
        from phrasedex.search.query.as_indexed import analyze_as_indexed

        show_analysis(analyze_as_indexed(searcher.snapshot, answer.text), with_terms=False)
    show_hits(answer.hits, explain)
