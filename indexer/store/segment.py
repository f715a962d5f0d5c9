"""A segment: one immutable file with the postings, forward index and stored text of some documents."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from phrasedex.base.arrayfile import read_arrays
from phrasedex.base.arrays import Array, Floats, Ints, bounds_of, lengths_of
from phrasedex.base.errors import FileError
from phrasedex.models.fields import FIELDS, TITLE, WORDS
from phrasedex.models.text.vocabulary import Vocabulary

from ..document import Document
from . import format1
from .columns import Blocks, Coded, Strings, section
from .contents import Contents, Stream
from .forward import Forward
from .postings import HashedLists, Lists, WordLists
from .records import CODED_COLUMNS, NUMBER_COLUMNS, Outline, Records, day_text

WORDS_PER_BLOCK = 1024  # of the vocabulary
_OUTLINES_KEPT = 64


def _outline_reader(arrays: Mapping[str, Array]) -> Callable[[int], Outline]:
    outlines = Blocks(**section(arrays, "outlines"))
    return lru_cache(_OUTLINES_KEPT)(lambda number: Outline.from_json(outlines.string(number)))


class Segment:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._entry_blocks: dict[int, list[str]] = {}
        settings, arrays = read_arrays(path)
        try:
            is_format_1 = "format" not in settings
            self.outline = format1.outline_reader(arrays) if is_format_1 else _outline_reader(arrays)
            self._arrays = arrays = format1.with_current_columns(arrays) if is_format_1 else arrays
            self.lengths: dict[str, Ints] = section(
                arrays, "lengths"
            )  # by field of the text: (documents,) terms
            self.squares: dict[str, Floats] = section(arrays, "squares")  # likewise: Σ (1 + ln tf)²
            self.label_sizes: dict[str, Ints] = section(
                arrays, "sizes"
            )  # by field of labels: (passages,) words
            self.words = WordLists(**section(arrays, WORDS.name))
            self.postings: dict[str, Lists] = {
                name: self.words if FIELDS[name].storage == "listed" else HashedLists(**section(arrays, name))
                for name in [*self.lengths, *self.label_sizes]
            }
            self.ids, self.titles = Strings(**section(arrays, "ids")), Strings(**section(arrays, "titles"))
            self.coded = {name: Coded.unpack(name, arrays) for name in CODED_COLUMNS}
            self.numbers = {name: arrays[name] for name in NUMBER_COLUMNS}
            self.passages: dict[str, Ints] = section(arrays, "passages")
            self.fingerprints: Ints = arrays["fingerprints"]
            self.forward = Forward(**section(arrays, "forward"))
            self.texts = Blocks(**section(arrays, "texts"))
            self._vocabulary = Blocks(**section(arrays, "entries"))
            self._name_words = Blocks(**section(arrays, "name_words"))
        except (KeyError, TypeError) as error:
            raise FileError(path, f"damaged: not a whole segment ({error})") from error

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def passage_count(self) -> int:
        return len(self.forward.bounds) - 1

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
        details: dict[str, Any] = {name: column.string(number) for name, column in self.coded.items()}
        details |= {
            "date": day_text(int(self.numbers["dates"][number])),
            "row": int(self.numbers["rows"][number]),
        }
        return Document(
            self.ids[number], text, self.titles[number], **details, **self.outline(number)._asdict()
        )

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
        return "\n".join(["", *self._name_words.strings(), *self._vocabulary.strings()])

    def stream(self) -> Stream:
        return Stream(self.words.keys, self.vocabulary, *self.forward.read(np.arange(self.passage_count)))

    def contents(self) -> Contents:
        lengths = lengths_of(self.forward.bounds.astype(np.intp))
        return Contents(
            Records.from_arrays(self._arrays),
            self.stream(),
            lengths,
            self.lengths[TITLE.name].astype(np.intp),
        )
