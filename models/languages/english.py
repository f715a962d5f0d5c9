"""English. Its noun phrases are found by whichever extractor the index was built with."""

from __future__ import annotations

from .language import Joints, Language
from .wordlists import wordlist


class English(Language):
    code, name, snowball = "en", "English", "english"
    joints = Joints(
        of="of",
        possessives="'s",
        coordinators="and or but",
        separators="in on for to with by",
        articles="the a an",
    )

    @property
    def function_words(self) -> frozenset[str]:
        return wordlist("function_words_en")

    @property
    def abbreviations(self) -> frozenset[str]:
        return wordlist("abbreviations") | wordlist("titles") | wordlist("designators")

    def is_indexed(self, folded_part: str, form: str) -> bool:
        """The A of "A-list" and the acronym "WHO" are words, though they are spelled like function words."""
        if folded_part not in self.function_words:
            return True
        return (len(folded_part) == 1 and form not in ("a", "i")) or form in wordlist("stop_acronyms")


ENGLISH = English()
