"""What the analysis asks of a language. A language overrides only what differs from these plain answers."""

from __future__ import annotations

import re
import threading
import unicodedata
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import Stemmer

from .letters import as_typed, plain_letters, plain_letters_except

MAX_WORD_LENGTH = 64

HYPHENS = re.compile("%?[-‐‑]")
# French, Italian and Catalan join a function word to a word that opens with a vowel. Any language may quote them.
_ELIDED = re.compile(
    r"(?i)(?:[cdjlmnst]|(?:jus|lors|puis|quoi)?qu|(?:a|co|da|de|ne|que|su)ll|quest|un)['’ʼ]"
    r"(?=[aeiouyhà-æè-ïò-öù-üœ][^\W\d_])"
)


def elided(form: str) -> str:
    """The "l'" of "l'école", or nothing."""
    match = _ELIDED.match(form)
    return match[0] if match else ""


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
    code: str  # ISO 639-1
    name: str
    script = ""  # ranges of characters that give it away wherever they stand, as inside a pattern's brackets
    longest_run = ""  # of those characters in one token; empty for no limit
    gram_lengths: tuple[
        int, ...
    ] = ()  # it is also searched by so many characters, which no wrong split can lose
    alphabet = "Latin"  # of a language without a `script`, as Unicode's names of letters begin
    borrows_english = False  # its texts' words in Latin letters are read as English
    own_letters = ""  # those whose accents are never folded away
    usual_letters = ""  # others beyond a to z that help to recognise it
    snowball = ""  # the name of its stemmer
    joints = Joints()
    extractor: OwnExtractor | None = None
    is_tagged = False  # the tagger and the index's extractor read it; otherwise its phrases are runs of words
    is_head_first = False  # as in "pompe électrique"
    compound_links: tuple[str, ...] = ()  # what may stand between the parts of a compound written as one word
    is_format_1 = False  # it splits text into tokens as that format did

    def __init__(self) -> None:
        self._thread = threading.local()  # a stemmer must not be shared between threads

    @property
    def stored_code(self) -> str:
        """As an index names it."""
        return "" if self.is_format_1 else self.code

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
        """The words of a token: "x-ray" has two, and "l'école" has just "école"."""
        parts = HYPHENS.split(form)
        return parts if form.isalnum() else [part[len(elided(part)) :] for part in parts]

    def lower(self, text: str) -> str:
        return text.lower()

    def fold(self, text: str) -> str:
        if text.isascii():
            return self.lower(text)
        if not self.own_letters:
            return plain_letters(as_typed(text))
        composed = unicodedata.normalize("NFKC", as_typed(text))
        return plain_letters_except(self.own_letters, self.lower(composed))

    def standardise(self, folded: str) -> str:
        """One spelling for the characters of its script that have several. It leaves all others alone."""
        return folded

    def is_indexed(self, folded_part: str, part: str, form: str) -> bool:
        return folded_part not in self.function_words

    @property
    def has_stemmer(self) -> bool:
        """An older PyStemmer lacks a few."""
        return self.snowball in Stemmer.algorithms()

    def stem(self, folded: str) -> str:
        try:
            stem_word = self._thread.stem_word
        except AttributeError:
            stem_word = Stemmer.Stemmer(self.snowball, 0).stemWord if self.has_stemmer else str
            self._thread.stem_word = stem_word
        stem: str = stem_word(folded[:MAX_WORD_LENGTH])
        return stem
