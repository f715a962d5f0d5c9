"""Which language is a text in? Its script narrows the choice, and its function words and letters settle it."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from functools import cache
from typing import NamedTuple

from . import BY_SCRIPT, ENGLISH, LANGUAGES, language_of
from .table import SPACED

_WINDOWS, _WINDOW = 8, 400  # a long text is judged by so many stretches of so many characters
_CHARACTERS_PER_THE = 250  # English has a "the" in about every hundred
_LETTERS_READ = 300
_LEAST_SCRIPT_SHARE = 0.25  # a text in another script often quotes English, and seldom the other way round
_LETTERS_PER_IDEOGRAPH = 2
_MOST_REPEATS = 3  # of one function word that count, since a table or a program repeats a few without end
_LEAST_SHARE = 0.06  # of a text's words that its function words must make up
_LETTER_WEIGHT, _MOST_LETTERS = 0.5, 4
_CLOSE = 0.85  # a language that scores this share of the best one's score is not ruled out
_OVER_ENGLISH = 1.3
ENOUGH = 2.5  # evidence for a language other than English, in function words that English lacks

_PUNCTUATION = ".,;:!?«»“”„¿¡।،؟։"
_ELISION = re.compile(r"\b(?:[cdjlns]|qu|(?:a|da|de|ne|su)ll)['’](?=[aeiouhàâéèêîô][a-zà-ÿ])")
_ELIDING = ("fr", "it", "ca")


class Guess(NamedTuple):
    """The languages that a text may be in. The first is taken unless its source speaks for another."""

    codes: tuple[str, ...]
    is_doubtful: bool = False  # nothing but its alphabet speaks for them


SURELY_ENGLISH = Guess((ENGLISH.code,))


@cache
def _written_in(alphabet: str) -> tuple[str, ...]:
    return tuple(each.code for each in (ENGLISH, *SPACED) if each.alphabet == alphabet)


@cache
def _users(alphabet: str) -> dict[str, list[str]]:
    """For each function word, the languages that have it."""
    users: dict[str, list[str]] = {
        word: [ENGLISH.code] for word in ENGLISH.function_words if alphabet == "Latin"
    }
    for language in SPACED:
        for word in language.listed_words if language.alphabet == alphabet else ():
            users.setdefault(word, []).append(language.code)
    return users


@cache
def _letters_of(code: str) -> frozenset[str]:
    return frozenset(LANGUAGES[code].own_letters + LANGUAGES[code].usual_letters)


@cache
def _script_of(letter: str) -> str:
    """The code of a language that it gives away, or else its alphabet."""
    language = language_of(letter)
    if language.script:
        return language.code
    alphabet = unicodedata.name(letter, "").partition(" ")[0].title()
    return alphabet if _written_in(alphabet) else "Latin"


def sample_of(text: str) -> str:
    if len(text) <= _WINDOWS * _WINDOW:
        return text
    step = len(text) // _WINDOWS
    starts = range((step - _WINDOW) // 2, len(text) - _WINDOW + 1, step)
    return " ".join(
        text[start : start + _WINDOW].partition(" ")[2] or text[start : start + _WINDOW] for start in starts
    )


def _main_script(sample: str) -> str:
    letters = Counter(sample[:: len(sample) // _LETTERS_READ + 1])
    shares: Counter[str] = Counter()
    for letter, count in letters.items():
        if letter.isalpha():
            shares[_script_of(letter)] += count
    if shares["ja"] * 10 > shares["zh"]:  # Japanese writes many of its words in Chinese characters
        shares["ja"] += shares.pop("zh", 0)
    for code in ("zh", "ja", "ko"):
        shares[code] *= _LETTERS_PER_IDEOGRAPH
    total = shares.total()
    del shares["Latin"]
    script, count = shares.most_common(1)[0]
    # Formulas are full of Greek letters.
    return script if count > total * (0.5 if script == "Greek" else _LEAST_SCRIPT_SHARE) else "Latin"


def guess_language(text: str, enough: float = ENOUGH) -> Guess:
    sample = sample_of(text)
    is_ascii = sample.isascii()
    if sample.count(" the ") * _CHARACTERS_PER_THE > len(sample) and (
        is_ascii or len(sample.encode("ascii", "ignore")) > 0.995 * len(sample)
    ):
        return SURELY_ENGLISH
    script = "Latin" if is_ascii else _main_script(sample)
    if any(script == each.code for each in BY_SCRIPT):
        return Guess((script,))
    if len(_written_in(script)) == 1:
        return Guess(_written_in(script))
    return _by_words(unicodedata.normalize("NFC", sample), script, enough)


def _by_words(sample: str, alphabet: str, enough: float) -> Guess:
    users, codes = _users(alphabet), _written_in(alphabet)
    words = [word.strip(_PUNCTUATION) for word in sample.lower().split()]
    found = Counter(filter(users.__contains__, words))
    if alphabet == "Latin" and sample.isascii() and found.keys() <= ENGLISH.function_words:
        return SURELY_ENGLISH if _english_evidence(found) >= 2 else Guess(codes, True)
    scores, evidence = _scores(sample, found, alphabet)
    best = max(codes, key=lambda code: scores.get(code, 0))
    if best == ENGLISH.code:
        return SURELY_ENGLISH if _english_evidence(found) >= 2 else Guess(codes, True)
    close = [
        code for code in codes if code != ENGLISH.code and scores.get(code, 0) >= _CLOSE * scores.get(best, 0)
    ]
    beats_english = scores.get(best, 0) > _OVER_ENGLISH * scores.get(ENGLISH.code, 0)
    is_prose = alphabet != "Latin" or scores.get(best, 0) >= _LEAST_SHARE * min(len(words), 250)
    if beats_english and is_prose and evidence.get(best, 0) >= enough:
        return Guess(tuple(dict.fromkeys([best, *close])))
    leans = beats_english and is_prose and not sample.isascii() and evidence.get(best, 0) > _LETTER_WEIGHT * 2
    return Guess(tuple(dict.fromkeys([best, *codes])) if leans else codes, True)


def _english_evidence(found: Counter[str]) -> int:
    """A word that only English has counts twice."""
    users = _users("Latin")
    return sum(
        1 + (len(users[word]) == 1) for word in found if len(word) > 1 and word in ENGLISH.function_words
    )


def _scores(sample: str, found: Counter[str], alphabet: str) -> tuple[dict[str, float], dict[str, float]]:
    """By language: how well it fits, and how much of that could not be English or chance."""
    scores: dict[str, float] = {}
    evidence: dict[str, float] = {}

    def credit(code: str, score: float, distinct: float) -> None:
        scores[code], evidence[code] = scores.get(code, 0) + score, evidence.get(code, 0) + distinct

    for word, count in found.items():
        users = _users(alphabet)[word]
        weight = 0.25 if len(word) == 1 and word.isascii() else 1.0  # a lone letter may be a variable
        for code in users:
            credit(code, weight * min(count, _MOST_REPEATS), weight * (users[0] != ENGLISH.code))
    lower_case = sample.lower()
    if elisions := len(set(_ELISION.findall(lower_case))):
        for code in _ELIDING:
            credit(code, elisions, elisions)
    if not sample.isascii():
        letters = set(lower_case)
        telling = {letter for code in _written_in(alphabet) for letter in letters & _letters_of(code)}
        for code in _written_in(alphabet)[alphabet == "Latin" :]:
            own, foreign = len(telling & _letters_of(code)), len(telling - _letters_of(code))
            weight = _LETTER_WEIGHT * (min(own, _MOST_LETTERS) - min(foreign, _MOST_LETTERS))
            credit(code, weight, max(weight, 0))
    return scores, evidence
