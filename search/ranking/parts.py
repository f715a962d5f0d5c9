"""A part of a score: what each of some terms adds to each document."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints, bounds_of, sum_by_row
from phrasedex.models.fields import Term


class Part(NamedTuple):
    origin: str  # query, feedback or neighbours
    terms: Sequence[Term]
    sizes: Ints  # (terms,) how many shares each term has
    documents: Ints  # (shares,) term after term
    shares: Floats  # (shares,)
    label: Callable[[Term], str]  # a term for people to read
    emphasis: float = 1.0  # by how much burstiness raised its words, on average

    @classmethod
    def without_terms(cls, origin: str, label: str, documents: Ints, shares: Floats) -> Part:
        return cls(origin, [Term("", 0)], np.array([len(documents)]), documents, shares, lambda term: label)

    def totals(self, size: int) -> Floats:
        return sum_by_row(self.documents, self.shares, size)

    def scaled(self, factor: float) -> Part:
        return self._replace(shares=self.shares * factor)

    def of_document(self, document: int) -> dict[Term, float]:
        positions = (self.documents == document).nonzero()[0]
        owners = bounds_of(self.sizes).searchsorted(positions, "right") - 1
        terms = (self.terms[owner] for owner in owners.tolist())
        return dict(zip(terms, self.shares[positions].tolist(), strict=True))
