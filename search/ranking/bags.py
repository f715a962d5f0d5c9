"""The terms of a few documents, counted from the forward index."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints, Keys, lengths_of, run_bounds
from phrasedex.indexer.store.snapshot import Passages
from phrasedex.models.text.terms import Occurrences, occurrences


class Bags(NamedTuple):
    """A sparse matrix of counts, with a cell for each term in each document that holds it."""

    field: str
    keys: Keys  # (terms,) sorted
    terms: Ints  # (cells,) sorted
    documents: Ints  # (cells,) a position among the passages
    counts: Ints  # (cells,)
    source: tuple[Passages, Occurrences, Ints]  # with one occurrence of each term

    @classmethod
    def of(cls, text: Passages, field: str) -> Bags:
        found = occurrences(field, text.keys, text.links)
        order = found.keys.argsort()
        runs = run_bounds(found.keys[order])
        size = len(text.bounds) - 1
        owners = np.arange(size).repeat(lengths_of(text.bounds))[found.first[order]]
        cells = np.sort(np.arange(len(runs) - 1).repeat(lengths_of(runs)) * size + owners)
        cell_runs = run_bounds(cells)
        terms, documents = np.divmod(cells[cell_runs[:-1]], size)
        examples = order[runs[:-1]]
        return cls(
            field, found.keys[examples], terms, documents, lengths_of(cell_runs), (text, found, examples)
        )

    def by_term(self, values: Floats | None = None) -> Floats:
        """Sum a value over each term's cells; by default, count them."""
        return np.bincount(self.terms, values, len(self.keys))

    def word_keys(self, term: int) -> tuple[int, ...]:
        text, found, examples = self.source
        return tuple(int(text.keys[word]) for word in found.words(self.field, examples[term]))
