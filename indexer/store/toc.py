"""Reading Whoosh's table of contents without trusting it, and without the cost of importing Whoosh.

The file holds two pickles. They are loaded with an allow-list, and each allowed class is replaced by a
stand-in that only keeps its attributes, so no code that the file names ever runs.
"""

from __future__ import annotations

import io
import pickle
import pickletools
import re
import struct
from pathlib import Path
from typing import Any, NamedTuple

from .damage import DamageError

SEGMENT_NAME = re.compile(r"[0-9a-f]{16}")
_ALLOWED = {
    "whoosh.fields": {"Schema", "ID", "STORED", "FieldType"},
    "whoosh.formats": {"Existence", "Frequency"},
    "whoosh.analysis.tokenizers": {"IDTokenizer"},
    "phrasedex.indexer.backend.codec": {"ArraySegment"},
}
# Three type sizes, a byte-order probe, the format version, and Whoosh's release.
_HEADER = struct.Struct("!3Bii3B")
_WHOOSH_FORMAT = -111


class SegmentEntry(NamedTuple):
    name: str
    size: int  # documents, deleted ones included
    deleted: frozenset[int] = frozenset()

    @property
    def filename(self) -> str:
        return f"MAIN_{self.name}.pdx"


class _StandIn:
    pass


class _Forbidden(Exception):
    pass


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> type:
        if name not in _ALLOWED.get(module, ()):
            raise _Forbidden(f"{module}.{name}")
        # A class of its own each time, since a pickle can set attributes on what it is given.
        return type(name, (_StandIn,), {})


def _load(data: bytes) -> Any:
    # The unpickler allocates for whatever length or memo number a damaged file claims, so look first.
    for opcode, argument, _ in pickletools.genops(data):
        if opcode.name.endswith("PUT") and argument is not None and argument > len(data):
            raise ValueError("a memo number is out of range")
    return _Unpickler(io.BytesIO(data)).load()


def _varint(stream: io.BytesIO) -> int:
    value = shift = 0
    while (byte := stream.read(1)[0]) & 0x80:
        value |= (byte & 0x7F) << shift
        shift += 7
    return value | byte << shift


def parse_toc(path: Path, content: bytes) -> list[SegmentEntry]:
    stream = io.BytesIO(content)
    try:
        if _HEADER.unpack(stream.read(_HEADER.size))[4] != _WHOOSH_FORMAT:
            raise ValueError("unknown version")
        _load(stream.read(_varint(stream)))  # the schema
        stream.read(8)  # the generation, and an unused number
        return [_entry(**vars(segment)) for segment in _load(stream.read())]
    except _Forbidden as error:
        raise DamageError(
            path, f"refused: it names {error}, which has no place in a Phrasedex index"
        ) from None
    except Exception as error:  # unpickling can raise nearly anything
        raise DamageError(path, "damaged: not a whole table of contents") from error


def _entry(segid: str, size: int, deleted: list[int], indexname: str, compound: bool) -> SegmentEntry:
    if not SEGMENT_NAME.fullmatch(segid) or indexname != "MAIN" or not all(0 <= n < size for n in deleted):
        raise ValueError("not a segment of ours")
    return SegmentEntry(segid, int(size), frozenset(map(int, deleted)))
