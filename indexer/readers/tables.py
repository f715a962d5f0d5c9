"""Rows of a CSV or TSV file, whatever its separator and whatever stands above its header."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES

Row = tuple[int, list[str]]  # first line and cells
Lines = Iterable[tuple[int, str]]
_SEPARATORS = "\t,;|"
_SAMPLE_LINES, _HEADING_ROWS = 200, 10
_QUOTED = re.compile(r'"[^"]*(?:""[^"]*)*"')


class Table(NamedTuple):
    header: list[str] | None
    separator: str
    rows: Iterator[Row]  # without blank ones


def _quoted_rows(path: Path, lines: Lines, separator: str) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_PIECE_BYTES))
    numbers: list[int] = []  # of the lines of the row being read
    is_exhausted = False

    def texts() -> Iterator[str]:
        nonlocal is_exhausted
        for number, line in lines:
            numbers.append(number)
            yield line.replace("\0", " ") + "\n"
        is_exhausted = True

    try:
        for cells in csv.reader(texts(), delimiter=separator, skipinitialspace=True):
            if is_exhausted:
                raise csv.Error
            yield numbers[0], cells
            numbers.clear()
    except csv.Error:
        raise FileError(path, "a quotation mark opened here is never closed", numbers[0]) from None


def _tab_rows(lines: Lines) -> Iterator[Row]:
    """Most TSV has no quoting, so a quotation mark is text unless it wraps a whole cell, as a spreadsheet's does."""
    pending: list[tuple[int, str]] = []
    width = 2

    def rows(number: int, text: str) -> Iterator[Row]:
        cells = re.findall(rf"({_QUOTED.pattern}|[^\t]*)\t", f"{text}\t") if '"' in text else text.split("\t")
        yield number, [cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell for cell in cells]

    for number, line in lines:
        if pending and (line.count('"') % 2 or line.count("\t") < width - 1) and len(pending) < 10_000:
            pending.append((number, line))
            if line.count('"') % 2 and re.match(r'[^"\t]*(?:""[^"\t]*)*"(?:\t|$)', line):
                yield from rows(pending[0][0], "\n".join(text for _, text in pending))
                pending = []
            continue
        yield from chain.from_iterable(rows(*each) for each in pending)
        pending = [(number, line)] if re.search(r'(?:^|\t)"[^"\t]*(?:""[^"\t]*)*$', line) else []
        if not pending:
            width = max(line.count("\t") + 1, 2)
            yield from rows(number, line)
    yield from chain.from_iterable(rows(*each) for each in pending)


def _rows(path: Path, lines: Lines, separator: str) -> Iterator[Row]:
    for number, cells in _tab_rows(lines) if separator == "\t" else _quoted_rows(path, lines, separator):
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _sample(path: Path, lines: Lines, separator: str) -> list[Row]:
    rows: list[Row] = []
    with suppress(FileError):  # the sample may end inside a cell
        rows.extend(_rows(path, lines, separator))
    return rows


def _names_in(cells: list[str], names: Collection[str]) -> int:
    return sum(cell.lower() in names for cell in cells)


def _looks_like_header(cells: list[str]) -> bool:
    is_label = (len(cell) < 40 and len(cell.split()) < 5 and not cell[:1].isdigit() for cell in cells)
    return all(is_label) and not any(map(str.isdigit, cells[0]))


def read_table(path: Path, lines: Lines, names: Collection[str], any_header: bool = False) -> Table:
    """The header is the row with most of `names`, which are lower case; with `any_header`, else a row of labels."""
    lines = iter(lines)
    head = list(islice(lines, _SAMPLE_LINES))
    declared = re.fullmatch(r'"?sep=(.)"?', head[0][1]) if head else None
    del head[: bool(declared)]
    samples = {
        separator: _sample(path, head, separator) for separator in (declared[1] if declared else _SEPARATORS)
    }

    def width_and_share(rows: list[Row]) -> tuple[int, float]:
        widths = Counter(len(cells) for _, cells in rows if len(cells) > 1).most_common(1)
        return (widths[0][0], widths[0][1] / len(rows)) if widths else (1, 0)

    def plausibility(separator: str) -> tuple[int, bool, float]:
        rows = samples[separator]
        named = max(
            (
                _names_in(cells, names) + (len(cells) > 1)
                for _, cells in rows[:_HEADING_ROWS]
                if _names_in(cells, names)
            ),
            default=0,
        )
        # A tab is hardly ever part of the text, as a comma is.
        return (
            named,
            separator == "\t" and sum(len(cells) > 1 for _, cells in rows) > len(rows) / 2,
            width_and_share(rows)[1],
        )

    separator = max(samples, key=plausibility)
    top, (width, share) = samples[separator][:_HEADING_ROWS], width_and_share(samples[separator])
    labelled = [row for row in top if _names_in(row[1], names) and _looks_like_header(row[1])]
    header = max(labelled, key=lambda row: (_names_in(row[1], names), len(row[1])), default=None)
    first = next((row for row in top if len(row[1]) >= min(width, 2) or share < 0.5), None)
    if (
        header
        and first
        and header[0] > first[0]
        and _names_in(header[1], names) < 2
        and len(first[1]) >= len(header[1])
    ):
        header = None  # a cell of the data that happens to be such a name
    if header is None and any_header and first and len(top) > 1 and _looks_like_header(first[1]):
        header = first
    start = header[0] + 1 if header else first[0] if first else 0
    rows = (row for row in _rows(path, chain(head, lines), separator) if row[0] >= start)
    return Table(header[1] if header else None, separator, rows)
