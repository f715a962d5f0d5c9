"""A query's text to its terms, by the analysis that the documents had."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from phrasedex.indexer.store.snapshot import Term
from phrasedex.models.analyzer import Analyzer
from phrasedex.models.arrays import Ints
from phrasedex.models.errors import PhrasedexError
from phrasedex.models.terms import FIELDS, occurrences
from phrasedex.models.tokens import tokenize
from phrasedex.models.words import Words

MAX_QUERY_CHARACTERS = 100_000


class Query(NamedTuple):
    words: Words
    links: Ints

    @classmethod
    def of(cls, text: str, analyzer: Analyzer) -> Query:
        check_length(text)
        sketch = analyzer.sketch(tokenize([text]))
        return cls(sketch.words, analyzer.link(sketch.phrases, sketch.links))

    def counts(self, field: str) -> Counter[int]:
        """How often the query has each of a field's terms, in order of appearance."""
        return Counter(occurrences(field, self.words.keys, self.links).keys.tolist())

    def labels(self) -> dict[Term, str]:
        """Each term in the query's own wording."""
        spellings = [self.words.spellings[part] for part in self.words.parts.tolist()]
        labels: dict[Term, str] = {}
        for field in FIELDS:
            found = occurrences(field, self.words.keys, self.links)
            for nth, key in enumerate(found.keys.tolist()):
                labels.setdefault((field, key), " ".join(spellings[word] for word in found.words(field, nth)))
        return labels


def check_length(text: str) -> None:
    if not isinstance(text, str):
        raise PhrasedexError(f"a query must be text, not {type(text).__name__}")
    if len(text) > MAX_QUERY_CHARACTERS:
        raise PhrasedexError(f"the query has {len(text):,} characters; the limit is {MAX_QUERY_CHARACTERS:,}")
