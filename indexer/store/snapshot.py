"""One commit of an index, open for reading. Documents and passages are numbered across its segments."""

from __future__ import annotations

import operator
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from phrasedex.base.arrays import (
    NO_INTS,
    Array,
    Flags,
    Floats,
    Ints,
    bounds_of,
    lengths_of,
    ranges,
)
from phrasedex.base.errors import PhrasedexError, warn
from phrasedex.models.fields import Field, Term
from phrasedex.models.languages import ENGLISH, Language, main_language

from ..document import Document
from .attachments import load_models
from .commit import Commit, latest_generation, read_commit
from .damage import DamageError, command_for
from .drift import find_drift
from .lexicon import Lexicon
from .manifest import FORMAT
from .postings import MAX_PROMINENCE, PROMINENCE_BITS, Postings
from .segment import Segment


class Snapshot:
    def __init__(self, folder: Path, commit: Commit) -> None:
        self.folder, self.commit = folder, commit
        self.analyzer = load_models(folder, commit.manifest)
        self.fields, self.format = commit.manifest.fields, commit.manifest.format
        self.segments = [Segment(folder / entry.filename) for entry in commit.segments]
        for segment, entry in zip(self.segments, commit.segments, strict=True):
            if len(segment) != entry.size:
                raise DamageError(segment.path, "damaged: not the segment that the table of contents names")
        self.bases: list[int] = bounds_of([len(segment) for segment in self.segments]).tolist()
        self.size = self.bases[-1]  # deleted documents included
        self.live: Flags = np.ones(self.size, bool)
        for base, entry in zip(self.bases, commit.segments, strict=False):
            self.live[base + np.fromiter(entry.deleted, np.intp)] = False
        self.deleted = self.size - int(np.count_nonzero(self.live))
        self.is_read: Flags = self.live & (self.column("unread") == 0)  # live, and more than a file's name
        self.count = int(np.count_nonzero(self.is_read))
        self.passage_bases: list[int] = bounds_of([each.passage_count for each in self.segments]).tolist()
        self.lexicon = Lexicon(self.segments, self.live)

    @classmethod
    def open(cls, folder: Path) -> Snapshot:
        while True:
            generation = latest_generation(folder)
            try:
                return cls(folder, read_commit(folder))
            except PhrasedexError:
                # A writer may have committed, and cleared the older files, while we were opening them.
                if latest_generation(folder) == generation:
                    raise

    @cached_property
    def drift(self) -> str:
        """How the libraries that make words have changed since these were made, or nothing."""
        return find_drift(self.segments)

    @property
    def is_outdated(self) -> bool:
        """Its stored text must be analysed again before anything is added."""
        return self.format < FORMAT or bool(self.drift)

    def warn_of_drift(self) -> None:
        if self.drift:
            warn(
                f"the index {self.drift}, so a search may miss words; {command_for('upgrade', self.folder)} "
                "analyses its stored text again, and so does the next change"
            )

    def locate(self, document: int) -> tuple[Segment, int]:
        number = bisect_right(self.bases, document) - 1
        return self.segments[number], document - self.bases[number]

    def id_of(self, document: int) -> str:
        segment, number = self.locate(document)
        return segment.ids[number]

    def document(self, document: int) -> Document:
        segment, number = self.locate(document)
        return segment.document(number)

    @cached_property
    def ids(self) -> list[str]:
        return [document_id for segment in self.segments for document_id in segment.ids]

    @cached_property
    def numbers(self) -> dict[str, int]:
        """The live documents by id."""
        return {self.ids[document]: document for document in self.live.nonzero()[0].tolist()}

    def number_of(self, document_id: str) -> int:
        if document_id not in self.numbers:
            raise PhrasedexError(f"no document with id {document_id!r} in {self.folder}")
        return self.numbers[document_id]

    def by_path(self) -> Iterator[tuple[str, Ints]]:
        """The live documents that came from each file. A file can appear once for each segment."""
        for segment, base in zip(self.segments, self.bases, strict=False):
            documents = self.live[base : base + len(segment)].nonzero()[0]
            paths = segment.coded["path"]
            codes = paths.codes[documents]
            groups = np.split(base + documents[codes.argsort(kind="stable")], np.bincount(codes).cumsum())
            yield from zip(paths.distinct, groups, strict=False)

    def _joined(self, arrays: list[Array]) -> Array:
        return np.concatenate(arrays) if arrays else NO_INTS

    def lengths(self, field: Field) -> Ints:
        return self._joined([segment.lengths[field.name] for segment in self.segments])

    def squares(self, field: Field) -> Floats:
        return self._joined([segment.squares[field.name] for segment in self.segments])

    def column(self, name: str) -> Array:
        """(documents,) one of the records' NUMBER_COLUMNS."""
        return self._joined([segment.numbers[name] for segment in self.segments])

    def where(self, column: str, holds: Callable[[str], bool]) -> Flags:
        """(documents,) which have a value that passes a test, in one of the records' CODED_COLUMNS."""
        return self._joined([segment.coded[column].where(holds) for segment in self.segments]).astype(bool)

    @cached_property
    def languages(self) -> list[Language]:
        """Those that its live documents were read in, the commonest first."""
        codes = {code for segment in self.segments for code in segment.coded["language"].distinct}
        languages = list(dict.fromkeys(map(main_language, sorted(codes))))
        if len(languages) > 1:
            counts = {each: np.count_nonzero(self.written_in(each) & self.live) for each in languages}
            languages = sorted(filter(counts.__getitem__, languages), key=lambda each: -counts[each])
        return languages or [ENGLISH]

    def written_in(self, language: Language) -> Flags:
        """(documents,) which were read in it."""
        return self.where("language", lambda code: main_language(code) is language)

    @cached_property
    def passage_languages(self) -> Ints:
        """(passages,) each live one's place in `languages`."""
        numbers = np.zeros(self.size, np.uint8)
        for number, language in enumerate(self.languages[1:], 1):
            numbers[self.written_in(language)] = number
        return numbers[self.passage_documents]

    def language_of(self, document: int) -> Language:
        """The one that its words were read in."""
        segment, number = self.locate(document)
        return main_language(segment.coded["language"].string(number))

    def label_sizes(self, field: Field) -> Ints:
        """(passages,) in words."""
        return self._joined([segment.label_sizes[field.name] for segment in self.segments])

    @cached_property
    def first_passages(self) -> Ints:
        """(documents + 1,) bounds, in passages."""
        return bounds_of(self.column("passage_counts"))

    @cached_property
    def passage_documents(self) -> Ints:
        """(passages,) each one's document."""
        return np.arange(self.size).repeat(self.column("passage_counts"))

    @cached_property
    def passage_lengths(self) -> Ints:
        """(passages,) in words."""
        return self._joined([lengths_of(segment.passage_bounds) for segment in self.segments])

    def passages_of(self, documents: Ints) -> Ints:
        firsts = self.first_passages[documents]
        return ranges(firsts, self.first_passages[documents + 1] - firsts)

    def locate_passage(self, passage: int) -> tuple[Segment, int]:
        number = bisect_right(self.passage_bases, passage) - 1
        return self.segments[number], passage - self.passage_bases[number]

    def passage_postings(self, terms: Sequence[Term]) -> Postings:
        """Without the passages of deleted documents."""
        passages, tallies, bases, sizes, frequencies = [], [], [], [], []
        for field, key in terms:
            frequency = 0
            for segment, base in zip(self.segments, self.passage_bases, strict=False):
                lists = segment.postings[field]
                start, end = lists.locate(key)
                if start < end:
                    passages.append(lists.passages(start, end))
                    tallies.append(lists.tallies(start, end))
                    bases.append(base)
                    sizes.append(end - start)
                    frequency += end - start
            frequencies.append(frequency)
        numbers, packed = np.concatenate(passages or [NO_INTS], dtype=np.intp), self._joined(tallies)
        if len(self.segments) > 1:
            numbers += np.array(bases, np.intp).repeat(sizes)
        found = Postings(
            np.array(frequencies, np.intp), numbers, packed >> PROMINENCE_BITS, packed & MAX_PROMINENCE
        )
        return found.select(self.live_passages[numbers]) if self.deleted else found

    @cached_property
    def live_passages(self) -> Flags:
        return self.live[self.passage_documents]

    def by_document(self, postings: Postings) -> Postings:
        return postings if self.passage_bases[-1] == self.size else postings.summed(self.passage_documents)

    def postings(self, terms: Sequence[Term]) -> Postings:
        """By document."""
        return self.by_document(self.passage_postings(terms))

    def has_term(self, term: Term) -> bool:
        if self.deleted:
            return bool(len(self.passage_postings([term]).numbers))
        return any(operator.lt(*segment.postings[term.field].locate(term.key)) for segment in self.segments)

    def holding_all(self, terms: set[Term]) -> Flags:
        """(documents,) whether each has every one of the terms."""
        found = np.bincount(self.postings(list(terms)).numbers, minlength=self.size)
        holding: Flags = found == len(terms)
        return holding
