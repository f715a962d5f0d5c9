"""A page's source to a tree, in time that stays in proportion to its size."""

from __future__ import annotations

import re

from selectolax.lexbor import LexborDocumentOptions, LexborHTMLParser

# The commonest stand first, because a selector tries them in order.
INLINE_TAGS = """span a code em var strong b i tt samp sup sub font abbr acronym bdi bdo big cite data del dfn ins kbd
    mark nobr q rb ruby s small strike time u wbr""".split()
BLOCK_TAGS = """p div li td dd dt tr ul ol dl table th tbody pre section h1 h2 h3 h4 h5 h6 hr blockquote address article
    aside caption center details dialog dir fieldset figcaption figure footer form header hgroup legend listing main
    menu nav noframes noscript option summary text textarea tfoot thead xmp""".split()
_VOID = "area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr"
_SELF_CLOSED = re.compile(rf"<(?!(?:{_VOID})\b)([a-z][\w:-]*)(\s[^<>]*)?/>")
_CDATA = re.compile(r"<!\[CDATA\[|\]\]>")
_NAME_AND_ATTRIBUTES = r"([a-z][^\s/<>]*)(?:[\s/][^<>]*)?"
# Tags that stay open until they are closed, with the slash of those that close them. A damaged tag lacks its `>`.
_NESTING_TAG = re.compile(
    rf"<(/?)(?!(?:a|p|li|d[dt]|t[dhr]|option|{_VOID})\b){_NAME_AND_ATTRIBUTES}(?:(?<!/)>|(?=<))"
)
_FLATTENED_TAG = re.compile(
    rf"(?i)</?(?!(?:h[1-6]|title|script|style|meta|br)\b){_NAME_AND_ATTRIBUTES}(?:>|(?=<))"
)
_MAX_DEPTH = 512
_FEW_TAGS = 4000  # so few are quick to parse, however they nest


def parse_page(source: str) -> LexborHTMLParser:
    head = source[:2000]
    if "<?xml" in head or "/1999/xhtml" in head:
        # Read as HTML, `<title/>` or `<script/>` would swallow the rest of the page.
        source = _CDATA.sub("", _SELF_CLOSED.sub(r"<\1\2></\1>", source))
    if source.count("<") > _FEW_TAGS and _is_too_deep(source):
        # The parser looks through all open elements at each new one.
        source = _FLATTENED_TAG.sub(lambda tag: "" if tag[1].lower() in INLINE_TAGS else "<p>", source)
    # In a page's head, the parser would move this element's text out of it.
    source = source.replace("<noscript", "<no-script").replace("</noscript", "</no-script")
    return LexborHTMLParser(source, options=LexborDocumentOptions.WO_EVENTS)


def _is_too_deep(source: str) -> bool:
    open_tags: list[str] = []
    for slash, name in _NESTING_TAG.findall(source.lower()):
        if not slash:
            open_tags.append(name)
            if len(open_tags) > _MAX_DEPTH:
                return True
        elif name in reversed(open_tags):
            while open_tags.pop() != name:
                pass
    return False
