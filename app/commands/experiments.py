"""`run` and `experiment`."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import click

from phrasedex.base.cores import available_cores
from phrasedex.indexer.build.writer import writing
from phrasedex.indexer.sources.refresh import refresh
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.evaluation.experiments.comparison import comparable_measures, compare_runs
from phrasedex.search.evaluation.experiments.experiment import Fold, Runner, explain_phrases, run_plan
from phrasedex.search.evaluation.experiments.provenance import save_run
from phrasedex.search.evaluation.experiments.systems import make_plan, parse_system, read_systems
from phrasedex.search.evaluation.formats.alignment import check_corpus, check_topics, named_as_in, renumbered
from phrasedex.search.evaluation.formats.qrels import read_qrels
from phrasedex.search.evaluation.formats.rows import trec_id
from phrasedex.search.evaluation.formats.topics import read_topics

from .._searchers import cluster_at, searcher_of
from ..locating import locate
from ..terminal import note, progress_bar
from .collection import (
    collection_options,
    comparison_options,
    print_comparison,
    qrels_options,
    topic_options,
    write_report,
)
from .options import PATH, index_option, indexes_option, ranking_from, ranking_options, scheduler_option


@contextmanager
def _runner(
    folders: Sequence[Path], k: int, drop_self: bool, scheduler: str | None, passages: bool = False
) -> Iterator[Runner]:
    """A cluster's workers share out the segments, or the topics if there are too few segments to go round."""
    snapshot = Snapshot.open(*folders)
    with cluster_at(scheduler) as cluster:
        is_shared_out = cluster is not None and len(snapshot.segments) >= len(cluster.addresses()) > 1
        searcher = searcher_of(snapshot, cluster if is_shared_out else None)
        yield Runner(searcher, k, drop_self, None if is_shared_out else cluster, passages)


@click.command("run")
@click.argument("topics_path", metavar="TOPICS", type=PATH)
@indexes_option
@click.option(
    "-o", "--output", type=PATH, required=True, metavar="RUN", help="The run; its settings go in RUN.json."
)
@click.option("--tag", default="phrasedex", metavar="NAME", help="The run's last column.")
@click.option("--passages", is_flag=True, help="Rank passages, named ID#START-END, in place of documents.")
@topic_options
@collection_options
@scheduler_option
@ranking_options
def run_command(
    topics_path: Path,
    folders: tuple[Path, ...],
    output: Path,
    tag: str,
    passages: bool,
    k: int,
    topic_fields: tuple[str, ...],
    drop_self: bool,
    split: str,
    renumber_topics: bool,
    encoding: str | None,
    scheduler: str | None,
    settings: dict[str, Any],
) -> None:
    """Search for every topic and write a TREC run. Topics are plain text, never query syntax."""
    ranking = ranking_from(settings)
    topics = read_topics(topics_path, encoding, topic_fields, split)
    topics = renumbered(topics) if renumber_topics else topics
    with _runner(folders or [locate(may_use_default=True)], k, drop_self, scheduler, passages) as runner:
        run = runner.runs(topics, {tag: ranking})[tag]
    save_run(output, run, runner, topics, [Fold(list(topics), ranking)])
    note(f"{output}: results for {len(run.results)} of {len(topics)} topics")
    if empty := [topic for topic in topics if topic not in run.results]:
        note(f"no document has any indexed word of topic {', '.join(empty[:10])}{', …' * (len(empty) > 10)}")


def _index_corpus(corpus: tuple[Path, ...], folder: Path, scheduler: str | None) -> None:
    with (
        progress_bar() as progress,
        writing(folder, jobs=available_cores(), progress=progress, scheduler=scheduler) as writer,
    ):
        for problem in refresh(writer, corpus).problems:
            note(f"skipped {problem}")


@click.command("experiment")
@index_option
@click.option(
    "--corpus",
    multiple=True,
    type=PATH,
    metavar="SOURCE",
    help="Index this first: for this run only, or into -i.",
)
@click.option("--topics", "topics_path", type=PATH, help="Default: those of a BEIR or irds: corpus.")
@click.option("--qrels", "qrels_path", type=PATH, help="Default: those of a BEIR or irds: corpus.")
@click.option(
    "--system",
    "system_texts",
    multiple=True,
    metavar="SPEC",
    help="Such as 'rm3: plain feedback=rm3'. Repeatable.",
)
@click.option("--systems", "systems_path", type=PATH, metavar="FILE.toml", help="Systems from a file.")
@click.option(
    "--folds", type=click.IntRange(min=2), default=5, metavar="N", help="For a setting with several values."
)
@click.option("--save", type=PATH, metavar="DIR", help="Save each run there, with its settings.")
@comparison_options
@qrels_options
@topic_options
@collection_options
@scheduler_option
@ranking_options
@click.pass_context
def experiment_command(context: click.Context, /, settings: dict[str, Any], **option: Any) -> None:
    """Run and compare systems: by default the four variants under both models.

    Ranking options apply to every system that does not set them itself.
    """
    ranking_from(settings)
    corpus, folder, level, encoding = option["corpus"], option["folder"], option["level"], option["encoding"]
    topics_path, qrels_path = (
        option[name] or next(iter(corpus), None) for name in ("topics_path", "qrels_path")
    )
    if topics_path is None or qrels_path is None:
        raise click.UsageError("give --topics and --qrels, or a --corpus that has them")
    named, baseline = read_systems(option["systems_path"]) if option["systems_path"] else ([], None)
    plan = make_plan(
        [*named, *map(parse_system, option["system_texts"])], settings, option["baseline"] or baseline
    )
    measures = comparable_measures(option["measure_names"])

    qrels = read_qrels(qrels_path, encoding, option["split"], option["invert_grades"])
    topics = read_topics(topics_path, encoding, option["topic_fields"], option["split"])
    topics = renumbered(topics) if option["renumber_topics"] else topics
    topics = named_as_in(qrels, topics)
    check_topics(qrels, topics, "the topics", option["force"])
    topics = {topic: text for topic, text in topics.items() if topic in qrels}

    with ExitStack() as stack:
        if corpus:
            if context.get_parameter_source("folder") is not click.core.ParameterSource.COMMANDLINE:
                folder = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
            _index_corpus(corpus, folder, option["scheduler"])
        runner = stack.enter_context(_runner([folder], option["k"], option["drop_self"], option["scheduler"]))
        check_corpus(qrels, set(map(trec_id, runner.searcher.snapshot.numbers)))
        runs, folds = run_plan(runner, plan, topics, qrels, measures, option["folds"], level)

    for name, candidates in plan.systems.items():
        if len(candidates) > 1:
            note(f"{name}: {_describe_choices(candidates, folds[name])}")
    comparison = compare_runs(qrels, runs, plan.baselines, option["measure_names"], level)
    print_comparison(comparison, "json" if option["as_json"] else option["table_format"])
    if option["save"]:
        option["save"].mkdir(parents=True, exist_ok=True)
        for position, (name, run) in enumerate(runs.items(), 1):
            stem = re.sub(r"[^\w.=-]+", "-", name)[:80]
            save_run(option["save"] / f"{position:02}-{stem}.run", run, runner, topics, folds[name])
    if option["report"]:
        effects = explain_phrases(runner, comparison, folds, topics, qrels, measures, level)
        write_report(option["report"], comparison, qrels, runs, level, topics, effects)


def _describe_choices(candidates: list[Any], folds: list[Fold]) -> str:
    swept = [name for name in vars(candidates[0]) if len({getattr(each, name) for each in candidates}) > 1]
    choices = (" ".join(f"{name}={getattr(fold.ranking, name)}" for name in swept) for fold in folds)
    return f"{len(folds)} folds chose {'; '.join(choices)}"
