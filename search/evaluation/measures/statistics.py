"""Paired significance tests over topics."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from phrasedex.base.arrays import Floats

PERMUTATIONS = 10_000
_EXACT_UP_TO = 13  # topics that differ; all their sign patterns are fewer than the sampled ones


def t_tail(t: float, degrees: int) -> float:
    """Student's two-sided tail, by the finite series for whole degrees of freedom."""
    angle = math.atan(abs(t) / math.sqrt(degrees))
    steps = np.arange(2 + degrees % 2, degrees, 2)
    series = 1 + float(np.cumprod((steps - 1) / steps * math.cos(angle) ** 2).sum())
    if degrees % 2 == 0:
        return max(0.0, 1 - math.sin(angle) * series)
    return max(
        0.0, 1 - 2 / math.pi * (angle + (math.sin(angle) * math.cos(angle) * series if degrees > 1 else 0))
    )


def _standard_error(values: Floats) -> float:
    return float(values.std(ddof=1)) / math.sqrt(len(values))


def paired_t_test(differences: Floats) -> float:
    if len(differences) < 2 or not differences.any():
        return 1.0
    error = _standard_error(differences)
    return t_tail(float(differences.mean()) / error, len(differences) - 1) if error else 0.0


def confidence_interval(values: Floats, confidence: float = 0.95) -> tuple[float, float] | None:
    """For the mean, by Student's t."""
    if len(values) < 2:
        return None
    low, high = 0.0, 1000.0
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if t_tail(middle, len(values) - 1) > 1 - confidence else (low, middle)
    margin = high * _standard_error(values)
    return float(values.mean()) - margin, float(values.mean()) + margin


def randomisation_test(differences: Floats, seed: int = 0) -> float:
    """Fisher's two-sided test: how often does flipping signs at random give as large a mean?"""
    differences = differences[differences != 0]
    size, observed = len(differences), abs(differences.sum()) - 1e-12
    if size <= _EXACT_UP_TO:
        signs = (np.arange(1 << size)[:, None] >> np.arange(size) & 1) * 2 - 1
        return float((np.abs(signs @ differences) >= observed).mean())
    random = np.random.RandomState(seed)  # whose stream NumPy has frozen
    as_large = 0
    for _ in range(PERMUTATIONS // 500):
        flips = np.unpackbits(random.randint(0, 256, (500, -(-size // 8)), np.uint8), axis=1, count=size)
        as_large += int(np.count_nonzero(np.abs(differences.sum() - 2 * (flips @ differences)) >= observed))
    return (as_large + 1) / (PERMUTATIONS + 1)


def holm(p_values: Sequence[float]) -> list[float]:
    adjusted, floor = [0.0] * len(p_values), 0.0
    for smaller, position in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        adjusted[position] = floor = max(floor, min(1.0, (len(p_values) - smaller) * p_values[position]))
    return adjusted
