"""An exact phrase: these very words in this order, function words and endings included."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate

from phrasedex.indexer.store.locating import Passage
from phrasedex.models.languages import Language, fold_text
from phrasedex.models.text.offsets import Extent

from .text_phrase import TextPhrase

# A letter or vowel sign of a script that puts spaces between words.
_SPACED = r"(?:[^\W\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u2e80-\ud7af]|[\u0900-\u0963\u0970-\u0df3])"
_BETWEEN_WORDS = r"[\s\-‐‑–]+"
_OVERLAP = 200  # characters of the next passage that a phrase may run into, besides its own length


@lru_cache(256)
def _pattern_of(phrase: str, language: Language) -> re.Pattern[str]:
    folded = fold_text(phrase, language).strip()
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
    def _is_in_title(self, document: int) -> bool:
        segment, number = self._snapshot.locate(document)
        language = self._snapshot.language_of(document)
        title = fold_text(segment.titles[number], language)
        return _pattern_of(self.condition.value, language).search(title) is not None

    def _is_in_passage(self, passage: int) -> bool:
        segment, number = self._snapshot.locate_passage(passage)
        document = int(self._snapshot.passage_documents[passage])
        language = self._snapshot.language_of(document)
        is_last = passage + 1 == self._snapshot.first_passages[document + 1]
        text, *following = segment.texts.some(number, number + 2 - is_last)
        text = fold_text(text, language)
        match = _pattern_of(self.condition.value, language).search(
            text + fold_text("".join(following)[: _OVERLAP + len(self.condition.value)], language)
        )
        return match is not None and match.start() < len(text)

    def extents_in(self, passage: Passage) -> Iterator[Extent]:
        """Folding can change a text's length, so each character is folded alone and its place is kept."""
        text, language = passage.text, passage.language
        pieces = None if text.isascii() else [_fold_character(each, language) for each in text]
        starts = range(len(text) + 1) if pieces is None else list(accumulate(map(len, pieces), initial=0))
        folded = language.lower(text) if pieces is None else "".join(pieces)
        for match in _pattern_of(self.condition.value, language).finditer(folded):
            if match[0]:
                yield Extent(bisect_right(starts, match.start()) - 1, bisect_right(starts, match.end()) - 1)


_fold_character = lru_cache(1 << 14)(fold_text)
