"""ZIP and tar archives: each member is read as the file that it is."""

from __future__ import annotations

import bz2
import copy
import io
import struct
import tarfile
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from functools import partial
from typing import IO, Any, cast

from phrasedex.base.compression import open_bytes
from phrasedex.base.encoding import decode
from phrasedex.base.errors import FileError

from .allowance import Allowance
from .base import Reading, SourceFile
from .members import Members
from .metadata import believable_date
from .package import is_encrypted, open_seekable, reporting_damage

_NAME_IS_UTF8 = 0x800  # a flag of a ZIP entry
_UNICODE_PATH = 0x7075  # an extra field of one
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_MAX_TAR_HEADER_BYTES = 1 << 20


def _is_hidden(name: str) -> bool:
    """What is skipped in a folder is skipped here, and so are the resource forks that macOS adds."""
    steps = name.replace("\\", "/").split("/")
    return any(step == "__MACOSX" or (step.startswith((".", "~$")) and step.strip(".")) for step in steps)


def _decode_names(file: SourceFile, names: list[bytes], western: str) -> list[str]:
    """Those that are not UTF-8 share one encoding, which shows better in all of them than in one."""
    decoded = {name: name.decode() for name in names if name.decode(errors="ignore").encode() == name}
    legacy = [name for name in names if name not in decoded]
    sample = b"\n".join(name.replace(b"\n", b" ").replace(b"\r", b" ") for name in legacy)
    text = sample.decode(western, "replace")
    special = [character for character in text if not character.isascii()]
    is_western = all(map(str.isalpha, special)) and len(special) < len(text) / 4
    if file.options.encoding or not is_western:
        with suppress(FileError):
            text = decode(sample, file.path, file.options.encoding)
    decoded |= zip(legacy, text.split("\n"), strict=False)
    return [decoded.get(name, "") for name in names]


def _stored_name(entry: zipfile.ZipInfo) -> bytes:
    extra, position = entry.extra, 0
    while position + 4 <= len(extra):
        kind, size = struct.unpack_from("<HH", extra, position)
        if kind == _UNICODE_PATH and size > 5:
            return extra[position + 9 : position + 4 + size]  # after a version and a checksum
        position += 4 + size
    return entry.orig_filename.encode("utf-8" if entry.flag_bits & _NAME_IS_UTF8 else "cp437")


@contextmanager
def _open_entry(file: SourceFile, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    if is_encrypted(entry):
        raise FileError(file.path, "encrypted; unpack the archive with its password")
    if entry.compress_type not in _METHODS:
        raise FileError(file.path, "packed by a method that Phrasedex does not read; unpack the archive")
    with reporting_damage(file, "damaged"):
        if entry.compress_type == zipfile.ZIP_BZIP2:
            # zipfile would unpack a few bytes to gigabytes in one step, so it hands them over still packed.
            packed = copy.copy(entry)
            packed.compress_type, packed.file_size = zipfile.ZIP_STORED, entry.compress_size
            del packed.CRC
            with archive.open(packed) as stream, bz2.open(stream) as unpacked:
                yield unpacked
        else:
            with archive.open(entry) as stream:
                yield stream


def read_zip(file: SourceFile) -> Reading:
    members = Members(file, file.path.stat().st_size)
    with (
        open_seekable(file) as stream,
        reporting_damage(file, "a damaged ZIP archive"),
        zipfile.ZipFile(stream) as archive,
    ):
        entries = archive.infolist()
        names = _decode_names(file, [_stored_name(entry) for entry in entries], "cp850")
        for entry, name in zip(entries, names, strict=True):
            if members.allowance.is_spent:
                return
            is_link = entry.external_attr >> 28 == 0o12
            if entry.file_size and not (is_link or _is_hidden(name)):
                members.allowance.count_member()
                date = believable_date("{}-{}-{}".format(*entry.date_time))
                yield from members.read(name, partial(_open_entry, file, archive, entry), date)


class _Metered(io.RawIOBase):
    """A tar stream, whose headers and skipped members cost time and memory too."""

    def __init__(self, stream: IO[bytes], allowance: Allowance) -> None:
        self._stream, self._allowance = stream, allowance

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(len(buffer))
        self._allowance.spend(len(data))
        buffer[: len(data)] = data
        return len(data)


class _TarEntry(tarfile.TarInfo):
    @classmethod
    def frombuf(cls, buf: bytes | bytearray, encoding: str, errors: str) -> _TarEntry:
        try:
            entry = super().frombuf(buf, encoding, errors)
        except tarfile.HeaderError as error:
            if any(buf):  # tarfile would take this for the archive's end, without a word
                raise tarfile.ReadError from error
            raise
        if entry.size < 0 or (entry.type in b"LKxgX" and entry.size > _MAX_TAR_HEADER_BYTES):
            raise tarfile.ReadError  # a long name or other extended header is read into memory whole
        return entry


def read_tar(file: SourceFile) -> Reading:
    size = file.path.stat().st_size
    members, damage = Members(file, size), "a damaged tar archive, or one that is cut short"
    with open_bytes(file.path) as stream, reporting_damage(file, damage):
        whole = Allowance(file.path, size)
        metered = cast("IO[bytes]", _Metered(stream, whole))
        try:
            with tarfile.open(fileobj=metered, mode="r|", tarinfo=_TarEntry, encoding="utf-8") as archive:
                for entry in archive:
                    members.allowance.count_member()
                    (name,) = _decode_names(file, [entry.name.encode(errors="surrogateescape")], "cp1252")
                    if entry.isfile() and entry.size and not _is_hidden(name):
                        content = cast("IO[bytes]", archive.extractfile(entry))
                        yield from members.read(name, partial(closing, content), _day_of(entry.mtime))
                    if members.allowance.is_spent or whole.is_spent:
                        return
        except tarfile.TarError as error:
            raise FileError(file.path, damage) from error


def _day_of(timestamp: float) -> str:
    with suppress(OverflowError, OSError, ValueError):
        return believable_date(datetime.fromtimestamp(timestamp).isoformat())
    return ""
