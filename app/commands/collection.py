"""Options that name a test collection's parts, and the printing of a comparison."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path

import click

from phrasedex.base.textfile import write_whole
from phrasedex.search.evaluation.experiments import markup
from phrasedex.search.evaluation.experiments.comparison import Comparison, recall_precision_curves
from phrasedex.search.evaluation.experiments.report import PhraseEffects, render_report
from phrasedex.search.evaluation.experiments.tables import means_table, tests_table
from phrasedex.search.evaluation.formats.qrels import Qrels
from phrasedex.search.evaluation.formats.runs import Run
from phrasedex.search.evaluation.formats.topics import TOPIC_FIELDS, Topics

from ..terminal import note, print_json
from .options import PATH, POSITIVE, Command, encoding_option, json_option


def combined(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


collection_options = combined(
    click.option("--split", default="test", metavar="NAME", help="Of a BEIR folder. Default: test."),
    click.option(
        "--renumber-topics", is_flag=True, help="Number topics from 1 by position, as Cranfield's qrels do."
    ),
    encoding_option,
)
qrels_options = combined(
    click.option(
        "-m", "measure_names", multiple=True, metavar="MEASURE", help="Such as map, P.5,10 or nDCG@10."
    ),
    click.option(
        "-l", "level", type=click.IntRange(min=0), default=1, metavar="N", help="The lowest relevant grade."
    ),
    click.option("--invert-grades", is_flag=True, help="Grade 1 is the best, as in Cranfield's qrels."),
    click.option("--force", is_flag=True, help="Score even if few topic ids are shared."),
    json_option,
)
topic_options = combined(
    click.option("-k", type=POSITIVE, default=1000, metavar="N", help="Results a topic. Default: 1000."),
    click.option(
        "--topic-field",
        "topic_fields",
        multiple=True,
        type=click.Choice(TOPIC_FIELDS),
        help="Default: title. Repeatable.",
    ),
    click.option("--drop-self", is_flag=True, help="Drop a hit whose id is the topic's own."),
)
comparison_options = combined(
    click.option("--baseline", metavar="NAME", help="Default: the first system."),
    click.option(
        "--format",
        "table_format",
        type=click.Choice(["rich", "json", "csv", "markdown", "latex"]),
        default="rich",
    ),
    click.option("--report", type=PATH, metavar="FILE.html", help="Write a page with the table and charts."),
)


def print_comparison(comparison: Comparison, table_format: str) -> None:
    tables = [table for table in (means_table(comparison), tests_table(comparison)) if table.rows]
    if table_format == "json":
        for row in comparison.rows:
            print_json(row.as_dict())
    elif table_format == "csv":
        click.echo(markup.as_csv(comparison), nl=False)
    elif table_format == "rich":
        from ..display import show_table

        for table in tables:
            show_table(table)
    else:
        click.echo(
            "\n".join(map(markup.as_latex if table_format == "latex" else markup.as_markdown, tables)),
            nl=False,
        )


def write_report(
    path: Path,
    comparison: Comparison,
    qrels: Qrels,
    runs: Mapping[str, Run],
    level: int,
    topics: Topics | None = None,
    effects: PhraseEffects | None = None,
) -> None:
    page = render_report(comparison, recall_precision_curves(qrels, runs, level), topics, effects)
    write_whole(path, page.encode(errors="replace"))
    note(f"wrote {path}")
