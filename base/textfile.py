"""Users' text files, however they were compressed, encoded and ended. Every reader starts here."""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterator
from itertools import chain, tee
from pathlib import Path
from typing import NamedTuple

from .byte_patterns import shifted_encoding, wide_encoding
from .compression import open_bytes
from .encoding import BlockDecoder, decode, tidy
from .errors import FileError, describe_os_error

# The most that is held in memory as one piece: a document, or a line of a larger file.
MAX_PIECE_BYTES = 128 << 20
TOO_LARGE = f"larger than the limit of {MAX_PIECE_BYTES >> 20} MB for one document or line"
_BLOCK_BYTES = 1 << 20


class _Block(NamedTuple):
    data: bytes
    encoding: str | None  # if it is known


def read_bytes(path: Path) -> bytes:
    pieces, size = [], 0
    with open_bytes(path) as file:
        while piece := file.read(_BLOCK_BYTES):
            size += len(piece)
            if size > MAX_PIECE_BYTES:
                raise FileError(path, TOO_LARGE)
            pieces.append(piece)
    return b"".join(pieces)


def read_text(path: Path, encoding: str | None = None) -> str:
    return decode(read_bytes(path), path, encoding)


def read_blocks(path: Path, encoding: str | None = None) -> Iterator[tuple[int, str]]:
    """A file of any size as runs of whole lines, each with the number of its first line."""
    blocks = _byte_blocks(path, encoding)

    def evidence() -> Iterator[bytes]:
        nonlocal blocks
        if str(path) != "-" and path.is_file():
            return (each.data for each in _byte_blocks(path, encoding))
        # A pipe is read only once, so what is looked at ahead is kept.
        blocks, ahead = tee(blocks)
        return (each.data for each in chain([block] if block else [], ahead))

    line, decoder = 1, None
    while block := next(blocks, None):
        decoder = decoder or BlockDecoder(path, block.encoding, evidence)
        text = decoder.decode(block.data, line)
        yield line, text
        line += text.count("\n")


def read_lines(path: Path, encoding: str | None = None) -> Iterator[tuple[int, str]]:
    """Numbered lines without their ends."""
    for first, text in read_blocks(path, encoding):
        yield from enumerate(text.removesuffix("\n").split("\n"), first)


def read_head(path: Path, encoding: str | None = None, size: int = 1 << 14) -> str:
    """The file's start, for telling its format. Bytes that do not decode are replaced."""
    with open_bytes(path) as file:
        head = file.read(size)
    return tidy(head.decode(wide_encoding(head) or encoding or shifted_encoding(head) or "utf-8", "replace"))


def _byte_blocks(path: Path, encoding: str | None) -> Iterator[_Block]:
    """Runs of whole lines, in an encoding where a line end is one byte."""
    with open_bytes(path) as file:
        data = file.read(_BLOCK_BYTES)
        wide = wide_encoding(data) or (encoding if encoding and len("\n".encode(encoding)) > 1 else None)
        decoder = codecs.getincrementaldecoder(wide)("replace") if wide else None
        if wide or data.startswith(codecs.BOM_UTF8):
            encoding = None
        unfinished: list[bytes] = []
        while data:
            if decoder:
                data = decoder.decode(data).encode()
            # A last "\r" may be half of "\r\n", so it waits for the next block.
            end = (data.rfind(b"\n") + 1) or (data.rstrip(b"\r").rfind(b"\r") + 1)
            if end:
                yield _Block(b"".join([*unfinished, data[:end]]), encoding)
                unfinished = []
            unfinished.append(data[end:])
            if sum(map(len, unfinished)) > MAX_PIECE_BYTES:
                raise FileError(path, TOO_LARGE)
            data = file.read(_BLOCK_BYTES)
        if any(unfinished):
            yield _Block(b"".join(unfinished), encoding)


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that a failure leaves the earlier one."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            path.write_bytes(data)
            return
        target = path.resolve()
        partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
        try:
            partial.write_bytes(data)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(path, f"cannot write: {describe_os_error(error)}") from error
