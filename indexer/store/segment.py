"""A segment: one immutable file with the postings, forward index and stored text of some documents."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import Any, cast

import numpy as np

from phrasedex.base.arrayfile import open_arrays
from phrasedex.base.arrays import Ints, bounds_of, lengths_of
from phrasedex.base.checksums import CheckedArray, CheckedArrays
from phrasedex.base.memo import Memo
from phrasedex.models.fields import FIELDS, TITLE, WORDS

from ..document import Document
from . import format1
from .blocks import Blocks
from .columns import Coded, StoredStrings, Strings
from .contents import Contents, Stream
from .damage import DamageError
from .dictionary import Dictionary, count_words
from .fingerprints import BUCKET_BITS
from .forward import Forward, Reading, Run
from .hashed_lists import HashedLists
from .ids import id_arrays
from .libraries import changed_libraries
from .postings import Lists
from .records import CODED_COLUMNS, NUMBER_COLUMNS, Outline, Records, day_text
from .word_lists import WordLists

_OUTLINES_KEPT = 64


def _lists(arrays: CheckedArrays, name: str) -> Lists:
    field, is_plain = FIELDS[name], "wd.documents" in arrays
    if field.storage == "listed":
        return (format1.PlainWordLists if is_plain else WordLists)(arrays.section(name))
    if is_plain:
        return format1.PlainLists(arrays.section(name))
    return HashedLists(arrays.section(field.host or name), is_guest=bool(field.host))


def _count_plain_words(words: format1.PlainWordLists, documents: Ints, languages: Coded) -> Ints:
    postings = words.all()
    return count_words(
        postings, postings.summed(documents), languages.codes[documents], len(languages.distinct)
    )


class Segment:
    """Its arrays are verified as they are first read. One of format 1 has a single checksum, so it is read whole."""

    def __init__(self, path: Path, opened: tuple[dict[str, Any], CheckedArrays] | None = None) -> None:
        self.path = path
        self.settings, arrays = opened or open_arrays(path, DamageError)
        if self.settings.get("kind") != "segment":
            raise DamageError(path, "not a segment")
        self.is_format_1 = "format" not in self.settings
        if self.is_format_1:
            arrays = CheckedArrays.trusting(format1.with_current_columns(arrays))
        self._arrays = arrays
        # Without atoms, its postings and words are laid out as in format 1.
        self.has_atoms = "forward.atoms" in arrays
        self.lengths = arrays.section("lengths")  # by field of the text: (documents,) terms
        self.squares = arrays.section("squares")  # likewise: Σ (1 + ln tf)²
        self.label_sizes = arrays.section("sizes")  # by field of labels: (passages,) words
        self.passages = arrays.section("passages")
        self.numbers = CheckedArrays({name: arrays.parts[name] for name in NUMBER_COLUMNS})
        self.coded = Memo(partial(Coded.unpack, arrays=arrays))  # by each of CODED_COLUMNS
        self.postings = Memo(partial(_lists, arrays))  # by field

    def __len__(self) -> int:
        return len(self._arrays.parts["digests"].unchecked)

    @cached_property
    def words(self) -> WordLists:
        return cast("WordLists", self.postings[WORDS.name])

    @cached_property
    def ids(self) -> Strings:
        return StoredStrings(self._arrays.section("ids"))

    @cached_property
    def titles(self) -> Strings:
        return StoredStrings(self._arrays.section("titles"))

    @cached_property
    def language_codes(self) -> list[str]:
        return list(self.coded["language"].distinct)

    def fingerprint(self, number: int) -> Ints:
        width = 1 << BUCKET_BITS
        row: Ints = self._arrays.parts["fingerprints"].verified_at([number * width], width)[number]
        return row

    @cached_property
    def _id_arrays(self) -> CheckedArrays:
        return self._arrays if self.has_atoms else CheckedArrays.trusting(id_arrays(list(self.ids)))

    @property
    def id_entries(self) -> CheckedArray:
        return self._id_arrays.parts["id_entries"]

    @property
    def id_ranks(self) -> Ints:
        return self._id_arrays["id_ranks"]

    @cached_property
    def forward(self) -> Forward | format1.BlockedForward:
        arrays = self._arrays.section("forward")
        return Forward(arrays, self.words) if self.has_atoms else format1.BlockedForward(arrays)

    @cached_property
    def dictionary(self) -> Dictionary:
        if isinstance(self.words, format1.PlainWordLists):
            count = partial(_count_plain_words, self.words, self.passage_documents, self.coded["language"])
            return format1.PlainDictionary(self._arrays, count)
        return Dictionary(self._arrays.section("dictionary"))

    @cached_property
    def texts(self) -> Blocks:
        return Blocks(self._arrays.section("texts"))

    @cached_property
    def outline(self) -> Callable[[int], Outline]:
        if self.is_format_1:
            return format1.outline_reader(self._arrays)
        outlines = Blocks(self._arrays.section("outlines"))
        if len(outlines.arrays["frames"]) == 2 and not outlines.arrays["sizes"].any():
            return lambda number: Outline()
        return lru_cache(_OUTLINES_KEPT)(lambda number: Outline.from_json(outlines.string(number)))

    @property
    def passage_count(self) -> int:
        return len(self.passages.parts["starts"].unchecked)

    @cached_property
    def first_passages(self) -> Ints:
        """(documents + 1,) bounds, in passages."""
        return bounds_of(self.numbers["passage_counts"])

    @cached_property
    def passage_documents(self) -> Ints:
        """(passages,) each one's document."""
        return np.arange(len(self)).repeat(self.numbers["passage_counts"])

    def document(self, number: int) -> Document:
        return self._document(
            number, "".join(self.texts.some(*self.first_passages[number : number + 2].tolist()))
        )

    def documents(self) -> Iterator[Document]:
        """All of them, deleted ones too, with each block of text inflated once."""
        texts = self.texts.strings()
        for number, count in enumerate(self.numbers["passage_counts"].tolist()):
            yield self._document(number, "".join(islice(texts, count)))

    def _document(self, number: int, text: str) -> Document:
        details: dict[str, Any] = {name: self.coded[name].string(number) for name in CODED_COLUMNS}
        details |= {
            "date": day_text(int(self.numbers["dates"][number])),
            "row": int(self.numbers["rows"][number]),
        }
        return Document(
            self.ids[number], text, self.titles[number], **details, **self.outline(number)._asdict()
        )

    def changed_libraries(self) -> list[str]:
        return changed_libraries(self.settings, self._arrays)

    def words_of(self, passages: Ints) -> tuple[Ints, Ints]:
        """Their words, as numbers in the vocabulary, and their links, end to end."""
        if not isinstance(self.forward, Forward):
            return self.forward.read(passages)
        reading = Reading([Run(self.forward, passages.tolist())])
        return reading.words()[0], reading.links

    def stream(self) -> Stream:
        return Stream(
            self.words.keys, self.dictionary.vocabulary(), *self.words_of(np.arange(self.passage_count))
        )

    def contents(self) -> Contents:
        """An outdated segment has none, and is analysed again instead."""
        assert isinstance(self.forward, Forward)
        reading = self.forward.read_all()
        return Contents(
            Records.from_arrays(self._arrays),
            Stream(self.words.keys, self.dictionary.vocabulary(), reading.words()[0], reading.links),
            self.forward.transcript(reading, self.first_passages),
            lengths_of(reading.bounds),
            self.lengths[TITLE.name].astype(np.intp),
        )
