"""TREC runs: `topic Q0 document rank score tag`. The rank is ignored when reading."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple, TypeAlias

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_lines

from .regular import read_regular
from .rows import Columns, cells_under, is_skipped, named_columns, number, shown, split_cells, trec_id

Results: TypeAlias = dict[str, dict[str, float]]  # topic to document to score
_LAYOUT = "expected `topic Q0 document rank score tag`"


class Run(NamedTuple):
    tag: str
    results: Results

    def to_text(self) -> str:
        """Scores keep every digit, so that a run scores the same from its file as from memory."""
        tag = trec_id(self.tag)
        return "".join(
            f"{topic} Q0 {document} {rank} {score!r} {tag}\n"
            for topic, scores in self.results.items()
            for rank, (document, score) in enumerate(scores.items(), 1)
        )


def read_run(path: Path, encoding: str | None = None) -> Run:
    if regular := read_regular(path, encoding, 6, 4, float):
        results, last_row = regular
        return Run(last_row[5], results)
    run = _read_by_line(path, encoding)
    if not run.results:
        raise FileError(path, "holds no results")
    return run


def _cells(text: str, header: str, columns: Columns | None, tag: str) -> list[str]:
    """In TREC's order, whatever order a header gives them."""
    if columns is None or columns.value is None:
        return split_cells(text, 6)
    cells = cells_under(header, text)
    if cells[1:2] == ["Q0"] and columns.document == 1:  # a column that the header omits
        return split_cells(text, 6)
    if not all(at is not None and at < len(cells) and cells[at] for at in columns):
        return [cell for cell in cells if cell][:5] or [text]
    is_tagged = columns.value == 4 and len(cells) > 5
    return [
        cells[columns.topic],
        "Q0",
        cells[columns.document],
        "",
        cells[columns.value],
        cells[5] if is_tagged else tag,
    ]


def _read_by_line(path: Path, encoding: str | None) -> Run:
    results: Results = {}
    lines: dict[tuple[str, str], int] = {}
    tag, header, columns = "run", "", None
    for line, text in read_lines(path, encoding):
        if is_skipped(text):
            continue
        cells = _cells(text, header, columns, tag)
        score = number(cells[4]) if len(cells) >= 6 else None
        if score is None:
            is_heading = not any(map(str.isdigit, cells[0])) and number(cells[-1]) is None
            if not results and not columns and line < 6 and is_heading:
                header, columns = text, named_columns(cells_under(text, text))
                continue
            fault = (
                f"has {len(cells)} columns, {shown(text)}"
                if len(cells) < 6
                else f"the score {cells[4]!r} is not a number"
            )
            raise FileError(path, f"{fault}; {_LAYOUT}", line)
        topic, document, tag = trec_id(cells[0]), trec_id(cells[2]), cells[5]
        if (earlier := lines.setdefault((topic, document), line)) != line:
            raise FileError(
                path, f"document {document} is listed for topic {topic} on line {earlier} too", line
            )
        results.setdefault(topic, {})[document] = score
    return Run(tag, results)
