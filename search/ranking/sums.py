"""Adding up lists of documents and their shares."""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import NO_INTS, Flags, Floats, Ints

_CROWDED = 1 / 12  # of all documents; past this many postings, a sum for each is quicker than merging


class Sums:
    """While the lists are short they are merged, which stays in the processor's cache. Shares must be above 0."""

    def __init__(self, size: int, allowed: Flags | None) -> None:
        self._size, self._allowed = size, allowed
        self._documents: list[Ints] = [NO_INTS]
        self._shares: list[Floats] = [np.zeros(0, np.float32)]
        self._dense: Floats | None = None

    def add(self, documents: Ints, shares: Floats) -> None:
        if self._allowed is not None:
            kept = self._allowed.take(documents).nonzero()[0]
            documents, shares = documents.take(kept), shares.take(kept)
        self._documents.append(documents)
        self._shares.append(shares)
        if self._dense is None and sum(map(len, self._documents)) > _CROWDED * self._size:
            self._dense = np.zeros(self._size, np.float32)
        while self._dense is not None and self._documents:
            np.add.at(self._dense, self._documents.pop(), self._shares.pop())

    def above(self, least: float) -> tuple[Ints, Floats]:
        """The documents whose sums are, in order, and those sums. It must not be negative."""
        if self._dense is not None:
            documents = (self._dense > least).nonzero()[0]
            return documents, self._dense.take(documents)
        if len(self._documents) > 1:
            self._merge()
        kept = (self._shares[0] > least).nonzero()[0]
        return self._documents[0].take(kept), self._shares[0].take(kept)

    def _merge(self) -> None:
        # A document and the bits of its share are sorted as one number. This sort is quick for runs that are sorted.
        cells = np.empty((sum(map(len, self._documents)), 2), "<u4")
        cells[:, 0], cells[:, 1] = (
            np.concatenate(self._shares).view(np.uint32),
            np.concatenate(self._documents),
        )
        cells.view("<u8").sort(axis=0, kind="stable")
        shares, documents = cells[:, 0].astype(np.uint32).view(np.float32), cells[:, 1].astype(np.intp)
        is_first = np.ones(len(cells), bool)
        np.not_equal(documents[1:], documents[:-1], out=is_first[1:])
        firsts, repeats = is_first.nonzero()[0], (~is_first).nonzero()[0]
        sums = shares.take(firsts)
        np.add.at(sums, repeats - np.arange(1, len(repeats) + 1), shares.take(repeats))
        self._documents, self._shares = [documents.take(firsts)], [sums]
