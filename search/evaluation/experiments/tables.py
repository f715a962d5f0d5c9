"""A comparison as rows of text."""

from __future__ import annotations

from typing import NamedTuple

from .comparison import HEADINGS, Cell, Comparison

SIGNIFICANCE = 0.05


class Table(NamedTuple):
    """The first column names the row; the others hold figures."""

    caption: str
    header: list[str]
    rows: list[list[str]]


def heading(measure: str) -> str:
    return HEADINGS.get(measure, measure)


def _figure(cell: Cell) -> str:
    value = str(cell.value) if isinstance(cell.value, int) else f"{cell.value:.4f}"
    if cell.contrast is None or cell.contrast.change is None:
        return value
    return f"{value} {cell.contrast.change:+.1%}{'*' * (cell.contrast.p_t < SIGNIFICANCE)}"


def _p_value(p: float) -> str:
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def means_table(comparison: Comparison) -> Table:
    baselines = " or ".join(row.system for row in comparison.rows if row.baseline is None)
    caption = f"{comparison.topics} topics, {comparison.relevant} relevant documents."
    if len(comparison.rows) > 1:
        caption += (
            f" Changes are over {baselines}; * marks p < {SIGNIFICANCE} (paired t-test, Holm's correction)."
        )
    rows = [[row.system, *map(_figure, row.cells.values())] for row in comparison.rows]
    return Table(caption, ["System", *map(heading, comparison.measures)], rows)


def tests_table(comparison: Comparison) -> Table:
    rows = []
    for row in comparison.rows:
        if contrast := row.cells[comparison.main_measure].contrast:
            interval = (
                "{:+.4f} to {:+.4f}".format(*contrast.difference_interval)
                if contrast.difference_interval
                else ""
            )
            p_values = map(_p_value, (contrast.p_t, contrast.p_randomisation))
            rows.append([row.system, str(contrast.helped), str(contrast.hurt), interval, *p_values])
    caption = (
        f"{heading(comparison.main_measure)} against the baseline, topic by topic; p has Holm's correction."
    )
    return Table(caption, ["System", "Helped", "Hurt", "95% interval", "p (t)", "p (rand.)"], rows)
