"""Text that names its own encoding, as a web page, a part of a message or a program may."""

from __future__ import annotations

import re
from contextlib import suppress

from phrasedex.base.charsets import codec_of
from phrasedex.base.encoding import decode, tidy, wide_encoding
from phrasedex.base.textfile import read_bytes

from .base import SourceFile

# These spell other scripts in ASCII's bytes, so they always pass for UTF-8.
_SEVEN_BIT = ("iso2022", "hz", "utf-7")


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def decode_declared(data: bytes, declared: str | None, file: SourceFile) -> str:
    """Valid UTF-8 outranks a declaration, which is often left behind when a file is saved again."""
    codec = codec_of(declared) if declared and not file.options.encoding else None
    if codec and not wide_encoding(data):
        is_doubtful = codec.startswith("utf") or _is_utf8(data)
        if codec.startswith(_SEVEN_BIT) or not is_doubtful:
            with suppress(UnicodeError):
                return tidy(data.decode(codec))
    return decode(data, file.path, file.options.encoding)


def read_declared(file: SourceFile, declaration: re.Pattern[bytes] | None) -> str:
    """`declaration` finds the encoding's label, as its one group, near the start of the file."""
    data = read_bytes(file.path)
    found = declaration.search(data, 0, 4096) if declaration else None
    return decode_declared(data, found[1].decode() if found else None, file)
