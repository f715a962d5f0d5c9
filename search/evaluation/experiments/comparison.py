"""Runs side by side: means, changes over a baseline, and their significance."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from phrasedex.base.errors import PhrasedexError

from ..formats.qrels import Qrels
from ..formats.runs import Run
from ..measures.evaluate import score_run
from ..measures.judged import Judged
from ..measures.names import Measure, parse_measures
from ..measures.statistics import confidence_interval, holm, paired_t_test, randomisation_test

# Zhai's Table 1, and nDCG@10.
TABLE_MEASURES = ("set_recall", "num_rel_ret", "iprec_at_recall.0", "map", "ndcg_cut.10")
HEADINGS = {
    "set_recall": "Recall",
    "num_rel_ret": "Ret-rel",
    "iprec_at_recall_0.00": "Init prec",
    "map": "MAP",
    "ndcg_cut_10": "nDCG@10",
}


class Contrast(NamedTuple):
    """One measure of one system against its baseline. The p-values have Holm's correction over systems."""

    change: float | None  # relative; None over a baseline of zero
    helped: int
    hurt: int
    difference_interval: tuple[float, float] | None
    p_t: float
    p_randomisation: float


class Cell(NamedTuple):
    value: float
    interval: tuple[float, float] | None
    topics: dict[str, float]
    contrast: Contrast | None = None


class Row(NamedTuple):
    system: str
    baseline: str | None
    cells: dict[str, Cell]  # by measure

    def as_dict(self) -> dict[str, Any]:
        measures = {
            name: {
                "value": cell.value,
                "interval": cell.interval,
                **(cell.contrast._asdict() if cell.contrast else {}),
            }
            for name, cell in self.cells.items()
        }
        return {"system": self.system, "baseline": self.baseline, "measures": measures}


class Comparison(NamedTuple):
    rows: list[Row]
    topics: int
    relevant: int
    main_measure: str

    @property
    def measures(self) -> list[str]:
        return list(self.rows[0].cells)


def main_measure(measures: Sequence[Measure]) -> Measure:
    """The one that is tested in detail and tuned for: MAP if it is there, or else the first."""
    return next((measure for measure in measures if measure.name == "map"), measures[0])


def comparable_measures(names: Sequence[str]) -> list[Measure]:
    measures = [
        each._replace(per_topic=True) for each in parse_measures(names or TABLE_MEASURES) if each.summarise
    ]
    if not measures:
        raise PhrasedexError(f"{names[0]} is not a number, so systems cannot be compared by it")
    return measures


def compare_runs(
    qrels: Qrels,
    runs: Mapping[str, Run],
    baselines: Mapping[str, str],
    names: Sequence[str] = (),
    level: int = 1,
) -> Comparison:
    """`baselines` names each system's baseline; a baseline names itself. Every judged topic counts."""
    measures = comparable_measures(names)
    rows = {}
    for system, run in runs.items():
        evaluation = score_run(qrels, run, measures, complete=True, level=level)
        cells = {}
        for name, value in evaluation.summary.items():
            topics = {topic: scores[name] for topic, scores in evaluation.topics.items()}
            values = np.array(list(topics.values()), float)
            cells[name] = Cell(
                value, confidence_interval(values) if np.isclose(value, values.mean()) else None, topics
            )
        rows[system] = Row(system, None if baselines[system] == system else baselines[system], cells)
    rivals = [row for row in rows.values() if row.baseline is not None]
    for measure in measures:
        contrasts = [
            _contrast(row.cells[measure.name], rows[baselines[row.system]].cells[measure.name])
            for row in rivals
        ]
        corrected = zip(
            holm([each.p_t for each in contrasts]),
            holm([each.p_randomisation for each in contrasts]),
            strict=True,
        )
        for row, contrast, (p_t, p_randomisation) in zip(rivals, contrasts, corrected, strict=True):
            contrast = contrast._replace(p_t=p_t, p_randomisation=p_randomisation)
            row.cells[measure.name] = row.cells[measure.name]._replace(contrast=contrast)
    relevant = sum(grade >= level for grades in qrels.values() for grade in grades.values())
    return Comparison(list(rows.values()), len(qrels), relevant, main_measure(measures).name)


def _contrast(cell: Cell, baseline: Cell) -> Contrast:
    differences = np.array(
        [cell.topics[topic] - value for topic, value in baseline.topics.items()], float
    ).round(12)
    return Contrast(
        (cell.value - baseline.value) / abs(baseline.value) if baseline.value else None,
        int(np.count_nonzero(differences > 0)),
        int(np.count_nonzero(differences < 0)),
        confidence_interval(differences),
        paired_t_test(differences),
        randomisation_test(differences),
    )


def recall_precision_curves(qrels: Qrels, runs: Mapping[str, Run], level: int) -> dict[str, list[float]]:
    """Each run's mean interpolated precision at the eleven levels of recall."""
    measures, curves = parse_measures(["iprec_at_recall"]), {}
    for system, run in runs.items():
        topics = [Judged(grades, run.results.get(topic, {}), level) for topic, grades in qrels.items()]
        curves[system] = [float(np.mean(list(map(measure.score, topics)))) for measure in measures]
    return curves
