"""TREC's SGML: many `<DOC>` elements in a file, each with a `<DOCNO>`."""

from __future__ import annotations

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_blocks

from .base import Reading, SourceFile
from .sgml import Element, elements, parts_of

TITLES = {"title", "headline", "head", "hl", "ti", "ttl"}
_NOT_TEXT = {"docid", "docoldno", "dochdr", "fileid", "script", "style"}


def read_trec(file: SourceFile) -> Reading:
    has_records = False
    for found in elements(file.path, read_blocks(file.path, file.options.encoding), "DOC"):
        if isinstance(found, str):
            continue
        has_records = True
        if not isinstance(found, Element):
            yield found
        elif (parts := parts_of(found.body, {"docno"}, TITLES, _NOT_TEXT)).id:
            yield file.document(parts.text, parts.title, parts.id)
        else:
            yield FileError(file.path, "a <DOC> has no <DOCNO>", found.line)
    if not has_records:
        raise FileError(file.path, "has no <DOC>")
