"""A comparison as one self-contained HTML page. It has no script and loads nothing."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import NamedTuple

from ..formats.topics import Topics
from .charts import recall_precision, topic_differences
from .comparison import Comparison, Row
from .tables import Table, heading, means_table, tests_table

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_SMALLEST_EFFECT = 0.0005
_LONGEST_QUERY = 300


class PhraseEffects(NamedTuple):
    system: str
    topics: Mapping[str, Mapping[str, float]]  # what each phrase adds to its topic's score


def _table(header: Sequence[str], rows: Iterable[Iterable[str]], caption: str, style: str = "") -> str:
    """`rows` hold HTML."""
    head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in header)
    body = "\n".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    table = f'<table class="{style}"><caption>{escape(caption)}</caption><tr>{head}</tr>\n{body}</table>'
    return f'<div class="scroll">{table}</div>'


def _figures(table: Table) -> str:
    return (
        _table(table.header, (map(escape, row) for row in table.rows), table.caption, "figures")
        if table.rows
        else ""
    )


def _signed(text: str, change: float) -> str:
    return f'<span class="{"gain" if change > 0 else "loss" if change < 0 else ""}">{escape(text)} {change:+.3f}</span>'


def _differences(comparison: Comparison, row: Row) -> dict[str, float]:
    baseline = next(each for each in comparison.rows if each.system == (row.baseline or row.system))
    own, other = (each.cells[comparison.main_measure].topics for each in (row, baseline))
    return {topic: own[topic] - other[topic] for topic in own}


def _difference_charts(comparison: Comparison) -> str:
    rivals = {
        f"{row.system} against {row.baseline}": _differences(comparison, row)
        for row in comparison.rows
        if row.baseline
    }
    extent = max((abs(change) for each in rivals.values() for change in each.values()), default=0) or 1
    figures = (
        f"<figure><figcaption>{escape(name)}</figcaption>{topic_differences(changes, extent, name)}</figure>"
        for name, changes in rivals.items()
    )
    title = f"<h2>{escape(heading(comparison.main_measure))} by topic</h2>"
    return f'{title}<div class="charts">{"".join(figures)}</div>' if rivals else ""


def _phrase_table(comparison: Comparison, topics: Topics, effects: PhraseEffects) -> str:
    row = next(row for row in comparison.rows if row.system == effects.system)
    differences, measure, rows = _differences(comparison, row), heading(comparison.main_measure), []
    for topic in sorted(effects.topics, key=lambda topic: -differences[topic]):
        phrases = sorted(effects.topics[topic].items(), key=lambda item: -abs(item[1]))
        helped, hurt = (
            "".join(_signed(*each) for each in phrases if sign * each[1] >= _SMALLEST_EFFECT)
            for sign in (1, -1)
        )
        query = topics[topic][:_LONGEST_QUERY] + "…" * (len(topics[topic]) > _LONGEST_QUERY)
        score = f"{row.cells[comparison.main_measure].topics[topic]:.3f}"
        rows.append([escape(topic), escape(query), score, _signed("", differences[topic]), helped, hurt])
    explanation = (
        f"Under {effects.system}. A phrase's figure is the topic's {measure} with it, less that without it."
    )
    header = ["Topic", "Query", measure, "Change", "Helped", "Hurt"]
    return f"<h2>Phrases that helped or hurt</h2><p>{escape(explanation)}</p>{_table(header, rows, '')}"


def render_report(
    comparison: Comparison,
    curves: Mapping[str, Sequence[float]],
    topics: Topics | None = None,
    effects: PhraseEffects | None = None,
) -> str:
    style = Path(__file__).with_name("report.css").read_text("utf-8")
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            f"<title>Retrieval experiment</title><style>{style}</style><h1>Retrieval experiment</h1>",
            _figures(means_table(comparison)),
            _figures(tests_table(comparison)),
            f"<h2>Recall and precision</h2><figure>{recall_precision(curves)}</figure>",
            _difference_charts(comparison),
            _phrase_table(comparison, topics, effects) if topics and effects else "",
            "</html>\n",
        ]
    )
