"""An exact phrase: these very words in this order, function words and endings included.

The index says which passages could hold it, and only their text is read.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise

import numpy as np

from phrasedex.base.arrays import Flags, bounds_of
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import Term
from phrasedex.models.languages import fold_text
from phrasedex.models.text.offsets import Extent

from .syntax import Condition

_SPACED = r"[^\W\u2e80-\ud7af]"  # a letter of a script that puts spaces between words
_BETWEEN_WORDS = r"[\s\-‐‑–]+"
_OVERLAP = 200  # characters of the next passage that a phrase may run into, besides its own length


def _pattern(phrase: str) -> re.Pattern[str]:
    folded = fold_text(phrase).strip()
    is_negative = re.match(r"[-−]\d", folded) is not None
    pieces = re.split(_BETWEEN_WORDS, folded[is_negative:])
    first, *rest = map(re.escape, pieces)
    if is_negative:  # the sign of -40, but not the dash of 30-40
        first += rf"(?<=[-−–]{first})(?<!\w[-−–]{first})"
    elif re.match(_SPACED, pieces[0]):
        first += rf"(?<!{_SPACED}{first})"  # a pattern that opens with plain text is found much faster
    closing = rf"(?!{_SPACED}|\+\+|#)" if re.match(_SPACED, pieces[-1][-1:]) else ""
    return re.compile(_BETWEEN_WORDS.join([first, *rest]) + closing)


class ExactPhrase:
    def __init__(self, snapshot: Snapshot, condition: Condition, terms: set[Term]) -> None:
        """A document that has the phrase has all the `terms`."""
        self._snapshot, self.condition, self._pattern = snapshot, condition, _pattern(condition.value)
        self.has_words = snapshot.holding_all(terms)  # (documents,)
        self._terms = [] if condition.field == "title" else list(terms)

    @cached_property
    def _may_start(self) -> Flags:
        """(passages,) those that have every term, or leave the rest to the next passage."""
        found = self._snapshot.passage_postings(self._terms)
        may_start = np.ones(self._snapshot.passage_bases[-1], bool)
        for start, end in pairwise(bounds_of(found.frequencies).tolist()):
            has_term = np.zeros(len(may_start) + 1, bool)
            has_term[found.numbers[start:end]] = True
            may_start &= has_term[:-1] | has_term[1:]
        return may_start

    def starts_in(self, passage: int) -> bool:
        if self.condition.field == "title" or not self._may_start[passage]:
            return False
        segment, number = self._snapshot.locate_passage(passage)
        is_last = passage + 1 == self._snapshot.first_passages[self._snapshot.passage_documents[passage] + 1]
        text, *following = segment.texts.some(number, number + 2 - is_last)
        text = fold_text(text)
        match = self._pattern.search(
            text + fold_text("".join(following)[: _OVERLAP + len(self.condition.value)])
        )
        return match is not None and match.start() < len(text)

    def is_in(self, document: int) -> bool:
        if not self.has_words[document]:
            return False
        segment, number = self._snapshot.locate(document)
        if self._pattern.search(fold_text(segment.titles[number])):
            return True
        first, end = self._snapshot.first_passages[document : document + 2].tolist()
        return any(map(self.starts_in, (first + self._may_start[first:end].nonzero()[0]).tolist()))

    def extents_in(self, text: str) -> Iterator[Extent]:
        """Folding can change a text's length, so each character is folded alone and its place is kept."""
        pieces = None if text.isascii() else list(map(_fold_character, text))
        starts = range(len(text) + 1) if pieces is None else list(accumulate(map(len, pieces), initial=0))
        for match in self._pattern.finditer(text.lower() if pieces is None else "".join(pieces)):
            if match[0]:
                yield Extent(bisect_right(starts, match.start()) - 1, bisect_right(starts, match.end()) - 1)

    def extent_in(self, text: str) -> Extent | None:
        return None if self.condition.field == "title" else next(self.extents_in(text), None)


_fold_character = lru_cache(1 << 14)(fold_text)
