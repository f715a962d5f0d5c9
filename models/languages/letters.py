"""Spellings without the differences that a reader would not search by."""

from __future__ import annotations

import re
import unicodedata
from functools import cache

# As inside a pattern's brackets: soft hyphens, joiners, zero-width spaces, marks of direction and variation selectors.
INVISIBLE = (
    r"\xad\u034f\u061c\u180b-\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069\ufe00-\ufe0f\ufeff"
)
# Writers mostly leave these out: Armenian's stress marks, Hebrew's points, Arabic's vowels and stretching stroke.
_OPTIONAL = r"\u055b\u055c\u055e\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u0640\u064b-\u0652\u0670"
# What `\w` leaves out of words: those, combining accents, and the vowel signs of India's scripts.
WITHIN_WORDS = rf"{INVISIBLE}{_OPTIONAL}\u0300-\u036f\u0900-\u0963\u0970-\u0df3"
_UNWRITTEN = re.compile(f"[{INVISIBLE}{_OPTIONAL}]")
_OTHER_DIGIT = re.compile(r"[^\D0-9]")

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


def as_typed(text: str) -> str:
    """Without the characters that a reader does not see or would not type, and with the digits 0 to 9."""
    return _OTHER_DIGIT.sub(lambda digit: str(int(digit[0])), _UNWRITTEN.sub("", text))


@cache
def _runs_without(letters: str) -> re.Pattern[str]:
    return re.compile(f"[^\\0-\\x7f{letters}]+")


def plain_letters_except(kept: str, lower_case: str) -> str:
    """`kept` are letters in their own right, as Swedish å is. The text must be composed."""
    return _runs_without(kept).sub(lambda run: plain_letters(run[0]), lower_case)
