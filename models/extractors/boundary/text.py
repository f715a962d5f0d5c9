"""Tagged sentences as arrays, and the phrases marked in them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from phrasedex.base.arrays import Ints, bounds_of, lengths_of, ranges
from phrasedex.models.text.tokens import Spans

if TYPE_CHECKING:  # a search should not pay for importing the treebank readers
    from phrasedex.models.treebanks import Sentence

EDGE = "$"  # the tag and the word beyond a sentence's ends
_PADDING = 3


class TaggedText:
    """Positions count the padding between sentences, so a window never reaches into the next one."""

    def __init__(self, words: Sequence[str], tags: Sequence[str], sentences: Ints) -> None:
        lengths = lengths_of(sentences)
        self.starts: Ints = sentences[:-1] + _PADDING * np.arange(1, len(sentences))
        self.ends: Ints = self.starts + lengths
        self.positions = ranges(self.starts, lengths)  # of each token
        self.size = len(words) + _PADDING * len(sentences)
        self.numbers = {EDGE: 0}  # of words and tags alike
        self.columns = {kind: np.zeros(self.size, np.int32) for kind in "TW"}
        for kind, values in (("T", tags), ("W", words)):
            self.columns[kind][self.positions] = [
                self.numbers.setdefault(each, len(self.numbers)) for each in values
            ]

    @classmethod
    def of(cls, sentences: Sequence[Sentence]) -> TaggedText:
        words, tags = (
            [w for each in sentences for w in each.words],
            [t for each in sentences for t in each.tags],
        )
        return cls(words, tags, bounds_of([len(each.words) for each in sentences]))

    @cached_property
    def names(self) -> list[str]:
        return list(self.numbers)

    @cached_property
    def gaps(self) -> Ints:
        """The places where a bracket can stand: before each token, and after a sentence's last."""
        return ranges(self.starts, self.ends - self.starts + 1)

    @cached_property
    def tag_pairs(self) -> tuple[list[tuple[str, str]], Ints]:
        """The distinct pairs of tags around gaps, and each gap's."""
        tags, count = self.columns["T"].astype(np.int64), len(self.numbers)
        codes, rows = np.unique(tags[self.gaps - 1] * count + tags[self.gaps], return_inverse=True)
        return [(self.names[code // count], self.names[code % count]) for code in codes.tolist()], rows

    def gold(self, sentences: Sequence[Sentence]) -> Spans:
        return Spans.placed((each.chunks for each in sentences), self.starts)

    def in_tokens(self, spans: Spans) -> Spans:
        return Spans(self.positions.searchsorted(spans.starts), self.positions.searchsorted(spans.ends))


def count_shared(first: Spans, second: Spans) -> int:
    return len(
        np.intersect1d(first.starts << 32 | first.ends, second.starts << 32 | second.ends, assume_unique=True)
    )
