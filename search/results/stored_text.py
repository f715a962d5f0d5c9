"""A document's text a part at a time, so that a long one is never inflated whole."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from phrasedex.base.arrays import Ints
from phrasedex.indexer.document import Document
from phrasedex.indexer.passages import cut_near
from phrasedex.indexer.store.locating import Passage
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import LinkedWords
from phrasedex.models.text.offsets import Extent
from phrasedex.models.text.tokens import tokenize

PART = 12_000  # characters, give or take the leeway
_LEEWAY = 3000


class StoredText:
    def __init__(self, snapshot: Snapshot, document: int) -> None:
        self.snapshot, self.document = snapshot, document
        self._segment, number = snapshot.locate(document)
        self.id, self.title = snapshot.id_of(document), self._segment.titles[number]
        self.path, self.kind = (self._segment.coded[name].string(number) for name in ("path", "kind"))
        self.outline = self._segment.outline(number)
        self._first, end = self._segment.first_passages[number : number + 2].tolist()
        self._starts = self._segment.passages["starts"][self._first : end].astype(np.intp)

    @cached_property
    def bounds(self) -> Ints:
        """(passages + 1,) in characters."""
        last = self._segment.texts.string(self._first + len(self._starts) - 1)
        return np.append(self._starts, self._starts[-1] + len(last))

    @property
    def length(self) -> int:
        return int(self.bounds[-1])

    def _overlapping(self, start: int, end: int) -> range:
        """Passages, counted from the document's first."""
        return range(int(self._starts.searchsorted(start, "right")) - 1, int(self._starts.searchsorted(end)))

    def between(self, start: int, end: int) -> str:
        passages = self._overlapping(start, end)
        text = "".join(self._segment.texts.some(self._first + passages.start, self._first + passages.stop))
        offset = int(self._starts[passages.start])
        return text[start - offset : end - offset]

    def opening(self, length: int) -> Document:
        """The document, cut off if it is longer."""
        if self.length <= length:
            return self.snapshot.document(self.document)
        return Document(
            self.id,
            self.between(0, length),
            self.title,
            sections=tuple(each for each in self.outline.sections if each.start < length),
            language=self.snapshot.language_of(self.document).code,
            kind=self.kind,
        )

    def _part_start(self, nth: int) -> int:
        """Where a passage starts, unless it is as long as format 1 has them."""
        ideal = min(nth * PART, self.length)
        following = int(self.bounds[self.bounds.searchsorted(ideal)])
        if following <= ideal + _LEEWAY:
            return following
        return ideal + (cut_near(self.between(ideal, ideal + _LEEWAY), 0, 0, _LEEWAY) or 0)

    def part_at(self, offset: int) -> Extent:
        """Parts lie end to end, and are the same wherever the reading began."""
        offset = max(min(offset, self.length - 1), 0)
        nth = offset // PART
        nth -= self._part_start(nth) > offset
        return Extent(self._part_start(nth), self._part_start(nth + 1))

    def passages_in(self, part: Extent) -> Iterator[Passage]:
        """Of a passage that runs beyond the part, only what lies inside."""
        first = int(self.snapshot.first_passages[self.document])
        for nth in self._overlapping(*part):
            start, end = self.bounds[nth : nth + 2].tolist()
            if part.start <= start and end <= part.end:
                yield Passage.read(self.snapshot, first + nth)
            else:
                start = max(start, part.start)
                yield self.analysed(self.between(start, min(end, part.end)), start)

    def analysed(self, text: str, start: int = 0) -> Passage:
        """Some text, read afresh in this document's language."""
        analyzer, language = self.snapshot.analyzer, self.snapshot.language_of(self.document)
        sketch = analyzer.sketch(tokenize([text], language=language))
        words = LinkedWords.of(sketch.words, analyzer.link(sketch.phrases, sketch.links))
        return Passage(start, text, words, language)
