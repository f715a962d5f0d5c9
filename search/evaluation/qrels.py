"""Relevance judgments, in the layouts of TREC, BEIR and SMART."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TypeAlias

from phrasedex.models.errors import FileError, warn
from phrasedex.models.files.text import read_lines

from .rows import is_skipped, number, split_cells, trec_id

Qrels: TypeAlias = dict[str, dict[str, int]]  # topic to document to grade
_LAYOUT = "expected `topic 0 document grade` or `topic document grade`"
_MAX_HEADING_ROWS = 4


def read_qrels(path: Path, encoding: str | None = None) -> Qrels:
    rows = [(line, split_cells(text, 3)) for line, text in read_lines(path, encoding) if not is_skipped(text)]
    # A title and a header may stand above the data. Neither ends in a grade.
    headings = 0
    while headings < min(_MAX_HEADING_ROWS, len(rows) - 1) and _is_heading(rows[headings][1]):
        headings += 1
    rows = rows[headings:]
    if not rows:
        raise FileError(path, "holds no judgments")
    has_iteration = len(rows[0][1]) > 3
    qrels: Qrels = {}
    lines: dict[tuple[str, str], int] = {}
    for line, cells in rows:
        if len(cells) < 3 + has_iteration or (len(cells) > 3 and not has_iteration):
            raise FileError(path, f"has {len(cells)} columns; {_LAYOUT}", line)
        if len(cells) == 6 and cells[1] == "Q0":
            raise FileError(path, "looks like a run; the qrels come first", line)
        grade = number(cells[-1])
        if grade is None or not math.isfinite(grade) or grade != int(grade):
            raise FileError(path, f"the grade {cells[-1]!r} is not a whole number; {_LAYOUT}", line)
        topic, document = trec_id(cells[0]), trec_id(" ".join(cells[1 + has_iteration : -1]))
        if qrels.setdefault(topic, {}).setdefault(document, int(grade)) != grade:
            earlier = lines[topic, document]
            raise FileError(
                path, f"document {document} has another grade for topic {topic} on line {earlier}", line
            )
        lines.setdefault((topic, document), line)
    if not any(grade > 0 for grades in qrels.values() for grade in grades.values()):
        warn(f"{path} marks no document as relevant")
    return qrels


def _is_heading(cells: list[str]) -> bool:
    return not any(character.isdigit() for character in cells[0]) and (
        len(cells) < 3 or number(cells[-1]) is None
    )
