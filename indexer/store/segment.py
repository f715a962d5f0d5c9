"""A segment: one immutable file with the postings, forward index and stored text of some documents."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path

import numpy as np

from phrasedex.base.arrayfile import read_arrays
from phrasedex.base.arrays import Array, Floats, Ints, Keys, lengths_of
from phrasedex.base.errors import FileError
from phrasedex.models.fields import FIELDS, TITLE, WORDS
from phrasedex.models.text.vocabulary import Vocabulary

from ..document import Document
from .columns import Blocks, Strings, section
from .contents import Contents, Records, Stream
from .forward import Forward
from .postings import HashedLists, Lists, WordLists

WORDS_PER_BLOCK = 1024  # of the vocabulary


class Segment:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._arrays = arrays = read_arrays(path).arrays
        try:
            self.words = WordLists(**section(arrays, WORDS.name))
            self.postings: dict[str, Lists] = {
                name: self.words if FIELDS[name].storage == "listed" else HashedLists(**section(arrays, name))
                for name in section(arrays, "lengths")
            }
            self.lengths: dict[str, Ints] = section(arrays, "lengths")  # by field: (documents,) terms
            self.squares: dict[str, Floats] = section(arrays, "squares")  # by field: Σ (1 + ln tf)²
            self.ids, self.titles = Strings(**section(arrays, "ids")), Strings(**section(arrays, "titles"))
            self.paths = Strings(**section(arrays, "paths"))
            self.path_numbers: Ints = arrays["path_numbers"]
            self.digests: Keys = arrays["digests"]
            self.forward = Forward(**section(arrays, "forward"))
            self.texts = Blocks(**section(arrays, "texts"))
            self._pages = Strings(**section(arrays, "pages"))
            self._vocabulary = Blocks(**section(arrays, "entries"))
        except (KeyError, TypeError) as error:
            raise FileError(path, f"damaged: not a whole segment ({error})") from error

    def __len__(self) -> int:
        return len(self.ids)

    def document(self, number: int) -> Document:
        pages = tuple(map(int, self._pages[number].split()))
        path = self.paths[self.path_numbers[number]]
        return Document(self.ids[number], self.texts.string(number), self.titles[number], path, pages)

    def spelling(self, word: int) -> str:
        block, row = divmod(word, WORDS_PER_BLOCK)
        return Vocabulary.from_text(self._vocabulary.string(block)).spellings[row]

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.from_text("\n".join(self._vocabulary.strings()))

    def stream(self) -> Stream:
        return Stream(self.words.keys, self.vocabulary, *self.forward.read(np.arange(len(self))))

    def contents(self) -> Contents:
        lengths: Array = lengths_of(self.forward.bounds.astype(np.intp))
        return Contents(
            Records.from_arrays(self._arrays),
            self.stream(),
            lengths,
            self.lengths[TITLE.name].astype(np.intp),
        )
