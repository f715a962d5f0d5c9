"""The scoring formulas. Each takes arrays with a value for every posting, and gives every posting's share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from phrasedex.base.arrays import Floats, Ints

from .settings import Ranking


def idf(frequency: Ints, documents: int) -> Floats:
    """Lucene's: ln(1 + (N - n + 0.5) / (n + 0.5)), for a term that n of N documents hold."""
    values: Floats = np.log((documents + 1) / (frequency + 0.5))
    return values


def bm25(weight: Floats | np.float32, count: Floats, relative_length: Floats, k1: float, b: float) -> Floats:
    """Robertson's BM25. `weight` holds the term's idf, and a length is relative to the average."""
    shares: Floats = weight * (k1 + 1) * (count / (count + k1 * (1 - b + b * relative_length)))
    return shares


def bm25_gain(
    weight: Floats, before: Ints, more: Ints | int, relative_length: Floats, k1: float, b: float
) -> Floats:
    """What `more` occurrences add to the share of a term that had `before`."""
    shares, had = bm25(weight, before * 1.0 + more, relative_length, k1, b), before > 0
    shares[had] -= bm25(weight[had], before[had] * 1.0, relative_length[had], k1, b)
    return shares


def cosine(weight: Floats, query_norm: float, count: Ints, document_norm: Floats) -> Floats:
    """SMART's lnc.ltc. `weight` is the term's in the query, 1 + ln tf times idf; a norm is a vector's length."""
    shares: Floats = (weight / query_norm) * ((1 + np.log(count, dtype=np.float64)) / document_norm)
    return shares


def vector_lengths(squares: Sequence[tuple[float, Floats]]) -> Floats:
    """From each field's weight, and the documents' squared lengths in it."""
    lengths: Floats = np.sqrt(np.sum([weight * each.astype(np.float64) for weight, each in squares], axis=0))
    return lengths


def burstiness(frequency: Ints | int, uses: Ints | int, power: float) -> Any:
    """A word that recurs in the documents where it occurs is what they are about; "discuss" and "paper" do not."""
    return ((uses + 1) / (frequency + 1)) ** power


def repeat_weight(count: int, ranking: Ranking) -> float:
    """What a term that the query has `count` times weighs."""
    if ranking.model == "cosine":
        return 1 + math.log(count)
    return count * (ranking.k3 + 1) / (count + ranking.k3)
