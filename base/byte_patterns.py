"""Encodings that show in the pattern of a text's bytes: UTF-16, UTF-32 and ISO 2022."""

from __future__ import annotations

import codecs
import re
from collections import Counter

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD_BYTES = 4096
_CONTROL_BYTE = re.compile(rb"[\0-\x08\x0e-\x1a\x1c-\x1f]")
_EVERYDAY_EAST_ASIAN = ("gb2312", "big5", "shift_jis", "iso2022_kr")
_SHIFT = re.compile(rb"\x1b\$(?:[@AB]|\([CDOPQ]|\)C)")
_SHIFTED = ("iso2022_kr", "iso2022_jp_ext", "iso2022_jp_2", "iso2022_jp_2004")


def _start_as(head: bytes, codec: str) -> str:
    """Empty if the bytes are not valid. The last character may be cut short."""
    try:
        return codecs.getincrementaldecoder(codec)().decode(head)
    except UnicodeError:
        return ""


def _is_one_script(text: str) -> bool:
    """Other bytes that pass for UTF-16 give a jumble of scripts, or of rare Chinese characters."""
    special = [character for character in text if not character.isascii()]
    if (
        len(special) < 4
        or not "".join(text.split()).replace("\u200c", "").replace("\u200f", "").isprintable()
    ):
        return False
    ((block, count),) = Counter(ord(character) >> 8 for character in special).most_common(1)
    if block < 0x20 and count > 0.8 * len(special):
        return True
    joined = "".join(special)
    return any(
        joined.encode(codec, "replace").decode(codec).count("?") <= len(special) / 20
        for codec in _EVERYDAY_EAST_ASIAN
    )


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte-order mark or the bytes themselves show it."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    head = head[:_HEAD_BYTES]
    if not _CONTROL_BYTE.search(head):
        return None
    for codec in ("utf-32-le", "utf-32-be"):
        text = _start_as(head, codec)
        if len(text) > 1 and text.count("\0") < len(text) / 8:
            return codec
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 >= 1 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    is_narrow = _start_as(head, "utf-8") and len(_CONTROL_BYTE.findall(head)) < len(head) / 8
    if is_narrow:  # text with a stray control character
        return None
    return next(
        (codec for codec in ("utf-16-le", "utf-16-be") if _is_one_script(_start_as(head, codec))), None
    )


def shifted_encoding(data: bytes) -> str | None:
    """ISO 2022, which writes Japanese and Korean in ASCII bytes between escape sequences."""
    shift = _SHIFT.search(data) if b"\x1b" in data and data.isascii() else None
    if shift is None:
        return None
    fitting = _SHIFTED[:1] if b")" in shift[0] else _SHIFTED[1:]
    return next((codec for codec in fitting if _start_as(data, codec)), fitting[0])
