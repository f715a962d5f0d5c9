"""What the readers of word processors' files share: from paragraphs to a document with a title and sections."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from phrasedex.base.errors import FileError

from ..document import Document
from .base import SourceFile
from .body import Body

BODY_TEXT, TITLE = 0, -1  # levels besides those of headings, which count from 1
_MAX_HEADING_CHARACTERS = 300  # whole paragraphs get a heading's style by accident
_TITLE_WITHIN = 10  # paragraphs of the start
# Word stores the English names of its own styles in DOCX, but not in RTF, and other programs do not at all.
_HEADING_STYLE = re.compile(
    r"(?:heading|ü?berschrift|titre|t[ií]?tulo|titolo|kop|rubrik|overskrift|otsikko|nag[łl]?ó?wek|nadpis"
    r"|címsor|başlık|заголовок|标题|標題|見出し|제목) ?([1-9])"
)
_RUBY_FIELD = re.compile(r"\s*EQ\b[^(]*\(\\s\\(?:up|do) ?\d*\([^()]*\)[,;]([^()]*)\)")
_TITLE_STYLES = set("title titel titre título titolo tytuł název название 标题 標題 表題 제목".split())


class Properties(NamedTuple):
    """What a file states about itself."""

    title: str = ""
    date: str = ""


class Paragraph(NamedTuple):
    text: str
    level: int = BODY_TEXT


def level_of_style(name: str) -> int | None:
    name = name.strip().lower()
    if heading := _HEADING_STYLE.fullmatch(name):
        return int(heading[1])
    return TITLE if name in _TITLE_STYLES else None


def ruby_base(field_code: str) -> str:
    """Outside DOCX's own markup, a word with a pronunciation guide stands only in the code of an EQ field."""
    found = _RUBY_FIELD.match(field_code[:1000])
    return found[1] if found else ""


def prose_document(
    file: SourceFile, paragraphs: Iterable[Paragraph], margins: Sequence[Paragraph], properties: Properties
) -> Document:
    """`margins` are the headers and footers. A title that opens the text is taken out of it."""
    flow = [
        Paragraph(text, each.level if len(text) <= _MAX_HEADING_CHARACTERS else BODY_TEXT)
        for each in paragraphs
        if (text := each.text.strip())
    ]
    title = next((each.text for each in flow[:_TITLE_WITHIN] if each.level == TITLE), properties.title)
    body = Body()
    if flow and (flow[0].level == TITLE or (not title and flow[0].level != BODY_TEXT)):
        title, level = flow.pop(0)
        if level != TITLE:
            body.open_section(title, level)
    for text, level in flow:
        if level > BODY_TEXT:
            body.add_heading(text, level)
        else:
            body.add(text)
    if body.sections:
        body.open_section("")  # the margins belong to no section
    for text in dict.fromkeys(each.text.strip() for each in margins):
        if not text.isdigit():
            body.add(text)
    return whole_document(file, body, Properties(title, properties.date))


def whole_document(file: SourceFile, body: Body, properties: Properties) -> Document:
    if not body and not properties.title:
        raise FileError(file.path, "a document with no text")
    return file.document(body, properties.title, date=properties.date)
