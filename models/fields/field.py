"""What a field is: a way to read terms off a run of words, and to store them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from phrasedex.base.arrays import NO_INTS, Flags, Ints, Keys

from ..text.keys import combined_key
from ..text.vocabulary import Vocabulary
from ..text.words import Words

# The words that a field reads: those of titles and texts, or one kind of label (see labels.py).
Source = Literal["text", "names", "headings", "context", "wholes"]


Positions: TypeAlias = "Ints | slice"
ALL = slice(None)


class Term(NamedTuple):
    field: str
    key: int


class Stems(NamedTuple):
    vocabulary: Vocabulary
    rows: Ints  # (words,) each word's row of the vocabulary


class LinkedWords(NamedTuple):
    """Analysed words in text order: a query's, a few documents', or a whole segment's."""

    keys: Keys  # (words,)
    links: Ints  # (words,) see text/links.py
    # Of some of the words: few fields need them, and fetching them may be slow.
    stems: Callable[[Positions], Stems]
    in_titles: Ints = NO_INTS  # the positions of the words of titles
    # (words,) which were spelled as identifiers. With None, `stems` has each word's own spelling, which shows it.
    is_identifier: Flags | None = None
    # Some of the words just as they are written, where their text is at hand. `stems` may have another's spelling.
    as_written: Callable[[Ints], list[str]] | None = None

    @classmethod
    def of(cls, words: Words, links: Ints, start: int = 0, end: int | None = None) -> LinkedWords:
        return cls(
            words.keys[start:end],
            links[start:end],
            lambda chosen: Stems(words.vocabulary, words.parts[start:end][chosen]),
        )

    def between(self, start: int, end: int) -> LinkedWords:
        def stems(chosen: Positions) -> Stems:
            return self.stems(np.arange(*slice(start, end).indices(len(self.keys)))[chosen])

        is_identifier = None if self.is_identifier is None else self.is_identifier[start:end]
        return LinkedWords(self.keys[start:end], self.links[start:end], stems, NO_INTS, is_identifier)


class Occurrences(NamedTuple):
    """Where one field's terms stand."""

    keys: Keys  # (occurrences,)
    first: Ints  # (occurrences,) the position of the term's first word; of a pair, its modifier
    last: Ints  # (occurrences,) of its last; of a pair, its head

    def select(self, chosen: Flags | Ints) -> Occurrences:
        return Occurrences(self.keys[chosen], self.first[chosen], self.last[chosen])


class Field:
    name: str  # in the index, and to Whoosh
    label: str  # for people
    # `listed` postings hang off the segment's vocabulary and know which words are prominent. `hashed` ones
    # need no dictionary, which suits terms that mostly occur once.
    storage: Literal["listed", "hashed"] = "hashed"
    host = ""  # a hashed field whose table it shares, since most of its terms are that field's too
    source: Source = "text"
    is_ranked = True  # whether a query's terms in this field add to the first pass
    is_in_whoosh = True  # whether Whoosh's searcher sees it; `spell` must then be able to give its terms
    weight_setting = ""  # the setting of a Ranking that weighs it, if any
    joiner = ""  # between the stems of a term

    def find(self, words: LinkedWords) -> Occurrences:
        raise NotImplementedError

    def ask(self, query: LinkedWords) -> Occurrences:
        """The terms that a query looks for."""
        return self.find(query)

    def positions(self, found: Occurrences, nth: int) -> Sequence[int]:
        """Of the words of one occurrence."""
        return range(int(found.first[nth]), int(found.last[nth]) + 1)

    def spell(self, found: Occurrences, nth: int, words: Sequence[str], joiner: str | None = None) -> str:
        """One occurrence as text, from the stem or the spelling of each word."""
        return (self.joiner if joiner is None else joiner).join(
            words[each] for each in self.positions(found, nth)
        )

    def key(self, term: str) -> int:
        """Of a term as `spell` gives it from stems."""
        return combined_key(term.split(self.joiner) if self.joiner else [term])

    def weight(self, key: int) -> float:
        """Of one term in a query, beside the field's other terms."""
        return 1.0
