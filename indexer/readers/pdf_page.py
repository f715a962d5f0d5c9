"""What a reader sees on one page of a PDF: its text, its form's values and its notes."""

from __future__ import annotations

import math
import re
import unicodedata
from contextlib import closing
from typing import Any, NamedTuple

from pypdfium2 import raw

from .pdf_library import Pdf
from .pdf_notes import page_notes

# TeX's older fonts draw an accent as a character of its own.
_COMBINING = dict(
    zip(
        "`´ˆ^˜~¯ˉ˘˙¨˚˝ˇ¸˛",
        "\u0300\u0301\u0302\u0302\u0303\u0303\u0304\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
        strict=True,
    )
)
_ACCENT = re.compile(f"[{re.escape(''.join(_COMBINING))}]")
# Its bitmap fonts name no characters, so ligatures arrive as their places in the font.
_LIGATURES = {"\x0b": "ff", "\x0c": "fi", "\x0e": "ffi", "\x0f": "ffl"} | dict(
    zip("\x1b\x1c\x1d\x1e\x1f", ("ff", "fi", "fl", "ffi", "ffl"), strict=True)
)
_LIGATURE = re.compile(r"[\x0b\x0c\x0e\x0f\x1b-\x1f](?:(?=[a-z])|(?<=[a-z].))")
_NAMELESS_GLYPH = re.compile(r"[\0\x01\x03-\x08\x0b\x0c\x0e-\x1f]|\r(?!\n)")
_FAR, _LINE_SPACING = 1e6, 40  # points
_Box = tuple[float, float, float, float]  # left, bottom, right and top


class SizedLine(NamedTuple):
    text: str
    height: float  # of its type, in points


def page_text(pdf: Pdf, number: int) -> str:
    with pdf.page(number) as page:
        text, notes = _printed_text(page), list(page_notes(page, pdf.forms))
        # Flattening prints the words that a note keeps only in its drawing.
        is_flattened = (
            "" in notes and raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY) == raw.FLATTEN_SUCCESS
        )
    if is_flattened:
        with pdf.page(number) as page:
            printed = " ".join(text.split())
            drawn = (
                line for line in _printed_text(page).splitlines() if " ".join(line.split()) not in printed
            )
            noted = " ".join(" ".join(notes).split())
            notes += [line for line in drawn if " ".join(line.split()) not in noted]
    whole = "\n\n".join(part.strip() for part in (text, *notes) if part.strip())
    return whole.replace("\r\n", "\n").replace("\r", "\n")


def _printed_text(page: Any) -> str:
    with closing(page.get_textpage()) as characters:
        text: str = characters.get_text_range(errors="surrogatepass")
        unseen = _lines_off_the_page(text, characters, page.get_bbox())
        text = _with_accents(text, characters)
    if unseen:
        text = "\r\n".join(line for row, line in enumerate(text.split("\r\n")) if row not in unseen)
    text = _LIGATURE.sub(lambda found: _LIGATURES[found[0]], text)
    text = _NAMELESS_GLYPH.sub(" ", text)
    return text.encode(errors="ignore").decode()


def _lines_off_the_page(text: str, characters: Any, bounds: _Box) -> set[int]:
    """The rows of lines that were cropped away, or parked beside the page. Text that overflows its foot stays."""
    left, bottom, right, top = bounds
    margins = [(-_FAR, _FAR, _FAR, top), (-_FAR, bottom, _FAR, -_FAR)]
    margins += [(-_FAR, top, left, bottom), (right, top, _FAR, bottom)]
    if not any(raw.FPDFText_GetBoundedText(characters, *margin, None, 0) for margin in margins):
        return set()
    rows, offset, last_seen = set(), 0, math.inf
    for row, line in enumerate(text.split("\r\n")):
        if line.strip():
            ends = (offset + _units(line) - _units(line.lstrip()), offset + _units(line.rstrip()) - 1)
            lefts, bottoms, rights, tops = zip(*(_box(characters, end) for end in ends), strict=True)
            is_below = max(tops) < bottom and last_seen - max(tops) > _LINE_SPACING
            if is_below or min(bottoms) > top or min(lefts) > right or max(rights) < left:
                rows.add(row)
            else:
                last_seen = min(bottoms)
        offset += _units(line) + len("\r\n")
    return rows


def _units(text: str) -> int:
    """PDFium counts in UTF-16."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _with_accents(text: str, characters: Any) -> str:
    """An accent joins the letter that it is drawn over. One that stands beside it, as in `don´t`, stays."""
    pieces, copied = [], 0
    counted, units = 0, 0
    for accent in _ACCENT.finditer(text):
        at = accent.start()
        units += _units(text[counted:at])
        counted = at
        for step in (1, -1, 2):
            if not (copied <= at + step < len(text) and text[at + step].isalpha()):
                continue
            if (step < 2 or text[at + 1] == " ") and _overlap(characters, units, units + step):
                letter = text[at + step].replace("ı", "i")
                pieces += [
                    text[copied : min(at, at + step)],
                    unicodedata.normalize("NFC", letter + _COMBINING[accent[0]]),
                ]
                copied = max(at, at + step) + 1
                break
    return "".join([*pieces, text[copied:]])


def _box(characters: Any, offset: int, loose: bool = False) -> _Box:
    index = raw.FPDFText_GetCharIndexFromTextIndex(characters, offset)
    return tuple(characters.get_charbox(index, loose)) if index >= 0 else (0, 0, 0, 0)


def _overlap(characters: Any, accent: int, letter: int) -> bool:
    accent_left, _, accent_right, _ = _box(characters, accent)
    left, _, right, _ = _box(characters, letter)
    shared = min(right, accent_right) - max(left, accent_left)
    return shared > 0.5 * min(right - left, accent_right - accent_left) > 0


def sized_lines(pdf: Pdf, number: int, most: int) -> list[SizedLine]:
    """The page's first lines."""
    lines, offset = [], 0
    with pdf.page(number) as page, closing(page.get_textpage()) as characters:
        text = characters.get_text_range(errors="replace")
        accented = _with_accents(text, characters).split("\r\n")
        for line, shown in zip(text.split("\r\n")[:most], accented, strict=False):
            if letter := re.search(r"\w", line):
                _, bottom, _, top = _box(characters, offset + letter.start(), loose=True)
                is_upright = not 0.1 < raw.FPDFText_GetCharAngle(characters, offset + letter.start()) < 6.2
                lines.append(SizedLine(shown.strip(), top - bottom if is_upright else 0))
            offset += _units(line) + len("\r\n")
    return lines
