"""`eval` and `compare`."""

from __future__ import annotations

from pathlib import Path

import click

from phrasedex.base.errors import FileError, PhrasedexError
from phrasedex.search.evaluation.experiments.comparison import compare_runs
from phrasedex.search.evaluation.experiments.systems import against
from phrasedex.search.evaluation.formats.alignment import check_run, named_as_in, renumbered
from phrasedex.search.evaluation.formats.qrels import Qrels, read_qrels
from phrasedex.search.evaluation.formats.runs import Run, read_run
from phrasedex.search.evaluation.measures.evaluate import DEFAULT_MEASURES, score_run, trec_eval_lines
from phrasedex.search.evaluation.measures.names import parse_measures

from ..terminal import print_json, printable
from .collection import collection_options, comparison_options, print_comparison, qrels_options, write_report
from .options import PATH, POSITIVE


def _aligned_run(path: Path, qrels: Qrels, encoding: str | None, renumber: bool, force: bool) -> Run:
    run = read_run(path, encoding)
    if renumber and not run.results.keys() <= qrels.keys():
        if len(run.results) < len(qrels):
            raise FileError(
                path, "lacks some topics, so their positions are unknown; use `run --renumber-topics`"
            )
        run = run._replace(results=renumbered(run.results))
    run = run._replace(results=named_as_in(qrels, run.results))
    try:
        check_run(qrels, run, force)
    except PhrasedexError as error:
        raise FileError(path, str(error)) from None
    return run


@click.command("eval")
@click.argument("qrels_path", metavar="QRELS", type=PATH)
@click.argument("run_path", metavar="RUN", type=PATH)
@click.option("-q", "per_topic", is_flag=True, help="Print each topic's scores too.")
@click.option("-c", "complete", is_flag=True, help="Score a judged topic that the run lacks as zero.")
@click.option("-M", "depth", type=POSITIVE, metavar="N", help="Use only each topic's first N results.")
@click.option("-J", "judged_only", is_flag=True, help="Drop unjudged documents first.")
@click.option("-n", "no_summary", is_flag=True, help="Leave out the scores over all topics.")
@qrels_options
@collection_options
def eval_command(
    qrels_path: Path,
    run_path: Path,
    per_topic: bool,
    complete: bool,
    depth: int | None,
    judged_only: bool,
    no_summary: bool,
    measure_names: tuple[str, ...],
    level: int,
    invert_grades: bool,
    force: bool,
    as_json: bool,
    split: str,
    renumber_topics: bool,
    encoding: str | None,
) -> None:
    """Score a run, with trec_eval's flags and output. `-m all_trec` gives every measure."""
    measures = parse_measures(measure_names or DEFAULT_MEASURES, as_trec_eval=True)
    qrels = read_qrels(qrels_path, encoding, split, invert_grades)
    run = _aligned_run(run_path, qrels, encoding, renumber_topics, force)
    evaluation = score_run(qrels, run, measures, complete, level, depth, judged_only)
    if as_json:
        print_json({"summary": evaluation.summary, **({"topics": evaluation.topics} if per_topic else {})})
        return
    lines = trec_eval_lines(evaluation, per_topic, not no_summary)
    click.echo("".join("\t".join(map(printable, line.split("\t"))) + "\n" for line in lines), nl=False)


@click.command("compare")
@click.argument("qrels_path", metavar="QRELS", type=PATH)
@click.argument("run_paths", metavar="RUN...", nargs=-1, required=True, type=PATH)
@comparison_options
@qrels_options
@collection_options
def compare_command(
    qrels_path: Path,
    run_paths: tuple[Path, ...],
    baseline: str | None,
    table_format: str,
    report: Path | None,
    measure_names: tuple[str, ...],
    level: int,
    invert_grades: bool,
    force: bool,
    as_json: bool,
    split: str,
    renumber_topics: bool,
    encoding: str | None,
) -> None:
    """Compare runs from any system with a baseline. A run is named by its file."""
    paths = [path.name for path in run_paths]
    if len(set(paths)) < len(paths):
        paths = list(map(str, run_paths))
    names = [
        name + f" ({paths[:nth].count(name) + 1})" * (name in paths[:nth]) for nth, name in enumerate(paths)
    ]
    baseline = next(
        (name for name, path in zip(names, run_paths, strict=True) if baseline and path == Path(baseline)),
        baseline,
    )
    baselines = against(names, baseline)
    qrels = read_qrels(qrels_path, encoding, split, invert_grades)
    runs = {
        name: _aligned_run(path, qrels, encoding, renumber_topics, force)
        for name, path in zip(names, run_paths, strict=True)
    }
    comparison = compare_runs(qrels, runs, baselines, measure_names, level)
    print_comparison(comparison, "json" if as_json else table_format)
    if report:
        write_report(report, comparison, qrels, runs, level)
