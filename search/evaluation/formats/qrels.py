"""Relevance judgments, in the layouts of TREC, BEIR and SMART."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TypeAlias

from phrasedex.base.errors import FileError, warn
from phrasedex.base.textfile import read_lines
from phrasedex.indexer.readers import datasets

from .regular import read_regular
from .rows import is_skipped, number, split_cells, trec_id

Qrels: TypeAlias = dict[str, dict[str, int]]  # topic to document to grade
_LAYOUT = "expected `topic 0 document grade` or `topic document grade`"
_MAX_HEADING_ROWS = 4
_GRADES = ("score", "relevance", "rel", "grade", "label")


def read_qrels(
    path: Path, encoding: str | None = None, split: str = "test", invert_grades: bool = False
) -> Qrels:
    """`split` chooses among a BEIR folder's qrels. `invert_grades` is for scales on which 1 is the best."""
    if datasets.is_ir_dataset(path):
        qrels: Qrels = {}
        for topic, document, grade in datasets.ir_judgments(path):
            qrels.setdefault(trec_id(topic), {})[trec_id(document)] = grade
    else:
        qrels = _read_file(datasets.beir_file(path, f"qrels/{split}.tsv"), encoding)
    grades = {grade for judgments in qrels.values() for grade in judgments.values()}
    top = max(grades, default=0)
    if invert_grades:
        return {
            topic: {name: top + 1 - grade if grade > 0 else 0 for name, grade in judgments.items()}
            for topic, judgments in qrels.items()
        }
    if top < 1:
        warn(f"{path} marks no document as relevant")
    if grades == {-1, 1, 2, 3, 4}:
        warn(f"{path} has Cranfield's grades, where 1 is the best; nDCG and -l need --invert-grades")
    return qrels


def _read_file(path: Path, encoding: str | None) -> Qrels:
    regular = read_regular(path, encoding, 4, 3, int)
    return regular[0] if regular else _read_by_line(path, encoding)


def _read_by_line(path: Path, encoding: str | None) -> Qrels:
    rows = [(line, split_cells(text, 3)) for line, text in read_lines(path, encoding) if not is_skipped(text)]
    # A title and a header may stand above the data. Neither ends in a grade.
    headings = 0
    while headings < min(_MAX_HEADING_ROWS, len(rows) - 1) and _is_heading(rows[headings][1]):
        headings += 1
    header = [cell.lower() for cell in rows[headings - 1][1]] if headings else []
    # Columns after the one headed as the grade are notes.
    width = next(
        (column + 1 for column, name in enumerate(header[:-1]) if column > 1 and name in _GRADES), None
    )
    rows = [(line, cells[:width]) for line, cells in rows[headings:]]
    if not rows:
        raise FileError(path, "holds no judgments")
    if _is_smart([cells for _, cells in rows]):
        rows = [(line, [str(int(cells[0])), str(int(cells[1])), "1"]) for line, cells in rows]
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
    return qrels


def _is_smart(rows: list[list[str]]) -> bool:
    """SMART lists the relevant documents as `query document 0 0`, with ids padded by zeros."""
    return all(
        len(cells) == 4 and (cells[0] + cells[1]).isdecimal() and number(cells[2]) == number(cells[3]) == 0
        for cells in rows
    ) and any(int(cells[1]) for cells in rows)


def _is_heading(cells: list[str]) -> bool:
    return not any(character.isdigit() for character in cells[0]) and (
        len(cells) < 3 or number(cells[-1]) is None
    )
