"""XML of any vocabulary: all of its text, even where it is not well formed."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass

from .html_tree import INLINE_TAGS

_MARKUP = re.compile(
    r"""(?sx) <!\[CDATA\[ (?P<literal>.*?) (?:\]\]>|\Z) | <!--.*?(?:-->|\Z) | <\?[^<>]*>
    | <!DOCTYPE[^<>\[]* (?:> | \[.*?(?:\]\s*>|\Z))
    | <(?P<slash>/?) (?P<name>[^\W\d][\w:.-]*) (?:[\s/](?:"[^"<]*"|'[^'<]*'|[^<>"'])*)? >"""
)
_ENTITY = re.compile(r"""<!ENTITY\s+([\w.-]+)\s+"([^"<]{0,200})"\s*>""")
_REFERENCE = re.compile(r"&(?:#0*(\d+)|#[xX][\da-fA-F]+|([\w.-]+));")
_WITHIN_WORDS = set(INLINE_TAGS)


@dataclass
class _Element:
    name: str
    is_inline: bool  # it stands amid its parent's own text
    has_text: bool = False


def xml_paragraphs(source: str) -> tuple[str, list[str]]:
    """The first `title` element's text, and a paragraph for each element that is not amid running text."""
    title_parts: list[str] = []
    parts: list[str] = []
    paragraphs: list[str] = []
    open_elements = [_Element("", False)]
    title_depth: int | None = None  # 0 once the title has ended

    def end_paragraph() -> None:
        if text := " ".join("".join(parts).split()):
            paragraphs.append(text)
        parts.clear()

    may_end = False  # a block has closed, but its parent's own text may go on
    for text, tag in _pieces(source):
        if text.strip():
            open_elements[-1].has_text = True
        parts.append(text)
        if title_depth:
            title_parts.append(text)
        if may_end and not text.strip():
            end_paragraph()
        may_end = False
        if tag is None:
            continue
        if not tag["slash"]:
            name = tag["name"].rpartition(":")[2].lower()
            open_elements.append(_Element(name, open_elements[-1].has_text))
            if name == "title" and title_depth is None:
                title_depth = len(open_elements)
        element = open_elements[-1]
        if (tag["slash"] or tag[0].endswith("/>")) and len(open_elements) > 1:
            title_depth = 0 if title_depth == len(open_elements) else title_depth
            may_end = not open_elements.pop().is_inline
        elif not element.is_inline:
            end_paragraph()
        if element.name not in _WITHIN_WORDS:
            parts.append(" ")
    end_paragraph()
    return "".join(title_parts), paragraphs


def _pieces(source: str) -> Iterator[tuple[str, re.Match[str] | None]]:
    """Each tag with the text before it."""
    entities = dict(_ENTITY.findall(source))

    def resolved(reference: re.Match[str]) -> str:
        if digits := reference[1]:
            return html.unescape(f"&#{digits};") if len(digits) < 8 else "\ufffd"
        return html.unescape(entities.get(reference[2], reference[0]))

    end = 0
    for markup in _MARKUP.finditer(source):
        text = _REFERENCE.sub(resolved, source[end : markup.start()])
        yield text + (markup["literal"] or ""), markup if markup["name"] else None
        end = markup.end()
    yield _REFERENCE.sub(resolved, source[end:]), None
