"""PowerPoint presentations: the slides in the order of the show, with their notes and comments."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from .base import Reading, SourceFile
from .ooxml import Relationships, core_properties, drawing_text, main_part
from .package import Package, open_package
from .slides import Slide, slides_document
from .xmlstream import attribute, child, descendants

_TITLES = {"title", "ctrTitle"}
_FURNITURE = {"sldNum", "dt", "hdr", "sldImg"}


def _shapes(package: Package, part: str) -> Iterator[tuple[str, Element]]:
    """Each with its role in the layout, if it has one."""
    for shape in next(descendants(package.tree(part), "spTree"), ()):
        role = attribute(child(shape, "nvSpPr", "nvPr", "ph"), "type")
        if role not in _FURNITURE:
            yield role, shape


def _slide(package: Package, part: str, seen_footers: set[str]) -> Slide:
    related = Relationships(package, part)
    title: list[str] = []
    paragraphs: list[str] = []
    for role, shape in _shapes(package, part):
        texts = list(drawing_text(package, related, shape))
        if role == "ftr":
            texts = [text for text in texts if text not in seen_footers]
            seen_footers.update(texts)
        (title if role in _TITLES else paragraphs).extend(texts)
    for notes in related.of_type("notesSlide"):
        for role, shape in _shapes(package, notes):
            paragraphs += drawing_text(package, None, shape) if role != "ftr" else ()
    for comments in map(package.tree, related.of_type("comments")):
        paragraphs += (each.text or "" for each in descendants(comments, "text"))  # before 2021
        paragraphs += drawing_text(package, None, comments)
    return Slide(" ".join(title), paragraphs)


def read_pptx(file: SourceFile) -> Reading:
    with open_package(file, "PPTX") as package:
        main = main_part(package, "ppt/presentation.xml")
        related = Relationships(package, main)
        listed = [each for _, each in package.blocks(main, ("presentation",))]
        order = [each for element in listed for each in descendants(element, "sldId")]
        seen_footers: set[str] = set()
        slides = [_slide(package, part, seen_footers) for part in filter(None, map(related.part, order))]
        properties = core_properties(package)
    yield slides_document(file, slides, properties)
