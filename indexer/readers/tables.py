"""Rows of a CSV or TSV file, whatever its separator and whatever stands above its header."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.errors import FileError

from .delimited import Lines, Row, split_rows

_SEPARATORS = "\t,;|"
_SAMPLE_LINES, _HEADING_ROWS = 200, 10


class Table(NamedTuple):
    above: list[Row]  # a title or notes, before the header or the first row
    header: Row | None
    separator: str
    rows: Iterator[Row]  # without blank ones


def _sample(path: Path, lines: Lines, separator: str) -> list[Row]:
    rows: list[Row] = []
    with suppress(FileError):  # the sample may end inside a cell
        rows.extend(split_rows(path, lines, separator))
    return rows


def _names_in(cells: list[str], names: Collection[str]) -> int:
    return sum(cell.lower() in names for cell in cells)


def _looks_like_header(cells: list[str]) -> bool:
    is_label = (len(cell) < 40 and len(cell.split()) < 5 and not cell[:1].isdigit() for cell in cells)
    return all(is_label) and not any(map(str.isdigit, cells[0]))


def _usual_width(rows: list[Row]) -> tuple[int, float]:
    """The commonest number of cells above one, and the share of rows that have it."""
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1).most_common(1)
    return (widths[0][0], widths[0][1] / len(rows)) if widths else (1, 0)


def _plausibility(separator: str, rows: list[Row], names: Collection[str]) -> tuple[int, bool, float]:
    named = max(
        (
            count + (len(row.cells) > 1)
            for row in rows[:_HEADING_ROWS]
            if (count := _names_in(row.cells, names))
        ),
        default=0,
    )
    # A tab is hardly ever part of the text, as a comma is.
    is_tabbed = separator == "\t" and sum(len(row.cells) > 1 for row in rows) > len(rows) / 2
    return named, is_tabbed, _usual_width(rows)[1]


def _named_header(top: list[Row], first: Row | None, names: Collection[str]) -> Row | None:
    labelled = [row for row in top if _names_in(row.cells, names) and _looks_like_header(row.cells)]
    header = max(labelled, key=lambda row: (_names_in(row.cells, names), len(row.cells)), default=None)
    if header and first and header.line > first.line and len(first.cells) >= len(header.cells):
        # One such name may be a cell of the data.
        return header if _names_in(header.cells, names) > 1 else None
    return header


def read_table(
    path: Path, lines: Lines, names: Collection[str], any_header: bool = False, salvage: bool = False
) -> Table:
    """The header is the row with most of `names`, which are lower case; with `any_header`, else a row of labels."""
    lines = iter(lines)
    head = list(islice(lines, _SAMPLE_LINES))
    declared = re.fullmatch(r'"?sep=([^"])"?', head[0][1]) if head else None
    del head[: bool(declared)]
    samples = {
        separator: _sample(path, head, separator) for separator in (declared[1] if declared else _SEPARATORS)
    }
    separator = max(samples, key=lambda each: _plausibility(each, samples[each], names))
    top, (width, share) = samples[separator][:_HEADING_ROWS], _usual_width(samples[separator])
    first = next((row for row in top if len(row.cells) >= min(width, 2) or share < 0.5), None)
    header = _named_header(top, first, names)
    if header is None and any_header and first and len(top) > 1 and _looks_like_header(first.cells):
        header = first
    opening = header or first
    above = [row for row in top if opening and row.line < opening.line]
    rows = split_rows(path, chain(head, lines), separator, salvage)
    return Table(above, header, separator, islice(rows, len(above) + bool(header), None))
