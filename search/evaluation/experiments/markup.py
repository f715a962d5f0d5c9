"""A comparison as CSV, Markdown or LaTeX. Names of systems stay text in each."""

from __future__ import annotations

import csv
import io
import re

from .comparison import Comparison
from .tables import Table

_CSV_COLUMNS = ["system", "baseline", "measure", "value", "low", "high", "change", "helped", "hurt"]
_CSV_COLUMNS += ["difference_low", "difference_high", "p_t", "p_randomisation"]
_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "*": "$^{*}$",
    "[": "{[}",  # or a row that starts with one is read as an argument of the row before
}


def _one_line(text: str) -> str:
    return re.sub(r"[\0-\x1f\x7f-\x9f]", " ", text)


def _not_a_formula(text: str) -> str:
    return f"'{_one_line(text)}" if text.lstrip().startswith(("=", "+", "-", "@")) else _one_line(text)


def as_csv(comparison: Comparison) -> str:
    """A row for each system and measure, with plain numbers."""
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(_CSV_COLUMNS)
    for row in comparison.rows:
        for measure, cell in row.cells.items():
            figures: list[object] = [cell.value, *(cell.interval or (None, None))]
            if contrast := cell.contrast:
                figures += [*contrast[:3], *(contrast.difference_interval or (None, None)), *contrast[4:]]
            names = map(_not_a_formula, (row.system, row.baseline or "", measure))
            writer.writerow([*names, *figures, *[None] * (10 - len(figures))])
    return output.getvalue()


def as_markdown(table: Table) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|&~!$#]", r"\\\g<0>", _one_line(text))

    header, *rows = (" | ".join(map(escaped, cells)) for cells in [table.header, *table.rows])
    lines = [f"| {line} |" for line in (header, " | ".join(["---"] * len(table.header)), *rows)]
    return "\n".join([*lines, "", escaped(table.caption), ""])


def as_latex(table: Table) -> str:
    """For the booktabs package."""

    def escaped(text: str) -> str:
        return "".join(_LATEX.get(character, character) for character in _one_line(text))

    header, *rows = (" & ".join(map(escaped, cells)) + r" \\" for cells in [table.header, *table.rows])
    opening = [r"\begin{table}", r"\centering", rf"\caption{{{escaped(table.caption)}}}"]
    body = [
        rf"\begin{{tabular}}{{{'l' * len(table.header)}}}",
        r"\toprule",
        header,
        r"\midrule",
        *rows,
        r"\bottomrule",
    ]
    return "\n".join([*opening, *body, r"\end{tabular}", r"\end{table}", ""])
