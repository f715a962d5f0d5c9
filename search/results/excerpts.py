"""Parts of a document that a person can ask for: by offsets, by page or by heading."""

from __future__ import annotations

from bisect import bisect_right
from itertools import chain
from typing import NamedTuple

from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.document import Document
from phrasedex.indexer.passages import section_name
from phrasedex.models.languages import fold_text
from phrasedex.models.text.offsets import Extent


class SectionPart(NamedTuple):
    section: str  # its headings, joined as a hit's are
    start: int
    end: int
    page: int | None


def section_parts(document: Document) -> list[SectionPart]:
    """Each section with its subsections, in the order of the text."""
    parts: list[SectionPart] = []
    unfinished: list[int] = []  # the sections that the text is in, outermost first
    for number, section in enumerate(document.sections):
        while unfinished and document.sections[unfinished[-1]].level >= section.level:
            closed = unfinished.pop()
            parts[closed] = parts[closed]._replace(end=section.start)
        unfinished.append(number)
        name = section_name(document.sections[each] for each in unfinished)
        parts.append(
            SectionPart(
                name, section.start, len(document.text), bisect_right(document.pages, section.start) or None
            )
        )
    return parts


def _section(document: Document, heading: str) -> Extent:
    wanted = fold_text(" ".join(heading.split()))
    parts = [(fold_text(part.section), part) for part in section_parts(document)]
    exact = (part for name, part in parts if name == wanted or name.endswith(f" > {wanted}"))
    found = next(chain(exact, (part for name, part in parts if wanted in name)), None)
    if found is None:
        raise PhrasedexError(
            f"{document.id} has no section {heading!r}" if parts else f"{document.id} has no sections"
        )
    return Extent(found.start, found.end)


def find_part(
    document: Document,
    start: int | None = None,
    end: int | None = None,
    page: int | None = None,
    section: str | None = None,
) -> Extent:
    """The whole text, if nothing narrows it."""
    length = len(document.text)
    if (start is not None or end is not None) + (page is not None) + (section is not None) > 1:
        raise PhrasedexError(
            "ask for a part by its offsets, its page or its section, but only by one of them"
        )
    if section is not None:
        return _section(document, section)
    if page is not None:
        if not 1 <= page <= len(document.pages):
            raise PhrasedexError(f"{document.id} has {len(document.pages) or 'no'} pages, so no page {page}")
        return Extent(*[*document.pages, length][page - 1 : page + 1])
    part = Extent(start or 0, length if end is None else min(end, length))
    if not 0 <= part.start <= part.end:
        raise PhrasedexError(f"the start {start} lies after the end; {document.id} has {length:,} characters")
    return part
