"""Rows of cells from qrels and runs, as trec_eval, Windows or a spreadsheet wrote them."""

from __future__ import annotations

import csv
import re
from typing import NamedTuple, TypeVar
from urllib.parse import quote

Value = TypeVar("Value")
# Where spaces and tabs are mixed, what stands before the first tab is more than the topic.
_TWO_COLUMNS = re.compile(r"[^\s\d]*\d\S* +(?:\d+|Q0)(?: |$)")
_COLUMN_NAMES = {
    "topic": "topic topicid query queryid qid questionid",
    "document": "document documentid doc docid docno did corpusid passageid pid",
    "value": "score relevance rel grade label judgment judgement rating sim similarity",
}
_ROLES = {name: role for role, names in _COLUMN_NAMES.items() for name in names.split()}
_SHOWN_CHARACTERS = 60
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
        else:
            cells = _split_at(separator, line)
        cells = [cell.strip() for cell in cells if cell.strip()]
        if separator == "\t" and cells and _TWO_COLUMNS.match(cells[0]):
            continue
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


class Columns(NamedTuple):
    """Where a header puts each part of a judgment or a result."""

    topic: int
    document: int
    value: int | None  # the grade or the score


def column_role(name: str) -> str | None:
    return _ROLES.get(re.sub(r"[\W_]", "", name.lower()))


def named_columns(header: list[str]) -> Columns | None:
    """None unless the header names the topic and the document. `query_id` outranks `query`, which may be its text."""
    by_rank = sorted(enumerate(header), key=lambda each: not each[1].lower().endswith(("id", "no")))
    columns = {column_role(name): column for column, name in reversed(by_rank)}
    if "topic" in columns and "document" in columns:
        return Columns(columns["topic"], columns["document"], columns.get("value"))
    return None


def shown(line: str) -> str:
    """A line's start, for a message that says what was seen."""
    line = line.strip()
    return repr(line[:_SHOWN_CHARACTERS] + "…" * (len(line) > _SHOWN_CHARACTERS))


def cells_under(header: str, line: str) -> list[str]:
    """A row split as its header is, so that an empty cell keeps its column."""
    separator = next((each for each in "\t;," if each in header), None)
    if separator is None or separator not in line:
        return line.split()
    return [cell.strip() for cell in _split_at(separator, line)]


def _split_at(separator: str, line: str) -> list[str]:
    if '"' in line and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return line.split(separator)
