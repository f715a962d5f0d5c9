"""Rich Text Format, with its headings, notes and text boxes, and without its hidden or deleted text."""

from __future__ import annotations

import codecs
import re
import struct
from dataclasses import dataclass, field

from phrasedex.base.encoding import wide_encoding
from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_bytes

from .base import Reading, SourceFile
from .metadata import believable_date, believable_title
from .prose import BODY_TEXT, Paragraph, Properties, level_of_style, prose_document, ruby_base

_TOKEN = re.compile(
    rb"(?s)\\(?P<word>[a-zA-Z]{1,32})(?P<number>-?\d{1,10})? ?|\\'(?P<hex>[0-9a-fA-F]{2})|\\(?P<symbol>.)"
    rb"|(?P<brace>[{}])|(?P<text>[^\\{}]+)"
)
_CHARACTERS = {
    "tab": " ",
    "line": "\n",
    "emdash": "—",
    "endash": "–",
    "emspace": " ",
    "enspace": " ",
    "qmspace": " ",
    "lquote": "‘",
    "rquote": "’",
    "ldblquote": "“",
    "rdblquote": "”",
    "bullet": "•",
    "~": "\xa0",
    "_": "-",
    "zwnj": "\u200c",
    "zwj": "\u200d",
}
_PARAGRAPH_ENDS = {"par", "cell", "nestcell", "row", "sect", "page", "column", "\n", "\r"}
# A group's first word may send its text elsewhere. Unless it is named here, one after \* is never shown.
_UNSEEN = set(
    """colortbl pict nonshppict sp shprslt nonesttables xe tc author operator subject keywords comment
    doccomm company manager category printim buptim listtable listoverridetable revtbl ftnsep ftnsepc aftnsep
    aftnsepc pntext listtext""".split()
)
_ASIDES = {"footnote", "annotation", "shptxt", "dptxbxtext"}
_MARGINS = {kind + side for kind in ("header", "footer") for side in ("", "l", "r", "f")}
_APART = {"fldinst", "fonttbl", "stylesheet", "info", "title", "creatim", "revtim"}
_SEEN_AFTER_A_STAR = {"fldinst", "shpinst", "do", "ud", "moMath", "moMathPara", *_ASIDES}
_CODE_PAGES = {"mac": 10000, "pc": 437, "pca": 850}
_CHARSETS = {77: 10000, 128: 932, 129: 949, 130: 1361, 134: 936, 136: 950, 161: 1253, 162: 1254, 163: 1258}
_CHARSETS |= {177: 1255, 178: 1256, 186: 1257, 204: 1251, 222: 874, 238: 1250, 254: 437, 255: 850}
_MAX_DEPTH = 1000


@dataclass
class _Flow:
    """Where text goes: the body, a note, a margin, or an entry in the file's head."""

    paragraphs: list[Paragraph] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)  # of the open paragraph
    asides: list[Paragraph] = field(default_factory=list)  # its notes and text boxes, which follow it

    def close(self, level: int = BODY_TEXT) -> list[Paragraph]:
        # \u gives a character beyond the first 65,536 as two halves.
        text = "".join(self.pieces).encode("utf-16-le", "surrogatepass").decode("utf-16-le", "ignore")
        self.paragraphs += [Paragraph(text, level), *self.asides] if text else self.asides
        self.pieces, self.asides = [], []
        return self.paragraphs


@dataclass
class _Group:
    flow: _Flow | None  # None where nothing is shown
    place: str = ""  # the word that named its flow
    font: int | None = None
    style: int = 0
    outline: int | None = None
    stand_ins: int = 1  # how many characters follow \u for programs that do not know it
    is_hidden: bool = False
    is_deleted: bool = False


def _codec(code_page: int) -> str:
    try:
        return codecs.lookup("mac_roman" if code_page == 10000 else f"cp{code_page}").name
    except LookupError:
        return "cp1252"


class RichText:
    def __init__(self, data: bytes, encoding: str | None = None) -> None:
        self._body = _Flow()
        self._groups = [_Group(self._body)]
        self._codec, self._default_font = encoding or "cp1252", 0
        self._font_codecs: dict[int | None, str] = {}
        self._style_levels: dict[int, int | None] = {}
        self._undecoded = bytearray()  # a character may take two bytes
        self._to_skip, self._is_starred = 0, False
        self._head: dict[str, str] = {}  # the title, and the parts of dates
        self.margins: list[Paragraph] = []
        self._parse(data)
        self.paragraphs = self._body.close()
        dates = (
            "-".join(self._head.get(place + unit, "") for unit in ("yr", "mo", "dy"))
            for place in ("revtim", "creatim")
        )
        self.properties = Properties(believable_title(self._head.get("title", "")), believable_date(*dates))

    def _parse(self, data: bytes) -> None:
        position = 0
        while token := _TOKEN.match(data, position):
            position = token.end()
            word, number, code, symbol, brace, text = token.groups()
            if word == b"bin":
                position += max(int(number or 0), 0)
            elif brace:
                self._brace(brace)
                if len(self._groups) == 1:
                    return
            elif self._groups[-1].flow is None:
                continue
            elif text or code or symbol in (b"\\", b"{", b"}"):
                run = bytes([int(code, 16)]) if code else (text or symbol).translate(None, b"\r\n\0")
                self._undecoded += run[self._to_skip :]
                self._to_skip = max(self._to_skip - len(run), 0)
            else:
                self._decode()
                self._control((word or symbol).decode("latin-1"), None if number is None else int(number))
        while len(self._groups) > 1:  # the file is cut short
            self._brace(b"}")

    def _decode(self) -> None:
        if self._undecoded:
            font = self._groups[-1].font
            codec = self._font_codecs.get(self._default_font if font is None else font, self._codec)
            self._write(self._undecoded.decode(codec, "replace"))
            self._undecoded.clear()

    def _write(self, text: str) -> None:
        group = self._groups[-1]
        if group.flow and not (group.is_hidden or group.is_deleted):
            group.flow.pieces.append(text)

    def _brace(self, brace: bytes) -> None:
        self._decode()
        self._to_skip, self._is_starred, group = 0, False, self._groups[-1]
        if brace == b"{":
            if len(self._groups) > _MAX_DEPTH:
                raise RecursionError
            self._groups.append(_Group(**vars(group)))
        elif len(self._groups) > 1:
            self._groups.pop()
            self._leave(group, self._groups[-1])

    def _leave(self, group: _Group, outer: _Group) -> None:
        if group.flow is None:
            return
        if group.place == "stylesheet":
            name = "".join(each.text for each in group.flow.close()).partition(";")[0].partition(",")[0]
            self._style_levels.setdefault(group.style, level_of_style(name) or group.outline)
            group.flow.paragraphs.clear()
        elif group.flow is not outer.flow and group.flow is not self._body:
            paragraphs = [Paragraph(each.text) for each in group.flow.close()]
            if group.place in _MARGINS:
                self.margins += paragraphs
            elif group.place in _ASIDES and outer.flow:
                outer.flow.asides += paragraphs
            elif group.place == "fldinst" and paragraphs:
                self._write(ruby_base(paragraphs[0].text))
            elif group.place == "title" and paragraphs:
                self._head["title"] = paragraphs[0].text

    def _control(self, word: str, number: int | None) -> None:
        group, was_starred, self._is_starred = self._groups[-1], self._is_starred, word == "*"
        if word in _UNSEEN or (was_starred and word not in _SEEN_AFTER_A_STAR):
            group.flow = None
        elif self._to_skip:
            self._to_skip -= 1
        elif word in _ASIDES or word in _MARGINS or word in _APART:
            self._write(" " * (word == "shptxt"))
            group.flow, group.place = _Flow(), word
        elif word in _CHARACTERS:
            self._write(_CHARACTERS[word])
        elif word in _PARAGRAPH_ENDS and group.flow and not group.is_deleted:
            level = self._style_levels.get(group.style) if group.outline is None else group.outline
            group.flow.close(level or BODY_TEXT)
        elif word == "pard":
            group.style, group.outline = 0, None
        elif word == "plain":
            group.font, group.is_hidden, group.is_deleted = None, False, False
        elif word in ("v", "upr", "ud"):  # \upr holds its text twice, and \ud is the copy in Unicode
            group.is_hidden = word != "ud" and number != 0
        elif word in ("deleted", "mvf"):
            group.is_deleted = number != 0
        elif word in _CODE_PAGES:
            self._codec = _codec(_CODE_PAGES[word])
        elif number is not None:
            self._setting(group, word, number)

    def _setting(self, group: _Group, word: str, number: int) -> None:
        if word == "u":
            self._write(chr(number & 0xFFFF))
            self._to_skip = group.stand_ins
        elif word == "uc":
            group.stand_ins = max(number, 0)
        elif word == "f":
            group.font = number
        elif word == "s":
            group.style = number
        elif word == "outlinelevel":
            group.outline = number + 1 if 0 <= number < 9 else BODY_TEXT
        elif word == "deff":
            self._default_font = number
        elif word == "ansicpg":
            self._codec = _codec(number)
        elif word == "cpg" or (word == "fcharset" and number in _CHARSETS):
            self._font_codecs[group.font] = _codec(number if word == "cpg" else _CHARSETS[number])
        elif word in ("yr", "mo", "dy"):
            self._head[group.place + word] = str(number)


def _with_unicode_escaped(data: bytes) -> bytes:
    """RTF has no UTF-8 or UTF-16, but scripts and text editors write them."""

    def escaped(run: re.Match[str]) -> str:
        units = struct.iter_unpack("<H", run[0].encode("utf-16-le"))
        return "{\\uc0" + "".join(f"\\u{unit}" for (unit,) in units) + "}"

    if (data.isascii() and b"\0" not in data[:4]) or b"\\bin" in data:
        return data
    try:
        return re.sub(r"[^\0-\x7f]+", escaped, data.decode(wide_encoding(data) or "utf-8-sig")).encode()
    except UnicodeError:
        return data


def read_rtf(file: SourceFile) -> Reading:
    data = _with_unicode_escaped(read_bytes(file.path))
    if (start := data.find(b"{\\rtf", 0, 1024)) < 0:
        raise FileError(file.path, "not an RTF file")
    source = RichText(data[start:], file.options.encoding)
    yield prose_document(file, source.paragraphs, source.margins, source.properties)
