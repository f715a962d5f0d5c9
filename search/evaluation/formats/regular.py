"""The quick way to read a run or qrels: a faultless file with the same plain columns on every line."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import groupby, islice
from pathlib import Path
from typing import TypeVar

from phrasedex.base.textfile import read_blocks

Value = TypeVar("Value", int, float)
_SLICE_CHARACTERS = 1 << 15  # its cells stay in the processor's cache


def read_regular(
    path: Path, encoding: str | None, width: int, column: int, convert: Callable[[str], Value]
) -> tuple[dict[str, dict[str, Value]], list[str]] | None:
    """Topic to document to the value in `column`, and the last row. None if the file needs a closer look."""
    nested: dict[str, dict[str, Value]] = {}
    cells: list[str] = []
    for text in _slices(path, encoding):
        cells = text.split()
        rows = text.count("\n") + (not text.endswith("\n"))
        if len(cells) != width * rows or '"' in text:
            return None
        if "#" in text and any(cell[0] == "#" for cell in cells):
            return None
        # Columns that hold a constant show that every row has the same width.
        if cells[1] not in ("0", "Q0") or any(
            cells[fixed::width].count(cells[fixed]) < rows for fixed in (1, *range(column + 1, width))
        ):
            return None
        try:
            values = list(map(convert, cells[column::width]))
            if math.isnan(sum(values)):
                return None
        except (ValueError, OverflowError):
            return None
        entries = zip(cells[2::width], values, strict=True)
        for topic, group in groupby(cells[0::width]):
            size, known = len(list(group)), nested.setdefault(topic, {})
            expected = len(known) + size
            known.update(islice(entries, size))
            if len(known) != expected:
                return None
    return (nested, cells[-width:]) if nested else None


def _slices(path: Path, encoding: str | None) -> Iterator[str]:
    for _, text in read_blocks(path, encoding):
        start = 0
        while start < len(text):
            end = text.find("\n", start + _SLICE_CHARACTERS) + 1 or len(text)
            yield text[start:end]
            start = end
