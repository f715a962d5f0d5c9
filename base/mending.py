"""Making the best of a damaged array file. What comes out is a guess, which the caller must verify."""

from __future__ import annotations

import json
import math
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .arrayfile import MAGIC, PREFIX
from .checksums import BLOCK_BYTES

# Beyond this, many a wrong byte would fit a checksum by chance.
_LONGEST_SEARCH = 1 << 21
_LONGEST_HEADER = 1 << 16


def with_byte_restored(data: bytes, checksum: int) -> bytes:
    """If changing one byte gives the data that CRC-32, the data so changed.

    A CRC is linear, so the difference of two is the CRC of the error alone. Run backwards, it shrinks to one
    byte just where the error stands.
    """
    register = zlib.crc32(data) ^ checksum
    if register and len(data) <= _LONGEST_SEARCH:
        table = [zlib.crc32(bytes([byte])) ^ zlib.crc32(b"\0") for byte in range(256)]
        backwards = {entry >> 24: (entry & 0xFFFFFF) << 8 | byte for byte, entry in enumerate(table)}
        for position in reversed(range(len(data))):
            register = (register & 0xFFFFFF) << 8 ^ backwards[register >> 24]
            if register < 256:
                return data[:position] + bytes([data[position] ^ register]) + data[position + 1 :]
    return data


class Mended(NamedTuple):
    header_bytes: bytes
    header: dict[str, Any]
    payload: bytes

    def to_bytes(self) -> bytes:
        """Of a file without checksums by block."""
        prefix = PREFIX.pack(MAGIC, len(self.header_bytes), zlib.crc32(self.header_bytes))
        return prefix + self.header_bytes + self.payload


def mend(content: bytes) -> Mended | None:
    """At its written size, with one byte restored in each part that has a checksum. None if it has no header."""
    for header_bytes in _headers(content.ljust(PREFIX.size, b"\0")):
        with suppress(ValueError, KeyError, TypeError):
            header, start = json.loads(header_bytes), PREFIX.size + len(header_bytes)
            payload = content[start : start + header["size"]].ljust(header["size"], b"\0")
            return Mended(header_bytes, header, _mended_payload(header, payload))
    return None


def _headers(content: bytes) -> Iterator[bytes]:
    """The likeliest first."""
    _, size, checksum = PREFIX.unpack(content[-PREFIX.size :])
    if size and zlib.crc32(spare := content[-PREFIX.size - size : -PREFIX.size]) == checksum:
        yield spare
    _, size, checksum = PREFIX.unpack(content[: PREFIX.size])
    rest = content[PREFIX.size : PREFIX.size + _LONGEST_HEADER]
    if zlib.crc32(restored := with_byte_restored(rest[:size], checksum)) == checksum:
        yield restored
    with suppress(ValueError):  # the prefix may be what is damaged
        end = json.JSONDecoder().raw_decode(rest.decode("latin-1"))[1]
        yield rest[: end + -end % 8]


def _mended_payload(header: dict[str, Any], payload: bytes) -> bytes:
    if "block_checksums" not in header:
        return with_byte_restored(payload, header["crc"])
    mended = bytearray(payload)
    checksums = iter(np.frombuffer(payload[header["block_checksums"] :], "<u4").tolist())
    for dtype, shape, offset, *constant in header["arrays"].values():
        end = offset if constant else offset + np.dtype(dtype).itemsize * math.prod(shape)
        for start in range(offset, end, BLOCK_BYTES):
            block = slice(start, min(start + BLOCK_BYTES, end))
            mended[block] = with_byte_restored(payload[block], next(checksums))
    return bytes(mended)
