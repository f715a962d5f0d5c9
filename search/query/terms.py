"""A query's text to its terms, by the analysis that the documents had."""

from __future__ import annotations

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.snapshot import Term
from phrasedex.models.analyzer import Analyzer
from phrasedex.models.languages.scripts import has_cjk
from phrasedex.models.text.grams import GRAMS, character_grams, gram_text
from phrasedex.models.text.terms import FIELDS, OPENS_SENTENCE, count_terms, occurrences, pair_keys
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import Words

from ..ranking.settings import Ranking, field_weights

MAX_QUERY_CHARACTERS = 100_000
_GRAM_WEIGHTS = {1: 0.3, 2: 0.7}  # by length


class Query(NamedTuple):
    words: Words
    links: Ints
    omitted: frozenset[Term] = frozenset()  # left out, to see what they were worth

    @classmethod
    def of(cls, text: str, analyzer: Analyzer) -> Query:
        check_length(text)
        sketch = analyzer.sketch(tokenize([text]))
        return cls(sketch.words, analyzer.link(sketch.phrases, sketch.links))

    def weights(self, ranking: Ranking) -> dict[Term, float]:
        """Each term's weight before idf, in order of appearance."""
        counts = count_terms(self.words.keys.tolist(), self.links.tolist())
        weights = {
            (field, key): weight * repeat_weight(count, ranking)
            for field, weight in field_weights(ranking).items()
            for key, count in counts[field].items()
            if (field, key) not in self.omitted
        }
        grams = self.grams()
        for key, count in Counter(grams).items() if grams else ():
            weights[GRAMS, key] = _GRAM_WEIGHTS[len(gram_text(key))] * repeat_weight(count, ranking)
        return weights

    def grams(self) -> list[int]:
        if not has_cjk("".join(self.words.entries)):
            return []
        return list(character_grams(self.words.stems(), np.arange(len(self.links)), self.links).keys.tolist())

    def neighbours(self) -> Ints:
        """The first of each two words that follow each other in a sentence."""
        return np.flatnonzero(self.links[1:] & OPENS_SENTENCE == 0)

    def labels(self) -> dict[Term, str]:
        """Each term in the query's own wording."""
        spellings = self.words.spellings()
        labels: dict[Term, str] = {}
        for field in FIELDS:
            found = occurrences(field, self.words.keys, self.links)
            for nth, key in enumerate(found.keys.tolist()):
                labels.setdefault((field, key), " ".join(spellings[word] for word in found.words(field, nth)))
        firsts = self.neighbours()
        keys = pair_keys(self.words.keys[firsts], self.words.keys[firsts + 1])
        for first, key in zip(firsts.tolist(), keys.tolist(), strict=True):
            labels["adjacent", key] = labels["window", key] = " ".join(spellings[first : first + 2])
        return labels | {(GRAMS, key): gram_text(key) for key in self.grams()}


def repeat_weight(count: int, ranking: Ranking) -> float:
    """What a term that the query has `count` times weighs."""
    return (
        1 + math.log(count) if ranking.model == "cosine" else count * (ranking.k3 + 1) / (count + ranking.k3)
    )


def check_length(text: str) -> None:
    if not isinstance(text, str):
        raise PhrasedexError(f"a query must be text, not {type(text).__name__}")
    if len(text) > MAX_QUERY_CHARACTERS:
        raise PhrasedexError(f"the query has {len(text):,} characters; the limit is {MAX_QUERY_CHARACTERS:,}")
