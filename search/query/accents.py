"""A word that was typed without its language's own letters: "malmo" for "Malmö", "isik" for "ışık"."""

from __future__ import annotations

import re
from functools import cache
from itertools import islice, product

from phrasedex.models.languages import Language
from phrasedex.models.languages.letters import plain_letters

from .wordstock import Wordstock

_MOST_SPELLINGS = 1024


@cache
def _choices(language: Language) -> dict[str, list[str]]:
    """For plain letters, all that they may stand for."""
    choices: dict[str, list[str]] = {}
    for letter in language.own_letters:
        if (plain := plain_letters(letter)) != letter:
            choices.setdefault(plain, [plain]).append(letter)
    if "ı" in language.own_letters:  # the capital of a foreign name's "i" folds to it
        choices["ı"] = choices["i"]
    return choices


def with_accents(stock: Wordstock, word: str) -> list[str]:
    """The stems of the index's words that the folded word may stand for."""
    if not (choices := _choices(stock.language)):
        return []
    letters = re.findall("|".join([*sorted(choices, key=len, reverse=True), "."]), word)
    # The last place varies fastest, and a word's front matters most, so the word is spelled backwards.
    backwards = islice(product(*(choices.get(each, [each]) for each in reversed(letters))), _MOST_SPELLINGS)
    return list(stock.held({stock.language.stem("".join(reversed(each))) for each in backwards}))
