"""Named arrays and JSON settings in one checksummed file: the container of models and segments.

Layout: magic, header length, header CRC-32, JSON header, then the arrays, each aligned to 8 bytes.
The arrays are mapped into memory, or, in a compressed file, form one Zstandard frame. A file that is read in
parts ends with a checksum for each block of each array, and a spare copy of its header. An array that is one value
broadcast has that value in the header, and takes no other room.
"""

from __future__ import annotations

import json
import math
import struct
import zlib
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array
from .checksums import CheckedArray, CheckedArrays, block_checksums, block_count
from .compression import zstd
from .errors import FileError, describe_os_error
from .mapping import map_file

MAGIC = b"PHRSDX\x00\x01"
PREFIX = struct.Struct("<8sII")
FAILS_CHECKSUM = "damaged: its content fails its checksum"
_MAX_INFLATED_BYTES = 1 << 30

Blame = Callable[[Path, str], FileError]  # makes the error for a file that is not as it was written


class ArrayFile(NamedTuple):
    settings: dict[str, Any]
    arrays: dict[str, Array]


def serialise(
    settings: Mapping[str, Any], arrays: Mapping[str, Array], level: int = 0, by_block: bool = False
) -> list[bytes]:
    """The file's bytes, in pieces. Either a `level` above zero compresses the arrays, or `by_block` checks them."""
    pieces: list[bytes] = []
    layout, offset = {}, 0
    for name, array in arrays.items():
        little_endian = array.astype(array.dtype.newbyteorder("<"), copy=False)
        layout[name] = [little_endian.dtype.str, array.shape, offset]
        if array.strides == (0,) and len(array):
            layout[name].append(array[0].item())
            pieces += [b"", b""]
            continue
        pieces += [little_endian.tobytes(), bytes(-array.nbytes % 8)]
        offset += array.nbytes + len(pieces[-1])
    facts: dict[str, Any] = {"settings": settings, "arrays": layout, "compressed": level > 0}
    if by_block:
        facts["block_checksums"] = offset
        pieces.append(
            np.array([crc for data in pieces[::2] for crc in block_checksums(data)], "<u4").tobytes()
        )
    if level:
        pieces = [zstd.compress(b"".join(pieces), level)]
    checksum = 0
    for piece in pieces:
        checksum = zlib.crc32(piece, checksum)
    header = json.dumps({**facts, "size": sum(map(len, pieces)), "crc": checksum}).encode()
    header += b" " * (-len(header) % 8)
    prefix = PREFIX.pack(MAGIC, len(header), zlib.crc32(header))
    return [prefix, header, *pieces, *([header, prefix] if by_block else [])]


def read_arrays(path: Path, blame: Blame = FileError) -> ArrayFile:
    """Open a file, and check all its bytes."""
    settings, arrays = open_arrays(path, blame, verify=True)
    return ArrayFile(settings, {name: part.unchecked for name, part in arrays.parts.items()})


def open_arrays(path: Path, blame: Blame, verify: bool = False) -> tuple[dict[str, Any], CheckedArrays]:
    """Its settings and arrays. If it has no checksums by block, or with `verify`, all its bytes are checked now."""
    try:
        with path.open("rb") as file:
            content = map_file(file)
    except FileNotFoundError as error:
        raise blame(path, describe_os_error(error)) from error
    except OSError as error:
        raise FileError(path, describe_os_error(error)) from error
    if not MAGIC.startswith(bytes(content[: len(MAGIC)])):
        raise blame(path, "not a Phrasedex model or index file")
    try:
        header, payload = _split(content, verify)
        if header["compressed"]:
            payload = memoryview(zstd.ZstdDecompressor().decompress(payload, _MAX_INFLATED_BYTES))
        return header["settings"], lay_out(header, payload, partial(blame, path, FAILS_CHECKSUM))
    except (ValueError, KeyError, TypeError, zstd.ZstdError) as error:
        raise blame(path, f"damaged: {error}") from error


def _split(content: memoryview, verify: bool) -> tuple[dict[str, Any], memoryview]:
    """The header and the payload. Raises ValueError, with what is wrong."""
    if len(content) < PREFIX.size:
        raise ValueError("the file is truncated")
    _, header_size, header_checksum = PREFIX.unpack(content[: PREFIX.size])
    start = PREFIX.size + header_size
    header_bytes = bytes(content[PREFIX.size : start])
    if len(header_bytes) < header_size:
        raise ValueError("the file is truncated")
    if zlib.crc32(header_bytes) != header_checksum:
        raise ValueError("its header fails its checksum")
    header = json.loads(header_bytes)
    spare = header_bytes + content[: PREFIX.size] if "block_checksums" in header else b""
    end = start + header["size"]
    if excess := len(content) - end - len(spare):
        raise ValueError(f"the file is {'truncated' if excess < 0 else 'longer than it was written'}")
    if (verify or not spare) and (zlib.crc32(content[start:end]) != header["crc"] or content[end:] != spare):
        raise ValueError("its content fails its checksum")
    return header, content[start:end]


def lay_out(
    header: Mapping[str, Any], payload: memoryview, failure: Callable[[], Exception]
) -> CheckedArrays:
    has_blocks = "block_checksums" in header
    checksums = np.frombuffer(payload[header.get("block_checksums", len(payload)) :], "<u4")
    parts, first = {}, 0
    for name, (dtype, shape, offset, *value) in header["arrays"].items():
        if value:
            parts[name] = CheckedArray(np.broadcast_to(np.array(value[0], dtype), shape))
            continue
        array = np.frombuffer(payload, np.dtype(dtype), math.prod(shape), offset).reshape(shape)
        end = first + block_count(array.nbytes)
        parts[name], first = CheckedArray(array, checksums[first:end] if has_blocks else None, failure), end
    return CheckedArrays(parts)
