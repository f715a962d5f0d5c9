"""TREC's SGML: many `<DOC>` elements in a file, each with a `<DOCNO>`."""

from __future__ import annotations

import html
import re

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE, read_blocks

from ..document import Document
from .base import Reading, SourceFile

_EDGE = re.compile(r"(?i)<(/?)doc(?:\s[^<>]*)?>")
_TAG = re.compile(r"<(/?)([A-Za-z][\w-]*)(?:\s[^<>]*)?/?>|<![^<>]*>")
_TITLES = {"title", "headline", "head", "hl", "ti", "ttl"}
_NOT_TEXT = {"docid", "docoldno", "dochdr", "fileid", "script", "style"}


def _document(file: SourceFile, body: str, line: int) -> Document | FileError:
    pieces: dict[str, list[str]] = {"docno": [], "title": [], "text": [], "other": []}
    inside, target, position = "", "text", 0
    for tag in _TAG.finditer(body):
        pieces[target].append(body[position : tag.start()])
        position, name = tag.end(), (tag[2] or "").lower()
        if (tag[1] and name == inside) or name == "text":
            inside, target = "", "text"
        elif not tag[1] and not inside and name in {"docno", *_TITLES, *_NOT_TEXT}:
            inside, target = name, "title" if name in _TITLES else "other" if name in _NOT_TEXT else name
    pieces[target].append(body[position:])
    identifier, title, text = (
        html.unescape("\n\n".join(filter(None, map(str.strip, pieces[name]))))
        for name in ("docno", "title", "text")
    )
    if not identifier:
        return FileError(file.path, "a <DOC> has no <DOCNO>", line)
    return file.document(text, title, identifier)


def read_trec(file: SourceFile) -> Reading:
    parts: list[str] | None = None  # of the open document
    opened_at = 0
    for line, block in read_blocks(file.path, file.options.encoding):
        position = 0
        for edge in _EDGE.finditer(block):
            if parts is not None:
                body = "".join([*parts, block[position : edge.start()]])
                yield (
                    _document(file, body, opened_at)
                    if edge[1]
                    else FileError(file.path, "a <DOC> is never closed", opened_at)
                )
            line += block.count("\n", position, edge.end())
            parts, opened_at, position = None if edge[1] else [], line, edge.end()
        if parts is not None:
            parts.append(block[position:])
            if sum(map(len, parts)) > MAX_PIECE_BYTES:
                raise FileError(file.path, TOO_LARGE, opened_at)
    if parts is not None or not opened_at:
        raise FileError(
            file.path, "a <DOC> is never closed" if opened_at else "has no <DOC>", opened_at or None
        )
