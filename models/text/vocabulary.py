"""Words as text: each one's stem, and a way that the text spells it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple


class Vocabulary(NamedTuple):
    stems: list[str]
    spellings: list[str]

    @classmethod
    def concatenate(cls, parts: Sequence[Vocabulary]) -> Vocabulary:
        stems = chain.from_iterable(part.stems for part in parts)
        return cls(list(stems), list(chain.from_iterable(part.spellings for part in parts)))

    def select(self, rows: Sequence[int]) -> Vocabulary:
        return Vocabulary([self.stems[row] for row in rows], [self.spellings[row] for row in rows])

    def lines(self) -> list[str]:
        """A line a word: the stem, a tab and the spelling. Neither holds white space."""
        return list(map("\t".join, zip(self.stems, self.spellings, strict=True)))

    def to_text(self) -> str:
        cells = ["", "\t", "", "\n"] * len(self.stems)
        cells[0::4], cells[2::4] = self
        return "".join(cells)[:-1]

    @classmethod
    def from_text(cls, text: str) -> Vocabulary:
        cells = text.replace("\n", "\t").split("\t") if text else []
        return cls(cells[0::2], cells[1::2])
