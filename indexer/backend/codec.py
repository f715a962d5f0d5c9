"""Whoosh's view of a segment, so that `whoosh.index.open_dir(...).searcher()` works on our index.

The module and name of `ArraySegment` are written into every table of contents. They must not change.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from whoosh import fields, formats
from whoosh.analysis import IDTokenizer
from whoosh.codec import base
from whoosh.matching import ListMatcher
from whoosh.reading import TermInfo, TermNotFound

from phrasedex.models.fields import FIELDS, Field

from ..document import decode, encode
from ..store.postings import Stretch
from ..store.segment import Segment
from ..store.spelled import spelled_terms
from ..store.toc import SegmentEntry
from .guard import restrain_starting_writer

WhooshTerm = tuple[str, bytes]


def term_field() -> Any:
    """A field of ready-made terms."""
    return fields.FieldType(formats.Frequency(), IDTokenizer(), scorable=True)


def schema(indexed: Iterable[Field]) -> Any:
    """Whoosh sees whole documents, and the fields of their text."""
    stored = {"id": fields.ID(stored=True, unique=True), "title": fields.STORED(), "text": fields.STORED()}
    return fields.Schema(**stored, **{field.name: term_field() for field in indexed if field.is_in_whoosh})


class ArraySegment(base.Segment):
    def __init__(self, entry: SegmentEntry) -> None:
        self.indexname, self.compound = "MAIN", False
        self.segid, self.size, self.deleted = entry.name, entry.size, sorted(entry.deleted)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        restrain_starting_writer()

    def codec(self) -> ArrayCodec:
        return ArrayCodec()

    def doc_count_all(self) -> int:
        return self.size

    def deleted_count(self) -> int:
        return len(self.deleted)

    def deleted_docs(self) -> Iterator[int]:
        return iter(self.deleted)

    def is_deleted(self, docnum: int) -> bool:
        position = bisect_left(self.deleted, docnum)
        return self.deleted[position : position + 1] == [docnum]

    def delete_document(self, docnum: int, delete: bool = True) -> None:
        self.deleted = sorted({*self.deleted, docnum} if delete else {*self.deleted} - {docnum})


class ArrayCodec(base.Codec):
    """Reads only. Segments are written by `store.inversion.write_segment`."""

    def _open(self, storage: Any, segment: ArraySegment) -> Segment:
        return Segment(Path(storage.folder) / segment.make_filename(".pdx"))

    def terms_reader(self, storage: Any, segment: ArraySegment) -> _Terms:
        return _Terms(self._open(storage, segment))

    def per_document_reader(self, storage: Any, segment: ArraySegment) -> _Documents:
        return _Documents(self._open(storage, segment), segment)


class _Documents(base.PerDocumentReader):
    def __init__(self, data: Segment, segment: ArraySegment) -> None:
        self._data = data
        for name in ("doc_count", "doc_count_all", "has_deletions", "is_deleted", "deleted_docs"):
            setattr(self, name, getattr(segment, name))

    def _lengths(self, fieldname: str) -> Any:
        return self._data.lengths.get(fieldname, np.zeros(len(self._data), int))

    def doc_field_length(self, docnum: int, fieldname: str, default: int = 0) -> int:
        return int(self._data.lengths[fieldname][docnum]) if fieldname in self._data.lengths else default

    def field_length(self, fieldname: str) -> int:
        return int(self._lengths(fieldname).sum())

    def min_field_length(self, fieldname: str) -> int:
        return int(self._lengths(fieldname).min())

    def max_field_length(self, fieldname: str) -> int:
        return int(self._lengths(fieldname).max())

    def stored_fields(self, docnum: int) -> dict[str, str]:
        document = self._data.document(docnum)
        return {"id": document.id, "title": document.title, "text": document.text}


class _Terms(base.TermsReader):
    def __init__(self, data: Segment) -> None:
        self._data = data
        self._names = sorted(["id", *(name for name in data.lengths if FIELDS[name].is_in_whoosh)])
        self._lexicons: dict[str, list[bytes]] = {}

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {document_id: number for number, document_id in enumerate(self._data.ids)}

    def _postings(self, fieldname: str, text: bytes) -> tuple[list[int], list[int]]:
        if fieldname == "id" and decode(text) in self._numbers:
            return [self._numbers[decode(text)]], [1]
        if fieldname == "id" or fieldname not in self._names:
            return [], []
        lists = self._data.postings[fieldname]
        start, end = lists.locate(FIELDS[fieldname].key(decode(text)))
        if start == end:
            return [], []
        found = lists.read([Stretch(lists, start, end)]).summed(self._data.passage_documents)
        return found.numbers.tolist(), found.counts.tolist()

    def _lexicon(self, fieldname: str) -> list[bytes]:
        if fieldname not in self._lexicons:
            by_document = (
                [self._data.ids] if fieldname == "id" else spelled_terms(self._data, FIELDS[fieldname])
            )
            self._lexicons[fieldname] = sorted({encode(term) for terms in by_document for term in terms})
        return self._lexicons[fieldname]

    def __contains__(self, term: WhooshTerm) -> bool:
        return bool(self._postings(*term)[0])

    def indexed_field_names(self) -> list[str]:
        return self._names

    def cursor(self, fieldname: str, fieldobj: Any) -> _Cursor:
        return _Cursor(self, fieldname, self._lexicon(fieldname))

    def terms(self) -> Iterator[WhooshTerm]:
        return self.terms_from(self._names[0], b"")

    def terms_from(self, fieldname: str, prefix: bytes) -> Iterator[WhooshTerm]:
        for name in self._names[bisect_left(self._names, fieldname) :]:
            lexicon = self._lexicon(name)
            yield from (
                (name, text) for text in lexicon[bisect_left(lexicon, prefix) if name == fieldname else 0 :]
            )

    def items(self) -> Iterator[tuple[WhooshTerm, Any]]:
        return self.items_from(self._names[0], b"")

    def items_from(self, fieldname: str, prefix: bytes) -> Iterator[tuple[WhooshTerm, Any]]:
        return ((term, self.term_info(*term)) for term in self.terms_from(fieldname, prefix))

    def term_info(self, fieldname: str, text: bytes) -> Any:
        documents, counts = self._postings(fieldname, text)
        if not documents:
            raise TermNotFound(f"{fieldname}:{text!r}")
        lengths = self._data.lengths[fieldname][documents].tolist() if fieldname != "id" else [0]
        return TermInfo(
            sum(counts), len(counts), min(lengths), max(lengths), max(counts), documents[0], documents[-1]
        )

    def frequency(self, fieldname: str, text: bytes) -> int:
        return sum(self._postings(fieldname, text)[1])

    def doc_frequency(self, fieldname: str, text: bytes) -> int:
        return len(self._postings(fieldname, text)[0])

    def matcher(self, fieldname: str, text: bytes, format_: Any, scorer: Any = None) -> Any:
        info = self.term_info(fieldname, text)
        documents, counts = self._postings(fieldname, text)
        values = [formats.pack_uint(count) for count in counts]
        return _Matcher(documents, counts, values, format_, scorer, term=(fieldname, text), terminfo=info)


class _Matcher(ListMatcher):
    def block_max_weight(self) -> int:
        return int(self._terminfo.max_weight())  # ListMatcher would scan the list at every step

    def copy(self) -> _Matcher:
        lists = self._ids, self._weights, self._values
        return _Matcher(*lists, self._format, self._scorer, self._i, term=self._term, terminfo=self._terminfo)


class _Cursor(base.FieldCursor):
    """Fuzzy queries walk the lexicon with one of these."""

    def __init__(self, terms: _Terms, fieldname: str, lexicon: list[bytes]) -> None:
        self._terms, self._fieldname, self._lexicon, self._position = terms, fieldname, lexicon, 0

    def _move(self, position: int) -> str | None:
        self._position = position
        return self.text()

    def first(self) -> str | None:
        return self._move(0)

    def find(self, string: str | bytes) -> str | None:
        return self._move(bisect_left(self._lexicon, encode(string) if isinstance(string, str) else string))

    def next(self) -> str | None:
        return self._move(self._position + 1)

    def is_valid(self) -> bool:
        return self._position < len(self._lexicon)

    def text(self) -> str | None:
        return decode(self._lexicon[self._position]) if self.is_valid() else None

    def term_info(self) -> Any:
        return (
            self._terms.term_info(self._fieldname, self._lexicon[self._position]) if self.is_valid() else None
        )
