"""A part of a score: what each of some terms adds to each document, or to each passage."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints, bounds_of, lengths_of, sum_by_row
from phrasedex.models.fields import Term


class Part(NamedTuple):
    origin: str  # query, passage, feedback or neighbours
    terms: Sequence[Term]
    sizes: Ints  # (terms,) how many shares each term has
    numbers: Ints  # (shares,) of the document or passage in the shortlist, term after term
    shares: Floats  # (shares,)
    label: Callable[[Term], str]  # a term for people to read

    @classmethod
    def without_terms(cls, origin: str, label: str, numbers: Ints, shares: Floats) -> Part:
        return cls(origin, [Term("", 0)], np.array([len(numbers)]), numbers, shares, lambda term: label)

    def totals(self, size: int) -> Floats:
        return sum_by_row(self.numbers, self.shares, size)

    def scaled(self, factor: float | Floats) -> Part:
        """By one factor, or by one for each document or passage."""
        shares = self.shares * (factor.take(self.numbers) if isinstance(factor, np.ndarray) else factor)
        return Part(self.origin, self.terms, self.sizes, self.numbers, shares, self.label)

    def select(self, kept: Flags) -> Part:
        positions = kept.nonzero()[0]
        sizes = lengths_of(positions.searchsorted(bounds_of(self.sizes)))
        return self._replace(
            sizes=sizes, numbers=self.numbers.take(positions), shares=self.shares.take(positions)
        )

    def shares_among(self, is_asked: Flags) -> list[tuple[int, Term, float]]:
        """Of some documents or passages, each share with its number and its term."""
        return self._shares_at(is_asked.take(self.numbers).nonzero()[0])

    def shares_of(self, number: int) -> dict[Term, float]:
        return {term: share for _, term, share in self._shares_at((self.numbers == number).nonzero()[0])}

    def _shares_at(self, positions: Ints) -> list[tuple[int, Term, float]]:
        owners = self.sizes.cumsum().searchsorted(positions, "right").tolist()
        rows = zip(
            self.numbers.take(positions).tolist(), owners, self.shares.take(positions).tolist(), strict=True
        )
        return [(number, self.terms[owner], share) for number, owner, share in rows if share]


class PassageScores(NamedTuple):
    """What every passage would add to its document's score, if it were the best."""

    parts: list[Part]  # by passage
    totals: Floats  # (passages,)
    best: Ints  # (documents,) each one's best passage; its first if none scores

    def scaled(self, factor: float) -> PassageScores:
        return PassageScores([part.scaled(factor) for part in self.parts], self.totals * factor, self.best)
