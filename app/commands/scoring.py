"""`eval`."""

from __future__ import annotations

from pathlib import Path

import click

from phrasedex.search.evaluation.measures import parse_measures
from phrasedex.search.evaluation.qrels import read_qrels
from phrasedex.search.evaluation.runs import read_run
from phrasedex.search.evaluation.scorer import DEFAULT_MEASURES, check_overlap, score_run, trec_eval_lines

from ..terminal import print_json, printable
from .options import PATH, POSITIVE, encoding_option, json_option


@click.command("eval")
@click.argument("qrels_path", metavar="QRELS", type=PATH)
@click.argument("run_path", metavar="RUN", type=PATH)
@click.option("-q", "per_topic", is_flag=True, help="Print each topic's scores too.")
@click.option("-c", "complete", is_flag=True, help="Score a judged topic that the run lacks as zero.")
@click.option(
    "-m", "names", multiple=True, metavar="MEASURE", help="Such as map, P.5,10, nDCG@10 or all_trec."
)
@click.option(
    "-l", "level", type=click.IntRange(min=0), default=1, metavar="N", help="The lowest relevant grade."
)
@click.option("-M", "depth", type=POSITIVE, metavar="N", help="Use only each topic's first N results.")
@click.option("-J", "judged_only", is_flag=True, help="Drop unjudged documents first.")
@click.option("-n", "no_summary", is_flag=True, help="Leave out the scores over all topics.")
@encoding_option
@json_option
def eval_command(
    qrels_path: Path,
    run_path: Path,
    per_topic: bool,
    complete: bool,
    names: tuple[str, ...],
    level: int,
    depth: int | None,
    judged_only: bool,
    no_summary: bool,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Score a run, with trec_eval's flags and output."""
    measures = parse_measures(names or DEFAULT_MEASURES, as_trec_eval=True)
    qrels, run = read_qrels(qrels_path, encoding), read_run(run_path, encoding)
    check_overlap(qrels, run)
    evaluation = score_run(qrels, run, measures, complete, level, depth, judged_only)
    if as_json:
        print_json({"summary": evaluation.summary, **({"topics": evaluation.topics} if per_topic else {})})
        return
    lines = trec_eval_lines(evaluation, per_topic, not no_summary)
    click.echo("".join("\t".join(map(printable, line.split("\t"))) + "\n" for line in lines), nl=False)
