"""Cutting a document into passages, and telling where in the document a passage stands.

Passages lie end to end and cover the whole text. A cut never falls inside a token.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from phrasedex.models.languages import has_grams

from .document import Document, LineMark, Section

TARGET, LONGEST = 700, 1000  # characters; about 120 words
_ABSTRACT = 2500  # a text up to this long stays whole, unless it has sections or pages
_WITHOUT_SPACES = 0.45  # the factor on all three where a word is a character or two
_SHORTEST_SECTION = 3  # words after a heading; with fewer it leads into the next section
_MOST_PASSAGES = 100_000  # by length, and as many again by sections; a segment holds about a million

# Where to cut, best first. Each match ends where the next passage would start.
_BREAKS = [
    re.compile(pattern)
    for pattern in (
        r"\n[ \t]*\n\s*",
        # A pattern that opens with one set of characters is found several times faster.
        r"[.!?。！？](?:(?<=[.!?])[\"'”’)\]]?(?:[ \t]*\n\s*|\s+(?![a-z\s]))|(?<![.!?])[。！？]*[」』”）]?\s*)",
        r"\n\s*",
        r"[.,;:]\s+|[，；、]",
        r"\s+",
        r"[/<>\"{}|=;()]",
    )
]
_ANY_SPACE = re.compile(r"\s+")


def cut_near(text: str, ideal: int, earliest: int, latest: int) -> int | None:
    """The place nearest to `ideal` among the best kind of break between the two limits."""
    for pattern in _BREAKS:
        ends = [
            match.end() for match in pattern.finditer(text, earliest, latest + 1) if match.end() <= latest
        ]
        if ends:
            return min(ends, key=lambda end: abs(end - ideal))
    return None


def _by_length(text: str, start: int, end: int, target: int, longest: int) -> Iterator[int]:
    """The starts of passages of about equal length."""
    while start < end:
        yield start
        if end - start <= longest:
            return
        size = (end - start) // max(round((end - start) / target), 2)
        latest = min(start + longest, start + size * 4 // 3, end - size // 3)
        cut = cut_near(text, start + size, start + size * 2 // 3, latest)
        if cut is None:  # a run with no break in it, such as base64
            space = _ANY_SPACE.search(text, latest, end)
            cut = space.end() if space else end
        start = cut


def _landmarks(document: Document) -> list[int]:
    """Where a page or a section starts. A heading with nothing under it stays with the next section."""
    text, marks, sections = document.text, {0, *document.pages}, document.sections
    for before, section in pairwise(sections):
        under = text[before.start : min(section.start, before.start + len(before.heading) + 100)]
        is_bare = len(under.split()) < len(before.heading.split()) + _SHORTEST_SECTION
        if not (is_bare and section.level > before.level):
            marks.add(section.start)
    marks.update(section.start for section in sections[:1])
    starts = sorted(mark for mark in marks if 0 < mark < len(text) and not text[mark - 1].isalnum())
    return [0, *starts[:: len(starts) // _MOST_PASSAGES + 1]]


def passage_starts(document: Document) -> list[int]:
    text = document.text
    sample = text[len(text) // 2 : len(text) // 2 + (200 if len(text) < _ABSTRACT else _ABSTRACT)]
    scale = _WITHOUT_SPACES if has_grams(sample) and sample.count(" ") < len(sample) / 12 else 1
    landmarks = _landmarks(document) if document.sections or document.pages else [0]
    if len(landmarks) == 1 and len(text) <= _ABSTRACT * scale:
        return landmarks
    scale = max(scale, len(text) / (_MOST_PASSAGES * TARGET))
    limits = int(TARGET * scale), int(LONGEST * scale)
    return [
        cut
        for start, end in pairwise([*landmarks, len(text)])
        for cut in _by_length(text, start, end, *limits)
    ]


def passage_lines(document: Document, starts: Sequence[int]) -> list[int]:
    """The line of the file on which each passage starts, or 0."""
    if not document.lines:
        return [0] * len(starts)
    lines, marks, counted = [], deque(document.lines), document.lines[0]
    for start in starts:
        while marks and marks[0].start <= start:
            counted = marks.popleft()
        if start > counted.start:
            counted = LineMark(start, counted.line + document.text.count("\n", counted.start, start))
        lines.append(counted.line)
    return lines


def open_sections(sections: Sequence[Section], ends: Iterable[int]) -> Iterator[tuple[Section, ...]]:
    """For each of some rising offsets, the sections that the text just before it is in, outermost first."""
    stack: tuple[Section, ...] = ()
    waiting = deque(sections)
    for end in ends:
        while waiting and waiting[0].start < end:
            section = waiting.popleft()
            stack = (*(each for each in stack if each.level < section.level), section)
        yield stack


def section_name(sections: Iterable[Section]) -> str:
    return " > ".join(section.heading for section in sections if section.heading)
