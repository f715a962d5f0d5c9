"""EPUB books: the chapters in reading order."""

from __future__ import annotations

import re
from itertools import pairwise
from xml.etree.ElementTree import Element
from xml.parsers import expat

from phrasedex.base.errors import FileError

from .base import Reading, SourceFile
from .body import Body
from .declared import decode_declared
from .html import html_body
from .metadata import believable_date, believable_title
from .package import Package, open_package, resolve
from .prose import Properties, whole_document
from .xmlstream import attribute, child, declared_encoding, descendants, first_text

_NOTE_MARK = re.compile(r"""<a\s(?=[^<>]*noteref)[^<>]*>(?:<sup>)?[^<>]{0,6}(?:</sup>)?</a>""")
# In XHTML these are empty. An HTML parser takes them to enclose the rest of the chapter.
_SELF_CLOSED = re.compile(r"<(?!br\b|img\b|hr\b)(\w+)(\s[^<>]*)?/>")


def _chapter_names(package: Package, contents: str) -> dict[str, str]:
    """By part, from the table of contents of EPUB 3 or 2."""
    try:
        root = package.tree(contents)
    except expat.ExpatError:
        return {}
    links = [(each.get("href", ""), "".join(each.itertext())) for each in descendants(_first_list(root), "a")]
    links += [
        (attribute(child(each, "content"), "src"), first_text(child(each, "navLabel"), "text"))
        for each in descendants(root, "navPoint")
    ]
    return {resolve(contents, target.partition("#")[0]): name for target, name in reversed(links)}


def _first_list(root: Element | None) -> Element | None:
    return next(descendants(root, "nav"), None)  # later ones list pages and landmarks


def _chapter(package: Package, part: str) -> Body:
    data = package.read(part)
    source = decode_declared(data, declared_encoding(data), package.file)
    return html_body(_NOTE_MARK.sub("", _SELF_CLOSED.sub(r"<\1\2></\1>", source)))[1]


def _add_chapter(book: Body, chapter: Body, name: str) -> None:
    text, sections = chapter.text, chapter.sections
    opening = text[: sections[0].start] if sections else text
    if name and opening.strip():
        book.open_section(name)
    book.add(opening.strip())
    ends = [end for _, end in pairwise([*(each.start for each in sections), len(text)])]
    for section, end in zip(sections, ends, strict=True):
        book.open_section(section.heading, section.level)
        book.add(text[section.start : end].strip())


def read_epub(file: SourceFile) -> Reading:
    book = Body()
    with open_package(file, "EPUB") as package:
        listed = (
            each.get("full-path") for each in descendants(package.tree("META-INF/container.xml"), "rootfile")
        )
        main = next(filter(None, listed), "")
        ((_, root),) = package.blocks(main, ())
        parts = {each.get("id"): resolve(main, each.get("href", "")) for each in descendants(root, "item")}
        tables = [
            each.get("id")
            for each in descendants(root, "item")
            if "nav" in each.get("properties", "").split()
        ]
        contents = parts.get(tables[0] if tables else attribute(child(root, "spine"), "toc"), "")
        names = _chapter_names(package, contents)
        ciphers = descendants(package.tree("META-INF/encryption.xml"), "CipherReference")
        locked = {resolve("", each.get("URI", "")) for each in ciphers}  # fonts are listed there too
        for part in dict.fromkeys(parts.get(each.get("idref"), "") for each in descendants(root, "itemref")):
            if part in locked:
                raise FileError(file.path, "an e-book that is encrypted against copying (DRM)")
            try:
                if part not in package:
                    raise FileError(file.path, "is missing from the book")
                if part != contents and not re.search(r"(?i)\.(?:jpe?g|png|gif)$", part):
                    _add_chapter(book, _chapter(package, part), names.get(part, ""))
            except FileError as error:
                if package.is_spent:
                    raise
                yield FileError(file.path, f"{part or 'a chapter'}: {error.reason}")
    stated = child(root, "metadata")
    # Often only the year is stated.
    day = re.sub(r"^\d{4}(?:-\d\d)?$", lambda found: f"{found[0]}-01-01"[:10], first_text(stated, "date"))
    yield whole_document(
        file, book, Properties(believable_title(first_text(stated, "title")), believable_date(day))
    )
