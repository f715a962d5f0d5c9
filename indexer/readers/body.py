"""A document's text, put together paragraph by paragraph along with its structure."""

from __future__ import annotations

from ..document import LineMark, Section

_BETWEEN_PARAGRAPHS = "\n\n"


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
