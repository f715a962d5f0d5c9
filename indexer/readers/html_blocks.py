"""A page's tree to paragraphs and headings.

Visiting every node from Python is slow. So marks are put into the tree where blocks start and end, the parser joins
all the text at once, and that is cut at the marks.
"""

from __future__ import annotations

from selectolax.lexbor import LexborNode

from .body import Block
from .html_tree import BLOCK_TAGS, INLINE_TAGS

_NEW_BLOCK, _NEW_LINE = "\x01", "\x02"
_SET_ASIDE = "\x03"  # with a number, it stands for a block that was read apart from the rest
_NOT_INLINE = f":not({', '.join(INLINE_TAGS)})"
_BLOCKS = set(BLOCK_TAGS)
_LEVELS = {f"h{level}": level for level in range(1, 7)}
_PREFORMATTED = {"pre", "listing", "xmp", "plaintext", "textarea"}
_FIELDS_OF_TEXT = {"text", "email", "tel", "url", "number", "date"}
_ANCHOR_REACH = 6  # nodes to look back, and levels to look up


def blocks_of(root: LexborNode) -> list[Block]:
    """This uses the tree up."""
    special = []
    for node in root.css(_NOT_INLINE):
        tag = node.tag
        if tag in _LEVELS or tag in _PREFORMATTED:
            special.append((node, _anchor(node) if tag in _LEVELS else ""))
        elif tag in _BLOCKS:
            node.insert_before(_NEW_BLOCK)
            node.insert_after(_NEW_BLOCK)
        elif tag == "br":
            node.insert_before(_NEW_LINE)
        elif tag in ("img", "input", "select"):
            node.replace_with(f" {_shown_value(node)} ")
        elif tag != "body":
            node.insert_before(" ")
            node.insert_after(" ")
    set_aside: dict[str, list[Block]] = {}
    for node, anchor in reversed(special):  # inner ones first
        key = f"{_SET_ASIDE}{len(set_aside)}"
        if level := _LEVELS.get(node.tag or ""):
            set_aside[key] = _heading(_cut(node.text(), set_aside), level, anchor)
        else:
            set_aside[key] = _cut(node.text(), set_aside, is_preformatted=True)
        node.insert_before(f"{_NEW_BLOCK}{key}{_NEW_BLOCK}")
        node.decompose(recursive=False)
    return _cut(root.text(), set_aside)


def _cut(marked: str, set_aside: dict[str, list[Block]], is_preformatted: bool = False) -> list[Block]:
    blocks = []
    for piece in marked.replace("\xad", "").split(_NEW_BLOCK):
        if not piece or piece.isspace():
            continue
        if piece in set_aside:
            blocks += set_aside.pop(piece)
            continue
        if is_preformatted:
            text = piece.replace(_NEW_LINE, "\n").strip("\n").rstrip()
        elif _NEW_LINE in piece:
            text = "\n".join(" ".join(line.split()) for line in piece.split(_NEW_LINE)).strip()
        else:
            text = " ".join(piece.split())
        if text:
            blocks.append(Block(text))
    return blocks


def _heading(blocks: list[Block], level: int, anchor: str) -> list[Block]:
    """Where the end tag was forgotten, paragraphs follow inside the heading."""
    if sum(len(block.text) for block in blocks) < 100 and not any(block.level for block in blocks):
        blocks = [Block(" ".join(block.text for block in blocks))] if blocks else []
    if not blocks or blocks[0].level or len(blocks[0].text) > 300:
        return blocks
    return [Block(" ".join(blocks[0].text.split()), None, level, anchor), *blocks[1:]]


def _shown_value(node: LexborNode) -> str:
    attributes = node.attributes
    if node.tag == "select":
        chosen = node.css_first("option[selected]")
        return chosen.text() if chosen else ""
    if node.tag == "input":
        is_text = (attributes.get("type") or "text").lower() in _FIELDS_OF_TEXT
        return (attributes.get("value") or "") if is_text else ""
    is_icon = node.parent is not None and node.parent.tag == "a"  # a logo, a badge or an arrow
    return "" if is_icon else attributes.get("alt") or ""


def _anchor(heading: LexborNode) -> str:
    """Its own id, an anchor inside it or just before it, or the id of an element that it opens."""
    if named := heading.css_first("[id], a[name]"):
        return _name(named)
    node = heading
    for _ in range(_ANCHOR_REACH):
        before = node.prev
        for _ in range(_ANCHOR_REACH):
            if before is None:
                break
            if before.is_element_node and (name := _final_anchor(before)):
                return name
            if not before.is_comment_node and before.text().strip(f" \t\n{_NEW_BLOCK}{_NEW_LINE}"):
                return _name(node.parent) if node.parent and node.parent.tag == "section" else ""
            before = before.prev
        if (outer := node.parent) is None or outer.tag == "body":
            break
        if name := _name(outer):
            return name
        node = outer
    return ""


def _final_anchor(node: LexborNode) -> str:
    """The name of an empty element, or of one that ends this one, as when a paragraph was left open."""
    for _ in range(_ANCHOR_REACH):
        last = node.last_child
        while last is not None and last.is_text_node and not last.text().strip(f" \t\n{_NEW_BLOCK}"):
            last = last.prev
        if last is None:
            return _name(node) if node.tag in ("a", "span", "div", "p") else ""
        if not last.is_element_node:
            break
        node = last
    return ""


def _name(node: LexborNode) -> str:
    return node.id or (node.attributes.get("name") if node.tag == "a" else "") or ""
