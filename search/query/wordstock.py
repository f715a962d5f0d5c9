"""The words that an index's documents in one language hold."""

from __future__ import annotations

from collections import Counter

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.languages import Language, language_of
from phrasedex.models.text.keys import keys_of

_STRAY_SHARE = 1 / 1000


class Wordstock:
    def __init__(self, snapshot: Snapshot, language: Language) -> None:
        self.snapshot, self.language = snapshot, language

    def held(self, stems: set[str]) -> dict[str, int]:
        """Those of the stems that it has, each with its number of passages."""
        ordered = sorted(stems)
        counts = (
            self.snapshot.lexicon.passage_counts(keys_of(ordered), self.language).tolist() if ordered else []
        )
        return {stem: count for stem, count in zip(ordered, counts, strict=True) if count}

    def bordered_by(self, text: str) -> set[str]:
        """The stems that start or end with the text. Some may be of other languages."""
        return self.snapshot.lexicon.ending_with(text).union(self.snapshot.lexicon.starting_with(text))


def likely_languages(snapshot: Snapshot, typed: str) -> list[Language]:
    """Those to look for a word's relatives in. A few stray documents would cost as much as all the rest."""
    sizes: Counter[Language] = Counter()
    for language, size in snapshot.language_sizes.items():
        sizes[language_of(typed, language)] += size * (
            typed.isascii() or language.alphabet != "Latin" or _is_latin(typed)
        )
    return [language for language, size in sizes.items() if size >= _STRAY_SHARE * max(sizes.values())]


def _is_latin(word: str) -> bool:
    return max(word) < "\u0370"
