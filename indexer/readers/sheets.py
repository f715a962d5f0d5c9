"""What the readers of spreadsheets share: a section for each sheet and a paragraph for each row."""

from __future__ import annotations

from collections.abc import Iterable

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE

from ..document import Document
from .base import SourceFile
from .body import Body
from .prose import Properties, whole_document

_BETWEEN_CELLS = " | "  # no phrase runs across it


class Workbook:
    def __init__(self, file: SourceFile) -> None:
        self._file, self._body = file, Body()
        self._sheet: str | None = None  # the name of one that has no row yet
        self._size = 0

    def open_sheet(self, name: str) -> None:
        self._sheet = name

    def add_row(self, cells: Iterable[str]) -> None:
        shown = []
        for cell in cells:
            # Cells refer to shared strings, so a small file can stand for any amount of text.
            self._size += len(cell)
            if self._size > MAX_PIECE_BYTES:
                raise FileError(self._file.path, TOO_LARGE)
            if words := cell.split():
                shown.append(" ".join(words))
        if shown and self._sheet is not None:
            self._body.open_section(self._sheet)
            self._sheet = None
        self._body.add(_BETWEEN_CELLS.join(shown))

    def document(self, properties: Properties) -> Document:
        if self._file.allowance:
            self._file.allowance.spend(self._size)
        return whole_document(self._file, self._body, properties)
