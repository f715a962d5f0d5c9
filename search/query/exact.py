"""An exact phrase: these very words in this order, function words and endings included."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import accumulate

from phrasedex.indexer.store.locating import Passage
from phrasedex.models.languages import fold_text
from phrasedex.models.text.offsets import Extent

from .text_phrase import TextPhrase

_SPACED = r"[^\W\u2e80-\ud7af]"  # a letter of a script that puts spaces between words
_BETWEEN_WORDS = r"[\s\-‐‑–]+"
_OVERLAP = 200  # characters of the next passage that a phrase may run into, besides its own length


def _pattern_of(phrase: str) -> re.Pattern[str]:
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


class ExactPhrase(TextPhrase):
    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return _pattern_of(self.condition.value)

    def _is_in_title(self, document: int) -> bool:
        segment, number = self._snapshot.locate(document)
        return self._pattern.search(fold_text(segment.titles[number])) is not None

    def _is_in_passage(self, passage: int) -> bool:
        segment, number = self._snapshot.locate_passage(passage)
        is_last = passage + 1 == self._snapshot.first_passages[self._snapshot.passage_documents[passage] + 1]
        text, *following = segment.texts.some(number, number + 2 - is_last)
        text = fold_text(text)
        match = self._pattern.search(
            text + fold_text("".join(following)[: _OVERLAP + len(self.condition.value)])
        )
        return match is not None and match.start() < len(text)

    def extents_in(self, passage: Passage) -> Iterator[Extent]:
        """Folding can change a text's length, so each character is folded alone and its place is kept."""
        text = passage.text
        pieces = None if text.isascii() else list(map(_fold_character, text))
        starts = range(len(text) + 1) if pieces is None else list(accumulate(map(len, pieces), initial=0))
        for match in self._pattern.finditer(text.lower() if pieces is None else "".join(pieces)):
            if match[0]:
                yield Extent(bisect_right(starts, match.start()) - 1, bisect_right(starts, match.end()) - 1)


_fold_character = lru_cache(1 << 14)(fold_text)
