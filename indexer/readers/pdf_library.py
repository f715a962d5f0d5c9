"""A PDF as PDFium opens it. PDFium is not thread-safe, even across documents, so every use of it holds one lock."""

from __future__ import annotations

import ctypes
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from io import FileIO
from typing import Any, NamedTuple

import pypdfium2
from pypdfium2 import raw

from phrasedex.base.errors import FileError, describe_os_error
from phrasedex.base.textfile import MAX_PIECE_BYTES, read_bytes

from .base import SourceFile

_LOCK = threading.RLock()
if hasattr(os, "register_at_fork"):  # or a worker could be born with the lock held by a thread that it lacks
    os.register_at_fork(before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release)


class Bookmark(NamedTuple):
    heading: str
    level: int
    page: int  # from 0


def wide_string(getter: Callable[..., int], *arguments: Any) -> str:
    """PDFium's way with strings: one call for the size in bytes, and one to fill a buffer."""
    size = getter(*arguments, None, 0)
    if size <= 2:
        return ""
    buffer = (ctypes.c_ushort * (size // 2))()
    getter(*arguments, buffer, size)
    return bytes(buffer)[:-2].decode("utf-16-le", "ignore")


class Pdf:
    def __init__(self, document: Any, forms: Any) -> None:
        self._document = document
        self.forms = forms  # PDFium's handle on the form's fields, or None
        self.page_count = len(document)

    def metadata(self, key: str) -> str:
        with _LOCK:
            return wide_string(raw.FPDF_GetMetaText, self._document, key.encode() + b"\0")

    @contextmanager
    def page(self, number: int) -> Iterator[Any]:
        with _LOCK:
            page = self._document[number]
            try:
                yield page
            finally:
                page.close()  # now, since the garbage collector would do it without the lock

    def outline(self) -> list[Bookmark]:
        bookmarks, seen = [], set()
        with _LOCK:
            waiting = [(raw.FPDFBookmark_GetFirstChild(self._document, None), 1)]
            while waiting:
                entry, level = waiting.pop()
                if not entry or (address := ctypes.addressof(entry.contents)) in seen:
                    continue
                seen.add(address)  # a damaged outline can run in a circle
                target = raw.FPDFBookmark_GetDest(self._document, entry)
                page = raw.FPDFDest_GetDestPageIndex(self._document, target) if target else -1
                heading = " ".join(wide_string(raw.FPDFBookmark_GetTitle, entry).split())
                if heading and 0 <= page < self.page_count:
                    bookmarks.append(Bookmark(heading, level, page))
                waiting.append((raw.FPDFBookmark_GetNextSibling(self._document, entry), level))
                waiting.append((raw.FPDFBookmark_GetFirstChild(self._document, entry), level + 1))
        return bookmarks


class _WatchedFile(FileIO):
    """PDFium takes a failed read for damage, or for an empty page, so the failure is kept here."""

    failure: OSError | None = None

    def readinto(self, buffer: Any) -> int:
        try:
            return super().readinto(buffer) or 0
        except OSError as error:
            self.failure = error
            return 0


@contextmanager
def _source(file: SourceFile) -> Iterator[bytes | _WatchedFile]:
    """A file over the limit for one document is mostly pictures, so it is read where it lies."""
    if file.is_compressed or file.size <= MAX_PIECE_BYTES:
        yield read_bytes(file.path)
        return
    try:
        with _WatchedFile(file.path) as stream:
            try:
                yield stream
            finally:
                if stream.failure:
                    raise stream.failure
    except OSError as error:
        failure = FileError(file.path, describe_os_error(error))
        failure.is_passing = True
        raise failure from error


@contextmanager
def open_pdf(file: SourceFile) -> Iterator[Pdf]:
    with _source(file) as source:
        closing = ExitStack()
        try:
            with _LOCK:
                document = pypdfium2.PdfDocument(source)
                closing.callback(document.close)
                forms, settings = None, raw.FPDF_FORMFILLINFO(version=2)
                if raw.FPDF_GetFormType(document) != raw.FORMTYPE_NONE:
                    forms = raw.FPDFDOC_InitFormFillEnvironment(document, settings)
                    closing.callback(raw.FPDFDOC_ExitFormFillEnvironment, forms)
                pdf = Pdf(document, forms)
            yield pdf
        except (pypdfium2.PdfiumError, UnicodeError) as error:
            is_locked = "password" in str(error).lower() or "security" in str(error).lower()
            raise FileError(file.path, "an encrypted PDF" if is_locked else "a damaged PDF") from error
        finally:
            with _LOCK:
                closing.close()
