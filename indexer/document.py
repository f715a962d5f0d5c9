"""The record that goes into an index and comes back out of it."""

from __future__ import annotations

import re
import time
from dataclasses import dataclass, field
from hashlib import blake2b
from operator import attrgetter
from typing import Any, NamedTuple

from phrasedex.base.errors import PhrasedexError


class Section(NamedTuple):
    """A part of a document. It runs to the next section of its own level or a lower one."""

    start: int  # an offset in the text: that of its heading, where the text holds the heading
    level: int  # 1 is the outermost
    heading: str
    anchor: str = ""  # what follows `#` in a URL that opens there


class LineMark(NamedTuple):
    """text[start] stands on this line of the file. Each line end after it counts one more, until the next mark."""

    start: int
    line: int


def _detail(default: Any) -> Any:
    """What a reader knows besides the text. Two documents are equal without it."""
    return field(default=default, kw_only=True, compare=False, repr=False)


@dataclass(frozen=True)
class Document:
    """`path` is the file that the document came from, and `pages` the offset in `text` of each page."""

    id: str
    text: str
    title: str = ""
    path: str = ""
    pages: tuple[int, ...] = ()
    sections: tuple[Section, ...] = _detail(())  # in the order of the text
    lines: tuple[LineMark, ...] = _detail(())  # only where the file is plain text
    date: str = _detail("")  # YYYY-MM-DD
    language: str = _detail("")  # an ISO 639 code
    kind: str = _detail("")  # the name of its file's format
    name: str = _detail("")  # the file name and folders whose words find it
    member: str = _detail("")  # its own path inside the archive or message at `path`
    row: int = _detail(0)  # its row, from 1, if it is one row of a person's table
    sender: str = _detail("")  # of a message

    def __post_init__(self) -> None:
        for name in ("id", "text", "title", "path", "date", "language", "kind", "name", "member", "sender"):
            if not isinstance(value := getattr(self, name), str):
                raise PhrasedexError(
                    f"document {self.id!r}: its {name} must be text, not {type(value).__name__}"
                )
        if not self.id.strip():
            raise PhrasedexError("a document's id must not be empty")
        if self.date and not _is_day(self.date):
            raise PhrasedexError(f"document {self.id!r}: its date must be YYYY-MM-DD, not {self.date!r}")

    @property
    def is_unread(self) -> bool:
        """It stands for a file that could not be read, so that the file is still found by its name."""
        return bool(self.name) and not self.text and not self.title


_details_of = attrgetter("sections", "lines", "date", "language", "name", "member", "row", "sender")


def _is_day(text: str) -> bool:
    return re.fullmatch(r"\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])", text, re.ASCII) is not None


def encode(text: str) -> bytes:
    """File names and JSON escapes can hold lone surrogates, which plain UTF-8 refuses."""
    return text.encode("utf-8", "surrogatepass")


def decode(data: bytes | memoryview) -> str:
    return str(data, "utf-8", "surrogatepass")


def digest(document: Document, salt: str = "") -> int:
    """Equal digests mean that a document need not be indexed again."""
    state = blake2b(encode(repr((document.id, document.title, document.path, document.pages))), digest_size=8)
    state.update(encode(document.text))
    if details := [value for value in _details_of(document) if value]:
        state.update(encode(repr(details)))
    state.update(encode(salt))
    return int.from_bytes(state.digest(), "little")


def day_of(timestamp: float) -> str:
    """In the local time zone, or nothing for a time that no calendar holds."""
    try:
        day = time.strftime("%Y-%m-%d", time.localtime(timestamp))
    except (OverflowError, OSError, ValueError):
        return ""
    return day if _is_day(day) else ""
