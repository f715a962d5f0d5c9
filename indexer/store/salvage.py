"""The documents of a damaged segment that are still whole.

A document is whole if all that was read of it passes the checksums of its blocks. Failing that, it is read
without them, and is whole if it still has the digest that was stored for it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from phrasedex.base.arrayfile import PREFIX, lay_out, read_arrays
from phrasedex.base.checksums import CheckedArrays
from phrasedex.base.mending import Mended, mend

from ..document import Document, digest
from .columns import Coded
from .damage import DamageError
from .remains import read_what_is_left
from .segment import Segment
from .toc import SegmentEntry

Value = TypeVar("Value")


class Lost(NamedTuple):
    """A document that is not whole, with as much as is known of it."""

    id: str | None = None
    path: str | None = None


def salvage(folder: Path, entry: SegmentEntry) -> Iterator[Document | Lost]:
    """One for each document that is not deleted."""
    path = folder / entry.filename
    try:
        read_arrays(path, blame=DamageError)
    except DamageError:
        return _salvage_damaged(path, entry)
    return (each for number, each in enumerate(Segment(path).documents()) if number not in entry.deleted)


def _salvage_damaged(path: Path, entry: SegmentEntry) -> Iterator[Document | Lost]:
    content = read_what_is_left(path)
    mended = mend(content)
    unchecked = _attempt(_unchecked_segment, path, mended)
    checked = _attempt(_checked_segment, path, mended, content)
    for number in range(entry.size or (len(unchecked) if unchecked else 1)):
        if number not in entry.deleted:
            yield (
                _attempt(Segment.document, checked, number)
                or _attempt(_by_digest, unchecked, number)
                or Lost(_attempt(_id_of, unchecked, number), _attempt(_path_of, checked, number))
            )


def _attempt(read: Callable[..., Value], *arguments: object) -> Value | None:
    """None if the reading fails, or something that it needs is None."""
    if not any(each is None for each in arguments):
        with suppress(Exception):  # damaged arrays can raise nearly anything
            return read(*arguments)
    return None


def _checked_segment(path: Path, mended: Mended, content: bytes) -> Segment | None:
    """Of the bytes as they are, since a restored byte fits its checksum whether it is right or not."""
    if "block_checksums" not in mended.header:
        return None
    size, start = len(mended.payload), PREFIX.size + len(mended.header_bytes)
    payload = memoryview(content[start : start + size].ljust(size, b"\0"))
    return Segment(path, (mended.header["settings"], lay_out(mended.header, payload, ValueError)))


def _unchecked_segment(path: Path, mended: Mended) -> Segment:
    checked = lay_out(mended.header, memoryview(mended.payload), ValueError)
    arrays = {name: part.unchecked for name, part in checked.parts.items()}
    blank = np.zeros(len(arrays["digests"]), np.uint8)

    def is_damaged(prefix: str) -> bool:
        return any(_attempt(checked.__getitem__, name) is None for name in checked if name.startswith(prefix))

    # A digest does not vouch for these details, and a document can do without them.
    for name in filter(is_damaged, ("kind", "language")):
        arrays |= Coded.pack(name, [""]) | {f"{name}_numbers": blank}
    if is_damaged("dates"):
        arrays["dates"] = blank
    if is_damaged("passage_counts"):  # one wrong count would shift every later document
        starts = arrays["passages.starts"]
        arrays["passage_counts"] = np.diff((starts == 0).nonzero()[0], append=len(starts))
    return Segment(path, (mended.header["settings"], CheckedArrays.trusting(arrays)))


def _by_digest(segment: Segment, number: int) -> Document | None:
    """The digest was taken before a date and a language were filled in, and may have had them as its salt."""
    document, stored = segment.document(number), int(segment.numbers["digests"][number])
    salts = {"", document.date, document.language, document.date + document.language}
    for date, language, salt in product({"", document.date}, {"", document.language}, salts):
        if digest(replace(document, date=date, language=language), salt) == stored:
            return document
    return None


def _id_of(segment: Segment, number: int) -> str | None:
    document_id = segment.ids[number]
    return document_id if document_id.isprintable() and document_id else None


def _path_of(segment: Segment, number: int) -> str:
    return segment.coded["path"].string(number)
