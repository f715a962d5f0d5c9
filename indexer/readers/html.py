"""HTML and XML: a page's own content, with a paragraph for each block and a section for each heading."""

from __future__ import annotations

import re
from typing import NamedTuple

from selectolax.lexbor import LexborHTMLParser

from .base import Reading, SourceFile
from .body import Block, Body
from .declared import decode_declared, read_declared
from .html_blocks import blocks_of
from .html_furniture import remove_furniture, remove_unseen
from .html_tree import parse_page
from .metadata import believable_date, believable_title
from .xml_text import xml_paragraphs

__all__ = ["decode_declared", "fragment_blocks", "html_body", "html_text", "read_html"]

_HTML_ROOT = re.compile(r"(?i)<(?:!doctype\s+html|html[\s>])")
_EMBEDDED_HTML = re.compile(r"</(?:p|a|div|li|b|i|em|strong|span)>|<br ?/?>")
# The names of <meta> elements that date a page, the most telling first.
_DATE_NAMES = """article:published_time datepublished citation_publication_date citation_date dcterms.issued
    dcterms.date dc.date dc.date.issued date pubdate dcterms.created created article:modified_time datemodified
    dcterms.modified last-modified""".split()
_FEWEST_LINKS_OF_A_LIST = 5
_DECLARED = re.compile(rb"""(?i)<(?:meta|\?xml)[^<>]*(?:charset|encoding)\s*=\s*["']?([\w-]+)""")


class _Page(NamedTuple):
    title: str
    blocks: list[Block]
    date: str = ""


def html_body(source: str) -> tuple[str, Body]:
    """The title and the content."""
    page, body = _html_page(source), Body()
    body.extend(page.blocks)
    return page.title, body


def html_text(source: str) -> tuple[str, str]:
    """The title and the text."""
    title, body = html_body(source)
    return title, body.text


def fragment_blocks(source: str) -> list[Block]:
    """The content of a piece of HTML that stands inside another format."""
    return _content(parse_page(source))


def _content(tree: LexborHTMLParser, keeps_furniture: bool = False) -> list[Block]:
    if (root := tree.body) is None:  # a set of frames, which may have a page for browsers without them
        fallback = tree.css_first("noframes")
        return fragment_blocks(fallback.text()) if fallback else []
    remove_unseen(root)
    if not keeps_furniture:
        remove_furniture(root)
    return blocks_of(root)


def _html_page(source: str) -> _Page:
    tree = parse_page(source)
    named = tree.css_first("title:not(svg title)")
    title, date = believable_title(named.text() if named else ""), _date(tree)
    blocks = _content(tree)
    if all(block.level for block in blocks):
        whole = parse_page(source)
        is_list = len(whole.css("a[href]")) >= _FEWEST_LINKS_OF_A_LIST
        if not blocks or (is_list and not whole.css_first("main, article, [role=main]")):
            blocks = _content(whole, keeps_furniture=True)  # the links are all that this page is for
    if not title and (headings := [block for block in blocks if block.level]):
        title = next((heading for heading in headings if heading.level == 1), headings[0]).text
    return _Page(title, blocks, date)


def _date(tree: LexborHTMLParser) -> str:
    stamps = {}
    for node in tree.css("meta[content], time[itemprop]"):
        given = node.attributes
        name = given.get("name") or given.get("property") or given.get("itemprop") or given.get("http-equiv")
        stamps[(name or "").lower()] = given.get("content") or given.get("datetime") or ""
    return believable_date(*(stamps[name] for name in _DATE_NAMES if name in stamps))


def _xml_page(source: str) -> _Page:
    title, paragraphs = xml_paragraphs(source)
    blocks = []
    for paragraph in paragraphs:  # feeds and exports carry whole pages as escaped text
        blocks += fragment_blocks(paragraph) if _EMBEDDED_HTML.search(paragraph) else [Block(paragraph)]
    return _Page(title, blocks)


def read_html(file: SourceFile) -> Reading:
    source = read_declared(file, _DECLARED)
    is_named_html = file.suffix in (".html", ".htm", ".xhtml")
    is_xml = file.suffix == ".xml" or (source.startswith("<?xml") and not is_named_html)
    page = _xml_page(source) if is_xml and not _HTML_ROOT.search(source, 0, 1000) else _html_page(source)
    body = Body()
    body.extend(page.blocks)
    if page.title or body:
        yield file.document(body, page.title, date=page.date)
