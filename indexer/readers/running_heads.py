"""Running heads, running feet and page numbers: lines at a page's edge that recur, or that count with the pages."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

# Word processors draw both the head and the foot before the page's text, so they take up several lines.
_EDGE_LINES = 3
_LONGEST = 160
_NUMBER = r"(\d{1,5}|[ivxlc]{1,7})"
_OF_ALL = r"(?: ?(?:/|of|von|de|sur|di|van|из) ?\d{1,5})?"
_ONLY_NUMBER = re.compile(
    rf"(?i)[-–—\[( |]*(?:page|p\.|seite|página|pagina|стр\.|第)? ?{_NUMBER}{_OF_ALL} ?页?[-–—\]) |]*"
)
_NUMBER_AT_AN_END = (re.compile(rf"{_NUMBER} .*"), re.compile(rf".*? {_NUMBER}{_OF_ALL}"))
# These count along with the pages where each takes a page.
_COUNTED_THING = re.compile(
    r"(?i)\b(?:chapter|section|part|appendix|question|exercise|problem|figure|table|step|lesson|week|day|item|invoice"
    r"|order|no\.?|number):? \w+$"
)
_ROMAN_DIGITS = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100}


def without_running_heads(pages: list[str]) -> list[str]:
    """No word is lost: a head stays on the first page, where it is a title, and where it first shows a word."""
    lines = [page.split("\n") for page in pages]
    edges = _Edges(lines)
    heads = [edges.furniture(page_lines, page) for page, page_lines in enumerate(lines)]
    if not any(heads):
        return pages
    content = (line for each, places in zip(lines, heads, strict=True) for line in _without(each, places))
    known_words = set(" ".join(content).lower().split())
    kept_pages = []
    for page, (page_lines, places) in enumerate(zip(lines, heads, strict=True)):
        is_all_heads = not any(_without(page_lines, places))
        for place in sorted(places):
            if not _ONLY_NUMBER.fullmatch(line := _spaced(page_lines[place])):
                words = set(re.findall(r"[^\W\d_]{2,}", _wording(line).lower()))
                if page == 0 or is_all_heads or not words <= known_words:
                    places.remove(place)
                    known_words |= words
        kept_pages.append("\n".join(_without(page_lines, places)).strip())
    return kept_pages


def _without(lines: list[str], places: set[int]) -> list[str]:
    return [line for place, line in enumerate(lines) if place not in places]


class _Edges:
    """What stands at the edges of a document's pages."""

    def __init__(self, pages: list[list[str]]) -> None:
        self._page_count = sum(map(any, pages))
        self._pages_with: dict[str, set[int]] = defaultdict(set)
        self._pages_opened_by: dict[str, set[int]] = defaultdict(set)
        # A line's lead is its number less its page's place in the file. A run of page numbers shares one lead.
        self._leads: Counter[int] = Counter()
        self._worded_leads: Counter[tuple[str, int]] = Counter()
        for page, lines in enumerate(pages):
            edge = {_spaced(lines[place]) for places in _edge_places(lines) for place in places}
            leads = {(_wording(line), number - page) for line in edge for number in _numbers(line)}
            self._worded_leads.update(leads)
            self._leads.update({lead for _, lead in leads})
            self._pages_opened_by[_spaced(lines[0])].add(page)
            for line in edge:
                self._pages_with[line].add(page)

    def furniture(self, lines: list[str], page: int) -> set[int]:
        """The places of the lines that can be peeled off a page's top and bottom."""
        found = set()
        for places in _edge_places(lines):
            for place in places:
                if not self._is_furniture(_spaced(lines[place]), page, is_outermost=place == places[0]):
                    break
                found.add(place)
        return found

    def _is_furniture(self, line: str, page: int, is_outermost: bool) -> bool:
        if not line or len(line) > _LONGEST:
            return False
        for lead in (number - page for number in _numbers(line)):
            if _ONLY_NUMBER.fullmatch(line):
                if self._leads[lead] >= 3 or (lead == 1 and self._leads[lead] >= min(2, self._page_count)):
                    return True
            elif self._worded_leads[_wording(line), lead] >= 3 or self._is_numbered_head(
                line, lead, is_outermost
            ):
                return True
        if sum(map(str.isalpha, line)) < 4:
            return False
        if len(self._pages_with[line]) >= max(3, 0.4 * self._page_count):
            return True
        # A chapter's name, on every page or every other one. Its first showing may be the heading itself.
        opened = self._pages_opened_by.get(line, set())
        return len(opened) >= 4 and page in opened and not opened.isdisjoint((page - 1, page - 2))

    def _is_numbered_head(self, line: str, lead: int, is_outermost: bool) -> bool:
        """A head with rare words, such as a short chapter's, is known by bearing the number that most pages bear."""
        is_common = self._leads[lead] > self._page_count / 2
        is_repeated = self._worded_leads[_wording(line), lead] >= 2
        return is_common and (is_repeated or (is_outermost and self._leads[lead] >= 10 and self._has_heads))

    @cached_property
    def _has_heads(self) -> bool:
        """As against pages that each open with a numbered heading of their own."""
        repeats = (count for (wording, _), count in self._worded_leads.items() if wording and count >= 3)
        return sum(repeats) > self._page_count / 4


def _edge_places(lines: list[str]) -> tuple[range, range]:
    """From the top inward, and from the bottom inward."""
    reach = min(_EDGE_LINES, len(lines))
    return range(reach), range(len(lines) - 1, len(lines) - 1 - reach, -1)


def _spaced(line: str) -> str:
    return " ".join(line.split())


def _wording(line: str) -> str:
    return re.sub(r"\d+|\b[ivxlc]+\b", "", line).strip()


def _numbers(line: str) -> Iterator[int]:
    """Those that could be its page's number."""
    if len(line) <= _LONGEST and not _COUNTED_THING.search(line):
        for pattern in (_ONLY_NUMBER, *_NUMBER_AT_AN_END):
            if found := pattern.fullmatch(line):
                yield int(found[1]) if found[1].isdecimal() else _roman(found[1].lower())


def _roman(numeral: str) -> int:
    values = [_ROMAN_DIGITS.get(digit, 0) for digit in numeral]
    return sum(-value if value < after else value for value, after in pairwise([*values, 0]))
