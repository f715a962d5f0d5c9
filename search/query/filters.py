"""Which documents meet a query's conditions?

The index settles words and paths for all documents at once. An exact phrase is then checked in the stored
text, for as many of the best candidates as are needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np

from phrasedex.base.arrays import Flags
from phrasedex.base.compression import COMPRESSED_SUFFIXES
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import GRAMS, TITLE, WORDS, Term
from phrasedex.models.languages import fold_text, has_grams, is_function_word
from phrasedex.models.text.keys import key_of
from phrasedex.models.text.words import stems_of

from .exact import ExactPhrase
from .syntax import Condition


def _path_matches(condition: Condition, path: str) -> bool:
    path, value = fold_text(path).replace("\\", "/"), fold_text(condition.value).replace("\\", "/")
    if condition.field == "ext":
        return path.endswith(tuple(f".{value.lstrip('*.')}{suffix}" for suffix in ("", *COMPRESSED_SUFFIXES)))
    return value in path or (any(mark in value for mark in "*?") and fnmatchcase(path, f"*{value}"))


class Filter:
    def __init__(self, snapshot: Snapshot, conditions: Sequence[Condition]) -> None:
        self._snapshot = snapshot
        self.allowed: Flags = snapshot.live.copy()  # as far as the index can tell
        self.remarks: list[str] = []
        self.is_selective = False  # whether any condition asks for something
        self.phrases: list[ExactPhrase] = []
        for condition in dict.fromkeys(conditions):
            if condition.field in ("path", "ext"):
                self.allowed &= self._by_path(condition) != condition.is_excluded
                self.is_selective |= not condition.is_excluded
                continue
            stems = stems_of(condition.value)
            field = TITLE if condition.field == "title" else WORDS
            keys = {Term(field.name, key_of(stem)) for stem in stems if not has_grams(stem)}
            # A document may have been cut into other words than the query was, so these go by their characters.
            condition = condition._replace(is_exact=condition.is_exact or has_grams(condition.value))
            keys |= {
                Term(GRAMS.name, GRAMS.key(each))
                for stem in filter(has_grams, stems)
                for each in stem
                if not is_function_word(each)
            }
            if not keys and not condition.is_exact:
                self.remarks.append(
                    f"{condition.value!r} is not indexed, so it was ignored; quote it to look for it"
                )
                continue
            self.is_selective |= not condition.is_excluded
            if condition.is_exact:
                self.phrases.append(ExactPhrase(snapshot, condition, keys))
            has_words = self.phrases[-1].has_words if condition.is_exact else snapshot.holding_all(keys)
            if not (condition.is_exact and condition.is_excluded):
                self.allowed &= has_words != condition.is_excluded

    def _by_path(self, condition: Condition) -> Flags:
        """A document that came from no file goes by its id."""
        matches = np.zeros(self._snapshot.size, bool)
        for path, documents in self._snapshot.by_path():
            if path:
                matches[documents] = _path_matches(condition, path)
            else:
                matches[documents] = [
                    _path_matches(condition, self._snapshot.ids[n]) for n in documents.tolist()
                ]
        return matches

    @property
    def required_phrases(self) -> list[ExactPhrase]:
        """In the text."""
        return [
            each
            for each in self.phrases
            if not each.condition.is_excluded and each.condition.field != "title"
        ]

    def passes(self, document: int) -> bool:
        """Whether an allowed document meets the exact phrases too."""
        return all(phrase.is_in(document) != phrase.condition.is_excluded for phrase in self.phrases)
