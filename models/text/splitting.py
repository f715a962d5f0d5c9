"""The pattern that cuts a text into tokens."""

from __future__ import annotations

import re
from functools import cache

from ..languages import ENGLISH, Language, language_of, scripts_within
from ..languages.english import FORMAT_1_ENGLISH
from ..languages.letters import INVISIBLE

# Naming what is *not* in a word keeps combining marks, which `\w` lacks, inside words.
_NOT_IN_WORDS = (
    r"\0-/:-@\[-`{-\xa9\xab\xac\xae-\xb1\xb4\xb6-\xb8\xbb\xbf\xd7\xf7\u060c\u061b\u061f\u06d4\u0964\u0965"
    r"\u1100-\u11ff\u1680\u2000-\u206f\u20a0-\u20cf\u2122\u2190-\u2bff\u2e00-\u9fff\uac00-\ufaff\ufe00-\ufe6f\ufeff"
    r"\uff00-\uff0f\uff1a-\uff20\uff3b-\uff40\uff5b-\uffff\U0001f000-\U0003ffff"
)
# The punctuation of Greek, Armenian, Hebrew, Arabic, Thai, Tibetan, Burmese, Amharic and Khmer.
# Format 1 took it for letters.
_MORE_PUNCTUATION = (
    r"\u037e\u0387\u055d\u0589\u058a\u05be\u05c3\u066a\u066d\u0e3f\u0e4f\u0e5a\u0e5b\u0f0b-\u0f12\u104a-\u104f"
    r"\u1360-\u1368\u17d4-\u17db"
)
_JOINER = (
    r"[-‐‑]|['’](?![sS]\b)|(?<=\d)(?:[.,](?=\d)|%-)"
    r"|(?<=\b[A-Za-z])\.(?=[A-Za-z]\b)|(?<=[A-Z])&(?=[A-Z])|(?<=\b[a-z])&(?=[a-z]\b)"
)
_JOINER_STARTS = "-‐‑'’.,%&+#"


def _compile(
    letter: str, runs: str = "", joiner: str = "", starts: str = "", skipped: str = ""
) -> re.Pattern[str]:
    """`joiner` adds to what may stand inside a word, and `starts` has its first characters."""
    tail = rf"(?:(?:{_JOINER}{joiner}){letter}+)*(?:(?<=[A-Za-z])(?:\+\+|(?<=\b[A-Za-z])#)(?![A-Za-z]))?"
    # The look-ahead spares most words the list of joiners.
    word = rf"{letter}+(?:(?=[{_JOINER_STARTS}{starts}]){tail})?"
    return re.compile(rf"{word}|['’][sS]\b|\n|{runs}[^\s\0{skipped}]")


@cache
def _ascii_pattern() -> re.Pattern[str]:
    return _compile("[A-Za-z0-9]")


@cache
def _unicode_pattern(is_format_1: bool) -> re.Pattern[str]:
    languages = scripts_within(FORMAT_1_ENGLISH if is_format_1 else ENGLISH)
    scripts = "".join(each.script for each in languages)
    runs = "".join(f"[{each.script}]{{1,{each.longest_run}}}|" for each in languages)
    if is_format_1:
        return _compile(f"[^{_NOT_IN_WORDS}{scripts}]", runs)
    letter = f"[^{_NOT_IN_WORDS}{_MORE_PUNCTUATION}{INVISIBLE}{scripts}]"
    # An invisible character is part of the word that it stands in, and nothing elsewhere. Catalan writes "col·legi".
    return _compile(letter, runs, f"|[{INVISIBLE}]+|(?<=[lL])·(?=[lL])", f"·{INVISIBLE}", INVISIBLE)


def split_by_pattern(text: str, main: Language = ENGLISH) -> list[str]:
    if text.isascii():
        return _ascii_pattern().findall(text)
    spellings: list[str] = _unicode_pattern(main.is_format_1).findall(text)
    if not language_of(text, main).script:
        return spellings
    return [token for spelling in spellings for token in language_of(spelling, main).split(spelling)]
