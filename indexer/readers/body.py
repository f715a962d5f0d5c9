"""A document's text, put together paragraph by paragraph along with its structure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..document import LineMark, Section

_BETWEEN_PARAGRAPHS = "\n\n"


class Block(NamedTuple):
    """A paragraph or, with a level, a heading."""

    text: str
    line: int | None = None
    level: int = 0
    anchor: str = ""
    later_lines: tuple[LineMark, ...] = ()  # in `text`, wherever lines of the file were left out


def paragraph_of(lines: Iterable[tuple[int, str]]) -> Block:
    """Numbered lines, which need not follow each other in their file. Blank ones are dropped."""
    texts: list[str] = []
    marks, start, expected = [], 0, None
    for number, text in lines:
        if text.strip():
            if number != expected:
                marks.append(LineMark(start, number))
            texts.append(text)
            start, expected = start + len(text) + 1, number + 1
    return Block("\n".join(texts), marks[0].line if marks else None, later_lines=tuple(marks[1:]))


class Body:
    def __init__(self) -> None:
        self._paragraphs: list[str] = []
        self._next_start = 0  # of the next paragraph
        self._sections: list[Section] = []
        self._lines: list[LineMark] = []
        self._pages: list[int] = []

    def add(self, paragraph: str, line: int | None = None) -> None:
        """`line` is where the paragraph starts in a plain-text file. A blank paragraph is dropped."""
        if paragraph and not paragraph.isspace():
            if line is not None:
                self._lines.append(LineMark(self._next_start, line))
            self._paragraphs.append(paragraph)
            self._next_start += len(paragraph) + len(_BETWEEN_PARAGRAPHS)

    def open_section(self, heading: str, level: int = 1, anchor: str = "") -> None:
        """A section whose heading is not part of the text, such as a sheet or an entry of a PDF's outline."""
        self._sections.append(Section(self._next_start, level, " ".join(heading.split()), anchor))

    def add_heading(self, heading: str, level: int = 1, anchor: str = "", line: int | None = None) -> None:
        if heading.strip():
            self.open_section(heading, level, anchor)
            self.add(heading, line)

    def extend(self, blocks: Iterable[Block]) -> None:
        for block in blocks:
            if block.level:
                self.add_heading(block.text, block.level, block.anchor, block.line)
            else:
                start = self._next_start
                self.add(block.text, block.line)
                if block.later_lines:
                    self._lines += (LineMark(start + mark.start, mark.line) for mark in block.later_lines)

    def open_page(self) -> None:
        self._pages.append(self._next_start)

    @property
    def _length(self) -> int:
        return max(self._next_start - len(_BETWEEN_PARAGRAPHS), 0)

    @property
    def text(self) -> str:
        return _BETWEEN_PARAGRAPHS.join(self._paragraphs)

    @property
    def sections(self) -> tuple[Section, ...]:
        return tuple(section for section in self._sections if section.start < self._length)

    @property
    def lines(self) -> tuple[LineMark, ...]:
        return tuple(self._lines)

    @property
    def pages(self) -> tuple[int, ...]:
        return tuple(min(start, self._length) for start in self._pages)

    def __bool__(self) -> bool:
        return bool(self._paragraphs)


def titled_body(blocks: Iterable[Block], title: str = "") -> tuple[str, Body]:
    """For want of a `title`, a heading that opens the text leaves it and becomes one. A later top heading stays."""
    body, blocks = Body(), [block for block in blocks if block.text.strip()]
    if not title and blocks and blocks[0].level:
        first, *blocks = blocks
        title = first.text
        if any(0 < block.level <= first.level for block in blocks):
            body.open_section(first.text, first.level, first.anchor)
    body.extend(blocks)
    return title or next((block.text for block in blocks if block.level == 1), ""), body
