"""PDF: one document that knows where its pages and the sections of its outline start."""

from __future__ import annotations

import re
import statistics
from itertools import accumulate, dropwhile, takewhile

import pypdfium2

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import MAX_PIECE_BYTES, TOO_LARGE

from .base import Reading, SourceFile
from .hyphens import join_broken_words
from .metadata import believable_date, believable_title
from .ocr import recognized_pages
from .pdf_library import Bookmark, Pdf, open_pdf
from .pdf_outline import outline_sections
from .pdf_page import page_text, sized_lines
from .pdf_scans import has_picture, page_picture
from .running_heads import without_running_heads

_STAMP_LENGTH = 100  # a scan may bear this much real text, such as a date or its scanner's name
_LINES_FOR_A_TITLE = 40
_HEADING_SCALE = 1.15  # how much larger than the text's type a heading's is, at least


def read_pdf(file: SourceFile) -> Reading:
    with open_pdf(file) as pdf:
        pages, damaged = _page_texts(pdf, file)
        bare = [
            number for number, page in enumerate(pages) if len(page) < _STAMP_LENGTH and number not in damaged
        ]
        scans = [number for number in bare if has_picture(pdf, number)]
        if file.options.ocr:
            # A page with neither text nor pictures may have its letters drawn as curves.
            for number in sorted({*scans, *(number for number in bare if not pages[number])}):
                seen = "\n".join(recognized_pages(page_picture(pdf, number), file.path))
                pages[number] = seen if pages[number] in seen else f"{seen}\n\n{pages[number]}".strip()
        outline = pdf.outline()
        title = believable_title(pdf.metadata("Title")) or ("" if damaged else _first_heading(pdf, outline))
        date = believable_date(pdf.metadata("CreationDate"), pdf.metadata("ModDate"))
    if not any(pages):
        remedy = "even for Tesseract" if file.options.ocr else "probably a scan; --ocr reads scans"
        raise FileError(file.path, "a damaged PDF" if damaged else f"a PDF with no text, {remedy}")
    pages = [f"{page}\n\n" for page in join_broken_words(without_running_heads(pages))]
    starts = tuple(accumulate(map(len, pages[:-1]), initial=0))
    sections = outline_sections(outline, pages, starts)
    yield file.document("".join(pages), title, pages=starts, sections=sections, date=date)
    if damaged:
        yield FileError(
            file.path, f"a damaged PDF: {len(damaged)} of its {len(pages)} pages could not be read"
        )
    elif not file.options.ocr and len(scans) >= len(pages) / 2 and _is_nearly_wordless(pages, scans):
        yield FileError(
            file.path, f"{len(scans)} of its {len(pages)} pages are probably scans; --ocr reads them"
        )


def _is_nearly_wordless(pages: list[str], numbers: list[int]) -> bool:
    """Slides are pictures with little text too, but most have a heading."""
    return sum(not pages[number].strip() for number in numbers) >= len(numbers) / 2


def _page_texts(pdf: Pdf, file: SourceFile) -> tuple[list[str], set[int]]:
    """Each page's text, and the numbers of those that cannot be read."""
    pages, damaged, size = [], set(), 0
    for number in range(pdf.page_count):
        try:
            pages.append(page_text(pdf, number))
        except pypdfium2.PdfiumError:
            pages.append("")
            damaged.add(number)
        if (size := size + len(pages[-1])) > MAX_PIECE_BYTES:
            raise FileError(file.path, TOO_LARGE)
    return pages, damaged


def _first_heading(pdf: Pdf, outline: list[Bookmark]) -> str:
    """The lines in the largest type near the top of the first page, or else that page's first bookmark."""
    lines = sized_lines(pdf, 0, _LINES_FOR_A_TITLE) if pdf.page_count else []
    worded = [line for line in lines if len(re.findall(r"[^\W\d]", line.text)) > 1]
    if worded:
        if len(lines) < 3 and pdf.page_count > 1:  # a title page
            lines += sized_lines(pdf, 1, _LINES_FOR_A_TITLE)
        largest = max(line.height for line in worded)
        if largest >= _HEADING_SCALE * statistics.median_low(line.height for line in lines):
            rest = dropwhile(lambda line: line.height < 0.97 * largest, worded)
            heading = [line.text for line in takewhile(lambda line: line.height >= 0.97 * largest, rest)]
            if 0 < sum(map(len, heading)) <= 200:
                return join_broken_words(["\n".join(heading)])[0]
    return believable_title(outline[0].heading) if outline and outline[0].page == 0 else ""
