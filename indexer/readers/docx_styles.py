"""What a Word document's styles mean for its text: which paragraphs are headings, and what is hidden."""

from __future__ import annotations

from typing import NamedTuple
from xml.etree.ElementTree import Element

from .ooxml import is_true
from .prose import BODY_TEXT, level_of_style
from .xmlstream import attribute, child, descendants

_MAX_STYLE_ANCESTORS = 20


class Style(NamedTuple):
    level: int | None  # None where it is inherited
    is_hidden: bool | None
    parent: str = ""


def formatting(paragraph: Element | None, run: Element | None) -> Style:
    outline, vanish = attribute(child(paragraph, "outlineLvl"), "val"), child(run, "vanish")
    level = None if not outline else int(outline) + 1 if outline in set("012345678") else BODY_TEXT
    return Style(level, None if vanish is None else is_true(attribute(vanish, "val", "1")))


class Styles:
    def __init__(self, root: Element | None) -> None:
        self._own: dict[str, Style] = {}
        for style in descendants(root, "style"):
            level, is_hidden, _ = formatting(child(style, "pPr"), child(style, "rPr"))
            level = level_of_style(attribute(child(style, "name"), "val")) or level
            parent = attribute(child(style, "basedOn"), "val")
            self._own[attribute(style, "styleId")] = Style(level, is_hidden, parent)

    def applied(self, reference: Element | None, direct: Style) -> Style:
        level, is_hidden, name = direct.level, direct.is_hidden, attribute(reference, "val")
        for _ in range(_MAX_STYLE_ANCESTORS):
            if not name:
                break
            style = self._own.get(name) or Style(level_of_style(name), None)
            level = style.level if level is None else level
            is_hidden = style.is_hidden if is_hidden is None else is_hidden
            name = style.parent
        return Style(level, is_hidden)
