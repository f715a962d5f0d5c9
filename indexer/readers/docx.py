"""Word documents as a reader sees them with all changes accepted: no deleted, hidden or repeated text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from phrasedex.base.errors import FileError

from ..document import Document
from .base import Reading, SourceFile
from .docx_styles import Styles, formatting
from .members import Members
from .ooxml import Relationships, core_properties, drawing_text, main_part
from .package import Package, open_package
from .prose import BODY_TEXT, Paragraph, prose_document, ruby_base
from .xmlstream import attribute, child, descendants, name_of

_CONTAINERS = {"document", "body", "tbl", "sdt", "sdtContent", "hdr", "ftr"}
_NOTES = {"footnoteReference": "footnote", "endnoteReference": "endnote", "commentReference": "comment"}
_CHARACTERS = {"tab": " ", "ptab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
# Deleted and moved-away text, the pronunciation above a word, and formatting.
_UNSEEN = {"del", "moveFrom", "rt", "pPr", "rPr", "sdtPr", "tblPr", "tcPr", "trPr", "sectPr"}
_FORMULA_PARTS = {"num", "den", "deg", "fName", "lim", "oMath"}


class _Story:
    """One flow of paragraphs: the body, a header, a note or a text box."""

    def __init__(
        self, package: Package, related: Relationships, styles: Styles, notes: dict[str, list[Paragraph]]
    ) -> None:
        self._package, self._related, self._styles, self._notes = package, related, styles, notes
        self.paragraphs: list[Paragraph] = []
        self._runs: list[str] = []  # of the open paragraph
        self._asides: list[Paragraph] = []  # its notes and text boxes, which follow it
        self._last_code: list[str] = []  # since the last mark of a field
        self._field_codes: list[bool] = []  # for each open field: is this its code, and not yet its result?

    def read(self, element: Element, is_hidden: bool = False) -> None:
        name = name_of(element)
        if name in _UNSEEN or (name == "tr" and child(element, "trPr", "del") is not None):
            return
        if name == "t":
            self._write(element.text or "", is_hidden)
        elif name == "r":
            self._read_run(element, is_hidden)
        elif name == "p":
            self._read_paragraph(element)
        elif name in _CHARACTERS:
            self._write(_CHARACTERS[name], is_hidden)
        elif name == "sym":  # the codes from F000 are pictures in a symbol font
            code = attribute(element, "char")
            self._write(
                chr(int(code, 16)) if re.fullmatch(r"(?i)[0-9a-c][0-9a-f]{3}", code) else " ", is_hidden
            )
        elif name == "instrText":
            self._last_code.append(element.text or "")
        elif name == "fldChar":
            self._read_field_mark(element, is_hidden)
        elif name in _NOTES:
            note = self._notes.pop(_NOTES[name] + attribute(element, "id"), [])
            self._asides += [] if is_hidden else note
        elif name == "AlternateContent":  # the same thing, for newer and for older programs
            before = self._amount()
            for version in element:
                if self._amount() == before:
                    self.read(version, is_hidden)
        elif name in ("txbxContent", "txBody", "chart", "relIds", "textpath"):
            if not is_hidden:
                self._write(" ", is_hidden)
                self._asides += (Paragraph(text) for text in self._drawn_text(element))
        elif name == "altChunk":
            self.paragraphs += self._inserted_file(self._related.part(element))
        else:
            for each in element:
                self.read(each, is_hidden)
            if name in _FORMULA_PARTS:
                self._write(" ", is_hidden)

    def _amount(self) -> int:
        return len(self._runs) + len(self._asides) + len(self.paragraphs)

    def _write(self, text: str, is_hidden: bool) -> None:
        if not is_hidden and not (self._field_codes and self._field_codes[-1]):
            self._runs.append(text)

    def _read_run(self, run: Element, is_hidden: bool) -> None:
        if (properties := child(run, "rPr")) is not None:
            style = self._styles.applied(child(properties, "rStyle"), formatting(None, properties))
            is_hidden = is_hidden if style.is_hidden is None else style.is_hidden
        for each in run:
            self.read(each, is_hidden)

    def _read_paragraph(self, paragraph: Element) -> None:
        properties = child(paragraph, "pPr")
        reference = child(paragraph if properties is None else properties, "pStyle")
        style = self._styles.applied(reference, formatting(properties, None))
        for each in paragraph:
            self.read(each, bool(style.is_hidden))
        # A dropped capital has a paragraph of its own, and a deleted paragraph mark joins two.
        is_capital = attribute(child(properties, "framePr"), "dropCap", "none") != "none"
        if not is_capital and child(properties, "rPr", "del") is None:
            self.close(style.level or BODY_TEXT)

    def close(self, level: int = BODY_TEXT) -> list[Paragraph]:
        if self._runs or self._asides:
            self.paragraphs += [Paragraph("".join(self._runs), level), *self._asides]
            self._runs, self._asides = [], []
        self._field_codes.clear()  # a field that never ends must not hide the rest
        return self.paragraphs

    def _read_field_mark(self, mark: Element, is_hidden: bool) -> None:
        kind, code, self._last_code = attribute(mark, "fldCharType"), "".join(self._last_code), []
        if kind == "begin":
            if (choices := child(mark, "ffData", "ddList")) is not None:  # a form's drop-down list
                entries = {
                    str(n): attribute(each, "val") for n, each in enumerate(descendants(choices, "listEntry"))
                }
                self._write(entries.get(attribute(child(choices, "result"), "val", "0"), ""), is_hidden)
            self._field_codes.append(True)
        elif self._field_codes:
            self._field_codes.pop()
            self._write(ruby_base(code), is_hidden)
            if kind == "separate":  # the result of a field inside another's code is code too
                self._field_codes.append(bool(self._field_codes) and self._field_codes[-1])

    def aside(self, element: Element) -> list[Paragraph]:
        story = _Story(self._package, self._related, self._styles, self._notes)
        for each in element:
            story.read(each)
        return [Paragraph(each.text) for each in story.close()]

    def _drawn_text(self, element: Element) -> Iterator[str]:
        if name_of(element) == "txbxContent":
            yield from (each.text for each in self.aside(element))
        elif name_of(element) == "textpath":  # WordArt, and watermarks
            yield attribute(element, "string")
        else:
            yield from drawing_text(self._package, self._related, element)

    def _inserted_file(self, part: str) -> Iterator[Paragraph]:
        """Programs that make reports insert HTML, RTF or another DOCX, and leave the conversion to Word."""
        if part:
            data = self._package.read(part)
            for found in Members(self._package.file, len(data)).read_data(part, data):
                if isinstance(found, Document):
                    yield from map(Paragraph, (found.title, found.text))
                elif found.is_passing:
                    raise found


def read_docx(file: SourceFile) -> Reading:
    with open_package(file, "DOCX") as package:
        main = main_part(package, next(_parts(package, r"document\d*"), ""))
        if main not in package:
            raise FileError(file.path, "a ZIP archive, but not a Word document")
        styles = Styles(package.tree(next(_parts(package, r"styles\d*"), "")))
        notes: dict[str, list[Paragraph]] = {}  # by kind and id, until the text refers to them

        def story_of(part: str) -> _Story:
            return _Story(package, Relationships(package, part), styles, notes)

        def paragraphs_of(part: str) -> list[Paragraph]:
            story = story_of(part)
            for _, block in package.blocks(part, _CONTAINERS):
                story.read(block)
            return story.close()

        for part in _parts(package, r"(?:comments|footnotes|endnotes)\d*"):
            story = story_of(part)
            for _, note in package.blocks(part, ("comments", "footnotes", "endnotes")):
                notes[name_of(note) + attribute(note, "id")] = story.aside(note)
        paragraphs = paragraphs_of(main)
        margins = [each for part in _parts(package, r"(?:header|footer)\d*") for each in paragraphs_of(part)]
        margins += (each for note in notes.values() for each in note)
        properties = core_properties(package)
    yield prose_document(file, paragraphs, margins, properties)


def _parts(package: Package, pattern: str) -> Iterator[str]:
    return filter(re.compile(rf"word/{pattern}\.xml").fullmatch, package)
