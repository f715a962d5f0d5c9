"""From words of the forward index back to their places in the text. Only the text around them is tokenized again."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phrasedex.models.fields import TITLE, LinkedWords
from phrasedex.models.languages import Language
from phrasedex.models.text.offsets import Extent, word_extents
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import find_words

from .snapshot import Snapshot
from .stored_words import passage_words

_FIRST_RADIUS = 1000  # characters, which takes in the whole of an ordinary passage


class Passage(NamedTuple):
    """A passage's text and its words, without those of a title."""

    start: int  # in its document's text
    text: str
    words: LinkedWords
    language: Language

    @classmethod
    def read(cls, snapshot: Snapshot, passage: int) -> Passage:
        segment, number = snapshot.locate_passage(passage)
        document = int(snapshot.passage_documents[passage])
        words = passage_words(snapshot, np.array([passage])).words
        if passage == snapshot.first_passages[document]:
            words = words.between(_title_length(snapshot, document), len(words.keys))
        start = int(segment.passages["starts"][number])
        return cls(start, segment.texts.string(number), words, snapshot.language_of(document))

    @classmethod
    def of_title(cls, snapshot: Snapshot, document: int) -> Passage:
        segment, number = snapshot.locate(document)
        words = passage_words(snapshot, snapshot.first_passages[document : document + 1]).words
        words = words.between(0, _title_length(snapshot, document))
        return cls(0, segment.titles[number], words, snapshot.language_of(document))

    def locate(self, first: int, end: int) -> list[Extent]:
        """Where a run of its words stands in its text, looking ever more widely around where it should be."""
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
    return " ".join(found.text[extents[0].start : extents[-1].end].split()) if extents else ""
