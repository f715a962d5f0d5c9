"""Which format is this file in? Its first bytes decide where they can, and its name otherwise."""

from __future__ import annotations

import re

from phrasedex.base.compression import open_bytes
from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_head

from .base import SourceFile
from .formats import FORMATS, Format

MAGIC_BYTES = 1024
_OLE = b"\xd0\xcf\x11\xe0"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_BY_SUFFIX = {suffix: entry for entry in reversed(FORMATS.values()) for suffix in entry.suffixes}
_BY_NAME = {name.lower(): entry for entry in FORMATS.values() for name in entry.file_names}


def detect(file: SourceFile) -> Format:
    with open_bytes(file.path) as stream:
        magic = stream.read(MAGIC_BYTES)
    named = _BY_NAME.get(file.path.name.lower()) or _BY_SUFFIX.get(file.suffix)
    if file.suffix == ".pdf" and b"%PDF-" in magic:
        return FORMATS["pdf"]
    if found := next((each for each in FORMATS.values() if each.magic and re.match(each.magic, magic)), None):
        return found
    if magic.startswith(_OLE):
        raise FileError(file.path, "an encrypted or old binary Office file; save it as an unprotected DOCX")
    if magic.startswith(b"{\\rtf"):
        raise FileError(file.path, "an RTF file; save it as DOCX or as text")
    if magic.startswith(_ZIP) and (b"word/" in magic or file.suffix == ".docx"):
        return FORMATS["docx"]
    if magic[257:262] == b"ustar" or magic.startswith(_ZIP):
        raise FileError(file.path, "an archive, or an office format that Phrasedex does not read")
    return _text_format(
        read_head(file.path, file.options.encoding), None if named and named.is_binary else named
    )


def _text_format(head: str, named: Format | None) -> Format:
    if named is FORMATS["jsonl"] and re.match(r"\s*\[\s*\{", head):
        return FORMATS["json"]
    sure = (each for each in FORMATS.values() if each.sign and re.match(each.sign, head))
    hinted = (each for each in FORMATS.values() if each.hint and re.match(each.hint, head))
    return next(sure, None) or named or next(hinted, FORMATS["text"])
