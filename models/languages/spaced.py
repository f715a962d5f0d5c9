"""Languages that put spaces between words and have no tagger. Each is a few facts and a list of function words."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

from .language import Joints, Language
from .letters import as_typed
from .wordlists import has_wordlist, wordlist

_SHORTEST_STEM = 3


@dataclass(eq=False, repr=False)
class Spaced(Language):
    """`Language` explains the fields that have no comment."""

    code: str
    name: str
    snowball: str = ""
    _: KW_ONLY
    alphabet: str = "Latin"
    own_letters: str = ""
    usual_letters: str = ""
    same_letters: Mapping[str, str] = field(default_factory=dict)  # a letter, and the one that it is read as
    endings: str = (
        ""  # as the stemmer must see them, though accents are folded; the longest that fits is taken
    )
    joints: Joints = field(default_factory=Joints)
    is_head_first: bool = False
    compound_links: tuple[str, ...] = ()
    # Its stemmer cuts "kertben" to "kert" but "kert" to "ker", so a stem is stemmed again to make the two meet.
    cuts_base_forms: bool = False
    is_also_latin: bool = False  # it is written in Latin letters as well as in its `alphabet`

    def __post_init__(self) -> None:
        super().__init__()
        self.borrows_english = self.alphabet != "Latin" and not self.is_also_latin
        self._same_letters = str.maketrans(dict(self.same_letters))

    @cached_property
    def listed_words(self) -> frozenset[str]:
        """Its function words as they are written."""
        name = f"function_words_{self.code}"
        return wordlist(name) if has_wordlist(name) else frozenset()

    @cached_property
    def function_words(self) -> frozenset[str]:
        return self.listed_words | frozenset(map(self.fold, self.listed_words))

    def fold(self, text: str) -> str:
        if self._same_letters and not text.isascii():
            text = self.lower(unicodedata.normalize("NFKC", text)).translate(self._same_letters)
        return super().fold(text)

    def is_indexed(self, folded_part: str, part: str, form: str) -> bool:
        """German's "MIT" and "schön" are words, though they fold to the function words "mit" and "schon"."""
        if part.lower() == "the":  # all languages quote English titles, and none has this word
            return False
        if folded_part not in self.function_words:
            return True
        if self.alphabet != "Latin":
            return len(part) > 1 and part.isupper()
        written = self.lower(unicodedata.normalize("NFC", as_typed(part))).translate(self._same_letters)
        return part.isupper() or written not in self.function_words

    @cached_property
    def _accented_endings(self) -> dict[str, str]:
        return {self.fold(ending): ending for ending in sorted(self.endings.split(), key=len, reverse=True)}

    def stem(self, folded: str) -> str:
        """A word has one stem whether or not it was typed with its accents."""
        for plain, accented in self._accented_endings.items():
            if folded.endswith(plain) and len(folded) > len(plain) + 1:
                return self.fold(super().stem(folded.removesuffix(plain) + accented))
        stem = super().stem(folded) or folded
        if self.cuts_base_forms and len(again := super().stem(stem)) >= _SHORTEST_STEM:
            return again
        return stem


class Turkish(Spaced):
    def lower(self, text: str) -> str:
        return text.replace("İ", "i").replace("I", "ı").lower()

    def parts(self, form: str) -> list[str]:
        """An apostrophe parts a name from its endings, as in "Ankara'da"."""
        return [re.split("(?<=.)['’]", part)[0] for part in super().parts(form)]


class Irish(Spaced):
    def parts(self, form: str) -> list[str]:
        """Without the letters that grammar puts before a word, as in "an t-uisce" and "na hÉireann"."""
        return super().parts(re.sub("^(?:[nt]-|[hnt](?=[AEIOUÁÉÍÓÚ])|[bdm]['’](?=.))", "", form))
