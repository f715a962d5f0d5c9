"""Markdown as GitHub shows it, without its markup. Every block knows its line, and every heading its anchor."""

from __future__ import annotations

import html
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, reference
from markdown_it.token import Token

from .base import Reading, SourceFile
from .body import Block, titled_body
from .front_matter import front_matter
from .html import fragment_blocks
from .html_tree import BLOCK_TAGS, INLINE_TAGS
from .plain import whole_text

_MAY_HOLD_MARKUP = re.compile(r"[\\`*_~\[<&{]|:::|!!!")
_HTML_TAGS = {*INLINE_TAGS, *BLOCK_TAGS} | set(
    """audio body br button col colgroup embed head html iframe img input label link math meta object path picture rp
    rt script select source style svg template title video""".split()
)
_TAG = re.compile(r"</?([A-Za-z][\w-]*)([^<>]*)>")
_LINE_BREAK = re.compile(r"(?i)<br ?/?>")
_OWN_ANCHOR = re.compile(r"\{ ?#([\w:.-]+)(?: [^{}]*)?\}$")
# Of common dialects: attributes, footnote marks, alerts, task boxes, and the fences of admonitions.
_EXTENSIONS = re.compile(
    r"""(?x) \{:?\ ?(?:[\#.][A-Za-z]|(?:width|height|style|target)=)[^{}\n]*\} | \[\^[^\s\[\]]+\]:?
    | ^\[![A-Za-z]+\] | ^\[[\ xX]\]\  | ^:::+(?:\ ?[\w-]+)? | ^!!!\ [\w-]+ | ^\[TOC\]$"""
)
_WIKI_LINK = re.compile(r"\[\[(?:[^\[\]|\n]*\|)?([^\[\]|\n]+)\]\]")


def _reference_unless_footnote(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    is_footnote = state.src.startswith("[^", state.bMarks[start] + state.tShift[start])
    return not is_footnote and reference(state, start, end, silent)


@cache
def _block_parser() -> MarkdownIt:
    """It finds blocks only. Most paragraphs hold no markup, so those that may are parsed one by one."""
    parser = MarkdownIt("commonmark", {"maxNesting": 100}).enable("table")
    parser.core.ruler.disable(["inline"])
    parser.block.ruler.at("reference", _reference_unless_footnote)
    return parser


@cache
def _inline_parser() -> MarkdownIt:
    """Each bracket costs time for every level allowed, and a picture inside a link needs only a few."""
    return MarkdownIt("commonmark", {"maxNesting": 6}).enable("strikethrough")


def markdown_blocks(source: str, first_line: int = 1) -> Iterator[Block]:
    """Headings have an anchor only where the source gives one."""
    references: dict[str, Any] = {}
    line, level = first_line, 0
    for token in _block_parser().parse(source, references):
        if token.map:
            line = first_line + token.map[0]
        if token.type in ("heading_open", "heading_close"):
            level = int(token.tag[1]) if token.nesting > 0 else 0
        elif token.type == "inline":
            text = _inline_text(token.content, references)
            if text.strip():
                anchor = _OWN_ANCHOR.search(token.content) if level else None
                blank_lines = text.count("\n", 0, len(text) - len(text.lstrip()))
                yield Block(text.strip(), line + blank_lines, level, anchor[1] if anchor else "")
        elif token.type in ("fence", "code_block") and token.content.strip():
            yield Block(token.content.rstrip(), line + (token.type == "fence"))
        elif token.type == "html_block":
            yield from _html_blocks(token.content, line)


def _inline_text(source: str, references: dict[str, Any]) -> str:
    if not _MAY_HOLD_MARKUP.search(source):
        return source
    tokens: list[Token] = []
    _inline_parser().inline.parse(source, _inline_parser(), references, tokens)
    if not any(token.type == "html_inline" for token in tokens):
        return "".join(map(_token_text, tokens))
    page = "".join(
        _LINE_BREAK.sub(" ", _escaping_placeholders(token.content))  # only the source's own line ends count
        if token.type == "html_inline"
        else html.escape(_token_text(token)).replace("\n", "<br>")
        for token in tokens
    )
    return " ".join(block.text for block in fragment_blocks(page))


def _token_text(token: Token) -> str:
    if token.type in ("softbreak", "hardbreak"):
        return "\n"
    if token.type == "image":
        return "".join(map(_token_text, token.children or []))
    if token.type == "text":
        return _WIKI_LINK.sub(r"\1", _EXTENSIONS.sub("", token.content))
    return token.content


def _escaping_placeholders(source: str) -> str:
    """`List<String>` and `<your name>` are text, though they look like tags."""

    def shown(tag: re.Match[str]) -> str:
        is_markup = tag[1].lower() in _HTML_TAGS or "=" in tag[2] or tag[2].endswith("/")
        return tag[0] if is_markup or tag[0].startswith("</") else html.escape(tag[0])

    return _TAG.sub(shown, source)


def _html_blocks(source: str, line: int) -> Iterator[Block]:
    """The parser keeps no lines, so each block's first word is looked up in the source, with its tags blanked."""
    blanked = re.sub(r"<[^<>]*>", lambda tag: "\n" * tag[0].count("\n"), source)
    rows, row, column = html.unescape(re.sub(r"&#\d{8,}", "", blanked)).split("\n"), 0, 0
    for block in fragment_blocks(_escaping_placeholders(source)):
        word = block.text.split(None, 1)[0]
        for candidate in range(row, min(row + 200, len(rows))):
            start = column if candidate == row else 0
            if (found := rows[candidate].find(word, start, start + 10_000)) >= 0:
                row, column = candidate, found + len(block.text)
                break
        yield block._replace(line=line + row)


def _with_anchors(blocks: Iterator[Block]) -> Iterator[Block]:
    """GitHub's: the heading in lower case, without punctuation, and numbered where it is repeated."""
    uses: Counter[str] = Counter()
    for block in blocks:
        if block.level and not block.anchor:
            kept = (
                each for each in block.text.lower() if each in " -_" or unicodedata.category(each)[0] in "LMN"
            )
            slug = "".join(kept).replace(" ", "-")
            block = block._replace(anchor=f"{slug}-{uses[slug]}" if uses[slug] else slug)
            uses[slug] += 1
        yield block


def read_markdown(file: SourceFile) -> Reading:
    text = whole_text(file)
    front = front_matter(text)
    blocks = markdown_blocks(text[front.end :], 1 + text.count("\n", 0, front.end))
    title, body = titled_body([*_with_anchors(blocks), *front.values], _inline_text(front.title, {}))
    if title or body:
        yield file.document(body, title, date=front.date)
