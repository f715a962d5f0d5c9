"""English nouns in the singular. A stemmer would also join "organ" and "organization", which are two concepts."""

from __future__ import annotations

import re
from functools import cache

from phrasedex.base.memo import Memo

from ..languages import fold
from ..languages.wordlists import wordlist


@cache
def _irregular() -> dict[str, str]:
    return dict(entry.split("=") for entry in wordlist("irregular_plurals"))


def _singular(form: str) -> str:
    word = fold(form)
    stem, hyphen, last = word.rpartition("-")
    if last in _irregular():
        return stem + hyphen + _irregular()[last]
    if len(last) < 4 or form.isupper() or word.endswith(("ss", "us", "is")):
        return word[:-1] if form[:-1].isupper() and form.endswith("s") and len(form) > 2 else word  # PCs
    if word.endswith("ies") and len(word) > 4:
        return word[:-3] + "y"
    # As in "chairmen", but not "specimen".
    if word.endswith("men") and not word.endswith(("imen", "omen", "umen", "yemen")):
        return word[:-3] + "man"
    return re.sub(r"(?:(?<=ss)|(?<=[cs]h)|(?<=x))es$|s$", "", word)


singular = Memo(_singular)
