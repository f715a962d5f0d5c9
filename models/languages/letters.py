"""Spellings without the differences that a reader would not search by."""

from __future__ import annotations

import re
import unicodedata

_PLAIN = {"’": "'", "ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"}
_SPECIAL = re.compile(f"[\u0300-\u036f\xad{''.join(_PLAIN)}]")  # accents and soft hyphens are dropped


def bare(form: str) -> str:
    """A form as word lists and models spell it."""
    return form.lower().replace("’", "'").rstrip(".") or form


def plain_letters(text: str) -> str:
    """Drop the differences of case, accents and width."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text).casefold()
    return unicodedata.normalize("NFC", _SPECIAL.sub(lambda match: _PLAIN.get(match[0], ""), decomposed))
