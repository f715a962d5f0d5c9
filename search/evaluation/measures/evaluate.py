"""Scoring a run against qrels, and printing the result as trec_eval does."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from phrasedex.base.errors import warn

from ..formats.qrels import Qrels
from ..formats.runs import Run
from .judged import Judged
from .names import Measure

DEFAULT_MEASURES = ("official",)


@dataclass(frozen=True)
class Evaluation:
    """`summary` maps each measure to its value over all topics; `topics` has such a map for each topic."""

    summary: dict[str, Any]
    topics: dict[str, dict[str, Any]]

    def __getitem__(self, measure: str) -> Any:
        return self.summary[measure]


def score_run(
    qrels: Qrels,
    run: Run,
    measures: Sequence[Measure],
    complete: bool = False,
    level: int = 1,
    depth: int | None = None,
    judged_only: bool = False,
) -> Evaluation:
    """With `complete`, a judged topic that the run lacks scores as an empty ranking; without, it is left out."""
    missing = qrels.keys() - run.results.keys()
    if missing:
        outcome = "they score zero" if complete else "they are left out; -c scores them as zero"
        warn(f"{len(missing)} of {len(qrels)} judged topics have no results in run {run.tag}: {outcome}")
    levels = {measure.level or level for measure in measures}
    values = {}
    for topic in sorted(qrels if complete else qrels.keys() - missing):
        judged = {
            each: Judged(qrels[topic], run.results.get(topic, {}), each, depth, judged_only)
            for each in levels
        }
        values[topic] = {measure.name: measure.score(judged[measure.level or level]) for measure in measures}
    summary = {}
    for measure in measures:
        if measure.name == "runid":
            summary["runid"] = run.tag
        elif measure.summarise:
            summary[measure.name] = measure.summarise([scores[measure.name] for scores in values.values()])
    shown = [measure.name for measure in measures if measure.per_topic]
    return Evaluation(
        summary, {topic: {name: scores[name] for name in shown} for topic, scores in values.items()}
    )


def trec_eval_lines(evaluation: Evaluation, per_topic: bool, summary: bool) -> Iterator[str]:
    groups = [
        *(evaluation.topics.items() if per_topic else ()),
        *([("all", evaluation.summary)] if summary else ()),
    ]
    for topic, values in groups:
        for name, value in values.items():
            yield f"{name:<22}\t{topic}\t{f'{value:6.4f}' if isinstance(value, float) else value}"
