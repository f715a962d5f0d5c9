"""What the analysis asks of a language. A language overrides only what differs from these plain answers."""

from __future__ import annotations

import re
import threading
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import Stemmer

from .letters import plain_letters

MAX_WORD_LENGTH = 64

_HYPHENS = re.compile("%?[-‐‑]")


class Joints(NamedTuple):
    """The function words that cut a noun phrase into units, separated by spaces."""

    of: str = ""  # the unit after it modifies the one before
    possessives: str = ""  # the unit before it modifies the one after
    coordinators: str = ""
    separators: str = ""  # they cut, and link nothing
    articles: str = ""


class OwnExtractor(NamedTuple):
    """A `boundary` model that finds a language's noun phrases from the language's own tags."""

    role: str  # the model's name among an index's files
    shipped: str  # its name in models/weights
    tag_set: str  # its section in the model's file
    spell: Callable[[str], str]  # a form as the model's rules spell it
    tag: Callable[[str], str]  # of a form that is so spelled
    penn_tag: Callable[[str], str]  # the nearest Penn tag, for the phrase parser


class Language:
    code: str  # ISO 639
    name: str
    script = ""  # ranges of characters that give it away wherever they stand, as inside a pattern's brackets
    longest_run = ""  # of those characters in one token; empty for no limit
    has_grams = False  # whether it is also searched by characters, which no wrong split can lose
    snowball = ""  # the name of its stemmer
    joints = Joints()
    extractor: OwnExtractor | None = None

    def __init__(self) -> None:
        self._thread = threading.local()  # a stemmer must not be shared between threads

    @cached_property
    def _script_pattern(self) -> re.Pattern[str]:
        return re.compile(f"[{self.script}]")  # compiled on use, so that English text never pays for it

    def has_script(self, text: str) -> bool:
        return not text.isascii() and self._script_pattern.search(text) is not None

    @property
    def function_words(self) -> frozenset[str]:
        """Folded. They are not indexed."""
        return frozenset()

    @property
    def abbreviations(self) -> frozenset[str]:
        """Words whose full stop does not end a sentence."""
        return frozenset()

    def split(self, run: str) -> list[str]:
        """A run of its script as tokens."""
        return [run]

    def parts(self, form: str) -> list[str]:
        """The words of a token: "x-ray" has two."""
        return _HYPHENS.split(form)

    def fold(self, text: str) -> str:
        return plain_letters(text)

    def is_indexed(self, folded_part: str, form: str) -> bool:
        return folded_part not in self.function_words

    def stem(self, folded: str) -> str:
        try:
            stem_word = self._thread.stem_word
        except AttributeError:
            stem_word = Stemmer.Stemmer(self.snowball, 0).stemWord if self.snowball else str
            self._thread.stem_word = stem_word
        stem: str = stem_word(folded[:MAX_WORD_LENGTH])
        return stem
