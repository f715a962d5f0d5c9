"""Which language is this, and how is it written? A language is a `Language` and an entry in LANGUAGES.

A text has one main language. Inside it, a word in the script of another is read in that other.
"""

from __future__ import annotations

import re
from collections import Counter

from .chinese import CHINESE
from .english import ENGLISH
from .japanese import JAPANESE
from .korean import KOREAN
from .language import Language

__all__ = [
    "BY_SCRIPT",
    "ENGLISH",
    "LANGUAGES",
    "Language",
    "detect_language",
    "fold",
    "fold_text",
    "has_grams",
    "is_function_word",
    "language_of",
    "main_language",
]

LANGUAGES: dict[str, Language] = {each.code: each for each in (ENGLISH, CHINESE, JAPANESE, KOREAN)}
BY_SCRIPT = tuple(each for each in LANGUAGES.values() if each.script)

_UNSPOKEN = re.compile(r"[\s,]|(?<=[a-z])\.")


def language_of(word: str, main: Language = ENGLISH) -> Language:
    if word.isascii():
        return main
    return next((each for each in BY_SCRIPT if each.has_script(word)), main)


def has_grams(text: str) -> bool:
    return not text.isascii() and any(each.has_grams and each.has_script(text) for each in BY_SCRIPT)


def is_function_word(word: str, main: Language = ENGLISH) -> bool:
    return word in language_of(word, main).function_words


def fold_text(text: str, main: Language = ENGLISH) -> str:
    """Drop the differences that do not matter to a search, such as case and accents."""
    folded = main.fold(text)
    language = language_of(folded, main)
    return folded if language is main else language.fold(folded)


def fold(word: str, main: Language = ENGLISH) -> str:
    """Also drop the stops of "U.S" and the commas of "1,000"."""
    folded = fold_text(word, main)
    return folded if folded.isalnum() else _UNSPOKEN.sub("", folded)


def main_language(code: str) -> Language:
    """What reads a document in that language, apart from the words that their script gives away."""
    language = LANGUAGES.get(code, ENGLISH)
    return ENGLISH if language.script else language


def detect_language(text: str) -> str:
    """By script: the code of a language that has a good share of the characters, and otherwise English's."""
    if text.isascii():
        return ENGLISH.code
    shares = Counter(
        language_of(character).code for character in text[:: len(text) // 200 + 1] if character.isalpha()
    )
    if shares["ja"] * 10 > shares["zh"]:  # Japanese writes many of its words in Chinese characters
        shares["ja"] += shares.pop("zh", 0)
    shares[ENGLISH.code] //= 4  # its words have more letters
    return max(shares, key=shares.__getitem__)
