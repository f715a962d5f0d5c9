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
    numbers: Ints  # (shares,) of the document or passage, term after term
    shares: Floats  # (shares,)
    label: Callable[[Term], str]  # a term for people to read
    emphasis: float = 1.0  # by how much burstiness raised its words, on average

    @classmethod
    def without_terms(cls, origin: str, label: str, numbers: Ints, shares: Floats) -> Part:
        return cls(origin, [Term("", 0)], np.array([len(numbers)]), numbers, shares, lambda term: label)

    def totals(self, size: int) -> Floats:
        return sum_by_row(self.numbers, self.shares, size)

    def scaled(self, factor: float | Floats) -> Part:
        """By one factor, or by one for each document or passage."""
        return self._replace(
            shares=self.shares * (factor.take(self.numbers) if isinstance(factor, np.ndarray) else factor)
        )

    def select(self, kept: Flags) -> Part:
        positions = kept.nonzero()[0]
        sizes = lengths_of(positions.searchsorted(bounds_of(self.sizes)))
        return self._replace(
            sizes=sizes, numbers=self.numbers.take(positions), shares=self.shares.take(positions)
        )

    def shares_of(self, number: int) -> dict[Term, float]:
        positions = (self.numbers == number).nonzero()[0]
        owners = bounds_of(self.sizes).searchsorted(positions, "right") - 1
        pairs = zip(owners.tolist(), self.shares[positions].tolist(), strict=True)
        return {self.terms[owner]: share for owner, share in pairs if share}


class PassageScores(NamedTuple):
    """What every passage would add to its document's score, if it were the best."""

    parts: list[Part]  # by passage
    totals: Floats  # (passages,)
    best: Ints  # (documents,) each one's best passage; its first if none scores

    def scaled(self, factor: float) -> PassageScores:
        return PassageScores([part.scaled(factor) for part in self.parts], self.totals * factor, self.best)
