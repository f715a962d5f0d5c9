"""The best documents by their totals."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints
from phrasedex.indexer.store.snapshot import Snapshot


class Ranked(NamedTuple):
    """Best first."""

    numbers: Sequence[int]
    ids: Sequence[str]
    scores: Sequence[float]


def best_places(values: Floats, k: int, snapshot: Snapshot, documents: Ints) -> Ints:
    """Of the `k` highest positive values. Ties go by the id of each one's document, descending, as trec_eval has them.

    `documents` must be in order. Values of one document tie by their places.
    """
    places = (values > 0).nonzero()[0]
    if len(places) > 4 * k + 100:
        edge = np.partition(values.take(places), -k)[-k]
        tied = (values == edge).nonzero()[0]
        places = np.append((values > edge).nonzero()[0], tied[_last_ids(snapshot, documents.take(tied), k)])
    places = places[np.argsort(-values.take(places), kind="stable")]
    ordered = values.take(places)
    if len(places) > k:
        ordered = ordered[ordered >= ordered[k - 1]]
    is_tied = np.zeros(len(ordered) + 1, bool)
    is_tied[1:-1] = ordered[1:] == ordered[:-1]
    if len(rows := (is_tied[1:] | is_tied[:-1]).nonzero()[0]):
        tied = places[rows]
        keyed = zip(
            ordered[rows].tolist(), snapshot.ids_of(documents[tied].tolist()), (-tied).tolist(), strict=True
        )
        places[rows] = [-negated for _, _, negated in sorted(keyed, reverse=True)]
    return places[:k]


def _last_ids(snapshot: Snapshot, documents: Ints, k: int) -> Ints:
    """The places of some that include the `k` with the last ids, found without reading any id."""
    if len(documents) <= 2 * k:
        return np.arange(len(documents))
    places = []
    edges = pairwise(documents.searchsorted(snapshot.bases).tolist())
    for segment, base, (start, end) in zip(snapshot.segments, snapshot.bases, edges, strict=False):
        ranks = segment.id_ranks.take(documents[start:end] - base)
        places.append(start + (ranks >= (np.partition(ranks, -k)[-k] if len(ranks) > k else 0)).nonzero()[0])
    return np.concatenate(places)
