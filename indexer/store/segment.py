"""A segment: one immutable file with the postings, forward index and stored text of some documents."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path

import numpy as np

from phrasedex.base.arrayfile import read_arrays, serialise, write_durably
from phrasedex.base.arrays import Array, Floats, Ints, Keys, bounds_of, lengths_of, narrowest, ranges
from phrasedex.base.errors import FileError
from phrasedex.models.text.grams import GRAMS, character_grams
from phrasedex.models.text.terms import FIELDS, Occurrences, occurrences

from ..document import Document
from .columns import Blocks, Strings, as_section, section
from .contents import Contents, Records, Stream
from .forward import Forward
from .postings import DOCUMENT_BITS, HashedLists, Inverted, Lists, WordLists

TITLE = "ti"  # the words of the title again, in a field of their own
INDEXED_FIELDS = (*FIELDS, TITLE, GRAMS)
LEAD_WORDS = 20  # a word is prominent among this many first words, the title's included
_ENTRIES_PER_BLOCK = 1024


def grams_of(stream: Stream) -> Occurrences:
    stems = ["" if entry.isascii() else entry.partition("\t")[0] for entry in stream.entries]
    return character_grams(stems, stream.words, stream.links)


def write_segment(path: Path, contents: Contents) -> None:
    records, stream, lengths, title_lengths = contents
    bounds = bounds_of(lengths)
    owners = np.arange(len(lengths), dtype=np.uint32).repeat(lengths)  # (words,) each word's document
    word_keys = stream.keys[stream.words]
    entries = stream.entries
    entry_blocks = (
        "\n".join(entries[n : n + _ENTRIES_PER_BLOCK]) for n in range(0, len(entries), _ENTRIES_PER_BLOCK)
    )
    arrays = {
        **records.to_arrays(),
        **as_section("entries", Blocks.pack(entry_blocks, block_bytes=1)._asdict()),
        **as_section("forward", Forward.pack(stream.words, stream.links, bounds, len(stream.keys))),
    }
    in_titles = ranges(bounds[:-1], title_lengths.astype(np.intp))
    for field in INDEXED_FIELDS:
        if field == "wd":
            numbers = stream.words.astype(np.uint64) << np.uint64(DOCUMENT_BITS)
            prominent = np.concatenate([in_titles, ranges(bounds[:-1], np.minimum(lengths, LEAD_WORDS))])
            inverted = Inverted.of(numbers, owners)
            lists = WordLists.pack(stream.keys, inverted, Inverted.of(numbers[prominent], owners[prominent]))
        else:
            if field == GRAMS:
                keys, positions, _ = grams_of(stream)
            elif field == TITLE:
                keys, positions = word_keys[in_titles], in_titles
            else:
                keys, positions, _ = occurrences(field, word_keys, stream.links)
            inverted = Inverted.of(keys, owners[positions])
            lists = HashedLists.pack(inverted)
        documents, weights = inverted.documents, 1 + np.log(inverted.counts)
        arrays |= as_section(field, lists)
        arrays[f"lengths.{field}"] = narrowest(
            np.bincount(documents, inverted.counts, len(lengths)).astype(np.intp)
        )
        arrays[f"squares.{field}"] = np.bincount(documents, weights * weights, len(lengths)).astype(
            np.float32
        )
    write_durably(path, serialise({"kind": "segment"}, arrays))


class Segment:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._arrays = arrays = read_arrays(path).arrays
        try:
            self.words = WordLists(**section(arrays, "wd"))
            self.postings: dict[str, Lists] = {"wd": self.words}
            self.postings |= {field: HashedLists(**section(arrays, field)) for field in INDEXED_FIELDS[1:]}
            self.lengths: dict[str, Ints] = section(arrays, "lengths")  # by field: (documents,) terms
            self.squares: dict[str, Floats] = section(
                arrays, "squares"
            )  # by field: sum of (1 + ln tf) squared
            self.ids, self.titles = Strings(**section(arrays, "ids")), Strings(**section(arrays, "titles"))
            self.paths = Strings(**section(arrays, "paths"))
            self.path_numbers: Ints = arrays["path_numbers"]
            self.digests: Keys = arrays["digests"]
            self.forward = Forward(**section(arrays, "forward"))
            self.texts = Blocks(**section(arrays, "texts"))
            self._pages = Strings(**section(arrays, "pages"))
            self._entries = Blocks(**section(arrays, "entries"))
        except (KeyError, TypeError) as error:
            raise FileError(path, f"damaged: not a whole segment ({error})") from error

    def __len__(self) -> int:
        return len(self.ids)

    def document(self, number: int) -> Document:
        pages = tuple(map(int, self._pages[number].split()))
        path = self.paths[self.path_numbers[number]]
        return Document(self.ids[number], self.texts.string(number), self.titles[number], path, pages)

    def entry(self, word: int) -> tuple[str, str]:
        """A word's stem, and one way that the text spells it."""
        block, row = divmod(word, _ENTRIES_PER_BLOCK)
        stem, _, spelling = self._entries.string(block).split("\n")[row].partition("\t")
        return stem, spelling

    @cached_property
    def entries(self) -> list[str]:
        return [entry for block in self._entries.strings() for entry in block.split("\n")]

    def stream(self) -> Stream:
        return Stream(self.words.keys, self.entries, *self.forward.read(np.arange(len(self))))

    def contents(self) -> Contents:
        lengths: Array = lengths_of(self.forward.bounds.astype(np.intp))
        return Contents(
            Records.from_arrays(self._arrays), self.stream(), lengths, self.lengths[TITLE].astype(np.intp)
        )
