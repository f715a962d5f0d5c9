"""Excel workbooks: the cells as they are shown, then each sheet's comments, text boxes and charts.

Sheets are streamed. calamine, which reads the binary formats, knows no number formats and sets memory aside for the
whole rectangle between a sheet's farthest cells.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from .base import Reading, SourceFile
from .cell_formats import format_code, shown
from .ooxml import Relationships, core_properties, drawing_text, is_true, main_part
from .package import Package, open_package
from .sheets import Workbook
from .xmlstream import attribute, child, descendants, name_of

_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_MARGIN_CODE = re.compile(r'&(?:"[^"&]*"|K\w{6}|\d+|[A-Z+-])')


def _string(element: Element | None) -> str:
    """Its runs, without the pronunciation that Japanese Excel stores beside them."""
    runs = [] if element is None else [each for each in element if name_of(each) != "rPh"]
    text = "".join(each.text or "" for run in runs for each in descendants(run, "t"))
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)


class _Cells:
    def __init__(self, package: Package, related: Relationships, counts_from_1904: bool) -> None:
        self._counts_from_1904 = counts_from_1904
        self._strings = [
            _string(each)
            for part in related.of_type("sharedStrings")
            for _, each in package.blocks(part, ("sst",))
        ]
        styles = package.tree(next(iter(related.of_type("styles")), ""))
        custom = {
            int(each.get("numFmtId", 0)): each.get("formatCode", "")
            for each in descendants(child(styles, "numFmts"), "numFmt")
        }
        self._codes = {
            str(number): format_code(int(each.get("numFmtId", 0)), custom)
            for number, each in enumerate(descendants(child(styles, "cellXfs"), "xf"))
        }

    def text(self, cell: Element) -> str:
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            return _string(child(cell, "is"))
        stored = child(cell, "v")  # of a formula, its last result
        if stored is None or not (value := stored.text) or kind == "e":
            return ""
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "TRUE" if is_true(value) else "FALSE"
        try:
            number = float(value if kind == "n" else "")
        except ValueError:
            return value.removesuffix("T00:00:00")
        return shown(number, self._codes.get(cell.get("s", "0"), ""), self._counts_from_1904)


def _annotations(package: Package, sheet: str) -> Iterator[str]:
    related = Relationships(package, sheet)
    threads = related.of_type("threadedComment")
    for part in threads:
        yield from (each.text or "" for each in descendants(package.tree(part), "text"))
    for part in related.of_type("comments"):
        for comment in descendants(package.tree(part), "text"):
            text = _string(comment)
            if not (threads and text.startswith("[Threaded comment]")):  # a copy for older versions
                yield text
    for part in related.of_type("drawing"):
        yield from drawing_text(package, Relationships(package, part), package.tree(part))


def read_xlsx(file: SourceFile) -> Reading:
    workbook = Workbook(file)
    with open_package(file, "XLSX") as package:
        main = main_part(package, "xl/workbook.xml")
        related = Relationships(package, main)
        ((_, root),) = package.blocks(main, ())
        cells = _Cells(package, related, is_true(attribute(child(root, "workbookPr"), "date1904")))
        for sheet in descendants(child(root, "sheets"), "sheet"):
            # People can show a hidden sheet, but only a macro can show a very hidden one.
            if (part := related.part(sheet)) and sheet.get("state") != "veryHidden":
                workbook.open_sheet(sheet.get("name", ""))
                for _, block in package.blocks(part, ("worksheet", "sheetData")):
                    if name_of(block) == "row":
                        workbook.add_row(cells.text(cell) for cell in block if len(cell))
                    elif name_of(block) == "headerFooter":
                        margins = (_MARGIN_CODE.sub(" ", each.text or "").strip() for each in block)
                        workbook.add_row(text for text in dict.fromkeys(margins) if text != "Page")
                for text in _annotations(package, part):
                    workbook.add_row([text])
        properties = core_properties(package)
    yield workbook.document(properties)
