"""Which documents meet a query's conditions?

The index settles words, exact phrases and properties for all documents at once. A phrase in any wording is then checked
for as many of the best candidates as are needed.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from phrasedex.base.arrays import Flags
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import GRAMS, TITLE, WORDS, Field, Term
from phrasedex.models.languages import Language, has_grams, is_function_word, language_of
from phrasedex.models.text.keys import key_of
from phrasedex.models.text.words import stems_of

from .exact import ExactPhrase, IndexedPhrase
from .holders import holding_all, holding_any
from .prefixes import PREFIX, completions
from .properties import ONE_VALUE, TESTS, NotUnderstood
from .syntax import Condition
from .text_phrase import TextPhrase
from .wordings import WordedPhrase


def _required_terms(value: str, field: Field, language: Language) -> set[Term]:
    """A document may have been cut into other words than the query was, so some scripts go by their characters."""
    terms = set()
    for stem in stems_of(value, language):
        if 1 in language_of(stem, language).gram_lengths:
            terms |= {Term(GRAMS.name, GRAMS.key(each)) for each in stem if not is_function_word(each)}
        else:
            terms.add(Term(field.name, key_of(stem)))
    return terms


class Filter:
    def __init__(self, snapshot: Snapshot, conditions: Sequence[Condition]) -> None:
        self._snapshot = snapshot
        self.allowed: Flags = snapshot.live.copy()  # as far as the index can tell
        self.remarks: list[str] = []
        self.is_selective = False  # whether any condition asks for something
        self.phrases: list[TextPhrase] = []
        alternatives: dict[str, Flags] = {}
        for condition in dict.fromkeys(conditions):
            try:
                meets = self._candidates(condition)
            except NotUnderstood as remark:
                self.remarks.append(str(remark))
                continue
            self.is_selective |= not condition.is_excluded
            if condition.field in ONE_VALUE and not condition.is_excluded:
                alternatives[condition.field] = alternatives.get(condition.field, False) | meets
            else:
                self.allowed &= ~meets if condition.is_excluded else meets
        for meets in alternatives.values():
            self.allowed &= meets

    def _candidates(self, condition: Condition) -> Flags:
        """The documents that meet it. Of an unsettled phrase, those that may; or none, if it is to be excluded."""
        snapshot, value = self._snapshot, condition.value
        if condition.field in TESTS:
            return TESTS[condition.field](snapshot, value)
        field = TITLE if condition.field == "title" else WORDS
        if not condition.is_exact and (prefix := re.fullmatch(PREFIX, value)) and not has_grams(value):
            words = [Term(field.name, key) for key in completions(snapshot, prefix[1]).keys]
            return holding_any(snapshot, words)
        terms = {each: _required_terms(value, field, each) for each in snapshot.languages}
        indexed = {language: own for language, own in terms.items() if own}
        is_exact = (condition.is_exact and condition.field != "phrase") or has_grams(
            value, snapshot.languages[0]
        )
        if not is_exact and not indexed:
            raise NotUnderstood(f"{value!r} is not indexed, so it was ignored; quote it to look for it")
        if condition.field == "phrase":
            self.phrases.append(WordedPhrase(snapshot, condition, indexed))
        elif is_exact:
            kind = IndexedPhrase if all(each.has_atoms for each in snapshot.segments) else ExactPhrase
            self.phrases.append(
                kind(
                    snapshot,
                    condition._replace(value=value if condition.is_exact else value.rstrip("*")),
                    terms,
                )
            )
        else:
            # Where it is a function word, it neither rules a document in nor out.
            return holding_all(snapshot, indexed if condition.is_excluded else terms)
        phrase = self.phrases[-1]
        if condition.is_excluded and not phrase.is_settled:
            return np.zeros(snapshot.size, bool)
        return phrase.candidates

    @property
    def unsettled(self) -> list[TextPhrase]:
        return [each for each in self.phrases if not each.is_settled]

    @property
    def required_phrases(self) -> list[TextPhrase]:
        """In the text."""
        return [
            each
            for each in self.phrases
            if not each.condition.is_excluded and each.condition.field != "title"
        ]

    def passes(self, document: int) -> bool:
        """Whether an allowed document meets the phrases too."""
        return all(phrase.is_in(document) != phrase.condition.is_excluded for phrase in self.unsettled)
