"""Lines to rows of cells, given their separator."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE

Lines = Iterable[tuple[int, str]]
_Cells = Iterator[tuple[int, list[str]]]  # each row's first line and its cells
_QUOTED = re.compile(r'"[^"]*(?:""[^"]*)*"')
_MAX_CELL_LINES = 10_000  # in TSV


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it: blank rows count, and line ends within a cell do not
    line: int
    cells: list[str]


def _quoted_rows(path: Path, lines: Lines, separator: str, salvage: bool) -> _Cells:
    csv.field_size_limit(max(csv.field_size_limit(), 2 * MAX_PIECE_BYTES))
    pending: list[tuple[int, str]] = []  # the lines of the row being read
    size, is_exhausted = 0, False

    def texts() -> Iterator[str]:
        nonlocal size, is_exhausted
        for number, line in lines:
            pending.append((number, line))
            if (size := size + len(line) + 1) > MAX_PIECE_BYTES:
                raise FileError(path, f"the row is {TOO_LARGE}", pending[0][0])
            yield line.replace("\0", " ") + "\n"
        is_exhausted = True

    for cells in csv.reader(texts(), delimiter=separator, skipinitialspace=True):
        if is_exhausted:
            if salvage:
                yield from ((number, line.split(separator)) for number, line in pending)
            raise FileError(path, "a quotation mark opened here is never closed", pending[0][0])
        yield pending[0][0], cells
        pending.clear()
        size = 0


def _tab_cells(text: str) -> list[str]:
    if '"' not in text:
        return text.split("\t")
    cells = re.findall(rf"({_QUOTED.pattern}|[^\t]*)\t", f"{text}\t")
    return [cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell for cell in cells]


def _tab_rows(path: Path, lines: Lines) -> _Cells:
    """Most TSV has no quoting, so a quotation mark is text unless it wraps a whole cell, as a spreadsheet's does."""
    pending: list[tuple[int, str]] = []  # lines that may be one row
    width, size = 2, 0
    for number, line in lines:
        if (
            pending
            and (line.count('"') % 2 or line.count("\t") < width - 1)
            and len(pending) < _MAX_CELL_LINES
        ):
            pending.append((number, line))
            if (size := size + len(line) + 1) > MAX_PIECE_BYTES:
                raise FileError(path, f"the row is {TOO_LARGE}", pending[0][0])
            if line.count('"') % 2 and re.match(r'[^"\t]*(?:""[^"\t]*)*"(?:\t|$)', line):
                yield pending[0][0], _tab_cells("\n".join(text for _, text in pending))
                pending = []
            continue
        yield from ((first, _tab_cells(text)) for first, text in pending)
        if '"' in line and re.search(r'(?:^|\t)"[^"\t]*(?:""[^"\t]*)*$', line):
            pending, size = [(number, line)], len(line)
        else:
            pending, width = [], max(line.count("\t") + 1, 2)
            yield number, _tab_cells(line)
    yield from ((first, _tab_cells(text)) for first, text in pending)


def split_rows(path: Path, lines: Lines, separator: str, salvage: bool = False) -> Iterator[Row]:
    """Rows, but for blank ones and the fences of Markdown.

    With `salvage`, the lines after an unclosed quotation mark come before its error.
    """
    rows = _tab_rows(path, lines) if separator == "\t" else _quoted_rows(path, lines, separator, salvage)
    for number, (line, cells) in enumerate(rows, 1):
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not (len(cells) == 1 and cells[0].startswith("```")):
            yield Row(number, line, cells)
