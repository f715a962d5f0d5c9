"""E-mail: a message is a document, with its subject as the title. Attachments that are not text are left out."""

from __future__ import annotations

import email
import email.errors
import email.header
import re
from collections.abc import Iterator
from email.message import Message
from itertools import islice

from phrasedex.base.compression import open_bytes
from phrasedex.base.encoding import wide_encoding
from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE, read_bytes

from ..document import Document
from .base import Reading, SourceFile
from .html import decode_declared, html_text

_MAX_DEPTH = 50


def _header(file: SourceFile, message: Message, name: str) -> str:
    value = message.get(name, "")
    try:
        parts = email.header.decode_header(value)
    except (email.errors.HeaderParseError, ValueError):
        return str(value)
    return "".join(
        part if isinstance(part, str) else decode_declared(part, charset, file) for part, charset in parts
    )


def _texts(file: SourceFile, part: Message, depth: int = 0) -> Iterator[str]:
    if depth > _MAX_DEPTH:
        raise FileError(file.path, f"a message has parts nested more than {_MAX_DEPTH} deep")
    payload = part.get_payload()
    if isinstance(payload, list):
        versions = (
            "\n\n".join(_texts(file, each, depth + 1)) for each in payload if isinstance(each, Message)
        )
        # Alternatives say the same thing, the plainest first.
        yield from islice(
            filter(str.strip, versions), 1 if part.get_content_subtype() == "alternative" else None
        )
    elif part.get_content_maintype() == "text" and isinstance(data := part.get_payload(decode=True), bytes):
        text = decode_declared(data, part.get_content_charset(), file)
        yield html_text(text)[1] if part.get_content_subtype() == "html" else text.strip()
    elif name := part.get_filename():
        yield name


def _document(file: SourceFile, data: bytes, identifier: str) -> Document:
    message = email.message_from_bytes(data)
    if message.get_content_type() == "multipart/encrypted":
        raise FileError(file.path, "an encrypted message")
    people = [
        f"{name}: {value}" for name in ("From", "To", "Cc", "Date") if (value := _header(file, message, name))
    ]
    return file.document(
        "\n\n".join([*_texts(file, message), *people]), _header(file, message, "Subject"), identifier
    )


def read_eml(file: SourceFile) -> Reading:
    data = read_bytes(file.path)
    if wide := wide_encoding(data):
        data = data.decode(wide, "replace").encode()
    if data := data.removeprefix(b"\xef\xbb\xbf").lstrip():
        yield _document(file, data, file.name)


def _messages(file: SourceFile) -> Iterator[tuple[int, bytes]]:
    """The standard library's mailbox cannot read a compressed stream."""
    lines: list[bytes] = []
    first_line = size = 0
    with open_bytes(file.path) as stream:
        for number, line in enumerate(iter(lambda: stream.readline(1 << 20), b""), 1):
            if re.match(rb"(?:\xef\xbb\xbf)?From \S+ .*\d:\d\d", line) or (
                number == 1 and line.startswith(b"From ")
            ):
                if size:
                    yield first_line, b"".join(lines)
                lines, first_line, size = [], number, 0
            elif (size := size + len(line)) > MAX_PIECE_BYTES:
                raise FileError(file.path, TOO_LARGE, first_line)
            else:
                lines.append(line[1:] if re.match(rb">+From ", line) else line)
    if size:
        yield first_line, b"".join(lines)


def read_mbox(file: SourceFile) -> Reading:
    for position, (line, data) in enumerate(_messages(file), 1):
        try:
            if data.strip():
                yield _document(file, data, f"{file.name}#{position}")
        except (FileError, RecursionError) as error:
            yield FileError(file.path, getattr(error, "reason", "nested too deeply"), line)
