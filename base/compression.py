"""Zstandard for our own data, and any common compression for users' files."""

from __future__ import annotations

import io
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from .errors import FileError, describe_os_error

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

__all__ = ["COMPRESSED_SUFFIXES", "open_bytes", "zstd"]

COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz", ".zst")


def decompressing(file: io.BufferedReader) -> IO[bytes]:
    magic = file.peek(10)
    if magic.startswith(b"\x1f\x8b"):
        import gzip

        return cast("IO[bytes]", gzip.open(file))
    if magic.startswith(b"BZh") and magic[4:10] == b"1AY&SY":
        import bz2

        return bz2.open(file)
    if magic.startswith(b"\xfd7zXZ\0"):
        import lzma

        return lzma.open(file)
    if magic.startswith(b"\x28\xb5\x2f\xfd"):
        return cast("IO[bytes]", zstd.open(file))
    return file


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """The file's bytes, decompressed if their first bytes say so. `-` is standard input."""
    import lzma

    try:
        if str(path) == "-":
            yield decompressing(io.BufferedReader(io.BytesIO(sys.stdin.buffer.read())))
        else:
            with path.open("rb") as file:
                yield decompressing(file)
    except (EOFError, zlib.error, lzma.LZMAError, zstd.ZstdError) as error:
        raise FileError(path, "the compressed data is damaged or cut short") from error
    except OSError as error:
        failure = FileError(path, describe_os_error(error))
        failure.is_passing = error.errno is not None
        raise failure from error
