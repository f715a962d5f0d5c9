"""One commit of an index, open for reading. Documents are numbered across its segments."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import (
    NO_INTS,
    NO_KEYS,
    Array,
    Flags,
    Floats,
    Ints,
    Keys,
    bounds_of,
    find,
    lengths_of,
    ranges,
)
from phrasedex.base.errors import FileError, PhrasedexError
from phrasedex.models.fields import WORDS, Field, LinkedWords, Stems, Term
from phrasedex.models.text.vocabulary import Vocabulary

from ..document import Document
from .commit import Commit, latest_generation, read_commit
from .postings import MAX_PROMINENCE, PROMINENCE_BITS
from .segment import Segment


class Postings(NamedTuple):
    """The lists of several terms, end to end, without deleted documents."""

    frequencies: Ints  # (terms,) documents in each list
    documents: Ints  # (postings,)
    counts: Ints  # (postings,) of the term in the document
    prominence: Ints  # (postings,) how often it is in the title or the first words, from 0 to 3


class StoredWords(NamedTuple):
    """The words of several documents, end to end, from the forward index."""

    words: LinkedWords
    bounds: Ints  # (documents + 1,)


class WordStatistics(NamedTuple):
    documents: Ints  # (words,) the live documents that hold each
    uses: Ints  # (words,) its occurrences in them


class Snapshot:
    def __init__(self, folder: Path, commit: Commit) -> None:
        self.folder, self.commit = folder, commit
        self.analyzer = commit.manifest.recipe(folder).load()
        self.fields = commit.manifest.fields
        self.segments = [Segment(folder / entry.filename) for entry in commit.segments]
        for segment, entry in zip(self.segments, commit.segments, strict=True):
            if len(segment) != entry.size:
                raise FileError(segment.path, "damaged: not the segment that the table of contents names")
        self.bases: list[int] = bounds_of([len(segment) for segment in self.segments]).tolist()
        self.size = self.bases[-1]  # deleted documents included
        self.live: Flags = np.ones(self.size, bool)
        for base, entry in zip(self.bases, commit.segments, strict=False):
            self.live[base + np.fromiter(entry.deleted, np.intp)] = False
        self.count = int(np.count_nonzero(self.live))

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
            numbers = segment.path_numbers[documents]
            groups = np.split(base + documents[numbers.argsort(kind="stable")], np.bincount(numbers).cumsum())
            yield from zip(segment.paths, groups, strict=False)

    def _joined(self, arrays: list[Array]) -> Array:
        return np.concatenate(arrays) if arrays else NO_INTS

    def lengths(self, field: Field) -> Ints:
        return self._joined([segment.lengths[field.name] for segment in self.segments])

    def squares(self, field: Field) -> Floats:
        return self._joined([segment.squares[field.name] for segment in self.segments])

    def digests(self) -> Keys:
        return self._joined([segment.digests for segment in self.segments])

    def postings(self, terms: Sequence[Term]) -> Postings:
        documents, tallies, bases, sizes, frequencies = [], [], [], [], []
        for field, key in terms:
            frequency = 0
            for segment, base in zip(self.segments, self.bases, strict=False):
                lists = segment.postings[field]
                start, end = lists.locate(key)
                if start < end:
                    documents.append(lists.documents[start:end])
                    tallies.append(lists.tallies(start, end))
                    bases.append(base)
                    sizes.append(end - start)
                    frequency += end - start
            frequencies.append(frequency)
        numbers, packed = np.concatenate(documents or [NO_INTS], dtype=np.intp), self._joined(tallies)
        lengths: Ints = np.array(frequencies, np.intp)
        if len(self.segments) > 1:
            numbers += np.array(bases, np.intp).repeat(sizes)
        if self.count < self.size:
            is_live = self.live[numbers]
            lengths = lengths_of(bounds_of(is_live)[bounds_of(lengths)])
            numbers, packed = numbers[is_live], packed[is_live]
        return Postings(lengths, numbers, packed >> PROMINENCE_BITS, packed & MAX_PROMINENCE)

    def holding_all(self, terms: set[Term]) -> Flags:
        """(documents,) whether each has every one of the terms."""
        found = np.bincount(self.postings(list(terms)).documents, minlength=self.size)
        holding: Flags = found == len(terms)
        return holding

    @cached_property
    def _word_totals(self) -> list[WordStatistics]:
        """Of each segment's vocabulary."""
        totals = []
        for segment, base in zip(self.segments, self.bases, strict=False):
            words = segment.words
            is_live = self.live[base:][words.documents]
            counts = (words.tallies(0, len(is_live)) >> PROMINENCE_BITS) * is_live
            documents, uses = (
                np.add.reduceat(each, words.bounds[:-1].astype(np.intp), dtype=np.uint32)
                for each in (is_live, counts)
            )
            totals.append(WordStatistics(documents, uses))
        return totals

    def word_statistics(self, keys: Keys) -> WordStatistics:
        documents, uses = np.zeros((2, len(keys)), np.intp)
        for segment, (segment_documents, segment_uses) in zip(self.segments, self._word_totals, strict=True):
            words, found = find(segment.words.keys, keys)
            documents[found] += segment_documents[words[found]]
            uses[found] += segment_uses[words[found]]
        return WordStatistics(documents, uses)

    @cached_property
    def _alphabetical(self) -> list[Vocabulary]:
        vocabularies = (segment.vocabulary for segment in self.segments)
        return [
            each.select(sorted(range(len(each.stems)), key=each.stems.__getitem__)) for each in vocabularies
        ]

    def words_starting(self, prefix: str) -> dict[str, str]:
        """A spelling for each stem with that prefix. Some may be in deleted documents only."""
        found: dict[str, str] = {}
        for stems, spellings in self._alphabetical:
            for row in range(bisect_left(stems, prefix), bisect_left(stems, prefix + "\U0010ffff")):
                found.setdefault(stems[row], spellings[row])
        return found

    def stored_words(self, documents: Ints) -> StoredWords:
        """In the order asked for."""
        owners = np.searchsorted(self.bases, documents, "right") - 1
        order = owners.argsort(kind="stable")
        keys, links, lengths = [NO_KEYS], [np.zeros(0, np.uint8)], [NO_INTS]
        for owner in sorted(set(owners.tolist())):
            segment, numbers = self.segments[owner], documents[owners == owner] - self.bases[owner]
            words, word_links = segment.forward.read(numbers)
            keys.append(segment.words.keys[words])
            links.append(word_links)
            lengths.append(segment.lengths[WORDS.name][numbers].astype(np.intp))
        grouped = np.concatenate(lengths)
        if len(keys) == 2:
            return self._with_stems(keys[1], links[1], grouped)
        back = order.argsort()
        positions = ranges(bounds_of(grouped)[back], grouped[back])
        return self._with_stems(
            np.concatenate(keys)[positions], np.concatenate(links)[positions], grouped[back]
        )

    def _with_stems(self, keys: Keys, links: Ints, lengths: Ints) -> StoredWords:
        def stems() -> Stems:
            distinct, rows = np.unique(keys, return_inverse=True)
            located = filter(None, map(self._find_word, distinct.tolist()))
            return Stems([segment.vocabulary.stems[word] for segment, word in located], rows)

        return StoredWords(LinkedWords(keys, links, stems), bounds_of(lengths))

    def _find_word(self, key: int) -> tuple[Segment, int] | None:
        for segment in self.segments:
            if (word := segment.words.word(key)) is not None:
                return segment, word
        return None

    def spelling(self, key: int) -> str | None:
        """One way that the documents spell a word."""
        located = self._find_word(key)
        return located[0].spelling(located[1]) if located else None
