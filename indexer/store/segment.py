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
from phrasedex.base.checksums import CheckedArrays
from phrasedex.base.memo import Memo
from phrasedex.models.fields import FIELDS, TITLE, WORDS
from phrasedex.models.text.vocabulary import Vocabulary

from ..document import Document
from . import format1
from .columns import Blocks, Coded, StoredBlocks, StoredStrings, Strings
from .contents import Contents, Stream
from .damage import DamageError
from .forward import Forward
from .libraries import changed_libraries
from .postings import HashedLists, Lists, WordLists
from .records import CODED_COLUMNS, NUMBER_COLUMNS, Outline, Records, day_text

WORDS_PER_BLOCK = 1024  # of the vocabulary
_OUTLINES_KEPT = 64


def _lists(arrays: CheckedArrays, field: str) -> Lists:
    return (WordLists if FIELDS[field].storage == "listed" else HashedLists)(arrays.section(field))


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
        self._entry_blocks: dict[int, list[str]] = {}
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
    def fingerprints(self) -> Ints:
        return self._arrays["fingerprints"]

    @cached_property
    def forward(self) -> Forward:
        return Forward(self._arrays.section("forward"))

    @cached_property
    def texts(self) -> Blocks:
        return StoredBlocks.open(self._arrays.section("texts"))

    @cached_property
    def _vocabulary(self) -> Blocks:
        return StoredBlocks.open(self._arrays.section("entries"))

    @cached_property
    def outline(self) -> Callable[[int], Outline]:
        if self.is_format_1:
            return format1.outline_reader(self._arrays)
        outlines = StoredBlocks.open(self._arrays.section("outlines"))
        return lru_cache(_OUTLINES_KEPT)(lambda number: Outline.from_json(outlines.string(number)))

    @property
    def passage_bounds(self) -> Ints:
        """(passages + 1,) in words."""
        return self._arrays["forward.bounds"]

    @property
    def passage_count(self) -> int:
        return len(self._arrays.parts["forward.bounds"].unchecked) - 1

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

    def entry(self, word: int) -> Vocabulary:
        """Of one word. Only its own block of the vocabulary is read."""
        block, row = divmod(word, WORDS_PER_BLOCK)
        if block not in self._entry_blocks:
            self._entry_blocks[block] = self._vocabulary.string(block).split("\n")
        return Vocabulary.from_text(self._entry_blocks[block][row])

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.from_text("\n".join(self._vocabulary.strings()))

    @cached_property
    def vocabulary_lines(self) -> str:
        """As `Vocabulary.to_text`, with a line end before every word, and with the words of its files' names."""
        name_words = StoredBlocks.open(self._arrays.section("name_words"))
        return "\n".join(["", *name_words.strings(), *self._vocabulary.strings()])

    def stream(self) -> Stream:
        return Stream(self.words.keys, self.vocabulary, *self.forward.read(np.arange(self.passage_count)))

    def contents(self) -> Contents:
        lengths = lengths_of(self.passage_bounds.astype(np.intp))
        return Contents(
            Records.from_arrays(self._arrays),
            self.stream(),
            lengths,
            self.lengths[TITLE.name].astype(np.intp),
        )
