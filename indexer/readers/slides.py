"""What the readers of presentations share: a page and a section for each slide."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..document import Document
from .base import SourceFile
from .body import Body
from .prose import Properties, whole_document


class Slide(NamedTuple):
    title: str
    paragraphs: list[str]  # with the speaker's notes and any comments last


def slides_document(file: SourceFile, slides: Iterable[Slide], properties: Properties) -> Document:
    body, title = Body(), properties.title
    for number, slide in enumerate(slides, 1):
        body.open_page()
        if slide.title.strip():
            body.add_heading(slide.title.strip())
            # A stored title is often that of the deck that this one was copied from.
            title = slide.title if number == 1 else title
        elif any(map(str.strip, slide.paragraphs)):
            body.open_section(f"Slide {number}")
        for paragraph in slide.paragraphs:
            body.add(paragraph.strip())
    return whole_document(file, body, Properties(title, properties.date))
