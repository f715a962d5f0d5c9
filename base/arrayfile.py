"""Named arrays and JSON settings in one checksummed file: the container of models and segments.

Layout: magic, header length, header CRC-32, JSON header, then the arrays, each aligned to 8 bytes.
The arrays are mapped into memory, or, in a compressed file, form one Zstandard frame.
"""

from __future__ import annotations

import json
import math
import mmap
import os
import struct
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array
from .compression import zstd
from .errors import FileError, describe_os_error

MAGIC = b"PHRSDX\x00\x01"
_PREFIX = struct.Struct("<8sII")
_MAX_INFLATED_BYTES = 1 << 30


class ArrayFile(NamedTuple):
    settings: dict[str, Any]
    arrays: dict[str, Array]


def serialise(settings: Mapping[str, Any], arrays: Mapping[str, Array], level: int = 0) -> list[bytes]:
    """The file's bytes, in pieces. A `level` above zero compresses the arrays."""
    pieces: list[bytes] = []
    layout, offset = {}, 0
    for name, array in arrays.items():
        little_endian = array.astype(array.dtype.newbyteorder("<"), copy=False)
        layout[name] = [little_endian.dtype.str, array.shape, offset]
        pieces += [little_endian.tobytes(), bytes(-array.nbytes % 8)]
        offset += array.nbytes + len(pieces[-1])
    if level:
        pieces = [zstd.compress(b"".join(pieces), level)]
    checksum = 0
    for piece in pieces:
        checksum = zlib.crc32(piece, checksum)
    size = sum(map(len, pieces))
    header = json.dumps(
        {"settings": settings, "arrays": layout, "compressed": level > 0, "size": size, "crc": checksum}
    ).encode()
    header += b" " * (-len(header) % 8)
    return [_PREFIX.pack(MAGIC, len(header), zlib.crc32(header)), header, *pieces]


def write_durably(path: Path, pieces: list[bytes]) -> None:
    with path.open("wb") as file:
        file.writelines(pieces)
        file.flush()
        os.fsync(file.fileno())


def read_arrays(path: Path, verify: bool = False) -> ArrayFile:
    """Open a file. Its size and header are always checked; all its bytes with `verify` or if compressed."""
    try:
        with path.open("rb") as file:
            prefix = file.read(_PREFIX.size)
            if not MAGIC.startswith(prefix[: len(MAGIC)]):
                raise FileError(path, "not a Phrasedex model or index file")
            if len(prefix) < _PREFIX.size:
                raise FileError(path, "damaged: the file is truncated")
            content = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    except OSError as error:
        raise FileError(path, describe_os_error(error)) from error
    _, header_size, header_checksum = _PREFIX.unpack(prefix)
    header_bytes = content[_PREFIX.size : _PREFIX.size + header_size]
    if len(header_bytes) < header_size:
        raise FileError(path, "damaged: the file is truncated")
    if zlib.crc32(header_bytes) != header_checksum:
        raise FileError(path, "damaged: its header fails its checksum")
    try:
        return _unpack(path, json.loads(bytes(header_bytes)), content[_PREFIX.size + header_size :], verify)
    except (ValueError, KeyError, TypeError, zstd.ZstdError) as error:
        raise FileError(path, f"damaged: {error}") from error


def _unpack(path: Path, header: dict[str, Any], payload: memoryview, verify: bool) -> ArrayFile:
    if len(payload) != header["size"]:
        change = "truncated" if len(payload) < header["size"] else "longer than it was written"
        raise FileError(path, f"damaged: the file is {change}")
    if (verify or header["compressed"]) and zlib.crc32(payload) != header["crc"]:
        raise FileError(path, "damaged: its content fails its checksum")
    if header["compressed"]:
        payload = memoryview(zstd.ZstdDecompressor().decompress(payload, _MAX_INFLATED_BYTES))
    arrays = {
        name: np.frombuffer(payload, np.dtype(dtype), math.prod(shape), offset).reshape(shape)
        for name, (dtype, shape, offset) in header["arrays"].items()
    }
    return ArrayFile(header["settings"], arrays)
