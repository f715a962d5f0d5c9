"""OpenDocument texts, spreadsheets, presentations and drawings, zipped or as one flat XML file."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_bytes, read_head

from .base import Reading, SourceFile
from .html import decode_declared
from .metadata import believable_date, believable_title
from .package import open_package, reporting_damage
from .prose import BODY_TEXT, Paragraph, Properties, level_of_style, prose_document
from .sheets import Workbook
from .slides import Slide, slides_document
from .xmlstream import attribute, blocks, child, declared_encoding, descendants, first_text, name_of

_CONTAINERS = set(
    """document document-content document-styles document-meta body text spreadsheet presentation drawing table
    table-rows table-header-rows table-row-group""".split()
)
_SPACING = {"s": " ", "number": " ", "tab": " ", "line-break": "\n"}
# Deleted text, pronunciations, note marks, page numbers, merged-away cells, templates and embedded data.
_UNSEEN = set(
    """tracked-changes ruby-text note-citation page-number page-count covered-table-cell script scripts
    binary-data settings table-of-content-source forms""".split()
)
# What stands in a paragraph but is not part of its sentence.
_ASIDES = set(
    "note annotation frame custom-shape g rect ellipse circle line connector polygon path caption".split()
)
_MAX_STYLE_ANCESTORS = 20
_MAX_REPEATS = 10  # of equal neighbouring cells, which are stored once with a count


class _OpenDocument:
    """Styles, properties and margins stand before the content, and are known by the time that it is read."""

    def __init__(self, file: SourceFile, label: str) -> None:
        self._file, self._label = file, label
        self._styles: dict[str, Element] = {}
        self.properties = Properties()
        self.margins: list[Paragraph] = []

    def _blocks(self) -> Iterator[tuple[Element, Element]]:
        if read_head(self._file.path).lstrip().startswith("<"):
            data = read_bytes(self._file.path)
            source = decode_declared(data, declared_encoding(data), self._file)
            in_utf8 = re.sub(r"^\s*<\?xml[^<>]*>", "", source).encode()
            with reporting_damage(self._file, f"a damaged {self._label} file"):
                yield from blocks(io.BytesIO(in_utf8), _CONTAINERS)
            return
        with open_package(self._file, self._label) as package:
            if any(True for _ in descendants(package.tree("META-INF/manifest.xml"), "encryption-data")):
                raise FileError(
                    self._file.path, "an encrypted OpenDocument file; save a copy without the password"
                )
            for part in filter(package.__contains__, ("meta.xml", "styles.xml")):
                yield from package.blocks(part, _CONTAINERS)
            yield from package.blocks("content.xml", _CONTAINERS)

    def content(self) -> Iterator[tuple[Element, Element]]:
        for parent, block in self._blocks():
            name = name_of(block)
            if name == "meta":
                date = believable_date(first_text(block, "date"), first_text(block, "creation-date"))
                self.properties = Properties(believable_title(first_text(block, "title")), date)
            elif name in ("styles", "automatic-styles"):
                self._styles |= {attribute(each, "name"): each for each in descendants(block, "style")}
            elif name == "master-styles":
                self.margins += self.paragraphs(block)
            else:
                yield parent, block

    def _lineage(self, element: Element) -> Iterator[Element]:
        """Its style, and those that this inherits from."""
        name = attribute(element, "style-name")
        for _ in range(_MAX_STYLE_ANCESTORS):
            if (style := self._styles.get(name)) is None:
                return
            yield style
            name = attribute(style, "parent-style-name")

    def _is_unseen(self, element: Element) -> bool:
        name = name_of(element)
        if name in ("p", "h", "span"):
            displays = (
                attribute(child(each, "text-properties"), "display") for each in self._lineage(element)
            )
            return next(filter(None, displays), "") == "none"
        return (
            name in _UNSEEN
            or attribute(element, "display") == "none"
            or attribute(element, "is-hidden") == "true"
        )

    def _level(self, paragraph: Element) -> int:
        if name_of(paragraph) == "h":
            stated = attribute(paragraph, "outline-level")
            return int(stated) if re.fullmatch(r"[1-9]|10", stated) else 1
        for style in self._lineage(paragraph):
            name = attribute(style, "name").replace("_20_", " ")
            if level := level_of_style(name):
                return level
            if not re.fullmatch(r"P\d+", name):
                break  # a named style may inherit from Title only for its looks; P1, P2… hold direct formatting
        return BODY_TEXT

    def paragraphs(self, element: Element) -> Iterator[Paragraph]:
        if self._is_unseen(element):
            return
        if name_of(element) in ("p", "h"):
            asides: list[Paragraph] = []
            yield Paragraph("".join(self._pieces(element, asides)), self._level(element))
            yield from asides
        else:
            for each in element:
                yield from self.paragraphs(each)

    def _pieces(self, element: Element, asides: list[Paragraph]) -> Iterator[str]:
        yield (element.text or "").replace("\n", " ")
        for each in element:
            name = name_of(each)
            if name in _ASIDES:
                asides += map(Paragraph, self.texts(each))
                yield "" if name in ("note", "annotation") else " "
            elif name in _SPACING:
                yield _SPACING[name]
            elif not self._is_unseen(each):
                yield from self._pieces(each, asides)
            yield (each.tail or "").replace("\n", " ")

    def texts(self, element: Element) -> list[str]:
        return [each.text for each in self.paragraphs(element)]


def read_odt(file: SourceFile) -> Reading:
    source = _OpenDocument(file, "ODT")
    paragraphs = [each for _, block in source.content() for each in source.paragraphs(block)]
    yield prose_document(file, paragraphs, source.margins, source.properties)


def read_ods(file: SourceFile) -> Reading:
    source, workbook, sheet = _OpenDocument(file, "ODS"), Workbook(file), None
    for parent, block in source.content():
        if name_of(parent) == "table" and parent is not sheet:  # which starts with its columns
            sheet = parent
            workbook.open_sheet(attribute(sheet, "name"))
        if name_of(block) in ("table-row", "shapes"):
            workbook.add_row(text for cell in block for text in _cell_texts(source, cell))
    yield workbook.document(source.properties)


def _cell_texts(source: _OpenDocument, cell: Element) -> list[str]:
    """A cell holds its value as it was shown, unless a script wrote the file."""
    texts = source.texts(cell) or [attribute(cell, "date-value") or attribute(cell, "value")]
    repeats = attribute(cell, "number-columns-repeated", "1")
    return texts * (min(int(repeats[:9]), _MAX_REPEATS) if repeats.isdecimal() else 1)


def read_odp(file: SourceFile) -> Reading:
    source, slides = _OpenDocument(file, "ODP"), []
    for _, page in source.content():
        if name_of(page) == "page":
            titles = [shape for shape in page if attribute(shape, "class") == "title"]
            title = " ".join(text for shape in titles for text in source.texts(shape))
            others = (shape for shape in page if attribute(shape, "class") != "title")
            slides.append(Slide(title, [text for shape in others for text in source.texts(shape)]))
    yield slides_document(file, slides, source.properties)
