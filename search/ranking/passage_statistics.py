"""What BM25 needs to know of a snapshot's passages and their labels. Deleted documents are left out."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import Field

from .formulas import idf


def relative(lengths: Ints, counted: Flags) -> Floats:
    """Each length over the average of those that count."""
    return lengths / (int(lengths[counted].sum()) / max(int(np.count_nonzero(counted)), 1) or 1)


class PassageStatistics:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._is_read = snapshot.is_read[snapshot.passage_documents]
        self.count = int(np.count_nonzero(self._is_read))
        self._label_lengths: dict[Field, Floats] = {}

    def idf(self, frequencies: Ints) -> Floats:
        return idf(frequencies, self.count)

    @cached_property
    def relative_lengths(self) -> Floats:
        """(passages,)."""
        return relative(self._snapshot.passage_lengths, self._is_read)

    @cached_property
    def share_of_the_rest(self) -> Floats:
        """(documents,) how much of each lies outside any one of its passages: 0 if it has just one."""
        rest: Floats = 1 - 1 / self._snapshot.column("passage_counts")
        return rest

    def relative_label_lengths(self, field: Field) -> Floats:
        """(passages,) against the average of the passages that have such a label."""
        if field not in self._label_lengths:
            sizes = self._snapshot.label_sizes(field)
            self._label_lengths[field] = relative(sizes, (sizes > 0) & self._snapshot.live_passages)
        return self._label_lengths[field]
