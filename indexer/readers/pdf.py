"""PDF through PDFium: one document that knows where its pages start."""

from __future__ import annotations

import re
from itertools import accumulate

import pypdfium2

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE, read_bytes

from .base import Reading, SourceFile

# PDFium replaces a hyphen at a line's end, and the line break, with one of these two marks.
_BROKEN_WORD = re.compile(r"(?<![^\W\d_])([^\W\d_]+)(?:[\x02\ufffe]\n?|[-\xad‐][ \t]*\n[ \t]*)([^\W\d_]+)")
_BREAK = re.compile(r"[\x02\ufffe]|[-\xad‐][ \t]*\n")


def join_broken_words(pages: list[str]) -> list[str]:
    """A hyphen stays where a capital follows it, or where the document has the compound elsewhere too."""
    compounds = set(re.findall(r"(?<![\w-])\w+-\w+", " ".join(pages).lower()))

    def joined(match: re.Match[str]) -> str:
        is_compound = f"{match[1]}-{match[2]}".lower() in compounds or match[2].istitle()
        return match[1] + "-" * is_compound + match[2]

    return [
        re.sub(r"[\x02\ufffe]", "-", _BROKEN_WORD.sub(joined, page)) if _BREAK.search(page) else page
        for page in pages
    ]


def read_pdf(file: SourceFile) -> Reading:
    pages, size = [], 0
    try:
        pdf = pypdfium2.PdfDocument(read_bytes(file.path) if file.is_compressed else file.path)
        try:
            title = pdf.get_metadata_value("Title")
            for page in pdf:
                pages.append(page.get_textpage().get_text_range().replace("\r\n", "\n").strip() + "\n\n")
                page.close()
                if (size := size + len(pages[-1])) > MAX_PIECE_BYTES:
                    raise FileError(file.path, TOO_LARGE)
        finally:
            pdf.close()
    except (pypdfium2.PdfiumError, UnicodeError, OSError) as error:
        is_locked = "password" in str(error).lower() or "security" in str(error).lower()
        raise FileError(file.path, "an encrypted PDF" if is_locked else "a damaged PDF") from error
    if not any(map(str.strip, pages)):
        raise FileError(file.path, "a PDF with no text, probably a scan; run OCR on it first")
    pages = join_broken_words(pages)
    title = "" if title.lower() == "untitled" else title
    yield file.document("".join(pages), title, pages=tuple(accumulate(map(len, pages[:-1]), initial=0)))
