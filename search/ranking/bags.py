"""The terms of a few documents, counted from the forward index."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints, Keys, lengths_of, run_bounds, sum_by_row
from phrasedex.indexer.store.stored_words import StoredWords
from phrasedex.models.fields import Field, Occurrences


class Bags(NamedTuple):
    """A sparse matrix of counts, with a cell for each term in each document that holds it."""

    field: Field
    examples: Occurrences  # (terms,) one of each term, sorted by key
    terms: Ints  # (cells,) sorted
    documents: Ints  # (cells,) a place among the given documents
    counts: Ints  # (cells,)

    @classmethod
    def of(cls, text: StoredWords, field: Field) -> Bags:
        found = field.find(text.words)
        order = found.keys.argsort()
        runs = run_bounds(found.keys[order])
        size = len(text.bounds) - 1
        owners = np.arange(size).repeat(lengths_of(text.bounds))[found.first[order]]
        cells = np.sort(np.arange(len(runs) - 1).repeat(lengths_of(runs)) * size + owners)
        cell_runs = run_bounds(cells)
        terms, documents = np.divmod(cells[cell_runs[:-1]], size)
        return cls(field, found.select(order[runs[:-1]]), terms, documents, lengths_of(cell_runs))

    @property
    def keys(self) -> Keys:
        return self.examples.keys

    def by_term(self, values: Floats | Ints) -> Floats:
        """Sum a value over each term's cells."""
        return sum_by_row(self.terms, values, len(self.keys))

    def holders(self) -> Ints:
        """(terms,) how many of the documents hold each."""
        return np.bincount(self.terms, minlength=len(self.keys))
