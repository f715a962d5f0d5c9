"""The ZIP file of XML parts that Office Open XML, OpenDocument and EPUB all are."""

from __future__ import annotations

import errno
import io
import lzma
import posixpath
import struct
import zipfile
import zlib
from collections.abc import Container, Iterator
from contextlib import contextmanager
from typing import IO
from urllib.parse import unquote
from xml.etree.ElementTree import Element
from xml.parsers import expat

from phrasedex.base.compression import open_bytes
from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE, read_bytes

from .base import SourceFile
from .xmlstream import blocks

_DAMAGE = (zipfile.BadZipFile, expat.ExpatError, zlib.error, lzma.LZMAError, struct.error)
_SIGNS_OF_DAMAGE = (*_DAMAGE, EOFError, OSError, ValueError, LookupError, NotImplementedError, OverflowError)


@contextmanager
def reporting_damage(file: SourceFile, reason: str) -> Iterator[None]:
    try:
        yield
    except _SIGNS_OF_DAMAGE as error:
        # A damaged offset makes a seek fail with EINVAL. Other numbered errors are the disk's.
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        raise FileError(file.path, reason) from error


@contextmanager
def open_seekable(file: SourceFile) -> Iterator[IO[bytes]]:
    with open_bytes(file.path) as stream:
        yield stream if isinstance(stream, io.BufferedReader) else io.BytesIO(read_bytes(file.path))


def is_encrypted(entry: zipfile.ZipInfo) -> bool:
    return bool(entry.flag_bits & 1)


def resolve(base: str, reference: str) -> str:
    """The part that a relative URL in the part `base` leads to."""
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(base), unquote(reference))).lstrip("/")


class Package:
    def __init__(self, file: SourceFile, archive: zipfile.ZipFile) -> None:
        self.file, self._archive = file, archive
        self._entries = {each.filename.replace("\\", "/").lower(): each for each in archive.infolist()}
        self._unpacked = 0

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    @property
    def is_spent(self) -> bool:
        return self._unpacked > MAX_PIECE_BYTES or bool(self.file.allowance and self.file.allowance.is_spent)

    def open(self, part: str) -> IO[bytes]:
        entry = self._entries[part.lower()]
        if is_encrypted(entry):
            raise FileError(self.file.path, "an encrypted file; save a copy without the password")
        # The formats allow only these two methods, and with them zipfile unpacks no more than the stated size.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        self._unpacked += entry.file_size
        if self._unpacked > MAX_PIECE_BYTES:
            raise FileError(self.file.path, TOO_LARGE)
        if self.file.allowance:
            self.file.allowance.spend(entry.file_size)
        return self._archive.open(entry)

    def read(self, part: str) -> bytes:
        with self.open(part) as stream:
            return stream.read(MAX_PIECE_BYTES)

    def blocks(self, part: str, containers: Container[str]) -> Iterator[tuple[Element, Element]]:
        with self.open(part) as stream:
            yield from blocks(stream, containers)

    def tree(self, part: str) -> Element | None:
        """The root of a small part that may be absent."""
        return next(self.blocks(part, ()))[1] if part in self else None


@contextmanager
def open_package(file: SourceFile, label: str) -> Iterator[Package]:
    with (
        open_seekable(file) as stream,
        reporting_damage(file, f"a damaged {label} file"),
        zipfile.ZipFile(stream) as archive,
    ):
        yield Package(file, archive)
