"""Word documents: the body, tables, notes, headers and footers, without deleted text."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from xml.parsers import expat

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE, read_bytes

from .base import Reading, SourceFile

_TEXT_PART = re.compile(r"word/(document\d*|footnotes|endnotes|comments|header\d*|footer\d*)\.xml")
_SPACING = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_MAX_DEPTH = 500


class _Part:
    """The paragraphs of one XML part, streamed so that memory follows the text and not the markup."""

    def __init__(self, text_element: str) -> None:
        self.paragraphs: list[tuple[str, str]] = []  # style and text
        self._text_element, self._open = text_element, [""]
        self._runs: list[str] = []
        self._style, self._fallbacks = "", 0

    def read(self, archive: zipfile.ZipFile, name: str) -> list[tuple[str, str]]:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = self._data, self._refuse
        with archive.open(name) as stream:
            parser.ParseFile(stream)
        return self.paragraphs

    def _refuse(self, *declaration: object) -> None:
        raise expat.ExpatError  # Word writes no DTD, and its entities could expand without bound

    def _start(self, element: str, attributes: dict[str, str]) -> None:
        name = element.rpartition(":")[2]
        self._open.append(name)
        if len(self._open) > _MAX_DEPTH:
            raise RecursionError
        self._fallbacks += name == "Fallback"  # a second copy of a text box, for older versions of Word
        if name == "pStyle":
            self._style = next(iter(attributes.values()), "").lower()
        elif name in _SPACING:
            self._runs.append(_SPACING[name])

    def _data(self, text: str) -> None:
        if self._open[-1] == self._text_element and not self._fallbacks:
            self._runs.append(text)

    def _end(self, element: str) -> None:
        name = self._open.pop()
        self._fallbacks -= name == "Fallback"
        if name == "p" or len(self._open) == 1:
            if text := "".join(self._runs).strip():
                self.paragraphs.append((self._style, text))
            self._runs, self._style = [], ""


def read_docx(file: SourceFile) -> Reading:
    try:
        with zipfile.ZipFile(
            io.BytesIO(read_bytes(file.path)) if file.is_compressed else file.path
        ) as archive:
            names = sorted(
                filter(_TEXT_PART.fullmatch, archive.namelist()), key=lambda name: "document" not in name
            )
            if not names:
                raise FileError(file.path, "a ZIP archive, but not a Word document")
            properties = {"docProps/core.xml"} & set(archive.namelist())
            # zipfile reads no more of a member than its stated size.
            if sum(archive.getinfo(name).file_size for name in [*names, *properties]) > MAX_PIECE_BYTES:
                raise FileError(file.path, TOO_LARGE)
            paragraphs = [paragraph for name in names for paragraph in _Part("t").read(archive, name)]
            title = "".join(text for name in properties for _, text in _Part("title").read(archive, name))
    except (
        zipfile.BadZipFile,
        expat.ExpatError,
        zlib.error,
        EOFError,
        OSError,
        RuntimeError,
        ValueError,
        LookupError,
    ) as error:
        raise FileError(
            file.path, "nested too deeply" if isinstance(error, RecursionError) else "a damaged DOCX file"
        ) from error
    if paragraphs and (paragraphs[0][0] == "title" or (not title and paragraphs[0][0] == "heading1")):
        title = paragraphs.pop(0)[1]
    if not paragraphs and not title:
        raise FileError(file.path, "a Word document with no text")
    yield file.document("\n\n".join(text for _, text in paragraphs), title)
