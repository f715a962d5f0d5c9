"""The best documents by their totals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints
from phrasedex.indexer.store.snapshot import Snapshot


class Ranked(NamedTuple):
    """Best first."""

    numbers: Sequence[int]
    ids: Sequence[str]
    scores: Sequence[float]


def top_documents(totals: Floats, k: int, snapshot: Snapshot) -> Ranked:
    """The best `k` with a positive score. Ties go by id, descending, as trec_eval has them."""
    floor = 0.0
    if len(totals) > 64 * k:
        # At least k documents reach the k-th highest of the blocks' maxima, and few others do.
        floor = np.sort(totals[: len(totals) // (4 * k) * 4 * k].reshape(4 * k, -1).max(axis=1))[-k]
    candidates = (totals >= floor if floor > 0 else totals > 0).nonzero()[0]
    scores = totals[candidates]
    if len(candidates) > k:
        kept = scores >= np.partition(scores, -k)[-k]
        candidates, scores = candidates[kept], scores[kept]
    documents = candidates.tolist()
    ids = map(snapshot.ids.__getitem__ if len(documents) > 100 else snapshot.id_of, documents)
    rows = sorted(zip(scores.tolist(), ids, documents, strict=True), reverse=True)[:k]
    best_scores, best_ids, numbers = zip(*rows, strict=True) if rows else ((), (), ())
    return Ranked(numbers, best_ids, best_scores)


def best_numbers(totals: Floats, k: int, snapshot: Snapshot) -> Ints:
    return np.array(top_documents(totals, k, snapshot).numbers, np.intp)
