"""XML or SGML that repeats one element, as Reuters-21578, a feed or a database's export does: a document each."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from phrasedex.base.encoding import codec_of
from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_blocks, read_head

from .base import Reading, ReadOptions, SourceFile
from .body import Body
from .fields import ID_FIELDS, TEXT_FIELDS, TITLE_FIELDS, Record, TableRows
from .sgml import TAG, Element, Parts, as_plain_markup, attributes, elements, parts_of, without_sections

_HEAD_BYTES, _HEAD_TAGS = 1 << 17, 4000
_MAX_WRAPPERS = 3  # elements around the records, as in <rss><channel>
# Markup that makes up one document, however often it repeats a part.
_DOCUMENT_ROOTS = set(
    """html head body svg math book article chapter section sect1 part appendix refentry tei tei.2 play fictionbook
    document worddocument topic concept task reference project schema stylesheet plist configuration""".split()
)
_DOCUMENT_PARTS = set(
    """p para div span li ul ol dl tr td h1 h2 h3 h4 a br section sect sect1 sec chapter part act scene head body
    script style link meta""".split()
)
_NOT_TEXT = ("script", "style")
_IDS = (*ID_FIELDS, "newid", "pmid", "guid")
_TITLES = {*TITLE_FIELDS, "articletitle", "dc:title"} - {"subject"}


class Layout(NamedTuple):
    name: str  # of a record's element
    is_wrapped: bool  # in a root, as XML is; a collection's SGML has none


@dataclass
class _Node:
    name: str
    start: int
    end: int
    tag_rest: str = ""
    has_text: bool = False  # of its own, outside its children
    has_inner_text: bool = False
    children: list[_Node] = field(default_factory=list)

    @property
    def local_name(self) -> str:
        return self.name.lower().rpartition(":")[2]

    @property
    def has_fields(self) -> bool:
        """Is there anything to search for? A program's settings have only codes, and only in attributes."""
        named = attributes(self.tag_rest)
        if any(name in (*TEXT_FIELDS, *_TITLES) or " " in value for name, value in named.items()):
            return True
        return self.has_inner_text or (self.has_text and not named.keys().isdisjoint(_IDS))


def _outline(head: str) -> _Node:
    """The tree of a text's first tags. An end tag closes whatever was left open inside its element."""
    tags = list(islice(TAG.finditer(head), _HEAD_TAGS))
    end = tags[-1].end() if len(tags) == _HEAD_TAGS else len(head)
    path, position = [_Node("", 0, end)], 0
    for tag in tags:
        if head[position : tag.start()].strip("]> \t\n"):
            path[-1].has_text = True
            for node in path[: min(len(path) - 1, _MAX_WRAPPERS + 2)]:
                node.has_inner_text = True
        position = tag.end()
        if tag[1]:
            names = [node.name.lower() for node in path[-20:]]
            if tag[2].lower() in names:
                for _ in range(names[::-1].index(tag[2].lower()) + 1):
                    path.pop().end = position
        elif tag[2]:
            is_empty = tag[0].endswith("/>")
            node = _Node(tag[2], tag.start(), position if is_empty else end, tag[3] or "")
            path[-1].children.append(node)
            if not is_empty:
                path.append(node)
    return path[0]


def layout_of(head: str) -> Layout | None:
    """The element whose repeats fill most of the text, if they look like records and not like a document's parts."""
    if not re.match(r"\s*<", head) or re.match(r"(?i)\s*(?:<\?[^<>]*>\s*)?<(?:!doctype )?html", head):
        return None
    parent = _outline(without_sections(head))
    for depth in range(_MAX_WRAPPERS + 1):
        if parent.has_text or not parent.children or parent.local_name in _DOCUMENT_ROOTS:
            return None
        sizes: Counter[str] = Counter()
        for child in parent.children:
            sizes[child.name] += child.end - child.start
        ((name, size),) = sizes.most_common(1)
        repeats = [child for child in parent.children if child.name == name]
        if len(repeats) > 1:
            have_fields = 2 * sum(each.has_fields for each in repeats) >= len(repeats)
            is_prose = depth > 0 and any(each.has_text and each.children for each in repeats)
            is_part = repeats[0].local_name in _DOCUMENT_PARTS
            are_records = have_fields and not is_prose and not is_part and size > sizes.total() / 2
            return Layout(name, depth > 0) if are_records else None
        parent = repeats[0]
    return None


def _layout(file: SourceFile) -> Layout | None:
    return layout_of(read_head(file.path, file.options.encoding, _HEAD_BYTES))


def _declared_encoding(file: SourceFile) -> str | None:
    """Valid UTF-8 outranks a declaration, which is often left behind when a file is saved again."""
    head = read_head(file.path, size=_HEAD_BYTES)
    declared = re.match(r"""\s*<\?xml[^<>]*encoding\s*=\s*["']([^"']+)""", head)
    codec = codec_of(declared[1]) if declared and "\ufffd" in head[:-1] else None
    return file.options.encoding or (None if codec and codec.startswith("utf") else codec)


def holds_records(file: SourceFile) -> bool:
    return _layout(file) is not None


def _parts(file: SourceFile, element: Element, layout: Layout) -> Parts:
    options, named = file.options, attributes(element.tag_rest)
    ids = [options.id_field.lower()] if options.id_field else _IDS
    titles = {options.title_field.lower()} if options.title_field else _TITLES
    identifier = next((named.pop(name) for name in ids if name in named), "")
    parts = parts_of(element.body, () if identifier else ids, titles, _NOT_TEXT)
    title = parts.title or next((named.pop(name) for name in sorted(titles) if name in named), "")
    # In a collection's SGML, attributes are bookkeeping. In an export they may be all that there is.
    values = [value for name, value in named.items() if layout.is_wrapped and not name.startswith("xml")]
    text = "\n\n".join(filter(None, [*values, parts.text]))
    if layout.is_wrapped and "</" in text:  # feeds and exports hold HTML with its tags escaped
        text = parts_of(text, (), (), _NOT_TEXT).text
    return Parts(identifier or parts.id, title, text)


def read_repeated(file: SourceFile) -> Reading:
    layout = _layout(file)
    if layout is None:
        raise FileError(file.path, "repeats no element that could be a record")
    # The options name elements, so they have done their work by the time that there is a row.
    table, outside, position = TableRows(replace(file, options=ReadOptions())), [], 0
    blocks = read_blocks(file.path, _declared_encoding(file))
    blocks = as_plain_markup(blocks) if layout.is_wrapped else blocks
    for found in elements(file.path, blocks, layout.name, can_nest=layout.is_wrapped):
        if isinstance(found, str):
            outside += [found] if found.strip() else []
            continue
        position += 1
        if isinstance(found, FileError):
            yield found
            continue
        parts = _parts(file, found, layout)
        if layout.is_wrapped and not file.is_named:
            yield table.row(Record(parts._asdict(), found.line), position)
        else:
            yield file.document(parts.text, parts.title, parts.id or f"{file.name}#{position}")
    body = Body()
    body.add(parts_of(" ".join(outside), (), (), _NOT_TEXT).text.strip("]> \n"))
    yield from table.outside(body)
