"""Acronyms and their long forms, as the index's own documents define them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from phrasedex.indexer.store.locating import Passage
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import passage_words
from phrasedex.models.fields import DEFINITIONS, PAIRS, LinkedWords, Term
from phrasedex.models.fields.definitions import LONGEST, SHORTEST
from phrasedex.models.text.keys import joined_key

_MOST_READ, _MOST_CHECKED = 40, 3  # defining passages, as stored words and as text
_LEAST_SHARE = 0.5  # of the passages that define an acronym, those that must define it so


class Definition(NamedTuple):
    acronym: int
    long_form: tuple[int, ...]
    pairs: tuple[tuple[int, int], ...]  # those of the long form, each a modifier and its head


class Glossary:
    """It keeps what it has found in one snapshot, which holds only so many definitions."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._definitions_of = cache(self._read_definitions)

    def definitions(self, words: Sequence[int]) -> list[Definition]:
        """The usual ones of an acronym, or of the words of a long form."""
        if not self._snapshot.has_term(Term(DEFINITIONS.name, joined_key(words))):
            return []
        return self._definitions_of(tuple(words))

    def _passages(self, key: int) -> list[int]:
        return list(self._snapshot.passage_postings([Term(DEFINITIONS.name, key)]).numbers.tolist())

    def _read_definitions(self, words: tuple[int, ...]) -> list[Definition]:
        text = passage_words(self._snapshot, np.array(self._passages(joined_key(words))[:_MOST_READ])).words
        keys, found = text.keys.tolist(), {}
        for at, span in _neighbourhoods(
            keys, words, (text.keys == np.uint64(words[0])).nonzero()[0].tolist()
        ):
            acronym, long_form = keys[at], tuple(keys[span])
            if (acronym, long_form) not in found:
                found[acronym, long_form] = self._confirm(acronym, text.between(span.start, span.stop))
        return sorted(filter(None, found.values()))

    def _confirm(self, acronym: int, long_form: LinkedWords) -> Definition | None:
        keys = long_form.keys.tolist()
        both = Term(DEFINITIONS.name, joined_key([*keys, acronym]))
        if acronym in keys or not self._snapshot.has_term(both):
            return None
        passages = self._passages(both.key)
        share = len(passages) / max(len(self._passages(acronym)), 1)
        if share < _LEAST_SHARE or not any(
            self._is_bracketed(acronym, each) for each in passages[:_MOST_CHECKED]
        ):
            return None
        parsed = PAIRS.find(long_form)
        pairs = [(keys[first], keys[last]) for first, last in zip(parsed.first, parsed.last, strict=True)]
        return Definition(acronym, tuple(keys), tuple(pairs or [(keys[-2], keys[-1])]))

    def _is_bracketed(self, acronym: int, passage: int) -> bool:
        """In capitals, and in brackets or before them. An ordinary word may fit its neighbours' initials by chance."""
        letters = re.escape((self._snapshot.lexicon.spelling(acronym) or "").upper().removesuffix("S"))
        written = re.compile(rf"\(\s*{letters}[Ss]?\s*[),;]|\b{letters}[Ss]?\s*\(")
        document = int(self._snapshot.passage_documents[passage])
        texts = Passage.read(self._snapshot, passage), Passage.of_title(self._snapshot, document)
        return any(written.search(each.text) for each in texts)


def _neighbourhoods(
    keys: list[int], words: tuple[int, ...], starts: list[int]
) -> Iterator[tuple[int, slice]]:
    """Wherever the words stand, each way in which they may be half of a definition: an acronym's place, and a span."""
    for start in starts:
        end = start + len(words)
        if len(words) == 1:
            sizes = range(SHORTEST, LONGEST + 1)
            yield from ((start, slice(start - size, start)) for size in sizes if size <= start)
            yield from ((start, slice(end, end + size)) for size in sizes if end + size <= len(keys))
        elif tuple(keys[start:end]) == words:
            yield from ((at, slice(start, end)) for at in (end, start - 1) if 0 <= at < len(keys))
