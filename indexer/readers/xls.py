"""Excel's binary workbooks, through calamine."""

from __future__ import annotations

import io
import struct
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_bytes

from .base import Reading, SourceFile
from .cell_formats import format_code, shown
from .compound import open_compound
from .sheets import Workbook

# Types of record ([MS-XLS] 2.3).
_PASSWORD, _SHEET, _START, _FORMAT, _STYLE, _NUMBERS = 0x2F, 0x85, 0x809, 0x41E, 0xE0, 0xBD
_ONE_CELL = {
    0x06,
    0x203,
    0x27E,
    0xFD,
    0x204,
    0x205,
}  # a formula, two kinds of number and of text, and a truth value
_COLUMNS = 256


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The offset, type and content of each."""
    offset = 0
    while offset + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, offset)
        yield offset, kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _format_codes(file: SourceFile, stream: bytes) -> dict[int, dict[tuple[int, int], str]]:
    """What calamine does not tell: for each sheet, the format code of each row and column that has one."""
    custom: dict[int, str] = {}
    styles: list[str] = []
    sheet_at: dict[int, int] = {}
    codes: defaultdict[int, dict[tuple[int, int], str]] = defaultdict(dict)
    sheet, is_unicode = 0, stream[4:6] == b"\0\x06"
    for offset, kind, content in _records(stream):
        if kind == _PASSWORD:
            raise FileError(file.path, "an encrypted Office file; save a copy without the password")
        if kind == _SHEET:
            sheet_at[struct.unpack_from("<I", content)[0]] = len(sheet_at)
        elif kind == _START:
            sheet = sheet_at.get(offset, sheet)
        elif kind == _FORMAT and is_unicode:
            custom[struct.unpack_from("<H", content)[0]] = content[5:].decode(
                "utf-16-le" if content[4] & 1 else "latin-1", "replace"
            )
        elif kind == _STYLE:
            styles.append(format_code(struct.unpack_from("<H", content, 2)[0], custom))
        elif kind in _ONE_CELL or kind == _NUMBERS:
            row, first = struct.unpack_from("<HH", content)
            starts = range(4, len(content) - 2, 6) if kind == _NUMBERS else [4]
            for column, start in enumerate(starts, first):
                if column >= _COLUMNS:
                    raise ValueError("calamine would set gigabytes aside to reach this cell")
                (style,) = struct.unpack_from("<H", content, start)
                if style < len(styles) and styles[style]:
                    codes[sheet][row, column] = styles[style]
    return codes


def _cell_text(value: object, code: str) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, (int, float)):
        return shown(value, code)
    try:  # calamine has made a date of it already
        elapsed = datetime.fromisoformat(str(value)) - datetime(1899, 12, 30)
    except ValueError:
        return str(value)
    return shown(elapsed.total_seconds() / 86_400, code or "yyyy-mm-dd")


def read_xls(file: SourceFile) -> Reading:
    workbook = Workbook(file)
    with open_compound(file, "XLS") as compound:
        codes = _format_codes(file, compound.read("Workbook") or compound.read("Book"))
        properties = compound.properties()
    try:
        source = CalamineWorkbook.from_filelike(io.BytesIO(read_bytes(file.path)))
        for number, sheet in enumerate(source.sheets_metadata):
            if sheet.visible != SheetVisibleEnum.VeryHidden:
                workbook.open_sheet(sheet.name)
                rows = source.get_sheet_by_index(number).to_python(skip_empty_area=False)
                for row, values in enumerate(rows):
                    workbook.add_row(
                        _cell_text(value, codes[number].get((row, column), ""))
                        for column, value in enumerate(values)
                        if value != ""
                    )
    except BaseException as error:
        # A panic in calamine's Rust is not an Exception, and its class cannot be imported.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise FileError(file.path, "a damaged XLS file") from error
        raise
    yield workbook.document(properties)
