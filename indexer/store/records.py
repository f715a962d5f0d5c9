"""What is stored of documents besides their words, as columns that can be joined and thinned."""

from __future__ import annotations

import json
from collections.abc import Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Flags, Ints, narrowest
from phrasedex.base.checksums import CheckedArrays

from ..document import Document, LineMark, Section
from ..passages import passage_lines
from .blocks import QUICK_LEVEL, Blocks
from .columns import Coded, Strings, as_section, section
from .ids import id_arrays

PLAIN_COLUMNS = ("ids", "titles")
CODED_COLUMNS = ("path", "kind", "language", "sender")
NUMBER_COLUMNS = ("digests", "dates", "rows", "unread", "is_member", "passage_counts")
_OUTLINE_BLOCK_BYTES = 4 << 10


class Outline(NamedTuple):
    """The fields of a Document that only its own hit needs. They are stored as JSON."""

    pages: tuple[int, ...] = ()
    sections: tuple[Section, ...] = ()
    lines: tuple[LineMark, ...] = ()
    name: str = ""
    member: str = ""

    @classmethod
    def of(cls, document: Document) -> Outline:
        return cls(
            tuple(map(int, document.pages)), document.sections, document.lines, document.name, document.member
        )

    def to_json(self) -> str:
        return json.dumps(self, separators=(",", ":")) if any(self) else ""

    @classmethod
    def from_json(cls, text: str) -> Outline:
        if not text:
            return cls()
        pages, sections, lines, name, member = json.loads(text)
        return cls(
            tuple(pages), tuple(map(Section._make, sections)), tuple(map(LineMark._make, lines)), name, member
        )


class Arrival(NamedTuple):
    """A document on its way into the index, with what the build has worked out about it."""

    document: Document
    digest: int
    date: str  # its own, or else its file's
    language: str
    starts: list[int]  # of its passages

    def passage_texts(self) -> list[str]:
        text = self.document.text
        return [text[start:end] for start, end in pairwise([*self.starts, len(text)])]


def day_number(date: str) -> int:
    """20240131, which sorts as dates do; 0 for none."""
    return int(date.replace("-", "") or 0)


def day_text(number: int) -> str:
    return f"{number // 10000:04}-{number // 100 % 100:02}-{number % 100:02}" if number else ""


class Records(NamedTuple):
    strings: dict[str, list[str]]  # (documents,) PLAIN_COLUMNS and CODED_COLUMNS
    numbers: dict[str, Array]  # (documents,) NUMBER_COLUMNS
    outlines: Blocks  # (documents,)
    passages: dict[str, Ints]  # (passages,) starts in the document's text, and lines in its file
    texts: Blocks  # (passages,) compressed quickly, until they are written to a segment

    @classmethod
    def of(cls, arrivals: Sequence[Arrival]) -> Records:
        documents = [each.document for each in arrivals]
        texts = [text for each in arrivals for text in each.passage_texts()]
        starts = np.array([start for each in arrivals for start in each.starts])
        strings = {
            "ids": [each.id for each in documents],
            "titles": [each.title for each in documents],
            "path": [each.path for each in documents],
            "kind": [each.kind for each in documents],
            "language": [each.language for each in arrivals],
            "sender": [each.sender for each in documents],
        }
        numbers = {
            "digests": np.array([each.digest for each in arrivals], np.uint64),
            "dates": np.array([day_number(each.date) for each in arrivals]),
            "rows": np.array([each.row for each in documents]),
            "unread": np.array([each.is_unread for each in documents]),
            "is_member": np.array([bool(each.member) for each in documents]),
            "passage_counts": np.array([len(each.starts) for each in arrivals]),
        }
        passages = {
            "starts": starts,
            "lines": np.array(
                [line for each in arrivals for line in passage_lines(each.document, each.starts)]
            ),
        }
        outlines = Blocks.pack((Outline.of(each).to_json() for each in documents), _OUTLINE_BLOCK_BYTES)
        return cls(strings, numbers, outlines, passages, Blocks.pack(texts, level=QUICK_LEVEL))

    @property
    def passage_counts(self) -> Ints:
        return self.numbers["passage_counts"].astype(np.intp)

    @classmethod
    def concatenate(cls, parts: Sequence[Records]) -> Records:
        return cls(
            {name: [string for part in parts for string in part.strings[name]] for name in parts[0].strings},
            {name: np.concatenate([part.numbers[name] for part in parts]) for name in parts[0].numbers},
            Blocks.concatenate([part.outlines for part in parts]),
            {name: np.concatenate([part.passages[name] for part in parts]) for name in parts[0].passages},
            Blocks.concatenate([part.texts for part in parts]),
        )

    def select(self, kept: Flags) -> Records:
        kept_passages = kept.repeat(self.passage_counts)
        return Records(
            {name: list(compress(column, kept)) for name, column in self.strings.items()},
            {name: column[kept] for name, column in self.numbers.items()},
            Blocks.pack(compress(self.outlines.strings(), kept), _OUTLINE_BLOCK_BYTES),
            {name: column[kept_passages] for name, column in self.passages.items()},
            Blocks.pack(compress(self.texts.strings(), kept_passages), level=QUICK_LEVEL),
        )

    def to_arrays(self) -> dict[str, Array]:
        arrays = {
            name: column if name == "digests" else narrowest(column) for name, column in self.numbers.items()
        }
        arrays |= id_arrays(self.strings["ids"])
        for name in PLAIN_COLUMNS:
            arrays |= as_section(name, Strings.pack(self.strings[name]))
        for name in CODED_COLUMNS:
            arrays |= Coded.pack(name, self.strings[name])
        arrays |= as_section("passages", {name: narrowest(column) for name, column in self.passages.items()})
        return arrays | as_section("outlines", self.outlines.arrays) | as_section("texts", self.texts.arrays)

    @classmethod
    def from_arrays(cls, arrays: CheckedArrays) -> Records:
        strings = {name: list(Strings(**section(arrays, name))) for name in PLAIN_COLUMNS}
        strings |= {name: Coded.unpack(name, arrays).strings() for name in CODED_COLUMNS}
        numbers = {name: arrays[name] for name in NUMBER_COLUMNS}
        outlines, texts = Blocks(arrays.section("outlines")), Blocks(arrays.section("texts"))
        return cls(strings, numbers, outlines, section(arrays, "passages"), texts)
