"""A phrase that postings can narrow down, and that is then checked one passage at a time."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from phrasedex.base.arrays import Flags, Ints, bounds_of
from phrasedex.indexer.store.locating import Passage
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.text.offsets import Extent

from .holders import TermsByLanguage, holding_all
from .syntax import Condition


class TextPhrase:
    def __init__(self, snapshot: Snapshot, condition: Condition, terms: TermsByLanguage) -> None:
        """A document that has the phrase has all the `terms` of its language."""
        self._snapshot, self.condition, self._terms = snapshot, condition, terms
        self.is_settled = False  # whether `candidates` are just the documents that have it

    @cached_property
    def candidates(self) -> Flags:
        """(documents,) all that may have it."""
        return holding_all(self._snapshot, self._terms)

    @cached_property
    def _may_start(self) -> Flags:
        """(passages,) those that have every term, or leave the rest to the next passage."""
        snapshot = self._snapshot
        may_start = np.ones(snapshot.passage_bases[-1], bool)
        for language, terms in self._terms.items() if self.condition.field != "title" else ():
            is_other = snapshot.passage_languages != snapshot.languages.index(language)
            found = snapshot.passage_postings(list(terms))
            for start, end in pairwise(bounds_of(found.frequencies).tolist()):
                has_term = np.zeros(len(may_start) + 1, bool)
                has_term[found.numbers[start:end]] = True
                may_start &= has_term[:-1] | has_term[1:] | is_other
        return may_start

    def starts_in(self, passage: int) -> bool:
        return (
            self.condition.field != "title"
            and bool(self._may_start[passage])
            and self._is_in_passage(passage)
        )

    def starting_in(self, passages: Ints) -> Flags:
        return np.array(list(map(self.starts_in, passages.tolist())), bool)

    def is_in(self, document: int) -> bool:
        if not self.candidates[document]:
            return False
        first, end = self._snapshot.first_passages[document : document + 2].tolist()
        passages = (first + self._may_start[first:end].nonzero()[0]).tolist()
        return any(map(self.starts_in, passages)) or self._is_in_title(document)

    def _is_in_passage(self, passage: int) -> bool:
        raise NotImplementedError

    def _is_in_title(self, document: int) -> bool:
        raise NotImplementedError

    def extents_in(self, passage: Passage) -> Iterator[Extent]:
        raise NotImplementedError
