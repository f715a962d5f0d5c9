"""A PDF's pages as pictures."""

from __future__ import annotations

import math
from contextlib import closing

from pypdfium2 import raw

from .pdf_library import Pdf

_SCAN_DOTS_PER_POINT = 300 / 72
_MOST_DOTS = 30e6


def has_picture(pdf: Pdf, number: int) -> bool:
    with pdf.page(number) as page:
        return any(True for _ in page.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE]))


def page_picture(pdf: Pdf, number: int) -> bytes:
    """The page in shades of grey, as a PGM file."""
    with pdf.page(number) as page:
        width, height = page.get_size()
        scale = min(_SCAN_DOTS_PER_POINT, math.sqrt(_MOST_DOTS / max(width * height, 1)))
        with closing(page.render(scale=scale, grayscale=True)) as bitmap:
            # A row's padding becomes a few more columns at the right edge.
            return b"P5\n%d %d\n255\n" % (bitmap.stride, bitmap.height) + bytes(bitmap.buffer)
