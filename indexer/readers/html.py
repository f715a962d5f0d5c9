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
_BEFORE_A_SITE = re.compile(r" (?:[-–—|·»] |:: |\((?=.{0,200}\)$))")
_MANUAL = re.compile(r"(?i)(?!version)\w.{0,80}? (?:v?\d+\.\d|documentation|manual|docs\b)")
_FEWEST_LINKS_OF_A_LIST = 5
_LONGEST_REDIRECT_NOTICE = 200
_DECLARED = re.compile(rb"""(?i)<(?:meta|\?xml)[^<>]*(?:charset|encoding)\s*=\s*["']?([\w-]+)""")


class _Page(NamedTuple):
    title: str
    blocks: list[Block]
    date: str = ""
    site: str = ""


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
    sites = [node.attributes["content"] or "" for node in tree.css('meta[property="og:site_name"][content]')]
    blocks = _content(tree)
    if all(block.level for block in blocks):
        whole = parse_page(source)
        is_list = len(whole.css("a[href]")) >= _FEWEST_LINKS_OF_A_LIST
        if not blocks or (is_list and not whole.css_first("main, article, [role=main]")):
            blocks = _content(whole, keeps_furniture=True)  # the links are all that this page is for
    if title and _is_redirect(tree) and sum(len(block.text) for block in blocks) < _LONGEST_REDIRECT_NOTICE:
        blocks = []
    if not title and (headings := [block for block in blocks if block.level]):
        title = next((heading for heading in headings if heading.level == 1), headings[0]).text
    return _Page(title, blocks, date, "".join(sites[:1]))


def _is_redirect(tree: LexborHTMLParser) -> bool:
    """A browser leaves such a page at once, so nobody sees its text."""
    refresh = tree.css_first('meta[http-equiv="refresh" i][content]')
    return bool(refresh and re.match(r"(?i)\s*0\s*;\s*url", refresh.attributes["content"] or ""))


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


def _title_and_site(page: _Page) -> tuple[str, str]:
    """The title's end names a site if the page says so, or if it names a manual and no heading disagrees."""
    headings = [block.text for block in page.blocks if block.level][:3]
    for mark in _BEFORE_A_SITE.finditer(page.title, 0, 500):
        own, rest = page.title[: mark.start()], page.title[mark.end() :]
        is_own = not headings or any(heading.endswith(own) for heading in headings)
        if (is_own and _MANUAL.match(rest)) or rest == page.site:
            return own, rest
    return page.title, ""


def read_html(file: SourceFile) -> Reading:
    source = read_declared(file, _DECLARED)
    is_named_html = file.suffix in (".html", ".htm", ".xhtml")
    is_xml = file.suffix == ".xml" or (source.startswith("<?xml") and not is_named_html)
    page = _xml_page(source) if is_xml and not _HTML_ROOT.search(source, 0, 1000) else _html_page(source)
    body = Body()
    body.extend(page.blocks)
    if page.title or body:
        title, site = _title_and_site(page)
        # A site's name finds its pages as a folder's does. In every title, it would pass for their main concept.
        yield file.document(body, title, date=page.date, name=f"{site}/{file.name}" if site else file.name)
