"""LinkIT's links between neighbouring phrases.

The paper takes any two phrases that are each followed by a comma to be in apposition, and most of those are
parts of a list. Here one must also name what the other describes, and no list may run on at either side.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..languages.wordlists import wordlist
from .number import singular

_DETERMINERS = ("DT", "PRP$")
_OPENS_ASIDE = ("IN", "TO", "VBG", "VBN", "WRB")  # "In Paris, the mayor ..."


class Link(NamedTuple):
    """Between two phrases: an owner and what it owns, two in apposition, or an empty head and its content."""

    kind: str  # possessive, apposition or of
    first: int
    second: int


class Placed(NamedTuple):
    """A phrase, by the tokens of its sentence."""

    number: int
    start: int
    end: int
    head: str
    is_name: bool


class Sentence(NamedTuple):
    words: Sequence[str]
    tags: Sequence[str]
    phrases: Sequence[Placed]

    def word(self, token: int) -> str:
        return self.words[token].lower() if 0 <= token < len(self.words) else ""

    def tag(self, token: int) -> str:
        return self.tags[token] if 0 <= token < len(self.tags) else ""

    def links(self) -> Iterator[Link]:
        """Each needs exactly one token between the two phrases."""
        for first, second in pairwise(self.phrases):
            if second.start != first.end + 1:
                continue
            if self.tag(first.end) == "POS":
                yield Link("possessive", first.number, second.number)
            elif self.word(first.end) == "of" and singular[first.head] in wordlist("empty_heads"):
                yield Link("of", first.number, second.number)
            elif self.word(first.end) == "," and self._in_apposition(first, second):
                yield Link("apposition", first.number, second.number)

    def _in_apposition(self, first: Placed, second: Placed) -> bool:
        if self._is_in_list(first, second) or self._ends_opening_aside(first):
            return False
        if second.is_name:  # the winner, Kim Smith,
            return (
                not first.is_name
                and first.head not in ("e.g", "i.e")
                and self.word(second.end) in (",", ".", ";")
            )
        if self.tag(second.start) not in _DETERMINERS:  # Kim Smith, head of sales,
            return first.is_name and self.word(second.end) == "of"
        if first.is_name:  # Kim Smith, the winner of the prize,
            return self.word(second.end) == "," or self.tag(second.end) in ("IN", "WDT", "WP", "VBN")
        # asbestos, a mineral,
        is_defined = self.word(second.start) in ("a", "an") and self.word(first.start) not in ("a", "an")
        return is_defined and self.word(second.end) == ","

    def _is_in_list(self, first: Placed, second: Placed) -> bool:
        if self.word(first.start - 1) == "," and any(each.end == first.start - 1 for each in self.phrases):
            return True
        if self.word(second.end) != ",":
            return False
        if self.word(second.end + 1) in ("and", "or", "etc"):
            return self.tag(second.end + 2)[:2] not in ("VB", "MD") and self.tag(second.end + 2) != "PRP"
        return any(each.start == second.end + 1 for each in self.phrases)

    def _ends_opening_aside(self, phrase: Placed) -> bool:
        return self.tag(0) in _OPENS_ASIDE and "," not in self.words[: phrase.end]
