"""CoNLL-2000 columns: a token a line with its word, tag and chunk label, and a blank line after a sentence."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_lines

from .sentence import Sentence, Span

LABEL = re.compile(r"O|[BIES]-\S+")
Row = tuple[int, list[str]]  # line number and cells


def read_rows(path: Path, encoding: str | None = None) -> Iterator[list[Row]]:
    """The rows of each sentence. Every row must have as many cells as the first."""
    rows: list[Row] = []
    width = 0
    for number, line in read_lines(path, encoding):
        cells = line.split()
        if cells:
            width = width or len(cells)
            if len(cells) != width:
                raise FileError(path, f"has {len(cells)} columns, where earlier lines have {width}", number)
            rows.append((number, cells))
        elif rows:
            yield rows
            rows = []
    if rows:
        yield rows


def labels_in(path: Path, rows: list[Row], column: int) -> list[str]:
    for number, cells in rows:
        if not LABEL.fullmatch(cells[column]):
            raise FileError(path, f"{cells[column]!r} is not a chunk label such as B-NP, I-NP or O", number)
    return [cells[column] for _, cells in rows]


def labelled_spans(labels: Sequence[str]) -> list[tuple[str, Span]]:
    """Chunks by type. As in conlleval, an I- label that continues nothing starts a chunk."""
    spans: list[tuple[str, Span]] = []
    open_type = None
    for position, label in enumerate(labels):
        prefix, _, chunk_type = label.partition("-")
        if prefix in "IE" and chunk_type == open_type:
            spans[-1] = chunk_type, (spans[-1][1][0], position + 1)
        elif prefix != "O":
            spans.append((chunk_type, (position, position + 1)))
        open_type = chunk_type if prefix in "BI" else None
    return spans


def noun_spans(labels: Sequence[str]) -> list[Span]:
    return [span for chunk_type, span in labelled_spans(labels) if chunk_type == "NP"]


def noun_labels(spans: Sequence[Span], length: int) -> list[str]:
    labels = ["O"] * length
    for start, end in spans:
        labels[start:end] = ["B-NP"] + ["I-NP"] * (end - start - 1)
    return labels


def read_columns(path: Path, encoding: str | None = None) -> Iterator[Sentence]:
    for rows in read_rows(path, encoding):
        number, first = rows[0]
        if len(first) < 2:
            raise FileError(path, "expected a word, its tag and optionally its chunk label", number)
        chunks = noun_spans(labels_in(path, rows, 2)) if len(first) > 2 else None
        yield Sentence([cells[0] for _, cells in rows], [cells[1] for _, cells in rows], chunks)
