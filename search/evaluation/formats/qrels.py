"""Relevance judgments, in the layouts of TREC, BEIR and SMART."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, TypeAlias

from phrasedex.base.errors import FileError, warn
from phrasedex.base.textfile import read_lines
from phrasedex.indexer.readers import datasets
from phrasedex.indexer.readers.jsonstream import json_values

from .regular import read_regular
from .rows import (
    Columns,
    cells_under,
    column_role,
    is_skipped,
    named_columns,
    number,
    shown,
    split_cells,
    trec_id,
)

Qrels: TypeAlias = dict[str, dict[str, int]]  # topic to document to grade
_LAYOUT = "expected `topic 0 document grade` or `topic document grade`"
_MAX_HEADING_ROWS = 4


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
    if regular:
        return regular[0]
    return _read_by_line(
        path, [(line, text) for line, text in read_lines(path, encoding) if not is_skipped(text)]
    )


class _Judgment(NamedTuple):
    line: int
    topic: str
    document: str
    grade: str  # as written


def _read_by_line(path: Path, lines: list[tuple[int, str]]) -> Qrels:
    if not lines or (len(lines) == 1 and _is_header(lines[0][1])):
        raise FileError(path, "holds no judgments")
    is_json = re.match(r"\s*(?:\{|\[\s*(?:\{|$))", lines[0][1])
    qrels: Qrels = {}
    first_lines: dict[tuple[str, str], int] = {}
    for judgment in _from_json(path, lines) if is_json else _from_rows(path, lines):
        line, topic, document = judgment.line, trec_id(judgment.topic), trec_id(judgment.document)
        grade = number(re.sub(r"^L(?=\d$)", "", judgment.grade))  # NTCIR's levels are L0, L1, ...
        if grade is None or not math.isfinite(grade) or grade != int(grade):
            raise FileError(path, f"the grade {shown(judgment.grade)} is not a whole number; {_LAYOUT}", line)
        if qrels.setdefault(topic, {}).setdefault(document, int(grade)) != grade:
            earlier = first_lines[topic, document]
            raise FileError(
                path, f"document {document} has another grade for topic {topic} on line {earlier}", line
            )
        first_lines.setdefault((topic, document), line)
    if not qrels:
        raise FileError(path, "holds no judgments")
    return qrels


def _from_json(path: Path, lines: list[tuple[int, str]]) -> Iterator[_Judgment]:
    """An object for each judgment, or `{topic: {document: grade}}`."""
    for found in json_values(path, lines):
        if isinstance(found, FileError):
            raise found
        for record in found.value if isinstance(found.value, list) else [found.value]:
            if isinstance(record, dict) and all(isinstance(each, dict) for each in record.values()):
                for topic, grades in record.items():
                    yield from (
                        _Judgment(found.line, topic, name, str(each)) for name, each in grades.items()
                    )
            elif isinstance(record, dict) and (columns := named_columns(list(record))):
                yield _by_columns(found.line, list(map(str, record.values())), columns)
            else:
                expected = "expected {topic: {document: grade}}, or `query_id`, `doc_id` and `relevance`"
                raise FileError(path, f"has the JSON {shown(json.dumps(record))}; {expected}", found.line)


def _by_columns(line: int, cells: list[str], columns: Columns) -> _Judgment:
    """With no column of grades, every document that is listed is relevant."""
    grade = "1" if columns.value is None else cells[columns.value]
    return _Judgment(line, cells[columns.topic], cells[columns.document], grade)


def _from_rows(path: Path, lines: list[tuple[int, str]]) -> Iterator[_Judgment]:
    # A title and a header may stand above the data. Neither ends in a grade.
    count = 0
    while count < min(_MAX_HEADING_ROWS, len(lines) - 1) and _is_heading(split_cells(lines[count][1], 3)):
        header, count = lines[count][1], count + 1
        names = cells_under(header, header)
        columns = named_columns(names)
        if columns and (columns.value is not None or len(list(filter(None, names))) == 2):
            return _under_header(path, lines[count:], header, columns)
    names = split_cells(lines[count - 1][1], 3) if count else []
    # Columns after the one headed as the grade are notes.
    width = next(
        (at + 1 for at, name in enumerate(names[:-1]) if at > 1 and column_role(name) == "value"), None
    )
    return _by_position(path, lines[count:], width)


def _under_header(
    path: Path, lines: list[tuple[int, str]], header: str, columns: Columns
) -> Iterator[_Judgment]:
    width = len(cells_under(header, header))
    for line, text in lines:
        cells = cells_under(header, text)
        is_wider = any(cells[width:]) and width - 1 in columns  # or the extra cells are part of a note
        if is_wider and columns == (0, width - 2, width - 1):
            # The usual order, with an iteration that the header omits or an id that holds spaces.
            yield from _by_position(path, [(line, text)], None)
        elif is_wider:
            raise FileError(path, f"{shown(text)} has more columns than the header {shown(header)}", line)
        elif not all(at is None or (at < len(cells) and cells[at]) for at in columns):
            raise FileError(path, f"{shown(text)} lacks a column of the header {shown(header)}", line)
        else:
            yield _by_columns(line, cells, columns)


def _by_position(path: Path, lines: list[tuple[int, str]], width: int | None) -> Iterator[_Judgment]:
    rows = [split_cells(text, 3)[:width] for _, text in lines]
    is_smart, has_iteration = _is_smart(rows), len(rows[0]) > 3
    for (line, text), cells in zip(lines, rows, strict=True):
        if is_smart:
            yield _Judgment(line, cells[0].lstrip("0") or "0", cells[1].lstrip("0") or "0", "1")
        elif len(cells) < 3 + has_iteration or (len(cells) > 3 and not has_iteration):
            raise FileError(path, f"has {len(cells)} columns, {shown(text)}; {_LAYOUT}", line)
        elif len(cells) == 6 and cells[1] == "Q0":
            raise FileError(path, "looks like a run; the qrels come first", line)
        elif len(cells) > 4 and all(number(cell) is not None for cell in cells[3:]):
            # A grade and something more, as in TREC's sampled judgments, and not an id with spaces.
            raise FileError(path, f"has {len(cells)} columns, {shown(text)}; {_LAYOUT}, or a header", line)
        elif number(cells[-1].removeprefix("L")) is None:
            raise FileError(path, f"{shown(text)} does not end in a grade; {_LAYOUT}", line)
        else:
            yield _Judgment(line, cells[0], " ".join(cells[1 + has_iteration : -1]), cells[-1])


def _is_smart(rows: list[list[str]]) -> bool:
    """SMART lists the relevant documents as `query document 0 0`, with ids padded by zeros."""
    return all(
        len(cells) == 4 and (cells[0] + cells[1]).isdecimal() and number(cells[2]) == number(cells[3]) == 0
        for cells in rows
    ) and any(cells[1].strip("0") for cells in rows)


def _is_header(line: str) -> bool:
    return all(map(column_role, cells_under(line, line)))


def _is_heading(cells: list[str]) -> bool:
    return not any(character.isdigit() for character in cells[0]) and (
        len(cells) < 3 or number(cells[-1].removeprefix("L")) is None
    )
