"""Sending a document's file so that nothing in it runs, and nothing that it names is fetched.

PDFs and pictures are known by their first bytes, never by their names. What is not shown is offered as a download.
"""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, Any
from urllib.parse import quote

from flask import Response, request
from werkzeug.exceptions import NotFound
from werkzeug.wsgi import FileWrapper

from phrasedex.base.compression import decompressing
from phrasedex.indexer.readers.base import ReadOptions, SourceFile
from phrasedex.indexer.readers.declared import decode_declared
from phrasedex.indexer.readers.formats import FORMATS
from phrasedex.search.results.file_kinds import format_of, uncompressed_name
from phrasedex.search.results.stored_text import StoredText

from .indexed_files import open_indexed
from .served import Served

_PDF, _HTML, _PLAIN, _DOWNLOAD = "application/pdf", "text/html", "text/plain", "application/octet-stream"
_BY_FIRST_BYTES = {
    _PDF: rb"%PDF-",
    "image/png": rb"\x89PNG\r\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"(?s)RIFF....WEBP",
}
_TEXT_FAMILIES = ("text", "web", "code", "data", "notebook", "subtitles")
_NOT_PAGES = (".xml", ".svg", ".rss", ".atom", ".sgm", ".sgml")  # read as HTML, but shown as their source
_BLOCK, _LARGEST_TEXT, _LARGEST_INFLATED = 1 << 16, 20 << 20, 1 << 30  # bytes

_NOTHING_LOADS = (
    "default-src 'none'; style-src 'unsafe-inline'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_SANDBOXED = f"sandbox; {_NOTHING_LOADS}; img-src data:"
_FOR_PDF = f"{_NOTHING_LOADS}; object-src 'self'"  # some browsers' viewers do not start in a sandbox
# A browser may connect ahead of time to a host that these name, whatever the policy says.
_CONNECTING_TAG = re.compile(r"(?i)<(?=(?:link|i?frame|object|embed)\b)")
_CHARSET = re.compile(rb"""(?i)<(?:meta|\?xml)[^<>]*(?:charset|encoding)\s*=\s*["']?([\w-]+)""")


def _media_type(file: io.BufferedReader, text: StoredText) -> str:
    head = b""
    with suppress(Exception):  # each compression has errors of its own, and damaged data is only downloaded
        head = decompressing(file).read(1024)
    file.seek(0)
    kind = FORMATS.get(format_of(text.kind, text.path))
    for media_type, magic in _BY_FIRST_BYTES.items():
        if re.match(magic, head):
            return media_type
    if text.outline.member or not head or kind is None:
        return _DOWNLOAD
    if kind.name == "pdf" and b"%PDF-" in head:
        return _PDF
    if kind.name == "html" and uncompressed_name(text.path).suffix.lower() not in _NOT_PAGES:
        return _HTML
    return _PLAIN if kind.family in _TEXT_FAMILIES and kind.name != "mhtml" else _DOWNLOAD


def describe_original(served: Served, text: StoredText) -> dict[str, Any] | None:
    """None if the original would be refused."""
    with suppress(NotFound), open_indexed(text.path, served.files) as file:
        return {"name": _name(text), "type": _media_type(file, text)}
    return None


def _name(text: StoredText) -> str:
    return Path(text.path).name.encode(errors="replace").decode()


def _as_utf8(file: io.BufferedReader, text: StoredText, media_type: str) -> bytes | None:
    """None for what is too long to show, or is no text after all."""
    with suppress(Exception):  # as in _media_type
        data = decompressing(file).read(_LARGEST_TEXT + 1)
        if len(data) <= _LARGEST_TEXT:
            declared = _CHARSET.search(data, 0, 4096)
            source = SourceFile(Path(text.path), text.id, len(data), ReadOptions())
            content = decode_declared(data, declared[1].decode() if declared else None, source)
            content = _CONNECTING_TAG.sub("<wbr hidden data-", content) if media_type == _HTML else content
            return content.encode(errors="replace")
    return None


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    with suppress(Exception):  # of damaged data, the viewer gets what comes before the damage
        for _ in range(_LARGEST_INFLATED // _BLOCK):
            if not (block := file.read(_BLOCK)):
                return
            yield block


def _response(file: io.BufferedReader, text: StoredText) -> Response:
    media_type = _media_type(file, text)
    if media_type in (_HTML, _PLAIN):
        if (content := _as_utf8(file, text, media_type)) is not None:
            return Response(content, mimetype=media_type)
        media_type = _DOWNLOAD
        file.seek(0)
    if media_type != _DOWNLOAD and (inflated := decompressing(file)) is not file:
        return Response(_blocks(inflated), mimetype=media_type)
    response = Response(FileWrapper(file, _BLOCK), mimetype=media_type)
    response.content_length = size = os.fstat(file.fileno()).st_size
    # A PDF viewer asks for parts.
    response.make_conditional(request, accept_ranges=True, complete_length=size)
    return response


def send_original(served: Served, text: StoredText) -> Response:
    with ExitStack() as on_failure:
        response = _response(on_failure.enter_context(open_indexed(text.path, served.files)), text)
        response.call_on_close(on_failure.pop_all().close)
    is_download = response.mimetype == _DOWNLOAD
    name = quote(_name(text) if is_download else uncompressed_name(_name(text)).name, "")
    response.headers["Content-Disposition"] = (
        f"{'attachment' if is_download else 'inline'}; filename*=UTF-8''{name}"
    )
    response.headers["Content-Security-Policy"] = _FOR_PDF if response.mimetype == _PDF else _SANDBOXED
    return response
