"""An exact phrase: these very words in this order, function words and endings included.

The index settles it for all documents at once. The pattern here marks it in a passage that is shown, and finds it in an
index of format 1, which has no atoms.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, partial
from itertools import accumulate

import numpy as np

from phrasedex.base.arrays import NO_INTS, Flags, Ints, find
from phrasedex.indexer.store.atom_runs import Sightings, find_run
from phrasedex.indexer.store.locating import Passage
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import WORDS, Term
from phrasedex.models.languages import Language, fold, fold_text, has_grams, is_function_word
from phrasedex.models.text.atoms import atom_keys
from phrasedex.models.text.offsets import Extent
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import find_words

from .holders import TermsByLanguage
from .syntax import Condition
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


class IndexedPhrase(ExactPhrase):
    def __init__(self, snapshot: Snapshot, condition: Condition, terms: TermsByLanguage) -> None:
        super().__init__(snapshot, condition, terms)
        self.is_settled = True

    @cached_property
    def _sightings(self) -> Sightings:
        """Languages fold some letters differently, so each reading is sought among the documents that are read so."""
        snapshot, value = self._snapshot, self.condition.value
        readings: dict[tuple[tuple[int, ...], tuple[Term, ...]], list[int]] = {}
        for nth, language in enumerate(snapshot.languages):
            readings.setdefault((tuple(atom_keys(value, language)), _sure_words(value, language)), []).append(
                nth
            )
        texts, titles = [NO_INTS], [NO_INTS]
        for reading, languages in readings.items():
            is_own = np.isin(np.arange(len(snapshot.languages)), languages)
            for span, sighted in zip(snapshot.spans, _sought_in(snapshot, *reading, languages), strict=True):
                for found, passages in zip((texts, titles), sighted, strict=True):
                    passages = passages + span.passages.start
                    found.append(
                        passages if is_own.all() else passages[is_own[snapshot.passage_languages[passages]]]
                    )
        return Sightings(np.sort(np.concatenate(texts), kind="stable"), np.concatenate(titles))

    @cached_property
    def candidates(self) -> Flags:
        holding = np.zeros(self._snapshot.size, bool)
        for passages in [self._sightings.titles] if self.condition.field == "title" else self._sightings:
            holding[self._snapshot.passage_documents.take(passages)] = True
        return holding

    def starting_in(self, passages: Ints) -> Flags:
        return find(self._sightings.texts, passages)[1] & (self.condition.field != "title")

    def starts_in(self, passage: int) -> bool:
        return bool(self.starting_in(np.array([passage]))[0])


def _sought_in(
    snapshot: Snapshot, atoms: Sequence[int], terms: Sequence[Term], languages: list[int]
) -> list[Sightings]:
    codes = {snapshot.languages[nth].stored_code for nth in languages}
    return snapshot.spread(lambda _: partial(find_run, atoms, terms, codes))


def _sure_words(phrase: str, language: Language) -> tuple[Term, ...]:
    """Those that are indexed wherever the phrase stands. "WHO" is not, and characters may be cut into other words."""
    words = find_words(tokenize([phrase], language=language))
    return tuple(
        Term(WORDS.name, key)
        for key, spelling in zip(words.keys.tolist(), words.spellings(), strict=True)
        if not (has_grams(spelling, language) or is_function_word(fold(spelling, language), language))
    )
