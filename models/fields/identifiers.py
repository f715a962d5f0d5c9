"""The terms that an identifier such as `SecureCookieSession` would give if its words were written apart.

They have the keys of ordinary words, pairs and phrases. A query's terms are looked up here as well as in their own
fields, and the two lists are merged.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from phrasedex.base.arrays import Ints, bounds_of, ranges

from ..languages import ENGLISH, fold
from ..text.identifiers import identifiers_among, split_identifier
from ..text.keys import combined_key, key_of
from .field import Field, LinkedWords, Occurrences


def _terms_of(spelling: str) -> list[int]:
    parts = [fold(part) for part in split_identifier(spelling)]
    stems = [ENGLISH.stem(part) for part in parts if part not in ENGLISH.function_words]
    pairs = {*pairwise(stems), *((stem, stems[-1]) for stem in stems[:-1])}
    return [
        *map(key_of, stems),
        *map(combined_key, pairs),
        *([combined_key(stems)] if len(stems) > 2 else []),
    ]


def _spellings(words: LinkedWords, positions: Ints) -> tuple[list[str], Ints]:
    """Some spellings, and which of them each of the words has."""
    if words.as_written is None:
        vocabulary, rows = words.stems(positions)
        return vocabulary.spellings, rows
    numbers: dict[str, int] = {}
    own = [numbers.setdefault(each, len(numbers)) for each in words.as_written(positions)]
    return list(numbers), np.array(own, np.intp)


class IdentifierField(Field):
    name, label, is_ranked, is_in_whoosh = "ip", "part of an identifier", False, False

    def find(self, words: LinkedWords) -> Occurrences:
        positions = (
            np.arange(len(words.keys)) if words.is_identifier is None else words.is_identifier.nonzero()[0]
        )
        spellings, rows = _spellings(words, positions)
        by_row = {row: _terms_of(spellings[row]) for row in identifiers_among(spellings)}
        counts = np.zeros(len(spellings), np.intp)
        counts[list(by_row)] = list(map(len, by_row.values()))
        keys = np.array([key for terms in by_row.values() for key in terms], np.uint64)
        positions = positions.repeat(counts[rows])
        return Occurrences(keys[ranges(bounds_of(counts)[rows], counts[rows])], positions, positions)


IDENTIFIER_PARTS = IdentifierField()
