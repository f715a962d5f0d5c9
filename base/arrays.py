"""Array types, and the operations on ragged arrays that NumPy lacks.

A ragged array is one flat array plus `bounds`, which has one entry more than there are rows:
row i is flat[bounds[i]:bounds[i + 1]].
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

Ints: TypeAlias = "np.ndarray[Any, np.dtype[np.integer[Any]]]"
Floats: TypeAlias = "np.ndarray[Any, np.dtype[np.floating[Any]]]"
Flags: TypeAlias = "np.ndarray[Any, np.dtype[np.bool_]]"
Keys: TypeAlias = "np.ndarray[Any, np.dtype[np.uint64]]"  # hashes
Array: TypeAlias = "np.ndarray[Any, np.dtype[Any]]"

NO_INTS: Ints = np.zeros(0, np.intp)
NO_KEYS: Keys = np.zeros(0, np.uint64)


def bounds_of(lengths: Ints | Flags | list[int]) -> Ints:
    bounds = np.zeros(len(lengths) + 1, np.intp)
    np.add.accumulate(lengths, out=bounds[1:], dtype=np.intp)
    return bounds


def lengths_of(bounds: Ints) -> Ints:
    lengths: Ints = bounds[1:] - bounds[:-1]
    return lengths


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """range(start, start + length) for every pair, end to end."""
    shifts = (starts - lengths.cumsum() + lengths).repeat(lengths)
    positions: Ints = shifts + np.arange(len(shifts))
    return positions


def run_starts(ordered: Array) -> Ints:
    """Where each run of equal values begins."""
    is_first = np.ones(len(ordered), bool)
    is_first[1:] = ordered[1:] != ordered[:-1]
    return is_first.nonzero()[0]


def distinct(values: Array) -> Array:
    """In order. `np.unique` would import masked arrays, which takes a twentieth of a whole search."""
    ordered = np.sort(values)
    return ordered.take(run_starts(ordered))


def run_bounds(ordered: Array) -> Ints:
    return np.append(run_starts(ordered), len(ordered))


def sum_by_row(rows: Ints, values: Array, size: int = 0) -> Floats:
    """(size,) the total of the values that go to each row."""
    return np.bincount(rows, values, size).astype(float, copy=False)  # with no rows, bincount gives integers


def sum_by_key(keys: Array, values: Array) -> tuple[Array, Floats]:
    """The distinct keys in order, and the total of each one's values."""
    ordered, inverse = np.unique(keys, return_inverse=True)
    return ordered, sum_by_row(inverse, values, len(ordered))


def find(ordered: Array, wanted: Array) -> tuple[Ints, Flags]:
    """A valid position in `ordered` for each wanted value, and whether the value is there."""
    if not len(ordered):
        return np.zeros(wanted.shape, np.intp), np.zeros(wanted.shape, bool)
    positions = np.minimum(ordered.searchsorted(wanted), len(ordered) - 1)
    return positions, ordered[positions] == wanted


def narrowest(values: Array) -> Ints:
    """Non-negative whole numbers in the smallest type that holds them."""
    return values.astype(np.min_scalar_type(int(values.max(initial=0))))


def distinct_rows(columns: Sequence[Ints]) -> tuple[Ints, Ints]:
    """Of a table that is given by its columns: (columns, distinct) its distinct rows, and which of them each row is."""
    order = np.lexsort(columns)
    table = np.array([column[order] for column in columns], np.intp)
    is_first = np.ones(len(order), bool)
    is_first[1:] = (table[:, 1:] != table[:, :-1]).any(axis=0)
    numbers = np.empty(len(order), np.intp)
    numbers[order] = is_first.cumsum() - 1
    return table[:, is_first], numbers


def sums_within(values: Ints, bounds: Ints) -> Ints:
    """The running total of each row of a ragged array."""
    totals = bounds_of(values)
    running: Ints = totals[1:] - totals.take(bounds[:-1]).repeat(lengths_of(bounds))
    return running


def steps_within(values: Ints, bounds: Ints) -> Ints:
    """The inverse of `sums_within`: each value less the one before it in its row."""
    steps = values.copy()
    steps[1:] -= values[:-1]
    firsts = bounds[:-1][bounds[:-1] < len(values)]
    steps[firsts] = values[firsts]
    return steps
