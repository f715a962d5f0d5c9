"""Analysed documents before inversion: what a draft holds, and what merging takes from a segment."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Flags, Ints, Keys, bounds_of, lengths_of, narrowest, ranges
from phrasedex.base.checksums import CheckedArrays
from phrasedex.models.fields import LinkedWords, Stems
from phrasedex.models.languages.language import MAX_WORD_LENGTH
from phrasedex.models.text.identifiers import identifiers_among
from phrasedex.models.text.vocabulary import Vocabulary

from ..document import decode, encode
from .columns import as_section, section
from .records import Records
from .transcript import AtomRun, Fits, Transcript


class Stream(NamedTuple):
    """Words in text order, numbered by a vocabulary that is sorted by key."""

    keys: Keys  # (vocabulary,)
    vocabulary: Vocabulary
    words: Ints  # (words,) uint32
    links: Ints  # (words,) uint8

    @classmethod
    def concatenate(cls, parts: Sequence[Stream]) -> Stream:
        if len(parts) == 1:
            return parts[0]
        keys, first, numbers = np.unique(
            np.concatenate([part.keys for part in parts]), return_index=True, return_inverse=True
        )
        vocabulary = Vocabulary.concatenate([part.vocabulary for part in parts])
        # Only such a spelling shows a word's parts.
        identifiers = identifiers_among(vocabulary.spellings)[::-1]
        first[numbers[identifiers]] = identifiers
        renumberings = np.split(numbers.astype(np.uint32), np.cumsum([len(part.keys) for part in parts]))
        words = np.concatenate(
            [numbers[part.words] for part, numbers in zip(parts, renumberings, strict=False)]
        )
        links = np.concatenate([part.links for part in parts])
        return cls(keys, vocabulary.select(first.tolist()), words, links)

    def linked_words(self, in_titles: Ints) -> LinkedWords:
        return LinkedWords(
            self.keys[self.words],
            self.links,
            lambda chosen: Stems(self.vocabulary, self.words[chosen]),
            in_titles,
        )

    def select(self, kept: Flags) -> Stream:
        words = self.words[kept]
        is_used = np.bincount(words, minlength=len(self.keys)) > 0
        numbers = (is_used.cumsum() - 1).astype(np.uint32)
        return Stream(
            self.keys[is_used],
            self.vocabulary.select(is_used.nonzero()[0].tolist()),
            numbers[words],
            self.links[kept],
        )


class Contents(NamedTuple):
    records: Records
    stream: Stream
    transcript: Transcript
    lengths: Ints  # (passages,) in words; a document's first passage starts with the words of its title
    title_lengths: Ints  # (documents,)

    @classmethod
    def concatenate(cls, parts: Sequence[Contents]) -> Contents:
        records, streams, transcripts, lengths, title_lengths = zip(*parts, strict=True)
        return cls(
            Records.concatenate(records),
            Stream.concatenate(streams),
            Transcript.concatenate(transcripts),
            np.concatenate(lengths),
            np.concatenate(title_lengths),
        )

    def select(self, kept: Flags) -> Contents:
        passages = kept.repeat(self.records.passage_counts)
        words = passages.repeat(self.lengths)
        return Contents(
            self.records.select(kept),
            self.stream.select(words),
            self.transcript.select(kept, passages, words),
            self.lengths[passages],
            self.title_lengths[kept],
        )

    @property
    def document_bounds(self) -> Ints:
        """(documents + 1,) in words."""
        return bounds_of(self.lengths)[bounds_of(self.records.passage_counts)]

    @property
    def passage_documents(self) -> Ints:
        """(passages,) each one's document."""
        return np.arange(len(self.title_lengths), dtype=np.int32).repeat(self.records.passage_counts)

    def linked_words(self) -> LinkedWords:
        words = self.stream.linked_words(ranges(self.document_bounds[:-1], self.title_lengths))
        return words._replace(is_identifier=self.transcript.fits.identifiers > 0, as_written=self._as_written)

    def _as_written(self, positions: Ints) -> list[str]:
        """Of some words, in order."""
        bounds, documents = bounds_of(self.lengths), self.passage_documents
        owners = bounds.searchsorted(positions, "right") - 1
        passages, rows = np.unique(owners, return_inverse=True)
        _, starts, sizes = self.transcript.places_in(passages, bounds)
        words = bounds_of(self.lengths[passages])[rows] + positions - bounds[owners]

        def text_of(passage: int) -> str:
            is_first = passage == 0 or documents[passage - 1] != documents[passage]
            title = self.records.strings["titles"][documents[passage]] if is_first else ""
            return title + self.records.texts.string(passage)

        texts = list(map(text_of, passages.tolist()))
        extents = zip(rows.tolist(), starts[words].tolist(), sizes[words].tolist(), strict=True)
        return [texts[row][start : start + min(size, MAX_WORD_LENGTH)] for row, start, size in extents]

    def to_arrays(self) -> dict[str, Array]:
        """The layout of a draft, which is made to be read once and soon."""
        atoms = self.transcript.atoms
        return {
            **self.records.to_arrays(),
            "keys": self.stream.keys,
            "vocabulary": np.frombuffer(encode(self.stream.vocabulary.to_text()), np.uint8),
            "words": self.stream.words,
            "links": self.stream.links,
            "bounds": bounds_of(self.lengths),
            "title_lengths": self.title_lengths,
            **as_section("atoms", atoms._replace(numbers=narrowest(atoms.numbers))._asdict()),
            **as_section("fits", self.transcript.fits.narrowed()._asdict()),
            "atom_lengths": self.transcript.lengths,
            "title_atom_lengths": self.transcript.title_lengths,
        }

    @classmethod
    def from_arrays(cls, arrays: CheckedArrays) -> Contents:
        vocabulary = Vocabulary.from_text(decode(arrays["vocabulary"].data))
        stream = Stream(arrays["keys"], vocabulary, arrays["words"], arrays["links"])
        atoms, fits = AtomRun(**section(arrays, "atoms")), Fits(**section(arrays, "fits"))
        transcript = Transcript(atoms, fits, arrays["atom_lengths"], arrays["title_atom_lengths"])
        return cls(
            Records.from_arrays(arrays),
            stream,
            transcript,
            lengths_of(arrays["bounds"]),
            arrays["title_lengths"],
        )
