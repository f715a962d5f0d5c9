"""Outlook's .msg files ([MS-OXMSG]): each property of a message is a stream, or an entry in a table."""

from __future__ import annotations

import struct
from contextlib import suppress
from datetime import datetime, timedelta
from enum import IntEnum
from typing import Any

from phrasedex.base.encoding import codec_of, tidy
from phrasedex.base.errors import FileError

from .base import Reading, SourceFile
from .compound import Compound, open_compound
from .html import html_text
from .letter import MAX_DEPTH, Attachment, Letter, letter_documents
from .metadata import believable_date
from .rtf import RichText

_ENCLOSED_MESSAGE = "__substg1.0_3701000d"
_TABLE = "__properties_version1.0"
_TABLE_STARTS = {"file": 32, "enclosed": 24, "part": 8}
_RECIPIENT_HEADERS = {1: "To", 2: "Cc", 3: "Bcc"}
_CHARSETS = {20127: "ascii", 20866: "koi8-r", 21866: "koi8-u", 50220: "iso-2022-jp", 51932: "euc-jp"}
_CHARSETS |= {
    51949: "euc-kr",
    54936: "gb18030",
    **{28590 + part: f"iso-8859-{part}" for part in range(1, 16)},
}
# What the window of compressed RTF holds at the start ([MS-OXRTFCP]).
_RTF_WINDOW = (
    rb"{\rtf1\ansi\mac\deff0\deftab720{\fonttbl;}{\f0\fnil \froman \fswiss \fmodern \fscript \fdecor MS Sans "
    rb"SerifSymbolArialTimes New RomanCourier{\colortbl\red0\green0\blue0" + b"\r\n"
    rb"\par \pard\plain\f0\fs20\b\i\u\tab\tx"
)
_WINDOW_BYTES = 4096


class _Tag(IntEnum):
    SUBJECT = 0x0037
    SENT = 0x0039
    RECIPIENT_TYPE = 0x0C15
    SENDER_NAME = 0x0C1A
    SENDER_ADDRESS = 0x0C1F
    DISPLAY_CC = 0x0E03
    DISPLAY_TO = 0x0E04
    DELIVERED = 0x0E06
    BODY = 0x1000
    RTF = 0x1009
    HTML = 0x1013
    DISPLAY_NAME = 0x3001
    ADDRESS = 0x3003
    CREATED = 0x3007
    ATTACHMENT = 0x3701
    SHORT_FILE_NAME = 0x3704
    FILE_NAME = 0x3707
    SMTP_ADDRESS = 0x39FE
    INTERNET_CODE_PAGE = 0x3FDE
    CODE_PAGE = 0x3FFD
    SENDER_SMTP_ADDRESS = 0x5D01


def unpack_rtf(data: bytes) -> bytes:
    """Each flag bit tells a literal byte from a copy out of a circular window of what came before."""
    if data[8:12] != b"LZFu":
        return data[16:]
    output = bytearray(_WINDOW_BYTES) + _RTF_WINDOW
    start, position = len(output), 16
    while position < len(data):
        flags, position = data[position], position + 1
        for bit in range(8):
            if flags >> bit & 1:
                offset, length = divmod(int.from_bytes(data[position : position + 2], "big"), 16)
                if not (distance := (len(output) - offset) % _WINDOW_BYTES) or position >= len(data):
                    return bytes(output[start:])
                output += (output[-distance:][: length + 2] * (length + 2))[: length + 2]
                position += 2
            else:
                output += data[position : position + 1]
                position += 1
    return bytes(output[start:])


class _Properties:
    """Those of a message, or of one of its recipients or attachments."""

    def __init__(self, compound: Compound, path: tuple[str, ...], entry: Any, role: str) -> None:
        self.compound, self.path, self.entry = compound, path, entry
        table = compound.read(*path, _TABLE)[_TABLE_STARTS[role] :]
        rows = struct.iter_unpack("<HHIQ", table[: len(table) // 16 * 16])
        # Of the eight bytes of a value, only a time uses the last four.
        self.numbers = {tag: value if kind == 0x40 else value & 0xFFFFFFFF for kind, tag, _, value in rows}

    def stream(self, tag: _Tag, kind: str = "0102") -> bytes:
        return self.compound.read(*self.path, f"__substg1.0_{tag:04X}{kind}")

    def parts(self, prefix: str) -> list[_Properties]:
        kids = sorted((name, kid) for name, kid in self.entry.kids_dict.items() if name.startswith(prefix))
        return [_Properties(self.compound, (*self.path, name), kid, "part") for name, kid in kids]

    def charset(self, *tags: _Tag) -> str | None:
        pages = (self.numbers[tag] for tag in tags if tag in self.numbers)
        return next((codec_of(_CHARSETS.get(page, f"cp{page}")) for page in pages), None)

    def time(self, *tags: _Tag) -> str:
        for ticks in filter(None, map(self.numbers.get, tags)):
            with suppress(OverflowError):
                return f"{datetime(1601, 1, 1) + timedelta(microseconds=ticks // 10):%Y-%m-%d %H:%M}"
        return ""


def _letter(file: SourceFile, message: _Properties) -> Letter:
    if len(message.path) > 2 * MAX_DEPTH:
        raise RecursionError
    letter, charset = Letter(), message.charset(_Tag.CODE_PAGE, _Tag.INTERNET_CODE_PAGE)

    def text(owner: _Properties, *tags: _Tag) -> str:
        for tag in tags:
            if wide := owner.stream(tag, "001F"):
                return tidy(wide.decode("utf-16-le", "replace").rstrip("\0"))
            if narrow := owner.stream(tag, "001E").rstrip(b"\0"):
                return letter.decoded(narrow, charset, file)
        return ""

    def person(name: str, address: str) -> str:
        # Inside an Exchange organisation the address is a directory path, which nobody sees.
        return f"{name} <{address}>".strip() if "@" in address and address != name else name

    letter.subject = text(message, _Tag.SUBJECT)
    sender = text(message, _Tag.SENDER_SMTP_ADDRESS, _Tag.SENDER_ADDRESS)
    people: dict[str, list[str]] = {header: [] for header in _RECIPIENT_HEADERS.values()}
    for each in message.parts("__recip_version1.0_"):
        header = _RECIPIENT_HEADERS.get(each.numbers.get(_Tag.RECIPIENT_TYPE, 1), "To")
        people[header].append(
            person(text(each, _Tag.DISPLAY_NAME), text(each, _Tag.SMTP_ADDRESS, _Tag.ADDRESS))
        )
    letter.headers = {
        "From": person(text(message, _Tag.SENDER_NAME), sender),
        "To": ", ".join(people["To"]) or text(message, _Tag.DISPLAY_TO),
        "Cc": ", ".join(people["Cc"]) or text(message, _Tag.DISPLAY_CC),
        "Bcc": ", ".join(people["Bcc"]),
        "Date": message.time(_Tag.SENT, _Tag.DELIVERED, _Tag.CREATED),
    }
    letter.date = believable_date(letter.headers["Date"])

    if page := message.stream(_Tag.HTML):
        letter.texts.append(
            html_text(letter.decoded(page, message.charset(_Tag.INTERNET_CODE_PAGE), file))[1]
        )
    elif source := text(message, _Tag.HTML):
        letter.texts.append(html_text(source)[1])
    if not any(letter.texts):
        if plain := text(message, _Tag.BODY).strip():
            letter.add_plain_text(plain)
        else:
            letter.texts += (each.text for each in RichText(unpack_rtf(message.stream(_Tag.RTF))).paragraphs)

    for each in message.parts("__attach_version1.0_"):
        inner = each.entry.kids_dict.get(_ENCLOSED_MESSAGE)
        if inner is not None and _TABLE in inner.kids_dict:
            path = (*each.path, _ENCLOSED_MESSAGE)
            letter.enclosed.append(_letter(file, _Properties(each.compound, path, inner, "enclosed")))
        else:
            name = text(each, _Tag.FILE_NAME, _Tag.SHORT_FILE_NAME, _Tag.DISPLAY_NAME) or "attachment"
            letter.attachments.append(Attachment(name, each.stream(_Tag.ATTACHMENT)))
    return letter


def read_msg(file: SourceFile) -> Reading:
    with open_compound(file, "Outlook") as compound:
        letter = _letter(file, _Properties(compound, (), compound.root, "file"))
    if not (letter.subject or letter.attachments or letter.enclosed or any(letter.texts)):
        raise FileError(file.path, "an Outlook item with no text")
    yield from letter_documents(file, letter, file.path.stat().st_size)
