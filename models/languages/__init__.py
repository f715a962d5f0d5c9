"""Which language is this, and how is it written? A language is a `Language` and an entry in LANGUAGES.

A text has one main language. Inside it, a word in the script of another is read in that other.
"""

from __future__ import annotations

import re
from functools import cache

from phrasedex.base.errors import PhrasedexError

from .chinese import CHINESE
from .english import ENGLISH, FORMAT_1_ENGLISH
from .japanese import JAPANESE
from .korean import KOREAN
from .language import Language
from .spaced import Spaced
from .table import SPACED
from .unspaced import UNSPACED

__all__ = [
    "BY_SCRIPT",
    "ENGLISH",
    "LANGUAGES",
    "Language",
    "checked_code",
    "fold",
    "fold_text",
    "has_concepts",
    "has_grams",
    "is_function_word",
    "language_of",
    "main_language",
    "scripts_within",
    "standard_code",
]

LANGUAGES: dict[str, Language] = {
    each.code: each for each in (ENGLISH, *SPACED, CHINESE, JAPANESE, KOREAN, *UNSPACED)
}
BY_SCRIPT = tuple(each for each in LANGUAGES.values() if each.script)
_FORMAT_1_SCRIPTS = (CHINESE, JAPANESE, KOREAN)
_OTHER_CODES = {"nb": "no", "nn": "no", "bs": "hr", "ms": "id", "iw": "he"}
_PLAIN = Spaced("und", "another language")
_OTHER_ALPHABETS = "[\u0370-\u1dff\u1f00-\u1fff\ufb13-\ufefc]"

_UNSPOKEN = re.compile(r"[\s,]|(?<=[a-z])\.")


def scripts_within(main: Language) -> tuple[Language, ...]:
    """The languages that their script gives away inside a text of this one."""
    return _FORMAT_1_SCRIPTS if main.is_format_1 else BY_SCRIPT


def language_of(word: str, main: Language = ENGLISH) -> Language:
    if word.isascii():
        return ENGLISH if main.borrows_english else main
    if _any_script().search(word):
        return next((each for each in scripts_within(main) if each.has_script(word)), main)
    return ENGLISH if main.borrows_english and not re.search(_OTHER_ALPHABETS, word) else main


@cache
def _any_script() -> re.Pattern[str]:
    return re.compile(f"[{''.join(each.script for each in BY_SCRIPT)}]")


def has_grams(text: str, main: Language = ENGLISH) -> bool:
    if text.isascii() or not (found := _any_script().search(text)):
        return False
    return any(each.gram_lengths and each.has_script(text[found.start() :]) for each in scripts_within(main))


def is_function_word(word: str, main: Language = ENGLISH) -> bool:
    return word in language_of(word, main).function_words


def fold_text(text: str, main: Language = ENGLISH) -> str:
    """Drop the differences that do not matter to a search, such as case and accents."""
    folded = main.fold(text)
    language = language_of(folded, main)
    return language.standardise(folded)


def fold(word: str, main: Language = ENGLISH) -> str:
    """Also drop the stops of "U.S" and the commas of "1,000"."""
    folded = fold_text(word, main)
    return folded if folded.isalnum() else _UNSPOKEN.sub("", folded)


def standard_code(tag: str) -> str:
    """`de` for "de-AT", "DE" and "German"."""
    code = re.split("[-_]", tag.strip().lower())[0]
    named = (each.code for each in LANGUAGES.values() if each.name.lower() == code)
    return code if code in LANGUAGES else next(named, code)


def has_concepts(code: str) -> bool:
    """Runs of words serve a search, but only a tagger's phrases are fit to be shown as what a text is about."""
    language = LANGUAGES.get(code) or main_language(code)
    return language.is_tagged or language.extractor is not None


def checked_code(tag: str | None) -> str | None:
    """Of a language that a user names. "auto" and None name none."""
    if tag is None or tag == "auto":
        return None
    if not isinstance(tag, str) or (code := standard_code(tag)) not in LANGUAGES:
        raise PhrasedexError(f"unknown language {tag!r}; choose from auto, {', '.join(sorted(LANGUAGES))}")
    return code


@cache
def main_language(code: str) -> Language:
    """What reads a document in that language, apart from the words that their script gives away.

    Only a document of format 1 has no code. One that the table lacks gets plain words.
    """
    if not code:
        return FORMAT_1_ENGLISH
    language = LANGUAGES.get(_OTHER_CODES.get(code, code), _PLAIN)
    return ENGLISH if language.script else language
