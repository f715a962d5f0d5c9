"""How everyday a word is."""

from __future__ import annotations

from ..languages.letters import bare
from ..languages.wordlists import wordlist
from .number import singular

_ABSTRACT_ENDINGS = ("ity", "tion", "ment", "ics", "ology")


def is_common(word: str) -> bool:
    """Among the thousand commonest."""
    return not wordlist("common_words").isdisjoint((bare(word), singular[word]))


def is_ordinary(word: str) -> bool:
    """A word of the language, though a capital may make it look like a name."""
    is_listed = not wordlist("ordinary_words").isdisjoint((bare(word), singular[word]))
    return is_listed or is_common(word) or (len(word) > 7 and word.endswith(_ABSTRACT_ENDINGS))
