"""Which language is a text in? Its script narrows the choice, and its function words and letters settle it."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from . import ENGLISH, LANGUAGES, language_of
from .table import SPACED

_WINDOWS, _WINDOW = 8, 400  # a long text is judged by so many stretches of so many characters
_ENGLISH_MARKERS = (" the ", " and ", " of ", " with ", " that ", " this ", " The ")
_CHARACTERS_PER_MARKER = 150  # English has one in about every fifty
_LETTERS_READ = 300
# A text in another script often quotes English, and seldom the other way round. Formulas are full of Greek letters.
_SURE_SCRIPT_SHARE, _LEAST_SCRIPT_SHARE = 0.25, 0.08
_MOST_OF_IT = 0.5
_LETTERS_PER_IDEOGRAPH = 2
_MOST_REPEATS = 3  # of one function word that count, since a table or a program repeats a few without end
_LEAST_SHARE, _MOST_WORDS = 0.06, 250  # of a text's words that its function words must make up
_LONE_LETTER_WEIGHT = 0.25  # it may be a variable
_LETTER_WEIGHT, _MOST_LETTERS = 0.5, 4
_CLOSE = 0.85  # a language that scores this share of the best one's score is not ruled out
_OVER_ENGLISH = 1.3
# The evidence that a language other than English needs, in function words that English lacks.
_ENOUGH, _ENOUGH_IF_WARY = 2.5, 8
_ENOUGH_ENGLISH = 2

_PUNCTUATION = ".,;:!?«»“”„¿¡।،؟։"
_BEYOND_LATIN = re.compile(r"[\u0370-\u1dff\u1f00-\u1fff\u3000-\U0003ffff]")
_ELISION = re.compile(r"(?<![\w'’])(?:[cdjlns]|qu|(?:a|da|de|ne|su)ll)['’](?=[aeiouhàâéèêîô][a-zà-ÿ])")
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
def _telling_letters(alphabet: str) -> frozenset[str]:
    return frozenset().union(*map(_letters_of, _written_in(alphabet)))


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


def _other_script(sample: str) -> tuple[str, float]:
    """The commonest that is not Latin, and its share of the letters."""
    shares: Counter[str] = Counter()
    for letter, count in Counter(sample[:: len(sample) // _LETTERS_READ + 1]).items():
        if letter.isalpha():
            shares[_script_of(letter)] += count
    if shares["ja"] * 5 > shares["zh"]:  # Japanese writes many of its words in Chinese characters
        shares["ja"] += shares.pop("zh", 0)
    for code in ("zh", "ja", "ko"):
        shares[code] *= _LETTERS_PER_IDEOGRAPH
    total = shares.total()
    del shares["Latin"]
    script, count = shares.most_common(1)[0]
    return script, count / max(total, 1)


def _is_plainly_english(sample: str, is_wary: bool) -> bool:
    """This settles nearly all English text, in a microsecond or two."""
    # Each character beyond ASCII speaks a little against it. So does shortness, since one quotation may be all.
    unusual = 0 if sample.isascii() else len(sample) - len(sample.encode("ascii", "ignore"))
    missing = len(sample) // _CHARACTERS_PER_MARKER + unusual // 2 + (1 if is_wary else 4)
    for marker in _ENGLISH_MARKERS:
        missing -= sample.count(marker)
        if missing <= 0:
            return True
    return False


def guess_language(text: str, is_wary: bool = False) -> Guess:
    """`is_wary` suits source code, and a large collection, where a few texts look foreign by chance."""
    sample = sample_of(text)
    if _is_plainly_english(sample, is_wary):
        return SURELY_ENGLISH
    if sample.isascii() or not _BEYOND_LATIN.search(sample):
        return _by_words(sample, "Latin", is_wary)
    script, share = _other_script(sample)
    if share <= (_MOST_OF_IT if script == "Greek" else _SURE_SCRIPT_SHARE):
        guess = _by_words(sample, "Latin", is_wary)
        is_slight = script == "Greek" or share < _LEAST_SCRIPT_SHARE or len(sample) < _LETTERS_READ
        if is_slight or not guess.is_doubtful:
            return guess
    codes = _written_in(script) or (script,)
    if is_wary and share < _MOST_OF_IT and len(codes) == 1:
        return Guess((*codes, ENGLISH.code))
    return Guess(codes) if len(codes) == 1 else _by_words(sample, script, is_wary=False)


def _by_words(sample: str, alphabet: str, is_wary: bool) -> Guess:
    codes, enough = _written_in(alphabet), _ENOUGH_IF_WARY if is_wary else _ENOUGH
    if is_wary and sample.count(" ") < enough:
        return Guess(codes, is_doubtful=True)
    written = unicodedata.normalize("NFC", sample)
    sample, words = written.lower(), written.split()
    found = _function_words(sample, alphabet)
    english = _english_evidence(found)
    otherwise = SURELY_ENGLISH if english >= _ENOUGH_ENGLISH else Guess(codes, is_doubtful=True)
    if is_wary and len(found.keys() - ENGLISH.function_words) < enough / 2:
        return otherwise
    if english >= _ENOUGH_ENGLISH:  # what looks foreign may then be names, as in "La Roche"
        sample = " ".join(word for word in words if word.islower())
        found = _function_words(sample, alphabet) | Counter(ENGLISH.function_words.intersection(found))
    scores, evidence = _scores(sample, found, alphabet)
    best = max(codes, key=scores.__getitem__)
    if scores[best] <= _OVER_ENGLISH * scores[ENGLISH.code]:
        return otherwise
    if alphabet == "Latin" and scores[best] < _LEAST_SHARE * min(len(words), _MOST_WORDS):
        return Guess(codes, is_doubtful=True)
    if evidence[best] < enough:
        leans = not sample.isascii() and not is_wary and evidence[best] > 1
        return Guess(tuple(dict.fromkeys([best, *codes])) if leans else codes, is_doubtful=True)
    close = [code for code in codes if scores[code] >= _CLOSE * scores[best]]
    # An abstract in two languages, or an English one with a list of foreign names.
    is_mixed = is_wary and _english_evidence(found.keys() - LANGUAGES[best].function_words) >= _ENOUGH_ENGLISH
    return Guess(tuple(dict.fromkeys([best, *close, *[ENGLISH.code] * is_mixed])))


def _function_words(lower_case: str, alphabet: str) -> Counter[str]:
    """Only white space parts words here, so that the pieces of an address or of code are not taken for any."""
    words = [word.strip(_PUNCTUATION) for word in lower_case.split()]
    return Counter(filter(_users(alphabet).__contains__, words))


def _english_evidence(found: Iterable[str]) -> int:
    """A word that only English has counts twice."""
    english = ENGLISH.function_words.intersection(found)
    return sum(1 + (len(_users("Latin")[word]) == 1) for word in english if len(word) > 1)


def _scores(sample: str, found: Counter[str], alphabet: str) -> tuple[dict[str, float], dict[str, float]]:
    """By language: how well it fits, and how much of that could be neither English nor a repeat."""
    scores = dict.fromkeys([ENGLISH.code, *_written_in(alphabet)], 0.0)
    evidence = scores.copy()

    def credit(code: str, score: float, distinct: float) -> None:
        scores[code] += score
        evidence[code] += distinct

    for word, count in found.items():
        users = _users(alphabet)[word]
        weight = _LONE_LETTER_WEIGHT if len(word) == 1 and word.isascii() else 1.0
        for code in users:
            credit(code, weight * min(count, _MOST_REPEATS), weight * (users[0] != ENGLISH.code))
    if alphabet == "Latin" and ("'" in sample or "’" in sample):
        elisions = len(set(_ELISION.findall(sample)))
        for code in _ELIDING:
            credit(code, elisions, elisions)
    if not sample.isascii() and (telling := _telling_letters(alphabet).intersection(sample)):
        for code in _written_in(alphabet)[alphabet == "Latin" :]:  # English takes names from everywhere
            own = len(telling & _letters_of(code))
            weight = _LETTER_WEIGHT * (min(own, _MOST_LETTERS) - min(len(telling) - own, _MOST_LETTERS))
            credit(code, weight, max(weight, 0))
    return scores, evidence
