"""`phrase:`, which asks for some words as a noun phrase in any wording.

The query's own phrase is parsed into head-modifier pairs. A sentence has the phrase if it has every pair, either as the
index parsed it or in one of the wordings below, which take in what the parser leaves unlinked.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints
from phrasedex.indexer.store.locating import Passage
from phrasedex.models.fields import PAIRS
from phrasedex.models.languages import Language
from phrasedex.models.text.forms import ARTICLE, COORDINATOR, OF, POSSESSIVE
from phrasedex.models.text.links import AFTER_GAP, IN_PHRASE, OPENS_SENTENCE, REACH
from phrasedex.models.text.offsets import Extent
from phrasedex.models.text.tokens import Tokens, tokenize
from phrasedex.models.text.words import Words, find_words

from .terms import Query
from .text_phrase import TextPhrase

_NEAR = 10  # words between a pair's two, at most

# A sentence is written a letter a word: M the modifier, H the head, q another word of the query, w any other word of a
# noun phrase, o "of", p a possessive, c a coordinator, d an article, a comma itself, and x all else.
_AND = r"(?:,[wq]{1,2})*,?c"
_WORDINGS = re.compile(
    rf"""
      M p? [wq]{{0,2}} H                            # information retrieval; the library's digital catalogue
    | M [wq]{{1,2}} {_AND} H                        # information storage and retrieval
    | M {_AND} [wq]{{1,2}} H                        # information and image retrieval
    | H (?:{_AND} [wq]{{1,2}})? o d?                # retrieval and storage of
        (?:[wq]{{1,2}} {_AND} d?)? [wq]{{0,3}} M (?!q*w)  # images and legal information
    """,
    re.VERBOSE,
)
_JOINTS = ((OF, "o"), (POSSESSIVE, "p"), (COORDINATOR, "c"), (ARTICLE, "d"))


class _Spelled(NamedTuple):
    """A passage as those letters, with M, H and q still to be filled in."""

    letters: list[str]
    places: list[int]  # (words,) each word's place among the letters


def _spell_out(tokens: Tokens, words: Words, links: Ints) -> _Spelled:
    spelled = _Spelled([], [])
    owned = np.bincount(words.tokens, minlength=len(tokens.ids)).tolist()
    in_phrase, opens = iter((links & IN_PHRASE).tolist()), tokens.opens_sentence().tolist()
    for token, (form, traits) in enumerate(
        zip(tokens.spellings(0, len(owned)), tokens.traits().tolist(), strict=True)
    ):
        spelled.letters.extend("x" * opens[token])
        for _ in range(owned[token]):
            spelled.places.append(len(spelled.letters))
            spelled.letters.append("w" if next(in_phrase) else "x")
        if not owned[token]:
            spelled.letters.append(
                "," if form == "," else next((letter for trait, letter in _JOINTS if traits & trait), "x")
            )
    return spelled


class WordedPhrase(TextPhrase):
    @cached_property
    def _pairs(self) -> dict[Language, list[tuple[int, int]]]:
        return {language: self._pairs_in(language) for language in self._terms}

    def _pairs_in(self, language: Language) -> list[tuple[int, int]]:
        """The keys of each modifier and its head. Words that the analysis leaves apart must follow each other."""
        query = Query.of(self.condition.value, self._snapshot.analyzer, as_phrase=True, language=language)
        keys, found = query.words.keys.tolist(), PAIRS.find(query.linked)
        pairs = dict(zip(found.first.tolist(), found.last.tolist(), strict=True))
        pairs |= dict(pairwise(word for word in range(len(keys)) if word not in pairs))
        return [(keys[modifier], keys[head]) for modifier, head in pairs.items()] or [(keys[0], keys[0])]

    def _is_in_passage(self, passage: int) -> bool:
        return any(self._sightings(Passage.read(self._snapshot, passage)))

    def _is_in_title(self, document: int) -> bool:
        return any(self._sightings(Passage.of_title(self._snapshot, document)))

    def extents_in(self, passage: Passage) -> Iterator[Extent]:
        for words in self._sightings(passage):
            if extents := passage.locate(words.start, words.stop):
                yield Extent(extents[0][0], extents[-1][1])

    def _sightings(self, passage: Passage) -> Iterator[range]:
        """The words of each occurrence."""
        keys, links = passage.words.keys.tolist(), passage.words.links
        if not (pairs := self._pairs.get(passage.language)):
            return
        wanted = {key for pair in pairs for key in pair}
        spelled = cache(lambda: self._spelled(passage))
        for start, end in pairwise([0, *(links[1:] & OPENS_SENTENCE).nonzero()[0] + 1, len(keys)]):
            if wanted.issubset(keys[start:end]):
                places = {key: [at for at in range(start, end) if keys[at] == key] for key in wanted}
                found = [self._find_pair(pair, places, links, spelled) for pair in pairs]
                if all(found):
                    yield range(min(min(each) for each in found), max(max(each) for each in found) + 1)

    def _spelled(self, passage: Passage) -> _Spelled | None:
        tokens = tokenize([passage.text], language=passage.language)
        words = find_words(tokens)
        # A passage alone can be read a little differently.
        is_aligned = len(words.keys) == len(passage.words.keys)
        return _spell_out(tokens, words, passage.words.links) if is_aligned else None

    def _find_pair(
        self,
        pair: tuple[int, int],
        places: dict[int, list[int]],
        links: Ints,
        spelled: Callable[[], _Spelled | None],
    ) -> tuple[int, ...]:
        """The places of a modifier and its head in one sentence, or nothing."""
        if len(places) == 1:
            return (places[pair[0]][0],)
        near = [(m, h) for m in places[pair[0]] for h in places[pair[1]] if 0 < abs(m - h) <= _NEAR]
        for modifier, head in near:
            if modifier + REACH[links[modifier]] == head or (
                head == modifier + 1 and not links[head] & AFTER_GAP
            ):
                return modifier, head
        if near and (text := spelled()):
            letters = text.letters.copy()
            for at in chain.from_iterable(places.values()):
                letters[text.places[at]] = "q"
            for modifier, head in near:
                own = text.places[modifier], text.places[head]
                marked = "".join(
                    "M" if at == own[0] else "H" if at == own[1] else letters[at]
                    for at in range(min(own), min(max(own) + _NEAR, len(letters)))
                )
                if _WORDINGS.match(marked):
                    return modifier, head
        return ()
