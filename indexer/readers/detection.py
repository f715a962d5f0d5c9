"""Which format is this file in? Its first bytes decide where they can, and its name otherwise."""

from __future__ import annotations

import re
from contextlib import suppress

from phrasedex.base.compression import open_bytes
from phrasedex.base.encoding import wide_encoding
from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_head

from .base import ReadOptions, SourceFile
from .formats import FORMATS, Format

_OLE = b"\xd0\xcf\x11\xe0"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSED = (b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")
_CONTROLS = bytes([*range(9), *range(0x0E, 0x1A)])
# ZIP files that hold a program or a program's own data, not a person's files.
_NOT_ARCHIVES = set(
    """.jar .war .ear .aar .apk .ipa .appx .whl .egg .xpi .vsix .nupkg .oxt .npz .pt .pth .keras .pages .numbers .key
    .sketch""".split()
)
_BY_SUFFIX = {suffix: entry for entry in reversed(FORMATS.values()) for suffix in entry.suffixes}
_BY_NAME = {name.lower(): entry for entry in FORMATS.values() for name in entry.file_names}
_BY_MAGIC = [(re.compile(entry.magic), entry) for entry in FORMATS.values() if entry.magic]


def _magic_of(file: SourceFile) -> bytes:
    with open_bytes(file.path) as stream:
        return stream.read(1024)


def evident_format(file: SourceFile) -> Format | None:
    """The format, unless telling it takes a parser of containers, or fails."""
    if file.options.format:
        return FORMATS[file.options.format]
    with suppress(Exception):  # its reader will meet the same fault, and say what it is
        magic = _magic_of(file)
        return None if magic.startswith((*_ZIP, _OLE)) else _detect(file, magic)
    return None


def detect(file: SourceFile) -> Format:
    return _detect(file, _magic_of(file))


def _detect(file: SourceFile, magic: bytes) -> Format:
    named = _BY_NAME.get(file.path.name.lower()) or _BY_SUFFIX.get(file.suffix)
    if magic.startswith(_ZIP):
        return _zip_format(file, named)
    if magic.startswith(_OLE):
        return _compound_format(file)
    if found := _by_magic(magic):
        return found
    head = read_head(file.path, file.options.encoding)
    # Other programs use .doc, .xls, .msg and .rtf for HTML, mail and plain text.
    if named and (named.ole_stream or named.name == "rtf") and "\0" not in head:
        named = None
    return _text_format(file, head, named)


def is_opaque(data: bytes, options: ReadOptions) -> bool:
    """Do its first bytes show a picture that is not to be read, or a binary file in no known format?"""
    head = data[:4096]
    if found := _by_magic(head):
        return found.family == "image" and not options.ocr
    if head.startswith((_OLE, *_COMPRESSED)) or b"%PDF-" in head or wide_encoding(head):
        return False
    return len(head) - len(head.translate(None, _CONTROLS)) > 2 + len(head) / 20


def _by_magic(head: bytes) -> Format | None:
    return next((entry for pattern, entry in _BY_MAGIC if pattern.match(head)), None)


def _zip_format(file: SourceFile, named: Format | None) -> Format:
    from .package import open_package

    by_name = named if named and named.zip_part else FORMATS["zip"]
    try:
        with open_package(file, "ZIP") as package:
            signs = list(package)
            if "mimetype" in package:
                signs.append(package.read("mimetype")[:100].decode("latin-1"))
    except FileError as error:
        if error.is_passing:
            raise
        return by_name  # whose reader will say what is wrong
    packages = (each for each in FORMATS.values() if each.zip_part)
    found = next((each for each in packages if any(map(re.compile(each.zip_part).match, signs))), by_name)
    is_programs_own = file.suffix in _NOT_ARCHIVES or not {"mimetype", "[content_types].xml"}.isdisjoint(
        signs
    )
    if found.family == "archive" and is_programs_own and file.suffix != ".zip":
        raise FileError(file.path, f"a {file.suffix or 'ZIP'} package, in no format that Phrasedex reads")
    return found


def _compound_format(file: SourceFile) -> Format:
    from .compound import open_compound

    with open_compound(file, "Office") as compound:
        streams = set(compound.root.kids_dict)
    if "encryptedpackage" in streams:
        raise FileError(file.path, "an encrypted Office file; save a copy without the password")
    for entry in FORMATS.values():
        if entry.ole_stream and any(re.match(entry.ole_stream, name) for name in streams):
            return entry
    raise FileError(file.path, "a binary file, in no format that Phrasedex reads")


def _text_format(file: SourceFile, head: str, named: Format | None) -> Format:
    if named is FORMATS["jsonl"] and re.match(r"\s*\[\s*\{", head):
        return FORMATS["json"]
    if sure := next((each for each in FORMATS.values() if each.sign and re.match(each.sign, head)), None):
        return sure
    candidates = (
        each for each in FORMATS.values() if named is None or (each.check and file.suffix in each.suffixes)
    )
    for entry in candidates:
        if entry.hint and re.match(entry.hint, head) and (not entry.check or entry.load(entry.check)(file)):
            return entry
    return named or FORMATS["text"]
