"""A query's text to its terms, by the analysis that the documents had."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints
from phrasedex.base.errors import PhrasedexError
from phrasedex.models.analyzer import Analyzer
from phrasedex.models.fields import FIELDS, Field, LinkedWords, Term
from phrasedex.models.text.links import OPENS_SENTENCE
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import Words

MAX_QUERY_CHARACTERS = 100_000


class Query(NamedTuple):
    words: Words
    linked: LinkedWords
    omitted: frozenset[Term] = frozenset()  # left out, to see what they were worth
    alternatives: Mapping[int, Sequence[int]] = {}  # by a word's key, the other words that count as it

    @classmethod
    def of(cls, text: str, analyzer: Analyzer, as_phrase: bool = False) -> Query:
        check_length(text)
        sketch = analyzer.sketch(tokenize([text]), as_phrase)
        return cls(sketch.words, LinkedWords.of(sketch.words, analyzer.link(sketch.phrases, sketch.links)))

    @property
    def length(self) -> int:
        """In indexed words."""
        return len(self.words.keys)

    def term_counts(self, field: Field) -> dict[Term, int]:
        """In order of appearance."""
        counts: dict[Term, int] = {}
        for key in field.ask(self.linked).keys.tolist():
            if (term := Term(field.name, key)) not in self.omitted:
                counts[term] = counts.get(term, 0) + 1
        return counts

    def neighbours(self) -> Ints:
        """The first of each two words that follow each other in a sentence."""
        return np.flatnonzero(self.linked.links[1:] & OPENS_SENTENCE == 0)

    def labels(self) -> dict[Term, str]:
        """Each term in the query's own wording."""
        spellings = self.words.spellings()
        labels: dict[Term, str] = {}
        for field in FIELDS.values():
            found = field.ask(self.linked)
            for nth, key in enumerate(found.keys.tolist()):
                labels.setdefault(Term(field.name, key), field.spell(found, nth, spellings, " "))
        return labels


def check_length(text: str) -> None:
    if not isinstance(text, str):
        raise PhrasedexError(f"a query must be text, not {type(text).__name__}")
    if len(text) > MAX_QUERY_CHARACTERS:
        raise PhrasedexError(f"the query has {len(text):,} characters; the limit is {MAX_QUERY_CHARACTERS:,}")
