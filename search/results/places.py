"""A place in a document: a passage's offsets, its section, page and line, and a URL that opens there."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np

from phrasedex.indexer.document import LineMark
from phrasedex.indexer.passages import LONGEST, cut_near, open_sections, section_name
from phrasedex.indexer.store.locating import Passage, text_words
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import passage_words
from phrasedex.models.fields import Term
from phrasedex.models.text.offsets import Extent

from ..query.text_phrase import TextPhrase
from .matches import find_matches, matches_in_parts
from .snippets import Mark, Snippet, make_snippet

_LEAD = 300  # characters before a match, where only a part of a long passage is given


@dataclass(frozen=True)
class Place:
    """`start` and `end` are offsets into the document's text. What a document does not have is None."""

    start: int
    end: int
    section: str | None
    page: int | None
    line: int | None
    url: str | None
    snippet: str
    marks: tuple[Mark, ...]

    def as_dict(self) -> dict[str, Any]:
        return {
            **vars(self),
            "marks": [{"start": start, "end": end, "field": field} for start, end, field in self.marks],
        }


def _window(text: str, around: Extent) -> Extent:
    """All of a passage, or of a longer one such as a whole abstract, as much as fits around a snippet."""
    end = len(text.rstrip())
    if end <= LONGEST:
        return Extent(0, end)
    earliest = max(min(around.end, around.start + LONGEST // 2) - LONGEST, 0)
    ideal = max(min(around.start - _LEAD, end - LONGEST), earliest)
    start = ideal and (cut_near(text, ideal, ideal, min(ideal + _LEAD, around.start)) or ideal)
    if end - start > LONGEST:
        latest = start + LONGEST
        end = cut_near(text, latest, max(min(around.end, latest), latest - _LEAD), latest) or latest
    return Extent(start, start + len(text[start:end].rstrip()))


@lru_cache(1024)
def file_url(path: str, page: int | None, anchor: str) -> str | None:
    if not Path(path).is_absolute():
        return None
    is_pdf = ".pdf" in (suffix.lower() for suffix in Path(path).suffixes[-2:])
    fragment = f"page={page}" if page and is_pdf else quote(anchor, "!$&'()*+,;=:@/?%", errors="replace")
    return Path(path).as_uri() + (f"#{fragment}" if fragment else "")


def make_places(
    snapshot: Snapshot,
    numbers: Sequence[int],
    terms: Sequence[Mapping[Term, float]],
    phrases: Sequence[TextPhrase] = (),
) -> list[Place]:
    """Of some passages, each with its marked terms. A snippet shows those, or one of the exact phrases."""
    stored = passage_words(snapshot, np.array(numbers, np.intp), with_offsets=True)
    parts = [text_words(snapshot, number, stored, nth) for nth, number in enumerate(numbers)]
    places = []
    for nth, (number, matches) in enumerate(
        zip(numbers, matches_in_parts(stored.words, parts, terms), strict=True)
    ):
        passage = shown = Passage.among(snapshot, number, stored, nth)
        phrase = next((extent for each in phrases for extent in each.extents_in(passage)), None)
        document = snapshot.passage_documents.item(number)
        if not passage.text.strip() and number == snapshot.first_passages.item(document):
            shown = Passage.of_title(snapshot, document)
            matches = find_matches(shown.words, terms[nth])
        snippet = make_snippet(shown, matches, phrase)
        places.append(
            _place(snapshot, number, passage, snippet, snippet.extent if shown is passage else Extent(0, 0))
        )
    return places


def _place(snapshot: Snapshot, number: int, passage: Passage, snippet: Snippet, extent: Extent) -> Place:
    document = snapshot.passage_documents.item(number)
    window = _window(passage.text, extent)
    start, end = passage.start + window.start, passage.start + window.end

    segment, local = snapshot.locate(document)
    outline = segment.outline(local)
    (sections,) = open_sections(outline.sections, [max(end, 1)])
    page = bisect_right(outline.pages, passage.start + extent.start) or None
    line = int(segment.passages["lines"][snapshot.locate_passage(number)[1]]) or None
    if line and window.start:
        marks = [
            LineMark(passage.start, line),
            *(mark for mark in outline.lines if passage.start < mark.start <= start),
        ]
        line = marks[-1].line + passage.text.count("\n", marks[-1].start - passage.start, window.start)
    anchor = next((section.anchor for section in reversed(sections) if section.anchor), "")
    path = segment.coded["path"].string(local)
    url = file_url(path, None, "") if outline.member else file_url(path, page, anchor)
    return Place(start, end, section_name(sections) or None, page, line, url, snippet.text, snippet.marks)
