"""A PDF's outline to sections: each starts where its heading stands on its page."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from ..document import Section
from .pdf_library import Bookmark

# An outline often lacks the numbers that the page prints, or has some that the page lacks.
_NUMBERING = re.compile(r"\s*(?:(?:[^\W\d]+ )?(?:\d+|[A-Z]|[IVX]+)(?:\.\d+)*[.:)]?\s+)")
_LINES_OF_A_HEADING = 3


def outline_sections(outline: list[Bookmark], pages: list[str], starts: Sequence[int]) -> tuple[Section, ...]:
    by_page: dict[int, list[Bookmark]] = defaultdict(list)
    for bookmark in outline:
        by_page[bookmark.page].append(bookmark)
    sections = []
    for number, bookmarks in by_page.items():
        page, after = _Page(pages[number]), 0
        for bookmark in bookmarks:
            offset = page.find(bookmark.heading, after)
            sections.append(Section(starts[number] + (offset or 0), bookmark.level, bookmark.heading))
            after = after if offset is None else offset + 1
    return tuple(sorted(sections, key=lambda section: section.start))


def _letters(text: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def _unnumbered(text: str) -> str:
    numbering = _NUMBERING.match(text)
    return text[numbering.end() :] if numbering else text


class _Page:
    def __init__(self, text: str) -> None:
        self._text = text
        self._lines = list(re.finditer(r".+", text))
        self._letters = [_letters(line[0]) for line in self._lines]

    def _places(self, first_lines: list[str]) -> dict[str, list[int]]:
        """The offsets of each line, and of each run of a few lines, by its letters."""
        places = defaultdict(list)
        for row, letters in enumerate(first_lines):
            for last in range(row, min(row + _LINES_OF_A_HEADING, len(first_lines)) if letters else row):
                places[letters + "".join(self._letters[row + 1 : last + 1])].append(self._lines[row].start())
        return places

    @cached_property
    def _whole(self) -> dict[str, list[int]]:
        return self._places(self._letters)

    @cached_property
    def _numbered(self) -> dict[str, list[int]]:
        numberings = (_NUMBERING.match(line[0]) for line in self._lines)
        return self._places([_letters(found.string[found.end() :]) if found else "" for found in numberings])

    def find(self, heading: str, after: int) -> int | None:
        """The first likely place from `after` on, or failing that before it."""
        whole, bare = _letters(heading), _letters(_unnumbered(heading))
        choices = [
            self._numbered.get(whole),
            self._whole.get(whole),
            self._numbered.get(bare),
            self._whole.get(bare),
        ]
        for offsets in filter(None, choices):
            if offsets[-1] >= after:
                return offsets[bisect_left(offsets, after)]
        if earlier := next(filter(None, choices), None):
            return earlier[0]
        for opening in (f"\n{heading}", f" {heading}"):  # a heading that runs into its paragraph
            if (offset := self._text.find(opening, after)) >= 0:
                return offset + 1
        return None
