"""Rows of cells from qrels and runs, as trec_eval, Windows or a spreadsheet wrote them."""

from __future__ import annotations

import csv
import re
from typing import TypeVar
from urllib.parse import quote

Value = TypeVar("Value")
_NEEDS_ESCAPE = re.compile(r"\s|^#|[\0-\x1f\x7f-\x9f\ud800-\udfff]")


def trec_id(name: str) -> str:
    """An id that fits a column of a run: `my file.txt` becomes `my%20file.txt`."""
    return _NEEDS_ESCAPE.sub(lambda match: quote(match[0], errors="surrogatepass"), name)


def with_trec_ids(values: dict[str, Value]) -> dict[str, Value]:
    joined = "".join(values)
    if joined.isprintable() and " " not in joined and "#" not in joined:
        return values
    return {trec_id(name): value for name, value in values.items()}


def is_skipped(line: str) -> bool:
    """Blank rows, comments, and Excel's note of its separator."""
    return not line.strip(' \t,;"') or line.lstrip(' "').startswith("#") or line.startswith("sep=")


def split_cells(line: str, fewest: int) -> list[str]:
    """By tabs, white space, semicolons or commas: the first that gives enough cells."""
    for separator in ("\t", None, ";", ","):
        if separator is None:
            cells = (
                [] if re.search(r"[,;]\s|^\S*[,;]\S*[,;]", line) and _is_csv(line, fewest) else line.split()
            )
        elif separator not in line:
            continue
        elif '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        else:
            cells = line.split(separator)
        cells = [cell.strip() for cell in cells if cell.strip()]
        if len(cells) >= fewest:
            return cells
    return line.split()


def _is_csv(line: str, fewest: int) -> bool:
    return max(line.count(","), line.count(";")) >= fewest - 1


def number(cell: str) -> float | None:
    """A decimal comma counts as a point."""
    try:
        value = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return None if value != value else value
