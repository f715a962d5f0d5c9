"""Files of e-mail: one message, or a mailbox of many."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from phrasedex.base.compression import open_bytes
from phrasedex.base.encoding import wide_encoding
from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE, read_bytes

from .base import Reading, SourceFile
from .letter import letter_documents
from .mime import parse_message
from .reading import as_problem

_MARK = b"\xef\xbb\xbf"
# A line of a message may start with "From " too. One between messages has the time of delivery, or nothing more.
_SEPARATOR = re.compile(
    rb"(?:\xef\xbb\xbf)?From (?:-?\s*$|.{0,200}?\b[A-Z][a-z]{2} +\d\d? +\d\d?:\d\d(?::\d\d)? .{0,12}\d{4}"
    rb"|(?:-|MAILER-DAEMON|[^\s@]{1,200}@\S{1,200}) .{0,40}\d:\d\d)"
)
_HEADER = re.compile(rb"[!-9;-~]+:|>From ")
_ESCAPED = re.compile(rb">+From ")
# Thunderbird flags a deleted message, and leaves it in the file until the folder is compacted.
_DELETED = re.compile(rb"(?:[^\r\n]+\r?\n){0,20}?X-Mozilla-Status: \w{3}[89a-fA-F]\s")


class _Stored(NamedTuple):
    line: int
    data: bytes | None  # None where it is over the limit


def _narrow(data: bytes) -> bytes:
    if wide := wide_encoding(data):
        data = data.decode(wide, "replace").encode()
    return data.removeprefix(_MARK).lstrip()


def read_eml(file: SourceFile) -> Reading:
    data = _narrow(read_bytes(file.path))
    if length := re.match(rb"(\d{1,10}) *\r?\n", data):  # Apple Mail puts it first, and its own notes last
        data = data[length.end() : length.end() + int(length[1])]
    if data:
        yield from letter_documents(file, parse_message(file, data), len(data))


def _lines(file: SourceFile) -> Iterator[bytes]:
    with open_bytes(file.path) as stream:
        head = stream.read(4096)
    with open_bytes(file.path) as stream:
        if wide_encoding(head) or (b"\r" in head and b"\n" not in head):  # saved again by an editor
            yield from _narrow(read_bytes(file.path)).splitlines(keepends=True)
        else:
            yield from iter(lambda: stream.readline(1 << 20), b"")


def _messages(file: SourceFile) -> Iterator[_Stored]:
    """The standard library's mailbox cannot read a compressed stream."""
    lines: list[bytes] = []
    first_line = size = 0
    for number, (line, following) in enumerate(pairwise(chain(_lines(file), [b""])), 1):
        if line.startswith((b"From ", _MARK + b"From ")) and (
            not (size or first_line) or (_SEPARATOR.match(line) and _HEADER.match(following))
        ):
            if size:
                yield _Stored(first_line, b"".join(lines) if size <= MAX_PIECE_BYTES else None)
            lines, first_line, size = [], number, 0
        elif (size := size + len(line)) <= MAX_PIECE_BYTES:
            lines.append(line[1:] if _ESCAPED.match(line) else line)
    if size:
        yield _Stored(first_line, b"".join(lines) if size <= MAX_PIECE_BYTES else None)


def read_mbox(file: SourceFile) -> Reading:
    for position, (line, data) in enumerate(_messages(file), 1):
        try:
            if data is None:
                yield FileError(file.path, TOO_LARGE, line)
            elif data.strip() and not _DELETED.match(data):
                letter = parse_message(file, data)
                yield from letter_documents(file, letter, len(data), f"{file.name}#{position}", line)
        except Exception as error:  # one message never costs the others
            problem = as_problem(file, error)
            problem.line = line
            yield problem
