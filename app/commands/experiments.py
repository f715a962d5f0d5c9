"""`run` and `experiment`."""

from __future__ import annotations

from pathlib import Path

import click

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.files.text import write_whole
from phrasedex.search.evaluation.comparison import compare_runs
from phrasedex.search.evaluation.experiment import four_variants, run_topics
from phrasedex.search.evaluation.qrels import read_qrels
from phrasedex.search.evaluation.tables import means_table
from phrasedex.search.evaluation.topics import read_topics
from phrasedex.search.ranking import Ranking
from phrasedex.search.searcher import Searcher

from ..display import show_table
from ..terminal import note, print_json
from .options import PATH, POSITIVE, index_option, json_option, ranking_options

depth_option = click.option(
    "-k", type=POSITIVE, default=1000, metavar="N", help="Results a topic. Default: 1000."
)


@click.command("run")
@click.argument("topics_path", metavar="TOPICS", type=PATH)
@index_option
@click.option("-o", "--output", type=PATH, required=True, metavar="RUN", help="The run file to write.")
@depth_option
@ranking_options
def run_command(topics_path: Path, folder: Path, output: Path, k: int, ranking: Ranking) -> None:
    """Search for every topic and write a TREC run."""
    topics = read_topics(topics_path)
    run = run_topics(Searcher(Snapshot.open(folder)), topics, {"phrasedex": ranking}, k)["phrasedex"]
    write_whole(output, run.to_text())
    note(f"{output}: results for {len(run.results)} of {len(topics)} topics")


@click.command("experiment")
@index_option
@click.option("--topics", "topics_path", type=PATH, required=True)
@click.option("--qrels", "qrels_path", type=PATH, required=True)
@depth_option
@json_option
def experiment_command(folder: Path, topics_path: Path, qrels_path: Path, k: int, as_json: bool) -> None:
    """Run and compare systems: by default the four variants under both models."""
    systems, baselines = four_variants()
    runs = run_topics(Searcher(Snapshot.open(folder)), read_topics(topics_path), systems, k)
    comparison = compare_runs(read_qrels(qrels_path), runs, baselines)
    if as_json:
        for row in comparison.rows:
            print_json(row.as_dict())
    else:
        show_table(means_table(comparison))
