"""Images: with `--ocr`, the words in them."""

from __future__ import annotations

import re

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_bytes

from .base import Reading, SourceFile
from .body import Body
from .hyphens import join_broken_words
from .ocr import recognized_pages

_READABLE = re.compile(
    rb"(?s)(?=.{12})(?:\xff\xd8\xff|\x89PNG\r\n\x1a\n|GIF8[79]a|RIFF....WEBP"
    rb"|BM....\0{4}|\0{3}\x0cjP  \r\n\x87\n|P[1-6]\s)"
)
_TIFF = re.compile(rb"(?s)(?:II\*\0|MM\0\*).{8}")
_PAGES_OF_A_TIFF = 15  # for the time limit


def read_image(file: SourceFile) -> Reading:
    if not file.options.ocr:
        raise FileError(file.path, "an image; --ocr reads the words in it")
    picture = read_bytes(file.path)
    is_tiff = _TIFF.match(picture)
    if not is_tiff and not _READABLE.match(picture):
        raise FileError(
            file.path, "an image in a format that Tesseract does not read; save it as PNG or JPEG"
        )
    pages = join_broken_words(recognized_pages(picture, file.path, _PAGES_OF_A_TIFF if is_tiff else 1))
    body = Body()
    for page in pages:
        if len(pages) > 1:
            body.open_page()
        body.add(page)
    if not body:
        raise FileError(file.path, "an image in which Tesseract found no words")
    yield file.document(body)
