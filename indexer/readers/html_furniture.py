"""What a page shows besides its own content, and what it holds but does not show.

An element is judged by its tag, its role and the words of its class and id. Some of those settle it; others only
raise a suspicion, which a high share of link text confirms. Whatever holds the page's content stays, by any name.
"""

from __future__ import annotations

import re

from selectolax.lexbor import LexborNode

from .html_kinds import Kind, kind_of

_NEVER_TEXT = """script, style, template, title, desc, metadata, iframe, noembed, audio, video, canvas, datalist,
    rt, rp, annotation, annotation-xml"""
_MAYBE_HIDDEN = '[hidden], [aria-hidden=true], [style*="none" i], [style*="hidden" i], dialog:not([open])'
_HIDING_STYLE = re.compile(r"(?i)(?<![\w-])(?:display\s*:\s*none|visibility\s*:\s*hidden)")
_ASIDES_IN_A_LINE = """.sr-only, .visually-hidden, .screen-reader-text, .skip-link, .mw-editsection, .katex-html,
    .linenos, .viewcode-link"""
_LINK_MARKS = {"¶", "#", "§", "🔗", "↩", "↩︎", "↑", "^", "\uf0c1"}
_MAIN = "main, [role=main]"
_NOTES = '[class*="footnote"], [id*="footnote"], [role=doc-footnote], [role=doc-endnotes]'
_STEPS = "a[rel=next], a[rel=prev], a[rel=up], a[accesskey=n], a[accesskey=p], a[accesskey=u]"
_CANDIDATES = (
    "div, ul, table, nav, header, footer, aside, section, form, ol, no-script, p[class], td[class], td[id]"
)


_LONGEST_STEP_BAR = 400  # characters in a bar of "Next", "Previous" and "Up"
_SHORTEST_PROSE = 500  # characters outside links that make an element more than a label


def remove_unseen(root: LexborNode) -> None:
    """Scripts, hidden elements, the labels of controls and permalink marks."""
    for node in root.css(_NEVER_TEXT):
        _remove(node)
    for node in root.css(_MAYBE_HIDDEN):
        if _is_hidden(node):
            _remove(node)
    for node in root.css(_ASIDES_IN_A_LINE):
        _remove(node)
    for node in root.css('a[href^="#"], a.headerlink, button'):
        label = node.text().strip()
        if label in _LINK_MARKS or (node.tag == "button" and _is_command(node, label)):
            for child in list(node.iter(include_text=True)):  # the element stays, as it may be an anchor
                _remove(child)


def remove_furniture(root: LexborNode) -> None:
    page = _Page(root)
    tables_of_contents = []
    for node in root.css(_CANDIDATES):
        attributes = node.attributes
        kind = kind_of(node.tag, attributes.get("role"), attributes.get("class"), attributes.get("id"))
        if "epub:type" in attributes and node.tag != "nav":
            continue  # a book's footnote, epigraph or box
        if kind is Kind.CONTENTS:
            tables_of_contents.append(node)
        elif kind and kind is not Kind.CONTENT and page.is_furniture(node, kind):
            _remove(node)
    page.remove_links_around_main()
    if tables_of_contents:
        size = _size(root)
        for node in tables_of_contents:
            if (_link_share(node) > 0.7 and _size(node) < size / 2) or _leads_only_within(node):
                _remove(node)


class _Page:
    def __init__(self, root: LexborNode) -> None:
        self._root = root
        self._main = root.css_first(_MAIN)
        self._has_titled_content = root.css_first("main h1, [role=main] h1, article h1") is not None
        self._marks_its_content = root.css_first(f"{_MAIN}, article") is not None
        self._known_size = 0

    def is_furniture(self, node: LexborNode, kind: Kind) -> bool:
        if node.css_first(_MAIN):
            return False
        if _is_mostly_links(node):
            if kind is not Kind.NAVIGATION and node.css_first("h1, h2, h3") and _opens_an_article(node):
                return False
            is_titled = _has_own_heading(node) and (_is_in_content(node) or not self._has_titled_content)
            return (node.tag == "nav" or not is_titled) and not self._holds_the_prose(node)
        if kind is Kind.SUSPECT or self._holds_the_prose(node):
            return False
        if kind is Kind.NAVIGATION:
            return node.tag == "nav" or not _is_named_after_its_heading(node)
        if node.tag == "aside" and not self._marks_its_content and _size(node) > _SHORTEST_PROSE / 2:
            return False
        if _is_in_content(node) or node.css_first(_NOTES) or _is_named_after_its_heading(node):
            return False
        return self._has_titled_content or not _has_own_heading(
            node, "h1, h2" if kind is Kind.HEADER else "h1"
        )

    def _holds_the_prose(self, node: LexborNode) -> bool:
        """As it does when its end tag was forgotten."""
        if self._main is not None or (size := _size(node)) < _SHORTEST_PROSE:
            return False
        self._known_size = self._known_size or _size(self._root)
        return size * (1 - _link_share(node)) > max(self._known_size / 2, _SHORTEST_PROSE)

    def remove_links_around_main(self) -> None:
        inner = self._main
        while inner is not None and inner.tag != "body" and (outer := inner.parent) is not None:
            for node in [each for each in outer.iter() if each.mem_id != inner.mem_id]:
                is_content = node.css_first(f"{_MAIN}, article") is not None
                if not is_content and _is_mostly_links(node) and not node.css_first(_NOTES):
                    _remove(node)
            inner = outer


def _remove(node: LexborNode) -> None:
    node.decompose(recursive=False)  # only unlinks it, so that nodes inside it can still be asked about


def _is_hidden(node: LexborNode) -> bool:
    attributes = node.attributes
    is_marked = "hidden" in attributes and attributes["hidden"] != "until-found"
    # An icon or a double.
    is_marked |= attributes.get("aria-hidden") == "true" and _size(node) < _SHORTEST_PROSE
    if not (is_marked or node.tag == "dialog" or _HIDING_STYLE.search(attributes.get("style") or "")):
        return False
    # A script shows these: the page once it has loaded, and a tab or an answer at a click.
    is_unfolded = attributes.get("role") in ("tabpanel", "region")
    is_page = (
        node.tag == "body"
        or node.css_first(_MAIN)
        or (_has_own_heading(node) and _size(node) > _SHORTEST_PROSE)
    )
    return not (is_unfolded or is_page)


def _is_command(button: LexborNode, label: str) -> bool:
    """Such as "Copy", as against a question that unfolds its answer."""
    is_heading = button.parent is not None and re.fullmatch(r"h[1-6]|dt", button.parent.tag or "")
    return len(label.split()) <= 3 and not is_heading


def _size(node: LexborNode) -> int:
    return len("".join(node.text().split()))


def _link_share(node: LexborNode) -> float:
    return sum(map(_size, node.css("a[href]"))) / max(_size(node), 1)


def _is_mostly_links(node: LexborNode) -> bool:
    return _link_share(node) > 0.5 or (node.css_first(_STEPS) is not None and _size(node) < _LONGEST_STEP_BAR)


def _leads_only_within(node: LexborNode) -> bool:
    """A list of the page's own headings, which the text has anyway."""
    return node.css_first('a[href]:not([href^="#"])') is None and _link_share(node) > 0.7


def _has_own_heading(node: LexborNode, selector: str = "h1") -> bool:
    """A site's name, by contrast, is a link to its home page."""
    return any(
        _size(heading)
        and not heading.css_first('a[href]:not([href^="#"])')
        and not (heading.parent and heading.parent.tag == "a")
        for heading in node.css(selector)
    )


def _opens_an_article(node: LexborNode) -> bool:
    """On a blog, its heading is a link to the article itself."""
    is_header = node.tag == "header" or "header" in (node.attributes.get("class") or "")
    return is_header and _is_in_content(node)


def _is_named_after_its_heading(node: LexborNode) -> bool:
    heading = node.css_first("h1, h2, h3, h4, h5, h6") if node.id else None
    return heading is not None and heading.text().strip().lower().replace(" ", "-") == (node.id or "").lower()


def _is_in_content(node: LexborNode) -> bool:
    outer = node.parent
    while outer is not None and outer.tag not in ("body", "html"):
        if outer.tag in ("main", "article", "section", "blockquote", "figure"):
            return True
        attributes = outer.attributes
        if kind_of(outer.tag, attributes.get("role"), attributes.get("class"), None) is Kind.CONTENT:
            return True
        outer = outer.parent
    return False
