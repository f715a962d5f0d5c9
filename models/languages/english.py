"""English. Its noun phrases are found by whichever extractor the index was built with."""

from __future__ import annotations

from .language import HYPHENS, Joints, Language
from .letters import plain_letters
from .wordlists import wordlist


class English(Language):
    code, name, snowball = "en", "English", "english"
    is_tagged = True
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

    def is_indexed(self, folded_part: str, part: str, form: str) -> bool:
        """The A of "A-list" and the acronym "WHO" are words, though they are spelled like function words."""
        if folded_part not in self.function_words:
            return True
        return (len(folded_part) == 1 and form not in ("a", "i")) or form in wordlist("stop_acronyms")


class Format1English(English):
    """How an index of format 1 read every document, and so how its queries are read. It must never change."""

    is_format_1 = True

    def parts(self, form: str) -> list[str]:
        return HYPHENS.split(form)

    def fold(self, text: str) -> str:
        return plain_letters(text)


ENGLISH, FORMAT_1_ENGLISH = English(), Format1English()
