"""A passage's text with its words, and where in the text each of them stands."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints
from phrasedex.models.fields import TITLE, LinkedWords
from phrasedex.models.languages import Language
from phrasedex.models.text.offsets import Extent, word_extents
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import find_words

from .snapshot import Snapshot
from .stored_words import StoredWords, passage_words

_FIRST_RADIUS = 1000  # characters, which takes in the whole of an ordinary passage

Span = Sequence[int]  # a start and an end, as in an Extent


class Passage(NamedTuple):
    """A passage's text and its words, without those of a title."""

    start: int  # in its document's text
    text: str
    words: LinkedWords
    language: Language
    offsets: Ints | None = None  # (words, 2) each one's start and end; format 1 stored none

    @classmethod
    def read(cls, snapshot: Snapshot, passage: int) -> Passage:
        stored = passage_words(snapshot, np.array([passage]), with_offsets=True)
        return cls.among(snapshot, passage, stored, 0)

    @classmethod
    def among(cls, snapshot: Snapshot, passage: int, stored: StoredWords, nth: int) -> Passage:
        """From the words of several passages, of which it is the nth."""
        segment, number = snapshot.locate_passage(passage)
        document, words = snapshot.passage_documents.item(passage), text_words(snapshot, passage, stored, nth)
        offsets = None if stored.offsets is None else stored.offsets[words.start : words.stop]
        if offsets is not None and passage == snapshot.first_passages.item(document):
            offsets = offsets - len(segment.titles[snapshot.locate(document)[1]])
        start, text = segment.passages["starts"].item(number), segment.texts.string(number)
        return cls(
            start,
            text,
            stored.words.between(words.start, words.stop),
            snapshot.language_of(document),
            offsets,
        )

    @classmethod
    def of_title(cls, snapshot: Snapshot, document: int) -> Passage:
        (segment, number), length = snapshot.locate(document), _title_length(snapshot, document)
        words, _, offsets = passage_words(
            snapshot, snapshot.first_passages[document : document + 1], with_offsets=True
        )
        offsets = None if offsets is None else offsets[:length]
        return cls(
            0, segment.titles[number], words.between(0, length), snapshot.language_of(document), offsets
        )

    def locate(self, first: int, end: int) -> Sequence[Span]:
        """Where a run of its words stands in its text."""
        if self.offsets is None:
            return self._search_for(first, end)
        return list(self.offsets[first:end].tolist())

    def _search_for(self, first: int, end: int) -> list[Extent]:
        """By tokenizing the text again, ever more widely around where the words should be."""
        text, keys = self.text, self.words.keys[first:end]
        centre, radius = len(text) * first // max(len(self.words.keys), 1), _FIRST_RADIUS
        while len(keys):
            start = max(centre - radius, 0)
            piece = text[start : centre + radius]
            tokens = tokenize([piece], with_offsets=True, language=self.language)
            words = find_words(tokens)
            candidates = (words.keys[: max(len(words.keys) - len(keys) + 1, 0)] == keys[0]).nonzero()[0]
            candidates = candidates[
                (words.keys[candidates[:, None] + np.arange(len(keys))] == keys).all(axis=1)
            ]
            if len(candidates):
                expected = first if start == 0 else len(words.keys) * (centre - start) / len(piece)
                at = int(candidates[np.abs(candidates - expected).argmin()])
                run = words._replace(
                    parts=words.parts[at : at + len(keys)], tokens=words.tokens[at : at + len(keys)]
                )
                return [
                    Extent(each.start + start, each.end + start)
                    for each in word_extents(tokens, run, [piece])
                ]
            if len(piece) == len(text):
                break
            radius *= 4
        return []


def text_words(snapshot: Snapshot, passage: int, stored: StoredWords, nth: int) -> range:
    """Among the words of several passages, those of the nth one's text, without its document's title."""
    document = snapshot.passage_documents.item(passage)
    in_title = _title_length(snapshot, document) if passage == snapshot.first_passages.item(document) else 0
    return range(stored.bounds.item(nth) + in_title, stored.bounds.item(nth + 1))


def _title_length(snapshot: Snapshot, document: int) -> int:
    segment, number = snapshot.locate(document)
    return int(segment.lengths[TITLE.name][number])


def wording(snapshot: Snapshot, passage: int, first: int, last: int) -> str:
    """The text from one word of a passage to another. They are counted as the forward index has them."""
    document = int(snapshot.passage_documents[passage])
    in_title = _title_length(snapshot, document) if passage == snapshot.first_passages[document] else 0
    if first < in_title:
        found = Passage.of_title(snapshot, document)
    else:
        found, first, last = Passage.read(snapshot, passage), first - in_title, last - in_title
    before = min(first, 3)  # the words around the run tell it from other runs of the same stems
    extents = found.locate(first - before, last + 4)[before : before + last + 1 - first]
    return " ".join(found.text[extents[0][0] : extents[-1][1]].split()) if extents else ""
