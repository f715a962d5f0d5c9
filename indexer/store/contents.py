"""Analysed documents before inversion: what a draft holds, and what merging takes from a segment."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Flags, Ints, Keys, bounds_of, lengths_of, narrowest, ranges
from phrasedex.models.fields import LinkedWords, Stems
from phrasedex.models.text.vocabulary import Vocabulary

from ..document import Document, decode, digest, encode
from .columns import Blocks, Strings, as_section, section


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
        renumberings = np.split(numbers.astype(np.uint32), np.cumsum([len(part.keys) for part in parts]))
        words = np.concatenate(
            [numbers[part.words] for part, numbers in zip(parts, renumberings, strict=False)]
        )
        links = np.concatenate([part.links for part in parts])
        return cls(keys, vocabulary.select(first.tolist()), words, links)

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


class Records(NamedTuple):
    """What is stored of each document."""

    ids: list[str]
    titles: list[str]
    paths: list[str]
    pages: list[str]  # offsets, separated by spaces
    digests: Keys
    texts: Blocks

    @classmethod
    def of(cls, documents: Sequence[Document]) -> Records:
        return cls(
            [document.id for document in documents],
            [document.title for document in documents],
            [document.path for document in documents],
            [" ".join(map(str, document.pages)) for document in documents],
            np.array(list(map(digest, documents)), np.uint64),
            Blocks.pack(document.text for document in documents),
        )

    @classmethod
    def concatenate(cls, parts: Sequence[Records]) -> Records:
        *strings, digests, texts = zip(*parts, strict=True)
        ids, titles, paths, pages = (list(chain.from_iterable(column)) for column in strings)
        return cls(ids, titles, paths, pages, np.concatenate(digests), Blocks.concatenate(texts))

    def select(self, kept: Flags) -> Records:
        ids, titles, paths, pages = (list(compress(column, kept)) for column in self[:4])
        return Records(
            ids, titles, paths, pages, self.digests[kept], Blocks.pack(compress(self.texts.strings(), kept))
        )

    def to_arrays(self) -> dict[str, Array]:
        numbers = {path: number for number, path in enumerate(dict.fromkeys(self.paths))}
        return {
            **as_section("ids", Strings.pack(self.ids)),
            **as_section("titles", Strings.pack(self.titles)),
            **as_section("pages", Strings.pack(self.pages)),
            **as_section("paths", Strings.pack(list(numbers))),
            **as_section("texts", self.texts._asdict()),
            "path_numbers": narrowest(np.array([numbers[path] for path in self.paths], np.intp)),
            "digests": self.digests,
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Records:
        ids, titles, paths, pages = (list(Strings(**section(arrays, name))) for name in cls._fields[:4])
        paths = [paths[number] for number in arrays["path_numbers"].tolist()]
        return cls(ids, titles, paths, pages, arrays["digests"], Blocks(**section(arrays, "texts")))


class Contents(NamedTuple):
    records: Records
    stream: Stream
    lengths: Ints  # (documents,) in words, the title's first
    title_lengths: Ints  # (documents,)

    @classmethod
    def concatenate(cls, parts: Sequence[Contents]) -> Contents:
        records, streams, lengths, title_lengths = zip(*parts, strict=True)
        return cls(
            Records.concatenate(records),
            Stream.concatenate(streams),
            np.concatenate(lengths),
            np.concatenate(title_lengths),
        )

    def select(self, kept: Flags) -> Contents:
        stream = self.stream.select(kept.repeat(self.lengths))
        return Contents(self.records.select(kept), stream, self.lengths[kept], self.title_lengths[kept])

    def linked_words(self) -> LinkedWords:
        stream = self.stream
        in_titles = ranges(bounds_of(self.lengths)[:-1], self.title_lengths)
        return LinkedWords(
            stream.keys[stream.words],
            stream.links,
            lambda: Stems(stream.vocabulary.stems, stream.words),
            in_titles,
        )

    def to_arrays(self) -> dict[str, Array]:
        """The layout of a draft, which is made to be read once and soon."""
        return {
            **self.records.to_arrays(),
            "keys": self.stream.keys,
            "vocabulary": np.frombuffer(encode(self.stream.vocabulary.to_text()), np.uint8),
            "words": self.stream.words,
            "links": self.stream.links,
            "bounds": bounds_of(self.lengths),
            "title_lengths": self.title_lengths,
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Contents:
        vocabulary = Vocabulary.from_text(decode(arrays["vocabulary"].data))
        stream = Stream(arrays["keys"], vocabulary, arrays["words"], arrays["links"])
        return cls(Records.from_arrays(arrays), stream, lengths_of(arrays["bounds"]), arrays["title_lengths"])
