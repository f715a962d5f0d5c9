"""What each term of a query is in each language of an index, and the terms that only some languages add."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import PAIRS, PHRASES, WORDS, Term
from phrasedex.models.fields.labels import whole_label_key
from phrasedex.models.languages import Language, fold
from phrasedex.models.text.keys import combined_key, joined_key, key_of

from .accents import with_accents
from .compounds import compounds_with, joined, split_compound
from .terms import Query, Reading
from .wordstock import Wordstock

_DISPUTED_WEIGHT = 0.25  # of a word that the query's likeliest language takes for a function word
_PART_WEIGHT = 0.4  # of each part of a compound, beside the whole
_MOST_EXPANDED = 32  # words of one query


class Added(NamedTuple):
    weight: float
    label: str


class Equivalents:
    def __init__(self, snapshot: Snapshot, query: Query, compounds: bool, accents: bool) -> None:
        self.added: dict[Term, Added] = {}
        # By a term's key: other terms, each with the languages in whose documents it counts as that term, as a bit
        # for each of the index's. An empty field stands for the one that is being searched.
        self._by_key: defaultdict[int, dict[Term, int]] = defaultdict(dict)
        self._bits = {language: 1 << nth for nth, language in enumerate(snapshot.languages)}
        self._lacking: dict[int, int] = {}  # by a word's key, languages whose texts are known not to have it
        self._query = query
        self._align(query.readings)
        for reading in query.readings:
            if reading.is_likely:
                stock = Wordstock(snapshot, reading.language)
                self._expand_words(reading, stock, compounds, accents)
                if compounds and reading.language.compound_links:
                    self._join_pairs(reading)

    def of(self, term: Term) -> dict[Term, int]:
        """Empty for a term that is the same in all languages."""
        found: dict[Term, int] = {}
        for other, languages in self._by_key.get(term.key, {}).items():
            own = Term(other.field or term.field, other.key)
            if own.field == WORDS.name and own != term:
                languages &= ~self._lacking.get(other.key, 0)
            if languages:
                found[own] = found.get(own, 0) | languages
        return found

    def _count_as(self, key: int, others: Iterable[int], language: Language, field: str = "") -> None:
        known, bit = self._by_key[key], self._bits[language]
        for other in others:
            term = Term(field, other)
            known[term] = known.get(term, 0) | bit

    def _align(self, readings: Sequence[Reading]) -> None:
        own, linked = self._query.words.keys.tolist(), self._query.linked
        pairs, phrases = (
            zip(*(column.tolist() for column in field.ask(linked)), strict=True) for field in (PAIRS, PHRASES)
        )
        runs: list[tuple[int, Sequence[int]]] = [(key, (first, last)) for key, first, last in pairs]
        runs += [(key, range(first, last + 1)) for key, first, last in phrases]
        by_keys: dict[tuple[int, ...], int] = {}  # most languages leave a foreign word as it is
        held = [0] * len(own)  # for each word, the languages whose documents have their own reading of it
        for reading in readings:
            keys, bit = (
                tuple([word.key if word else 0 for word in reading.words]),
                self._bits[reading.language],
            )
            by_keys[keys] = by_keys.get(keys, 0) | bit
            for place, word in enumerate(reading.words):
                if word and word.passages:
                    held[place] |= bit
                elif word:
                    self._lacking[word.key] = self._lacking.get(word.key, 0) | bit
            for word in reading.others:
                self._count_as(word.key, [word.key], reading.language)
                self.added.setdefault(Term(WORDS.name, word.key), Added(_DISPUTED_WEIGHT, word.spelling))
        for keys, languages in by_keys.items():
            same = [*zip(own, keys, strict=True), (whole_label_key(own), whole_label_key(keys))]
            for key, places in runs:
                if all(keys[place] == own[place] for place in places):
                    same.append((key, key))
                elif all(held[place] & languages for place in places):
                    same.append((key, joined_key(keys[place] for place in places)))
            for key, other in same:
                known, term = self._by_key[key], Term("", other)
                known[term] = known.get(term, 0) | languages

    def _expand_words(self, reading: Reading, stock: Wordstock, compounds: bool, accents: bool) -> None:
        language = reading.language
        by_key = dict(zip(self._query.words.keys.tolist(), reading.words, strict=True))
        for key, word in islice(by_key.items(), _MOST_EXPANDED):
            if word is None:
                continue
            folded = fold(word.spelling, language)
            if accents and not word.passages:
                self._count_as(key, map(key_of, with_accents(stock, folded)), language)
            if compounds:
                self._count_as(key, map(key_of, compounds_with(stock, folded)), language)
                self._add_parts(stock, folded)

    def _add_parts(self, stock: Wordstock, word: str) -> None:
        if (split := split_compound(stock, word)) is None:
            return
        language, pair = stock.language, combined_key([split.modifier_stem, split.head_stem])
        for part, stem in ((split.modifier, split.modifier_stem), (split.head, split.head_stem)):
            self.added.setdefault(Term(WORDS.name, key_of(stem)), Added(_PART_WEIGHT, part))
            self._count_as(
                key_of(stem), map(key_of, [stem, language.stem(word), *compounds_with(stock, part)]), language
            )
        self.added.setdefault(Term(PAIRS.name, pair), Added(1.0, f"{split.modifier} {split.head}"))
        self._count_as(pair, [pair], language)
        self._count_as(pair, [key_of(language.stem(word))], language, WORDS.name)

    def _join_pairs(self, reading: Reading) -> None:
        """The pair of "Pumpe der Wärme" is in "Wärmepumpe" too."""
        language, pairs = reading.language, PAIRS.ask(self._query.linked)
        for key, first, last in islice(zip(*(each.tolist() for each in pairs), strict=True), _MOST_EXPANDED):
            if (modifier := reading.words[first]) and (head := reading.words[last]):
                stems = joined(language, fold(modifier.spelling, language), fold(head.spelling, language))
                self._count_as(key, map(key_of, sorted(stems)), language, WORDS.name)


def has_relatives(snapshot: Snapshot, typed: str) -> bool:
    """Whether a word that the index lacks is searched by its parts, inside compounds, or with accents."""
    for language in snapshot.languages:
        stock, word = Wordstock(snapshot, language), fold(typed, language)
        if with_accents(stock, word) or split_compound(stock, word) or compounds_with(stock, word):
            return True
    return False
