"""What the markup of collections has in common: its tags, its entities, and records that follow one another."""

from __future__ import annotations

import html
import re
from collections.abc import Container, Iterable, Iterator
from html.entities import html5
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE

TAG = re.compile(r"<(/?)([^\W\d][\w.:-]*)(\s[^<>]*|/)?>|<[!?][^<>]*>")  # closing slash, name, the rest
_ATTRIBUTE = re.compile(r"""(?<![\w:-])([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'/]+))""")
_ENTITY = re.compile(r"&(#\d{1,8}|#[xX][0-9a-fA-F]{1,8}|[A-Za-z]\w{0,31})(?!\w)(;?)")
_SECTION_START = re.compile(r"<!--|<!\[CDATA\[")
_SECTION_ENDS = {"<!--": "-->", "<![CDATA[": "]]>"}
_MAX_TAG_CHARACTERS = 1 << 16
# Those of the TREC disks that HTML lacks, or reads otherwise.
_GREEK = dict(
    zip(
        "a b g d e z ee th i k l m n x o p r s t u ph kh ps oh".split(),
        "αβγδεζηθικλμνξοπρστυφχψω",
        strict=True,
    )
)
_ENTITIES = {
    "hyph": "-",
    "blank": " ",
    **{f"{name}gr": letter for name, letter in _GREEK.items()},
    **{f"{name.upper()}gr": letter.upper() for name, letter in _GREEK.items()},
}


def _character(entity: re.Match[str]) -> str:
    name, semicolon = entity.groups()
    if name[0] == "#":
        return html.unescape(entity[0]) or " "
    if known := (semicolon and _ENTITIES.get(name)) or html5.get(name + semicolon):
        return known
    # Any other is a typesetter's code, unless it is part of a word such as R&D.
    is_word = not semicolon or (
        name.isupper() and entity.string[entity.start() - 1 : entity.start()].isupper()
    )
    return entity[0] if is_word else " "


def unescape(text: str) -> str:
    return _ENTITY.sub(_character, text) if "&" in text else text


def attributes(tag_rest: str) -> dict[str, str]:
    return {name.lower(): unescape("".join(values)) for name, *values in _ATTRIBUTE.findall(tag_rest)}


def without_sections(source: str) -> str:
    """Comments go, and the markup in a CDATA section, which is mostly HTML, counts as markup."""
    pieces, position = [], 0
    endings = dict(_SECTION_ENDS)
    while endings and (found := _SECTION_START.search(source, position)):
        end = source.find(endings[found[0]], found.end()) if found[0] in endings else -1
        if end < 0:
            endings.pop(found[0], None)  # and no later one is closed either
            pieces.append(source[position : found.end()])
            position = found.end()
        else:
            pieces += [
                source[position : found.start()],
                " " if found[0] == "<!--" else source[found.end() : end],
            ]
            position = end + 3
    return "".join([*pieces, source[position:]])


def as_plain_markup(blocks: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """XML with its comments blanked and its CDATA escaped, so that no tag in them counts. Lines stay."""
    ending = ""  # of the open section
    for line, block in blocks:
        pieces, position = [], 0
        while position < len(block):
            if not ending:
                start = _SECTION_START.search(block, position)
                pieces.append(block[position : start.start() if start else None])
                ending, position = (_SECTION_ENDS[start[0]], start.end()) if start else ("", len(block))
                continue
            end = block.find(ending, position)
            content = block[position : end if end >= 0 else None]
            pieces.append(
                "\n" * content.count("\n") if ending == "-->" else html.escape(content, quote=False)
            )
            ending, position = ("", end + len(ending)) if end >= 0 else (ending, len(block))
        yield line, "".join(pieces)


class Parts(NamedTuple):
    id: str
    title: str
    text: str


def parts_of(body: str, ids: Container[str], titles: Container[str], unseen: Container[str]) -> Parts:
    """A record's content by the names of its elements. All that has none of these names is its text."""
    body = without_sections(body)
    pieces: dict[str, list[str]] = {"id": [], "title": [], "text": [], "unseen": []}
    inside, target, position = "", "text", 0
    for tag in TAG.finditer(body):
        pieces[target].append(body[position : tag.start()])
        position, name = tag.end(), (tag[2] or "").lower()
        if (tag[1] and name == inside) or name == "text":
            inside, target = "", "text"
        elif not tag[1] and not inside and not tag[0].endswith("/>"):
            role = "id" if name in ids else "title" if name in titles else "unseen" if name in unseen else ""
            if role and not (role == "id" and pieces["id"]):
                inside, target = name, role
    pieces[target].append(body[position:])
    return Parts(
        *(unescape("\n\n".join(filter(None, map(str.strip, pieces[role])))).strip() for role in Parts._fields)
    )


class Element(NamedTuple):
    line: int
    tag_rest: str  # its attributes, as written
    body: str


def elements(
    path: Path, blocks: Iterable[tuple[int, str]], name: str, can_nest: bool = False
) -> Iterator[Element | FileError | str]:
    """Each element of this name, in any letter case, and the markup between them."""
    edges = re.compile(rf"(?i)<(/?){re.escape(name)}(\s[^<>]*|/)?>")
    parts: list[str] = []  # of the open element
    opened = Element(0, "", "")
    depth = size = 0
    for line, block in _with_whole_tags(blocks):
        position = 0
        for edge in edges.finditer(block):
            before, is_end, is_empty = block[position : edge.start()], bool(edge[1]), edge[0].endswith("/>")
            line, position = line + before.count("\n"), edge.end()
            if depth and (depth > 1 if is_end else can_nest):
                parts.append(before + edge[0])
                depth, size = depth + (-1 if is_end else not is_empty), size + len(before)
            else:
                if not depth:
                    yield before
                elif size + len(before) > MAX_PIECE_BYTES:
                    yield FileError(path, f"the record is {TOO_LARGE}", opened.line)
                elif is_end:
                    yield opened._replace(body="".join([*parts, before]))
                else:
                    yield FileError(path, f"a <{name}> is never closed", opened.line)
                opened, parts, size, depth = Element(line, edge[2] or "", ""), [], 0, not (is_end or is_empty)
                if is_empty:
                    yield opened
            line += edge[0].count("\n")
        if not depth:
            yield block[position:]
        elif (size := size + len(block) - position) > MAX_PIECE_BYTES:
            parts = []
        else:
            parts.append(block[position:])
    if depth:
        raise FileError(path, f"a <{name}> is never closed", opened.line)


def _with_whole_tags(blocks: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """A tag that runs over a block's end goes with the next block."""
    carried, line = "", 1
    for first_line, text in blocks:
        line, block = first_line - carried.count("\n"), carried + text
        start = block.rfind("<", -_MAX_TAG_CHARACTERS)
        end = start if start > block.rfind(">") else len(block)
        yield line, block[:end]
        line, carried = line + block.count("\n", 0, end), block[end:]
    yield line, carried
