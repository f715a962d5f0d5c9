"""The XML of office files, a block at a time, so that memory follows the text and not the markup.

Elements and attributes go by their local names, since a format's editions differ in their namespaces.
"""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from functools import lru_cache
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from phrasedex.base.errors import PhrasedexError

_CHUNK_BYTES = 1 << 18
_MAX_TAGS_IN_A_BLOCK = 3_000_000


@lru_cache(maxsize=4096)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


def name_of(element: Element) -> str:
    return _local(element.tag)


def attribute(element: Element | None, name: str, default: str = "") -> str:
    for key, value in () if element is None else element.items():
        if _local(key) == name:
            return value
    return default


def child(element: Element | None, *path: str) -> Element | None:
    """The first child of the first name, then its first child of the second name, and so on."""
    for name in path:
        if element is not None:
            element = next((each for each in element if _local(each.tag) == name), None)
    return element


def descendants(element: Element | None, name: str) -> Iterator[Element]:
    return (each for each in (() if element is None else element.iter()) if _local(each.tag) == name)


def first_text(element: Element | None, name: str) -> str:
    return next(("".join(each.itertext()).strip() for each in descendants(element, name)), "")


def declared_encoding(data: bytes) -> str | None:
    declared = re.match(rb"""<\?xml[^<>]*encoding=["']([\w-]+)""", data[:200])
    return declared[1].decode() if declared else None


def blocks(stream: IO[bytes], containers: Container[str]) -> Iterator[tuple[Element, Element]]:
    """Each outermost element that is not one of the `containers`, after its parent, as soon as it is whole."""
    builder = TreeBuilder()
    top = builder.start("top", {})
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, _refuse_entities
    open_tags, is_last = 0, False
    while not is_last:
        chunk = stream.read(_CHUNK_BYTES)
        is_last = not chunk
        parser.Parse(chunk, is_last)
        open_tags += chunk.count(b"<")
        for found in _take_whole(top, containers, is_last):
            open_tags = 0
            yield found
        if open_tags > _MAX_TAGS_IN_A_BLOCK:
            raise PhrasedexError(
                f"has a paragraph, row or slide of more than {_MAX_TAGS_IN_A_BLOCK:,} XML tags"
            )


def _take_whole(
    parent: Element, containers: Container[str], is_closed: bool
) -> Iterator[tuple[Element, Element]]:
    """Of an open element, every child but the last is whole."""
    whole = max(len(parent) - (not is_closed), 0)
    for position, element in enumerate(parent):
        if _local(element.tag) in containers:
            yield from _take_whole(element, containers, position < whole)
        elif position < whole:
            yield parent, element
    del parent[:whole]


def _refuse_entities(*declaration: object) -> None:
    raise expat.ExpatError("declares entities")  # no office program does, and they can expand without bound
